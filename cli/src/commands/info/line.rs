//! What `info` says of a link, and of the cores on a bus.

use alternant_hdl_gen::LinePlan;
use alternant_ref_model::Code;
use serde_json::{Value, json};

use super::{
    architecture_json, architecture_rows, core_json, estimate_json, estimate_text, joined,
};
use crate::hardware::clocks_json;

pub(super) fn link_rows(code: &Code) -> Vec<(&'static str, String)> {
    let Some(link) = code.link() else { return Vec::new() };
    let marker: Vec<_> = link.sync().iter().map(|byte| format!("{byte:02x}")).collect();
    let rows = [
        (
            "packets",
            link.dvb_packets()
                .then(|| "MPEG transport packets, with DVB's energy dispersal".into()),
        ),
        (
            "scrambler",
            link.scrambler().map(|(poly, seed)| format!("polynomial {poly:#x}, seed {seed:#x}")),
        ),
        ("marker", (!marker.is_empty()).then(|| marker.join(" "))),
        (
            "interleaver",
            link.convolutional().map(|(count, step)| {
                format!("convolutional: {count} branches, in steps of {step}")
            }),
        ),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
}

pub(super) fn link_json(code: &Code) -> Value {
    let link = code.link().map(|link| {
        json!({
            "packets": link.dvb_packets().then_some("dvb"),
            "scrambler": link.scrambler().map(|(poly, _)| poly),
            "scrambler_seed": link.scrambler().map(|(_, seed)| seed),
            "sync": link.sync(),
            "convolutional": link.convolutional(),
        })
    });
    json!(link)
}

/// Of the decoder and of the encoder. A unit has neither.
fn latencies(plan: &LinePlan) -> Option<[usize; 2]> {
    plan.options().link_unit.is_none().then(|| [plan.decoder_latency(), plan.encoder_latency()])
}

pub(super) fn rows(plan: &LinePlan) -> Vec<(&'static str, String)> {
    let mut rows = vec![
        ("module prefix", plan.name().to_owned()),
        ("line", format!("{} bits a beat", plan.line_bits())),
        ("symbols a clock", plan.core().options().parallel.to_string()),
    ];
    if let Some(latencies) = latencies(plan) {
        rows.push((
            "cycles per word",
            ((plan.cycles_per_word() * 100.0).round() / 100.0).to_string(),
        ));
        let texts = latencies.map(|clocks| format!("at most {clocks} clocks"));
        rows.extend(["decoder latency", "encoder latency"].into_iter().zip(texts));
        rows.push(("solver", plan.core().solver_summary()));
    }
    rows.extend(
        plan.lock_rule().map(|rule| ("lock", format!("after at most {} frames", rule.lost_frames))),
    );
    rows.push(("estimate", estimate_text(plan.estimate(), plan.options().target)));
    rows.extend(architecture_rows(&plan.architecture()));
    rows
}

pub(super) fn json(plan: &LinePlan) -> Value {
    let (core, latencies) = (plan.core(), latencies(plan));
    let figures = json!({
        "module_prefix": plan.name(),
        "parallel": core.options().parallel,
        "bus": plan.options().bus,
        "cycles_per_word": clocks_json(plan.cycles_per_word()),
        "latency": latencies.map(|both| both[0]),
        "encoder_latency": latencies.map(|both| both[1]),
        "solver_cycles": latencies.map(|_| core.solver_cycles()),
        "solver_multipliers": latencies.map(|_| core.solver_multipliers()),
        "frames_to_lock": plan.lock_rule().map(|rule| rule.lost_frames),
        "target": plan.options().target.name(),
        "architecture": architecture_json(plan.architecture()),
        "estimate": estimate_json(plan.estimate()),
    });
    joined(core_json(None, None), figures)
}
