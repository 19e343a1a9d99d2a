//! `alternant synth`.

mod report;

use std::path::{Path, PathBuf};

use alternant_hdl_gen::{Circuit, SourceFile, Target};
use alternant_ref_model::Code;

use crate::code_arg::CodesArg;
use crate::error::{Error, Result};
use crate::hardware::Hardware;
use crate::hw_args::HwArgs;
use crate::signals::Scratch;
use crate::synth::Device;
use crate::{bundle, sources};

const EXAMPLES: &str = "\
Examples:
  alternant synth g709-rs-255-239 --low-latency --target ecp5
  alternant synth nand-bch-512-t8 --parallel 8 --target xc7 --json
  alternant synth g709-rs-255-239 --low-latency --target asic --liberty cells.lib";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodesArg,
    /// Measure the encoder in place of the decoder
    #[arg(long, conflicts_with = "unit")]
    encoder: bool,
    /// Run Yosys alone: its cell counts, and no clock rate
    #[arg(long)]
    quick: bool,
    /// The placer's seed
    #[arg(long, value_name = "S", default_value_t = 1, conflicts_with = "liberty")]
    seed: u32,
    /// With --target asic: the cell library
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// Work in this folder, and leave the netlist, the logs and the reports there
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hw: HwArgs,
}

/// What is measured.
struct Subject {
    circuit: Circuit,
    rtl: Vec<SourceFile>,
    /// A unit has none.
    word: Option<Word>,
}

/// The longest word or frame.
#[derive(Clone, Copy)]
struct Word {
    bits: usize,
    cycles: f64,
    latency: usize,
}

impl Word {
    fn mbit_per_s(self, mhz: f64) -> f64 {
        self.bits as f64 * mhz / self.cycles
    }
}

fn subject(hardware: &Hardware, encoder: bool) -> Result<Subject> {
    let bits = |code: &Code| code.frame().interleave() * code.n() * code.symbol_bits();
    match hardware {
        Hardware::Memory(plan) => {
            let mut circuit = if encoder { plan.encoder() } else { plan.decoder() };
            // A placer times only the paths between registers. On a chip those would count as area.
            if plan.options().target != Target::Asic {
                circuit = plan.between_registers(&circuit);
            }
            let word =
                Word { bits: bits(plan.code()), cycles: 1.0, latency: plan.options().stages };
            Ok(Subject { rtl: circuit.files(), circuit, word: Some(word) })
        }
        Hardware::Line(plan) => {
            let word =
                |latency| Word { bits: bits(plan.code()), cycles: plan.cycles_per_word(), latency };
            let (circuit, word) = match (plan.unit(), encoder) {
                (Some(unit), _) => (Some(unit), None),
                (None, true) => (plan.encoder(), Some(word(plan.encoder_latency()))),
                (None, false) => (plan.decoder(), Some(word(plan.decoder_latency()))),
            };
            Ok(Subject {
                circuit: circuit.expect("a plan without a unit has both cores"),
                rtl: plan.rtl(),
                word,
            })
        }
        Hardware::Streams(plan) => {
            let (circuit, latency) = match (plan.unit(), encoder) {
                (Some(unit), _) => (Some(unit), None),
                (None, true) => (plan.encoder(), Some(plan.encoder_latency())),
                (None, false) => (plan.decoder(), Some(plan.decoder_latency())),
            };
            let circuit = circuit
                .ok_or_else(|| Error::Input("a programmable core has no encoder".to_owned()))?;
            let (bits, cycles) =
                (plan.codes().iter().map(bits).fold(0, usize::max), plan.cycles_per_word() as f64);
            Ok(Subject {
                circuit,
                rtl: plan.rtl(),
                word: latency.map(|latency| Word { bits, cycles, latency }),
            })
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let hardware = args.hw.hardware(&args.code.load()?)?;
    let Subject { circuit, rtl, word } = subject(&hardware, args.encoder)?;
    let flow = match (&args.liberty, hardware.options().target) {
        (None, _) => Flow::Fpga(Device::of(hardware.options())?),
        (Some(liberty), Target::Asic) => Flow::Asic(liberty),
        (Some(_), other) => {
            return Err(Error::Input(format!(
                "--liberty cannot be combined with --target {}: an FPGA has no cell library; give --target asic",
                other.name()
            )));
        }
    };
    args.liberty.iter().for_each(|liberty| sources::add(liberty));
    let temporary = Scratch::new_in(&std::env::temp_dir())
        .map_err(|error| Error::io("create", "a temporary folder", &error))?;
    let folder = args.keep.as_deref().unwrap_or(temporary.path());
    bundle::write_rtl(folder, rtl)?;
    match flow {
        Flow::Fpga(device) => report::on_fpga(&args, folder, (&circuit, word), device),
        Flow::Asic(liberty) => report::on_chip(&args, folder, (&circuit, word), liberty),
    }
}

enum Flow<'a> {
    Fpga(Device),
    Asic(&'a Path),
}
