//! The gearbox of a code whose message does not fill the first positions.

use super::register_beat;
use crate::Plan;
use crate::circuit::{Circuit, Signal};
use crate::logic::{Schedule, recent_symbols};

const PURPOSE: &str = "\
Moves the message symbols to their positions. A symbol is late by as many places as there are \
parity symbols before it, so each lane chooses among the latest symbols by the number of the beat.";

pub(super) fn scatter(plan: &Plan) -> Circuit {
    let (lanes, positions) = (plan.lanes, plan.code.message_positions());
    let mut m = plan.module("scatter", PURPOSE);
    let valid = m.input("in_valid", 1, "there is a beat");
    let symbols = m.input("in_symbols", plan.beat_bits(), "its symbols, the message first");
    let keep = m.input("in_keep", lanes, "the lanes that are in the word");
    let last = m.input("in_last", 1, "it ends the word");
    let go = m.input("go", 1, "the output beat is taken");

    m.section("The latest symbols, and where in the word we are.");
    let step = m.wire("step", &valid & &go);
    let depth = (positions[positions.len() - 1] + 1 - positions.len()).div_ceil(lanes);
    let recent = recent_symbols(&mut m, &step, &symbols.chunks(plan.width), depth);
    let mut schedule = Schedule::new(&mut m, plan.beats, &step);

    let mut choices = vec![Vec::new(); lanes];
    for (index, position) in positions.iter().enumerate() {
        let beat = position / lanes;
        choices[position % lanes].push((beat, index + depth * lanes - beat * lanes));
    }
    let (mut symbols, mut message) = (Vec::new(), Vec::new());
    for (lane, choices) in choices.into_iter().enumerate() {
        m.section(format!("Lane {lane}."));
        message.push(schedule.during(&mut m, choices.iter().map(|choice| choice.0).collect()));
        let symbol = schedule.choose(&mut m, &recent, choices);
        symbols.push(m.wire(&format!("lane_{lane}"), symbol));
    }
    let fields = [Signal::concat(symbols), Signal::concat(message), keep, last];
    register_beat(&mut m, &go, valid, fields);
    m.finish()
}
