//! The last stage of a decoder that gives the message alone.

mod gather;
mod trim;

use crate::Plan;
use crate::circuit::{Circuit, Module, Signal};

/// A beat of a corrected word, or of its message.
struct Beat {
    valid: Signal,
    symbols: Signal,
    keep: Signal,
    last: Signal,
    status: Signal,
}

/// The clocks from the first beat of a word of the full length to the first beat of its message.
pub(crate) fn latency(plan: &Plan) -> usize {
    match (plan.options.message_only, plan.options.variable_length) {
        (false, _) => 0,
        (true, false) => gather::latency(plan),
        (true, true) => trim::latency(plan),
    }
}

pub(super) fn message(plan: &Plan) -> Circuit {
    let variable = plan.options.variable_length;
    let mut m = plan.module("message", if variable { trim::PURPOSE } else { gather::PURPOSE });
    let status = "with the last beat: {symbols changed, failed}";
    let word = Beat {
        valid: m.input("in_valid", 1, "a beat of a word is offered"),
        symbols: m.input("in_symbols", plan.beat_bits(), "its symbols"),
        keep: m.input("in_keep", plan.keep_bits(), "its lanes in use"),
        last: m.input("in_last", 1, "it ends the word"),
        status: m.input("in_status", plan.count_bits() + 1, status),
    };
    let out_ready = m.input("out_ready", 1, "the output beat is taken");

    m.section("Everything here moves when the output register is free.");
    let out_valid = m.state("out_valid", Signal::flag(false));
    let advance = m.wire("advance", !&out_valid | out_ready);
    let step = m.wire("step", &word.valid & &advance);
    let select: fn(&mut Module, &Plan, &Beat, [&Signal; 2]) -> (Beat, Signal) =
        if variable { trim::trim } else { gather::gather };
    let (beat, load) = select(&mut m, plan, &word, [&advance, &step]);

    m.section("The output register.");
    m.update(&out_valid, [(advance.clone(), beat.valid)]);
    m.output("in_ready", &advance, "the beat of the word is taken");
    m.output("out_valid", &out_valid, "a beat of the message is offered");
    for (name, enable, value, meaning) in [
        ("out_symbols", &load, beat.symbols, "its symbols"),
        ("out_keep", &advance, beat.keep, "its lanes in use"),
        ("out_last", &advance, beat.last, "it ends the message"),
        ("out_status", &advance, beat.status, status),
    ] {
        let register = m.hold(name, enable, &value);
        m.output(name, &register, meaning);
    }
    m.finish()
}
