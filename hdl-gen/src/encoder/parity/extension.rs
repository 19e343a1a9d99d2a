//! The overall parity symbol of an extended cyclic code.

use crate::circuit::{Module, Signal};
use crate::logic::Channels;
use crate::spec::Layout;

/// Puts the sum of all other symbols in the last position, if a generator polynomial of this
/// `degree` leaves one free. `word` is a beat that moves on with `step`, and is zero there.
pub(super) fn extend(
    m: &mut Module,
    layout: &Layout,
    degree: usize,
    [step, last]: [&Signal; 2],
    word: Signal,
) -> Signal {
    if layout.k + degree >= layout.n {
        return word;
    }
    m.section("The last symbol is the sum of all the others.");
    let word = m.wire("cyclic_word", word);
    let mut channels = Channels::new(m, layout.interleave.channels, step, last);
    let total = channels.sum(m, "overall", word.chunks(layout.width));
    let last = match layout.interleave.channels {
        1 => last.clone(),
        _ => channels.rounds(m, layout.beats).at_end,
    };
    let mut lanes = word.chunks(layout.width);
    let lane = layout.last_lanes(layout.n - 1);
    lanes[lane] = last.select(&total, &lanes[lane]);
    Signal::concat(lanes)
}
