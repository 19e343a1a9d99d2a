//! Runs the flow of a target, and prints what it has measured.

use std::path::Path;

use alternant_hdl_gen::Circuit;
use serde_json::json;

use super::{Args, Word};
use crate::error::Result;
use crate::hardware::clocks_json;
use crate::output::{print, print_rows};
use crate::synth::{self, Device, Measurement, asic};

fn print_known<const N: usize>(rows: [(&str, Option<String>); N]) -> Result<()> {
    print_rows(
        &rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect::<Vec<_>>(),
    )
}

pub(super) fn on_chip(
    args: &Args,
    folder: &Path,
    (circuit, word): (&Circuit, Option<Word>),
    liberty: &Path,
) -> Result<()> {
    let asic::Measurement { area, gate_equivalents, memory_bits, cells, timing, tools } =
        asic::measure(folder, circuit, liberty, !args.quick)?;
    let (cycles_per_word, latency) =
        word.map(|word| (clocks_json(word.cycles), word.latency)).unzip();
    let mhz = timing.as_ref().map(|timing| 1e3 / timing.ns);
    let mbit_per_s = word.zip(mhz).map(|(word, mhz)| word.mbit_per_s(mhz));
    if args.json {
        let report = json!({
            "module": circuit.name(),
            "library": liberty.display().to_string(),
            "tools": tools,
            "area": area,
            "gate_equivalents": gate_equivalents,
            "memory_bits": memory_bits,
            "mhz": mhz,
            "cycles_per_word": cycles_per_word,
            "latency": latency,
            "mbit_per_s": mbit_per_s,
            "critical_path": timing.map(|own| json!({"from": own.from, "to": own.to, "ns": own.ns})),
            "cells": cells,
        });
        return print(format!("{report:#}"));
    }
    print_known([
        ("module", Some(circuit.name().to_owned())),
        ("library", Some(liberty.display().to_string())),
        ("tools", Some(tools.join("; "))),
        (
            "gate equivalents",
            Some(format!("{gate_equivalents:.0} (an area of {area:.0} in the library's unit)")),
        ),
        ("memory bits", Some(format!("{memory_bits} (in RAM macros, which are not in that area)"))),
        ("MHz", mhz.map(|mhz| format!("{mhz:.1} (without wires)"))),
        ("clocks per word", cycles_per_word.map(|clocks| clocks.to_string())),
        ("latency", latency.map(|clocks| format!("{clocks} clocks"))),
        ("Mbit/s", mbit_per_s.map(|rate| format!("{rate:.0}"))),
        (
            "critical path",
            timing.map(|own| format!("{:.2} ns, from {} to {}", own.ns, own.from, own.to)),
        ),
    ])
}

pub(super) fn on_fpga(
    args: &Args,
    folder: &Path,
    (circuit, word): (&Circuit, Option<Word>),
    device: Device,
) -> Result<()> {
    let (cycles_per_word, latency) =
        word.map(|word| (clocks_json(word.cycles), word.latency)).unzip();
    let placer_seed = (!args.quick).then_some(args.seed);
    let Measurement { area, share, timing, clock_limit, tools } =
        synth::measure(folder, circuit.name(), device, placer_seed)?;

    let path_mhz = timing.as_ref().map(|timing| timing.mhz);
    let mhz = clock_limit.map(|limit| limit.mhz).or(path_mhz);
    let mbit_per_s = mhz.zip(word).map(|(mhz, word)| word.mbit_per_s(mhz));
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
    print_known(rows)
}
