//! The encoder: a sequencer lays out the beats of a word, and a parity unit fills in the checks.

mod division;
mod sequencer;
mod skid;

use crate::Plan;
use crate::circuit::{Circuit, Signal};
use crate::logic::keep_lanes;
use crate::stream::Stream;

/// The sequencer's register and the output register.
pub(crate) fn latency(_plan: &Plan) -> usize {
    2
}

pub(crate) fn encoder(plan: &Plan) -> Circuit {
    let mut m = plan.module(
        "encoder",
        format!(
            "Systematic encoder for {}.\n\nin -> sequencer -> parity -> skid -> out\n\nA word takes \
             {} clocks, and its first beat comes out {} clocks after it went in. The input waits \
             while parity goes out.",
            plan.describe_code(),
            plan.beats,
            latency(plan),
        ),
    );
    let (input, input_ready) = Stream::slave(&mut m, plan);
    let output_ready = Stream::master_ready(&mut m);
    let go = m.forward("go", 1);
    let go_next = m.forward("go_next", 1);

    m.section("Puts the message in its place, and adds the beats for the parity.");
    let pins = [
        ("in_symbols", &input.symbols),
        ("in_keep", &input.keep),
        ("in_valid", &input.valid),
        ("in_last", &input.last),
        ("go", &go),
        ("go_next", &go_next),
    ];
    let beat = m.instance("sequencer", &sequencer::sequencer(plan), &pins);
    m.drive(&input_ready, &beat.get("in_ready"));
    let [valid, message, keep] = ["valid", "message", "keep"].map(|port| beat.get(port));

    m.section("Fills the lanes that carry no message.");
    let stored = |symbols: Signal, lanes| match plan.code.inverted() {
        true => keep_lanes(&!symbols, lanes),
        false => symbols,
    };
    let symbols = stored(beat.get("symbols"), &message);
    let pins = [("step", &(&valid & &go)), ("symbols", &symbols), ("message", &message)];
    let word = m.instance("parity", &division::division(plan), &pins).get("word");

    m.section("The output register.");
    let widths = [plan.beat_bits(), plan.keep_bits(), 1];
    let data = Signal::concat([stored(word, &keep), keep.resize(widths[1]), beat.get("last")]);
    let pins = [("in_valid", &valid), ("in_data", &data), ("out_ready", &output_ready)];
    let output = m.instance("output", &skid::skid(plan, data.width()), &pins);
    m.drive(&go, &output.get("in_ready"));
    m.drive(&go_next, &output.get("ready_next"));
    let [symbols, keep, last] = output.get("out_data").split(widths);
    Stream { symbols, keep, valid: output.get("out_valid"), last }.master(&mut m, plan);
    m.finish_top()
}
