//! Decides whether a word is good, and counts the symbols changed.

use super::forney::checks_values;
use crate::Plan;
use crate::circuit::{Circuit, Gate, Module, Signal, always};
use crate::decoder::solver::result_widths;
use crate::decoder::tag::Tag;
use crate::logic::count_ones;
use crate::plan::VERDICT_DELAY;

pub(super) const OUTPUTS: [(&str, &str); 4] = [
    ("valid", "the corrections of a beat are here"),
    ("last", "it ends a word"),
    ("values", "the error in each lane"),
    ("status", "with last: {symbols changed, failed}; else zero"),
];

pub(in crate::decoder) fn verdict(plan: &Plan) -> Circuit {
    let purpose = format!(
        "Counts the roots of a word and judges it. The beats of a word come on consecutive clocks, \
         and leave {VERDICT_DELAY} clocks later, the last with the verdict."
    );
    let mut m = plan.module("verdict", purpose);
    let [_, _, length_bits, errors_bits, ..] = result_widths(plan);
    let word_widths = [1, length_bits, errors_bits, Tag::parity_bits(plan)];
    let invalid_bits = usize::from(checks_values(plan)) * plan.lanes;
    let valid = m.input("in_valid", 1, "there is a beat");
    let last = m.input("in_last", 1, "it ends a word");
    let roots = m.input("in_roots", plan.lanes, "the lanes with a root");
    let values = m.input("in_values", plan.beat_bits(), "the error in each lane");
    let invalid = m.input("in_invalid", invalid_bits, "the lanes whose error is no symbol");
    let word =
        m.input("word", word_widths.iter().sum(), "bit 0: it has failed; above it the length");

    m.section("First clock: the totals of the beat.");
    let idle = m.stage("between_words", &(!&valid | &last));
    let found = m.stage("beat_roots", &count_ones(&roots, length_bits));
    let invalid = m.stage("beat_invalid", &invalid.any().resize(invalid_bits.min(1)));
    let sum = Signal::combine(Gate::Xor, plan.width, values.chunks(plan.width));
    let sum = m.stage("beat_sum", &sum.resize(Tag::parity_bits(plan)));

    // The adder and the comparison share a clock. That is as slow as a multiplier mapped for least
    // area, and a mapper that evens out delays spends no LUTs on making the multipliers faster.
    m.section("Second clock: the totals of the word, and the verdict.");
    let found = total(&mut m, "roots", &idle, &found, Signal::plus);
    let invalid = total(&mut m, "invalid", &idle, &invalid, |a, b| a | b);
    let sum = total(&mut m, "sum", &idle, &sum, |a, b| a ^ b);
    let valid = m.strobe("beat_valid", &valid);
    let last = m.stage("beat_last", &last);
    let mut values = m.stage("beat_values", &values);
    let [doomed, length, errors, parity] = m.stage("word", &word).split(word_widths);

    let mut failed = doomed | invalid.any() | !found.equals(&length);
    let mut changed = if plan.options.erasures { errors } else { length }.resize(plan.count_bits());
    if plan.columns.parity_symbol {
        let parity_error = m.wire("parity_error", (parity ^ sum).gated(&last));
        m.remark(&parity_error, "what the other errors leave of the overall parity");
        let below = Signal::zeros(plan.last_lanes(plan.code.n() - 1) * plan.width);
        values = values | Signal::concat([below, parity_error.clone()]).resize(plan.beat_bits());
        failed = failed | (parity_error.any() & changed.is(plan.code.radius()));
        changed = changed.plus(&parity_error.any().resize(changed.width()));
    }
    let failed = m.wire("failed", failed);
    let count = m.register("changed", changed.width());
    m.update(&count, [(!&last | &failed, Signal::zeros(changed.width())), (always(), changed)]);
    let status = Signal::concat([m.stage("failed", &(failed & &last)), count]);
    let outputs =
        [m.strobe("valid", &valid), m.stage("last", &last), m.stage("values", &values), status];
    for ((name, meaning), value) in OUTPUTS.into_iter().zip(outputs) {
        m.output(name, &value, meaning);
    }
    m.finish()
}

/// `beat` summed over a word by `add`, up to and with the current beat.
fn total(
    m: &mut Module,
    name: &str,
    idle: &Signal,
    beat: &Signal,
    add: impl Fn(&Signal, &Signal) -> Signal,
) -> Signal {
    let running = m.register(&format!("running_{name}"), beat.width());
    let next = m.wire(&format!("running_{name}_d"), add(&running, beat));
    m.update(&running, [(idle.clone(), Signal::zeros(beat.width())), (always(), next.clone())]);
    next
}
