//! The message of a word of one of several codes, where that is its first k symbols.

use super::{Moves, Selected};
use crate::circuit::{Module, Timed};
use crate::logic::{keep_lanes, lane_mask};
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Status};

pub(super) fn front(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Status)>,
    Moves { advance, step }: &Moves,
) -> Selected {
    let (word, status) = &**input;
    m.section("Where in the message we are.");
    let beats = |own: &FrameLayout| own.k.div_ceil(own.lanes);
    let counter = codes.counter(m, "message_beat", &word.code, beats);
    let over = m.flag("in_parity", false, "the message is over");
    counter.run(m, &(step & !&over), &counter.at_end);
    m.update(&over, [(step.clone(), !&word.last & (&over | &counter.at_end))]);

    let lanes = codes.choose(m, "message_lanes", &word.code, |_, own| {
        lane_mask(own.lanes, (own.k - 1) % own.lanes + 1, &counter.at_end)
    });
    let last = m.wire("ended", &word.valid & &word.last);
    let valid = (&word.valid & !&over & !&counter.at_end) | &last;
    let beat = Beat { valid, symbols: keep_lanes(&word.symbols, &lanes), last, ..word.clone() };
    // A message of one beat waits for the end of its word.
    let waits = codes.each().iter().map(|own| if beats(own) == 1 { own.beats - 1 } else { 0 });
    Selected { next: (beat, status.clone()), load: advance & !over, waits: waits.collect() }
}
