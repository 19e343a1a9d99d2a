//! `alternant synth`.

use std::path::PathBuf;

use alternant_hdl_gen::{Circuit, SourceFile};
use alternant_ref_model::Code;
use serde_json::json;

use crate::bundle;
use crate::code_arg::CodesArg;
use crate::error::{Error, Result};
use crate::hardware::Hardware;
use crate::hw_args::HwArgs;
use crate::output::{print, print_rows};
use crate::signals::Scratch;
use crate::synth::{self, Device, Measurement};

const EXAMPLES: &str = "\
Examples:
  alternant synth g709-rs-255-239 --low-latency --target ecp5
  alternant synth nand-bch-512-t8 --parallel 8 --target xc7 --json";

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
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u32,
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
    cycles: usize,
    latency: usize,
}

fn subject(hardware: &Hardware, encoder: bool) -> Result<Subject> {
    let bits = |code: &Code| code.frame().interleave() * code.n() * code.symbol_bits();
    match hardware {
        Hardware::Memory(plan) => {
            let circuit =
                plan.between_registers(&if encoder { plan.encoder() } else { plan.decoder() });
            let word = Word { bits: bits(plan.code()), cycles: 1, latency: plan.options().stages };
            Ok(Subject { rtl: circuit.files(), circuit, word: Some(word) })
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
                (plan.codes().iter().map(bits).fold(0, usize::max), plan.cycles_per_word());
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
    let device = Device::of(hardware.options())?;
    let Subject { circuit, rtl, word } = subject(&hardware, args.encoder)?;
    let [cycles_per_word, latency] = [word.map(|word| word.cycles), word.map(|word| word.latency)];

    let temporary = Scratch::new_in(&std::env::temp_dir())
        .map_err(|error| Error::io("create", "a temporary folder", &error))?;
    let folder = args.keep.as_deref().unwrap_or(temporary.path());
    bundle::write_rtl(folder, rtl)?;
    let placer_seed = (!args.quick).then_some(args.seed);
    let Measurement { area, share, timing, clock_limit, tools } =
        synth::measure(folder, circuit.name(), device, placer_seed)?;

    let path_mhz = timing.as_ref().map(|timing| timing.mhz);
    let mhz = clock_limit.map(|limit| limit.mhz).or(path_mhz);
    let mbit_per_s = mhz.zip(word).map(|(mhz, word)| word.bits as f64 * mhz / word.cycles as f64);
    let per_lut = mbit_per_s.map(|rate| rate / area.luts as f64);
    let per_cell = mbit_per_s.zip(share).map(|(rate, share)| rate / share.cells as f64);
    if args.json {
        let report = json!({
            "module": circuit.name(),
            "device": device.name(),
            "tools": tools,
            "routed": timing.is_some(),
            "luts": area.luts,
            "registers": area.registers,
            "block_rams": area.block_rams,
            "dsps": area.dsps,
            "area_in_cells": share.map(|share| share.cells),
            "scarcest_resource": share.map(|share| share.key),
            "mhz": mhz,
            "path_mhz": path_mhz,
            "clock_limit": clock_limit,
            "cycles_per_word": cycles_per_word,
            "latency": latency,
            "mbit_per_s": mbit_per_s,
            "mbit_per_s_per_lut": per_lut,
            "mbit_per_s_per_cell": per_cell,
            "critical_path": timing.map(|timing| timing.critical_path),
            "cells": area.cells,
        });
        return print(format!("{report:#}"));
    }
    let source = if timing.is_some() { "" } else { " (from Yosys's cells, not placed)" };
    let limited_by = clock_limit.zip(path_mhz).map(|(limit, mhz)| {
        format!("{}; the critical path alone would allow {mhz:.1} MHz", limit.cause)
    });
    let rows = [
        ("module", Some(circuit.name().to_owned())),
        ("device", Some(device.name().to_owned())),
        ("tools", Some(tools.join("; "))),
        ("LUTs", Some(format!("{}{source}", area.luts))),
        ("registers", Some(area.registers.to_string())),
        ("block RAMs", Some(area.block_rams.to_string())),
        ("DSP blocks", Some(area.dsps.to_string())),
        ("cells", share.map(|share| format!("{} (by its {})", share.cells, share.label))),
        ("MHz", mhz.map(|mhz| format!("{mhz:.1}"))),
        ("limited by", limited_by),
        ("clocks per word", cycles_per_word.map(|clocks| clocks.to_string())),
        ("latency", latency.map(|clocks| format!("{clocks} clocks"))),
        ("Mbit/s", mbit_per_s.map(|rate| format!("{rate:.0}"))),
        ("Mbit/s per LUT", per_lut.map(|rate| format!("{rate:.4}"))),
        ("Mbit/s per cell", per_cell.map(|rate| format!("{rate:.4}"))),
        ("critical path", timing.map(|timing| timing.critical_path.to_string())),
    ];
    print_rows(
        &rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect::<Vec<_>>(),
    )
}
