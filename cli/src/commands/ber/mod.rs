//! `alternant ber`.

mod bursts;
mod merge;
mod plot;
mod report;

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use crate::code_arg;
use crate::error::{Error, Result};
use crate::output::{self, Output};
use report::{Channel, Curve, Point, Report};

const EXAMPLES: &str = "\
Examples:
  alternant ber g709-rs-255-239 ccsds-rs-255-223 --plot ber.svg
  alternant ber nand-bch-512-t8 --channel bsc --at 1e-3,2e-3 --words 100000
  alternant ber dvb-rs-204-188 --at 6:7:0.25 --seed 2 --json > run2.json
  alternant ber dvb-rs-204-188 dvb-link --channel burst --burst-length 20
  alternant ber --merge run1.json run2.json";

const MOST_POINTS: usize = 1000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Presets, TOML files or inline keys
    #[arg(value_name = "CODE", required_unless_present = "merge")]
    codes: Vec<PathBuf>,
    /// Gaussian noise with hard decisions, a binary symmetric channel, bursts of random symbols, or erased symbols
    #[arg(long, value_enum, default_value = "awgn")]
    channel: Channel,
    /// The mean length of a burst in symbols; without it, each erasure comes by itself
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    burst_length: Option<f64>,
    /// Eb/N0 in dB, for bsc the chance of a wrong bit, or else the share of symbols that are hit: numbers and FROM:TO:STEP, between commas
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true)]
    at: Option<String>,
    /// Words to simulate at each point; 0 for the formulas alone [default: about 10^7 bits]
    #[arg(long, value_name = "N")]
    words: Option<u64>,
    /// Decides the noise; runs to be merged need different seeds
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The bit error rate at which the coding gain is taken
    #[arg(long, value_name = "RATE", default_value = "1e-12")]
    target_ber: f64,
    /// Add up the JSON of earlier runs, in place of a new one
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["codes", "channel", "burst_length", "at", "words", "seed"])]
    merge: Vec<PathBuf>,
    /// Draw the bit error rates beside that of no code
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut report = match args.merge.is_empty() {
        true => prepare(&args)?,
        false => merge::merge(&args.merge, args.target_ber)?,
    };
    // A path that cannot be written should not cost a long run.
    let picture = args.plot.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    if args.merge.is_empty() {
        simulate(&args, &mut report)?;
    }
    output::print(if args.json {
        format!("{:#}", report.to_json()?)
    } else {
        report.to_text()?
    })?;
    if let Some(mut picture) = picture {
        picture.write(plot::plot(&report)?.as_bytes())?;
        picture.finish()?;
    }
    Ok(())
}

/// The codes and their points, with nothing simulated yet.
fn prepare(args: &Args) -> Result<Report> {
    let default_points = match args.channel {
        Channel::Awgn => "3:10:0.5",
        _ => "1e-4,2e-4,5e-4,1e-3,2e-3,5e-3,1e-2,2e-2,5e-2",
    };
    let places = points(args.at.as_deref().unwrap_or(default_points))?;
    let (channel, burst_length) = (args.channel, args.burst_length);
    let mut report = Report { channel, burst_length, target: args.target_ber, curves: Vec::new() };
    for code in &args.codes {
        let mut curve = Curve::new(code_arg::load(code)?, &report)?;
        for &at in &places {
            curve
                .bit_error_rate(channel, at)
                .map_err(|error| Error::Input(format!("--at {at:?} is out of range: {error}")))?;
            curve.points.push(Point { at, seeds: Vec::new(), tally: None });
        }
        report.curves.push(curve);
    }
    Ok(report)
}

fn simulate(args: &Args, report: &mut Report) -> Result<()> {
    let words = |curve: &Curve| {
        let bits = (curve.code.n() * curve.code.symbol_bits()) as u64;
        args.words.unwrap_or((10_000_000 / bits).clamp(200, 100_000))
    };
    let total =
        report.curves.iter().map(|curve| words(curve).saturating_mul(curve.points.len() as u64));
    let style = ProgressStyle::with_template("sending words {wide_bar} {percent}%, {eta} left");
    let bar = ProgressBar::new(total.fold(0, u64::saturating_add));
    bar.set_style(style.expect("the template is valid"));
    for curve in report.curves.iter_mut().filter(|curve| words(curve) > 0) {
        let words = words(curve);
        for point in &mut curve.points {
            let crossover = args.channel.crossover(&curve.rates, point.at);
            let progress = |done| bar.inc(done);
            point.tally = Some(match &curve.bursts {
                Some(bursts) => bursts.simulate(point.at, words, args.seed, progress)?,
                None => curve.rates.simulate(crossover, words, args.seed, progress)?,
            });
            point.seeds.push(args.seed);
        }
    }
    bar.finish_and_clear();
    Ok(())
}

/// The points of `--at`, in rising order.
fn points(text: &str) -> Result<Vec<f64>> {
    let mut points = Vec::new();
    for item in text.split(',') {
        let number = |part: &str| part.trim().parse().ok().filter(|value: &f64| value.is_finite());
        match item.split(':').map(number).collect::<Vec<_>>()[..] {
            [Some(point)] => points.push(point),
            [Some(from), Some(to), Some(step)] if step > 0.0 && from <= to => {
                let steps = ((to - from) / step + 1e-9).min(MOST_POINTS as f64) as u32;
                // Rounded, so that runs over different ranges have their points in common.
                let rounded = |i| format!("{:.10e}", from + f64::from(i) * step).parse::<f64>();
                points.extend((0..=steps).flat_map(rounded));
            }
            _ => {
                let valid = "a number, or FROM:TO:STEP with a rising range and a step above 0";
                return Err(Error::Input(format!("--at: {item:?} is not {valid}")));
            }
        }
        if points.len() > MOST_POINTS {
            return Err(Error::Input(format!("--at gives more than {MOST_POINTS} points")));
        }
    }
    points.sort_by(f64::total_cmp);
    points.dedup();
    Ok(points)
}
