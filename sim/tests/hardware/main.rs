//! The generated cores against the model, and the checks themselves against broken cores.
//! These tests need Verilator, Icarus Verilog and Yosys, which `scripts/test` installs.

mod broken;
mod cases;
mod chains;
mod datapaths;
mod families;
mod frames;
mod icarus;
mod latency;
mod line_files;
mod lines;
mod memory;
mod printed;
mod programmable;
mod property;
mod random;
mod regressions;
mod reports;
mod resets;
mod rest;
mod sets;
mod share;
mod shortened;
mod step_by_step;
mod tools;
mod units;
mod variants;
mod vectors;
mod wide;
mod wide_encoder;

use alternant_hdl_gen::{Options, Plan};
use alternant_ref_model::Code;
use alternant_sim::{Report, Settings, Simulator, Stimulus, verify};

/// ` + ` stands between several codes.
fn plan(code: &str, parallel: usize, adjust: impl FnOnce(&mut Options)) -> Plan {
    let mut options = Options::default();
    options.parallel = parallel;
    adjust(&mut options);
    let codes: Vec<_> = code.split(" + ").flat_map(|code| Code::set(code).unwrap()).collect();
    Plan::of_set(&codes, &options).unwrap_or_else(|error| panic!("{code}, {options:?}: {error}"))
}

fn settings(simulator: Simulator, stimulus: Stimulus) -> Settings {
    let mut settings = Settings::default();
    settings.simulator = simulator;
    settings.stimulus = stimulus;
    settings
}

/// Verifies a plan, and makes sure that the rate and the latency were really measured.
fn assert_matches(plan: &Plan, settings: &Settings) -> Vec<Report> {
    let codes: Vec<_> = plan.codes().iter().map(Code::to_inline).collect();
    let what = format!("{}, {:?}", codes.join(" "), plan.options());
    let reports = verify(plan, settings, |_| {}).unwrap_or_else(|error| panic!("{what}: {error}"));
    assert_eq!(reports.len(), 1 + usize::from(plan.encoder().is_some()), "{what}");
    let beats = |code: &Code| {
        let (words, lanes) = (code.frame().interleave(), plan.options().parallel);
        // In a block of bytes, a message symbol has only its bits of data.
        let data = if plan.options().bytes { code.data_bits() } else { code.symbol_bits() };
        let bits = code.k() * data + (code.n() - code.k()) * code.symbol_bits();
        (words * bits).div_ceil(lanes * data) as u64
    };
    let beats: Vec<_> = plan.codes().iter().map(|code| Some(beats(code))).collect();
    // A code may be too short for a variable length to run at full rate beside the longest.
    let steady = (0..beats.len()).all(|number| plan.runs_without_stall(number, number));
    // A list of errors has no steady rate if it begins with the first error, or may be longer than a word.
    // Nor have blocks that pass a gearbox. `verify` still makes sure that they never stall the input.
    let options = plan.options();
    let is_geared =
        options.bytes && plan.code().frame().data_bits().is_some() && !options.message_only;
    let is_uneven = is_geared || (options.errors_only && (options.low_latency || !steady));
    let timed = &reports[..reports.len() - usize::from(is_uneven)];
    for report in timed.iter().filter(|_| steady || beats.len() == 1) {
        assert!(beats.contains(&report.cycles_per_word), "{what}");
        assert!(report.latency.is_some(), "{what}");
    }
    reports
}
