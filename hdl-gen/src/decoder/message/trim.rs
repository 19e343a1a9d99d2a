//! The message of a word of variable length: all but its last n - k symbols.

use super::Beat;
use crate::Plan;
use crate::circuit::{Module, Signal, always};
use crate::logic::{BeatCounter, keep_lanes};

pub(super) const PURPOSE: &str = "\
Drops the parity at the end of each word. The beats pass through a line that is longer than the \
parity, so the last beat of the message is still in it when the word ends, and leaves one clock \
later. A word with no message symbol gives a single zero.";

/// The beats of the line.
fn depth(plan: &Plan) -> usize {
    (plan.code.n() - plan.code.k()) / plan.lanes + 1
}

pub(super) fn latency(plan: &Plan) -> usize {
    1 + if plan.code.k() > plan.lanes { depth(plan) } else { plan.beats }
}

/// The next output beat, and when to load its symbols.
pub(super) fn trim(
    m: &mut Module,
    plan: &Plan,
    word: &Beat,
    [advance, step]: [&Signal; 2],
) -> (Beat, Signal) {
    let (lanes, depth) = (plan.lanes, depth(plan));
    let rest = (plan.code.n() - plan.code.k()) % lanes;

    m.section("The line stays still in the last beat if the message ends in its oldest beat.");
    let moves = if rest == 0 { always() } else { m.wire("moves", word.keep.bit(rest)) };
    let line = m.register("line", depth * plan.beat_bits());
    m.update(&line, [(step & &moves, line.shifted_in(&word.symbols))]);
    let oldest = line.slice(line.width() - plan.beat_bits(), plan.beat_bits());
    let fill = BeatCounter::new(m, "fill", depth + 1);
    let full = &fill.at_end;
    fill.run(m, &(step & (&word.last | !full)), &word.last);

    m.section(format!("The message has {rest} lanes fewer than the word, modulo {lanes}."));
    let [below, above] = word.keep.split([rest, lanes - rest]);
    let end_keep =
        moves.select(&above.resize(lanes), &Signal::concat([Signal::ones(lanes - rest), below]));
    let has_message = m.wire("has_message", full | (&moves & fill.at(depth - 1)));
    let due = m.state("last_due", Signal::flag(false));
    m.remark(&due, "the word has ended, and the last beat of its message follows");
    m.update(&due, [(advance.clone(), &word.valid & &word.last)]);
    let used = m.hold("end_keep", advance, &end_keep.gated(&has_message));
    let used = m.wire("used", used | (!&due).repeat(lanes));
    let beat = Beat {
        valid: (&word.valid & full & moves) | &due,
        symbols: keep_lanes(&oldest, &used),
        keep: Signal::concat([always(), used.slice(1, lanes - 1)]),
        last: due,
        status: m.hold("status", advance, &word.status),
    };
    (beat, advance.clone())
}
