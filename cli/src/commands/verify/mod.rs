//! `alternant verify`.

mod netlist;
mod report;
mod rtl;

use std::path::{Path, PathBuf};
use std::time::Duration;

use alternant_hdl_gen::Error::Conflict;
use alternant_ref_model::parse_set_vectors;
use alternant_sim::{self as sim, Batch, Report, Settings, Simulator, Stimulus};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use self::report::{as_json, as_text, simulator_name};
use crate::code_arg::CodesArg;
use crate::error::{Error, Result};
use crate::hardware::Hardware;
use crate::hw_args::HwArgs;
use crate::input::Input;
use crate::output::{Output, print};

const VECTOR_FILE_BYTES: usize = 256 << 20;
const DEFAULT_SEED: u64 = 1;

const EXAMPLES: &str = "\
Examples:
  alternant verify qr-rs-26-16 --parallel 2 --words 200 --seed 3
  alternant verify dvb-rs-204-188 --rtl out
  alternant verify pocsag-bch-31-21 --simulator builtin --trace run.vcd";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodesArg,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    hw: HwArgs,
}

#[derive(clap::Args, Default)]
pub struct Checks {
    /// Random words for each core [default: 48 to 1000, by the size of the code; in Icarus 2 to 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    words: Option<u32>,
    /// Decides the words, the stalls and the initial state [default: 1]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Run the cases of this file, or of several; random words are then run only with --words
    #[arg(long, value_name = "FILE")]
    vectors: Vec<PathBuf>,
    /// Check the bundle in this folder as it stands
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Check the netlist that Yosys makes of the Verilog; it needs Verilator
    #[arg(long)]
    netlist: bool,
    /// `auto` is the first that is installed of Verilator 5, Icarus Verilog and the built-in one
    #[arg(long, value_enum, default_value_t)]
    simulator: SimulatorArg,
    /// Write a waveform of the decoder, or of the core that fails
    #[arg(long, value_name = "FILE.vcd")]
    trace: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum SimulatorArg {
    #[default]
    Auto,
    Verilator,
    Icarus,
    Builtin,
}

impl Checks {
    pub fn of_bundle(folder: PathBuf) -> Self {
        Self { rtl: Some(folder), ..Self::default() }
    }
}

pub fn run(mut args: Args) -> Result<()> {
    let code = args.code.load()?;
    let mut hardware = args.hw.hardware(&code)?;
    if let (Some(folder), None) = (&args.checks.rtl, &args.hw.name) {
        let files = rtl::read(folder)?;
        if let Some(name) = rtl::prefix(&files, &hardware).filter(|&name| name != hardware.name()) {
            args.hw.name = Some(name.to_owned());
            hardware = args.hw.hardware(&code)?;
        }
    }
    check(&args.code, &hardware, &args.checks)
}

/// Simulates the circuits and prints the report.
pub fn check(code: &CodesArg, hardware: &Hardware, checks: &Checks) -> Result<()> {
    let mut settings = Settings::default();
    settings.simulator = match checks.simulator {
        SimulatorArg::Builtin if checks.netlist => {
            let reason = "that simulator reads no Verilog";
            return Err(
                Conflict { option: "--netlist", other: "--simulator builtin", reason }.into()
            );
        }
        SimulatorArg::Icarus if checks.netlist => {
            let reason = "in gates, an unknown value outlasts a reset that clears it in hardware";
            return Err(
                Conflict { option: "--netlist", other: "--simulator icarus", reason }.into()
            );
        }
        SimulatorArg::Auto if checks.netlist => Simulator::Verilator,
        SimulatorArg::Auto => Simulator::detect(),
        SimulatorArg::Verilator => Simulator::Verilator,
        SimulatorArg::Icarus => Simulator::Icarus,
        SimulatorArg::Builtin => Simulator::Builtin,
    };
    settings.seed = checks.seed.unwrap_or(DEFAULT_SEED);
    settings.rtl = checks.rtl.as_deref().map(rtl::read).transpose()?;
    if checks.netlist {
        let rtl = settings.rtl.take().unwrap_or_else(|| hardware.rtl());
        settings.rtl = Some(netlist::synthesize(hardware, rtl)?);
    }

    let files = checks.vectors.iter().map(|path| read_vectors(hardware, path));
    let vectors = Some(files.collect::<Result<Vec<_>>>()?.concat()).filter(|all| !all.is_empty());
    let cases = vectors.as_ref().map(|batches| {
        let cases: usize = batches.iter().map(|batch| batch.messages.len()).sum();
        (cases, cases - batches.iter().map(|batch| batch.received.len()).sum::<usize>())
    });
    let random = (vectors.is_none() || checks.words.is_some())
        .then(|| Stimulus::Random(checks.words.map(|words| words as usize)));
    let mut reports = Vec::new();
    for stimulus in vectors.map(Stimulus::Listed).into_iter().chain(random) {
        settings.stimulus = stimulus;
        reports.extend(match simulate(hardware, &mut settings, checks.trace.as_deref())? {
            Err(sim::Error::Mismatch(mismatch)) => {
                let command = repeat_command(code, hardware, checks, &settings);
                return Err(Error::Failed(format!(
                    "hardware and model differ: {mismatch}\nto repeat: {command}"
                )));
            }
            result => result?,
        });
    }
    match checks.json {
        true => print(format!("{:#}", as_json(&settings, checks.netlist, cases, &reports))),
        false => print(as_text(&settings, checks.netlist, hardware, cases, &reports)),
    }
}

fn read_vectors(hardware: &Hardware, path: &Path) -> Result<Vec<Batch>> {
    let text = Input::open(Some(path))?.into_text(VECTOR_FILE_BYTES)?;
    let codes = match hardware {
        Hardware::Streams(plan) => plan.codes(),
        Hardware::Memory(plan) => std::slice::from_ref(plan.code()),
        Hardware::Line(_) => return Err(no_vectors()),
    };
    let cases =
        parse_set_vectors(codes, &text).map_err(|error| Error::in_file(path.display(), error))?;
    if cases.is_empty() {
        return Err(Error::in_file(
            path.display(),
            "no case is here; each is a line `message | codeword | received | result`",
        ));
    }
    Ok(match hardware {
        Hardware::Streams(plan) => Batch::from_set_vectors(plan, &cases)?,
        Hardware::Memory(plan) => {
            let cases: Vec<_> = cases.into_iter().map(|(_, case)| case).collect();
            vec![Batch::from_memory_vectors(plan, &cases)?]
        }
        Hardware::Line(_) => return Err(no_vectors()),
    })
}

fn no_vectors() -> Error {
    let reason =
        "a vector file has single words; run it on the code without the bus and the link keys";
    Conflict { option: "--vectors", other: "--bus or a link", reason }.into()
}

/// Runs with a progress bar. An old waveform is replaced only if the simulation took place.
fn simulate(
    hardware: &Hardware,
    settings: &mut Settings,
    trace: Option<&Path>,
) -> Result<Result<Vec<Report>, sim::Error>> {
    let waveform = trace.map(|path| Output::create(Some(path))).transpose()?;
    settings.trace =
        waveform.as_ref().and_then(Output::temporary_path).or(trace).map(Path::to_owned);

    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    let style =
        ProgressStyle::with_template("{spinner} {msg} {wide_bar} {pos}/{len} words, {elapsed}");
    bar.set_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(200));
    let result = hardware.verify(settings, |report| {
        if report.words == 0 {
            bar.set_message(report.module.clone());
            bar.set_length(report.planned);
        }
        bar.set_position(report.words.min(report.planned));
    });
    if let (Some(waveform), Ok(_) | Err(sim::Error::Mismatch(_))) = (waveform, &result) {
        waveform.finish()?;
    }
    Ok(result)
}

fn repeat_command(
    code: &CodesArg,
    hardware: &Hardware,
    checks: &Checks,
    settings: &Settings,
) -> String {
    let path = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
    let options = [
        ("--rtl", path(&checks.rtl)),
        ("--words", checks.words.map(|words| words.to_string())),
        ("--seed", Some(settings.seed.to_string())),
        ("--simulator", Some(simulator_name(settings.simulator).to_owned())),
    ];
    let vectors = checks.vectors.iter().map(|path| ("--vectors", Some(path.display().to_string())));
    let options =
        vectors.chain(options).filter_map(|(option, value)| Some([option.to_owned(), value?]));
    let words = code.words().chain(hardware.options().arguments()).chain(options.flatten());
    let words = words.chain(checks.netlist.then(|| "--netlist".into()));
    words.fold("alternant verify".to_owned(), |command, word| {
        match word.chars().all(|c| c.is_ascii_alphanumeric() || "_-+=:,./".contains(c)) {
            true => format!("{command} {word}"),
            false => format!("{command} '{}'", word.replace('\'', r"'\''")),
        }
    })
}
