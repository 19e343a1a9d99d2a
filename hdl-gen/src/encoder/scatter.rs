//! The gearbox of a code whose message does not fill the first positions.

use super::{Go, Open, Pipeline};
use crate::circuit::{Module, Signal, Timed};
use crate::logic::{Schedule, recent_symbols};
use crate::spec::Layout;
use crate::stream::Link;

const PURPOSE: &str = "\
Moves the message symbols to their positions. A symbol is late by as many places as there are \
parity symbols before it, so each lane chooses among the latest symbols by the number of the beat.";

pub(super) fn scatter(m: &mut Module, layout: &Layout, packed: Pipeline<Open>) -> Pipeline<Open> {
    if !layout.is_scattered() {
        return packed;
    }
    m.stage("scatter", "Makes room for the parity symbols that stand within the message.");
    let inputs = (packed.forward, packed.back.clone());
    let forward = m.child("scatter", PURPOSE, &inputs, |m, (beat, go)| body(m, layout, beat, &go));
    Link { forward, back: packed.back }
}

fn body(m: &mut Module, layout: &Layout, beat: Timed<Open>, Go { go, .. }: &Go) -> Timed<Open> {
    m.section("The latest symbols, and where in the word we are.");
    let step = m.wire("step", &beat.valid & go);
    let sources = Sources::of_message(m, layout, &step, &beat.symbols);
    let mut schedule = Schedule::new(m, layout.beats, &step);
    let beats = |choices: &Vec<(usize, usize)>| choices.iter().map(|choice| choice.0).collect();
    let message = sources.choices.iter().map(|choices| schedule.during(m, beats(choices)));
    let message = Signal::concat(message.collect::<Vec<_>>());
    let symbols = sources.choose(m, &mut schedule);
    m.section("The registered beat.");
    m.pipe_if("", go, &beat.map(|beat| Open { symbols, message, ..beat }))
}

/// Where each lane takes its symbols from.
pub(super) struct Sources {
    pub symbols: Vec<Signal>,
    /// For each lane: beats, each with its place in `symbols`.
    pub choices: Vec<Vec<(usize, usize)>>,
}

impl Sources {
    /// Those of the message positions, for `packed` beats that have the message first.
    pub fn of_message(m: &mut Module, layout: &Layout, step: &Signal, packed: &Signal) -> Self {
        let (lanes, positions) = (layout.lanes, &layout.message_positions);
        let depth = (positions[positions.len() - 1] + 1 - positions.len()).div_ceil(lanes);
        let symbols = recent_symbols(m, step, &packed.chunks(layout.width), depth);
        let mut choices = vec![Vec::new(); lanes];
        for (index, position) in positions.iter().enumerate() {
            let beat = position / lanes;
            choices[position % lanes].push((beat, index + depth * lanes - beat * lanes));
        }
        Self { symbols, choices }
    }

    /// The symbols of the current beat. A lane with no choice is zero.
    pub fn choose(self, m: &mut Module, schedule: &mut Schedule) -> Signal {
        let lane = |(lane, choices)| {
            m.section(format!("Lane {lane}."));
            let symbol = schedule.choose(m, &self.symbols, choices);
            m.wire(&format!("lane_{lane}"), symbol)
        };
        Signal::concat(self.choices.into_iter().enumerate().map(lane).collect::<Vec<_>>())
    }
}
