//! `alternant explore`.

mod plot;

use std::path::PathBuf;

use alternant_hdl_gen::{self as hdl, Estimate, Options, Plan};
use alternant_ref_model::Code;
use rayon::prelude::*;
use serde_json::json;

use crate::code_arg::CodesArg;
use crate::error::{Error, Result};
use crate::hw_args::HwArgs;
use crate::output::{Output, print};

const EXAMPLES: &str = "\
Examples:
  alternant explore dvb-rs-204-188 --rate 100 --clock 100 --low-latency
  alternant explore g709-rs-255-239 --rate 10709 --clock 170 --plot g709.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodesArg,
    /// The coded rate that the decoder must carry, in Mbit/s
    #[arg(long, value_name = "MBIT", value_parser = positive)]
    rate: f64,
    /// The clock that it has for that, in MHz
    #[arg(long, value_name = "MHZ", value_parser = positive)]
    clock: f64,
    /// Draw area against latency, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hw: HwArgs,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&number: &f64| number > 0.0 && number.is_finite())
        .ok_or("give a number above 0")
}

/// One decoder.
struct Point {
    options: Options,
    cycles_per_word: usize,
    latency: usize,
    estimate: Estimate,
    /// The estimate as one number.
    area: usize,
    mbit_per_s: f64,
}

/// Those of a word, or of an interleaved frame.
fn symbols(code: &Code) -> usize {
    code.n() * code.frame().interleave()
}

/// The coded bits a clock with so many `lanes`, for the code whose last beat wastes most.
fn bits_a_clock(codes: &[Code], lanes: usize) -> f64 {
    let own =
        |code| (symbols(code) * code.symbol_bits()) as f64 / symbols(code).div_ceil(lanes) as f64;
    codes.iter().map(own).fold(f64::INFINITY, f64::min)
}

impl Args {
    /// The numbers of lanes that carry the rate, from the fewest up.
    fn lanes(&self, codes: &[Code]) -> Result<Vec<usize>> {
        let whole = codes.iter().map(symbols).min().unwrap_or(1);
        let range = self.hw.parallel.map_or(1..=whole, |lanes| lanes..=lanes);
        let rate = |lanes: usize| bits_a_clock(codes, lanes.max(1)) * self.clock;
        // A rate that is met exactly must not be missed by rounding.
        let enough: Vec<_> =
            range.clone().filter(|&lanes| rate(lanes) >= self.rate * (1.0 - 1e-12)).collect();
        if enough.is_empty() {
            return Err(Error::Input(format!(
                "at {} MHz, --parallel {} carries {:.0} Mbit/s, which is less than {}; {}",
                self.clock,
                range.end(),
                rate(*range.end()),
                self.rate,
                match self.hw.parallel {
                    Some(_) => "leave --parallel out",
                    None =>
                        "that is a whole word on every clock, so use several decoders or a faster clock",
                },
            )));
        }
        Ok(enough)
    }

    /// The decoders with the first of `lanes` that the code and the other options allow.
    fn points(&self, codes: &[Code], lanes: &[usize]) -> Result<Vec<Point>, hdl::Error> {
        let (mut refusals, mut most_beats) = (Vec::new(), usize::MAX);
        for &lanes in lanes {
            let beats = codes.iter().map(|code| symbols(code).div_ceil(lanes)).fold(0, usize::max);
            if beats > most_beats {
                continue;
            }
            let mut options = self.hw.options();
            options.parallel = lanes;
            match Plan::by_latency(codes, &options) {
                Ok(plans) => return Ok(plans.iter().map(|plan| self.point(plan)).collect()),
                // A beat fewer saves a clock each time that the decoder waits for a word, which is three at the most.
                Err(error @ hdl::Error::Latency { option: "--max-latency", asked, least, .. })
                    if beats > 1 =>
                {
                    most_beats = beats.saturating_sub((least - asked).div_ceil(3)).max(1);
                    refusals.push(error);
                }
                Err(error @ (hdl::Error::Conflict { .. } | hdl::Error::InCode { .. })) => {
                    refusals.push(error)
                }
                Err(other) => {
                    refusals.push(other);
                    break;
                }
            }
        }
        // The least latency says most, and a number of lanes that does not suit the code least.
        let rank = |error: &hdl::Error| match error {
            hdl::Error::Latency { least, .. } => (0, *least),
            other => (1, other.to_string().contains("--parallel").into()),
        };
        refusals.into_iter().min_by_key(rank).map_or(Ok(Vec::new()), Err)
    }

    fn point(&self, plan: &Plan) -> Point {
        Point {
            options: plan.options().clone(),
            cycles_per_word: plan.cycles_per_word(),
            latency: plan.decoder_latency(),
            estimate: plan.estimate(),
            area: plan.estimated_cells(),
            mbit_per_s: bits_a_clock(plan.codes(), plan.options().parallel) * self.clock,
        }
    }

    /// Those with the fewest lanes that serve, with half as many more, and with twice as many.
    fn candidates(&self, codes: &[Code]) -> Result<Vec<Point>> {
        let all = self.lanes(codes)?;
        let mut points = self.points(codes, &all)?;
        let fewest = points.first().map_or(1, |point| point.options.parallel);
        let from =
            |lanes: usize| &all[all.partition_point(|&own| own < lanes).min(all.len() - 1)..];
        let mut wider = [(3 * fewest).div_ceil(2), 2 * fewest].map(from).to_vec();
        wider.dedup();
        wider.retain(|lanes| lanes[0] > fewest);
        // These are only further offers, so it is no fault if there are none.
        let offers: Vec<_> =
            wider.par_iter().filter_map(|lanes| self.points(codes, lanes).ok()).collect();
        points.extend(offers.into_iter().flatten());
        Ok(points)
    }
}

/// Those that no other beats in both area and latency, the smallest first.
fn unbeaten(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by_key(|point| (point.area, point.estimate.luts, point.latency));
    points.dedup_by(|larger, smaller| larger.latency >= smaller.latency);
    points
}

pub fn run(args: Args) -> Result<()> {
    let (codes, options) = (args.code.load()?, args.hw.options());
    let refused = [
        (options.memory, "--memory"),
        (options.unit.is_some() || options.link_unit.is_some(), "--unit"),
        (options.bus.is_some(), "--bus"),
        (codes.iter().any(|code| code.link().is_some()), "a link"),
    ];
    for (given, option) in refused {
        if given {
            return Err(Error::Input(format!(
                "explore cannot be combined with {option}: it compares whole decoders for plain streams"
            )));
        }
    }
    let picture = args.plot.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    let points = unbeaten(args.candidates(&codes)?);
    if args.json {
        print(format!("{:#}", serde_json::Value::from_iter(points.iter().map(as_json))))?;
    } else {
        print(table(&points, args.clock))?;
    }
    if let Some(mut picture) = picture {
        let title =
            format!("{} Mbit/s at {} MHz, for {}", args.rate, args.clock, options.target.name());
        picture.write(plot::plot(&title, &points)?.as_bytes())?;
        picture.finish()?;
    }
    Ok(())
}

fn as_json(point: &Point) -> serde_json::Value {
    let Estimate { luts, registers, block_rams, .. } = point.estimate;
    json!({
        "options": point.options.arguments(),
        "cycles_per_word": point.cycles_per_word,
        "latency": point.latency,
        "estimate": {"luts": luts, "registers": registers, "block_rams": block_rams},
        "area_in_cells": point.area,
        "mbit_per_s": point.mbit_per_s,
    })
}

fn table(points: &[Point], clock: f64) -> String {
    let row = |point: &Point| {
        let (Estimate { luts, registers, block_rams, .. }, arguments) =
            (point.estimate, point.options.arguments());
        format!(
            "{:>7} {luts:>7} {registers:>9} {block_rams:>10} {:>7} {:>8.0} {:>8.0}  {}",
            point.area,
            point.latency,
            point.latency as f64 * 1e3 / clock,
            point.mbit_per_s,
            if arguments.is_empty() { "(the defaults)".into() } else { arguments.join(" ") },
        )
    };
    let rows: Vec<_> = points.iter().map(row).collect();
    format!(
        "  cells    LUTs registers block RAMs latency       ns   Mbit/s  options\n{}\n\n\
         The areas are estimates. `synth` with the same options measures one, and the clock that it reaches.",
        rows.join("\n")
    )
}
