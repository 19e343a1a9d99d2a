//! What a run that passed prints.

use alternant_sim::{Report, Settings, Simulator, Stimulus};
use serde_json::json;

use crate::hardware::Hardware;

pub(super) fn simulator_name(simulator: Simulator) -> &'static str {
    match simulator {
        Simulator::Verilator => "verilator",
        Simulator::Icarus => "icarus",
        _ => "builtin",
    }
}

/// `cases` counts the vectors, and those that the decoder was not given.
pub(super) fn as_text(
    settings: &Settings,
    netlist: bool,
    hardware: &Hardware,
    cases: Option<(usize, usize)>,
    reports: &[Report],
) -> String {
    let mut lines = vec![format!("Simulated with {}, seed {}", settings.simulator, settings.seed)];
    if !settings.simulator.reads_verilog() {
        lines.push(
            "No tool has read the Verilog files: this simulator runs the circuit that they are \
             printed from.\nTo check the files themselves, use Verilator 5 or Icarus Verilog."
                .into(),
        );
    }
    if netlist {
        lines.push("The modules are the netlists that Yosys makes of the Verilog".into());
    }
    if let Some((cases, skipped)) = cases {
        lines.push(format!(
            "{cases} vector cases agree with the model; each ran at full rate and under stalls"
        ));
        if skipped > 0 {
            lines.push(format!(
                "The decoder skipped {skipped} of them, which have erasures: they need --erasures"
            ));
        }
    }
    for report in reports {
        lines
            .push(format!("{}: {} words match the model bit for bit", report.module, report.words));
        let timing =
            [(report.cycles_per_word, "clocks per word"), (report.latency, "clocks of latency")];
        let counts = [
            (report.corrected, "corrected"),
            (report.failed, "rightly flagged"),
            (report.misframed, "with a misplaced tlast"),
            (report.resets, "after a sudden reset"),
        ];
        let counts = counts.map(|(count, what)| ((count > 0).then_some(count), what));
        for (label, figures) in [("as promised", &timing[..]), ("words", &counts[..])] {
            let figures: Vec<_> = figures
                .iter()
                .filter_map(|(figure, what)| Some(format!("{} {what}", (*figure)?)))
                .collect();
            if !figures.is_empty() {
                lines.push(format!("  {label}: {}", figures.join(", ")));
            }
        }
    }
    if let (Hardware::Memory(plan), Stimulus::Random(_)) = (hardware, &settings.stimulus) {
        let radius = plan.code().radius();
        lines.push(match reports.last().and_then(|report| report.exhaustive_up_to) {
            Some(most) if most >= radius => {
                format!("  exhaustive: every pattern of up to {most} errors, with t = {radius}")
            }
            Some(most) => {
                format!("  not exhaustive: every pattern of up to {most} errors, but t = {radius}")
            }
            None => "  not exhaustive: the patterns of errors are too many".into(),
        });
    }
    lines.join("\n")
}

pub(super) fn as_json(
    settings: &Settings,
    netlist: bool,
    cases: Option<(usize, usize)>,
    reports: &[Report],
) -> serde_json::Value {
    let module = |report: &Report| {
        json!({
            "module": report.module,
            "words": report.words,
            "corrected": report.corrected,
            "failed": report.failed,
            "misframed": report.misframed,
            "resets": report.resets,
            "clocks": report.clocks,
            "cycles_per_word": report.cycles_per_word,
            "latency": report.latency,
            "exhaustive_up_to": report.exhaustive_up_to,
        })
    };
    json!({
        "simulator": simulator_name(settings.simulator),
        "verilog_read": settings.simulator.reads_verilog(),
        "seed": settings.seed,
        "netlist": netlist,
        "vectors": cases.map(|(cases, skipped)| json!({ "cases": cases, "skipped": skipped })),
        "modules": reports.iter().map(module).collect::<Vec<_>>(),
    })
}
