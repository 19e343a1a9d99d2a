//! When a word of one of several codes may end. Until then its last beat stays in the framer's
//! register and the input waits, so that happens only between words.

use super::Load;
use crate::circuit::{Latency, Module, Ports, Signal, always, bits_for};
use crate::plan::{Framing, Length};

pub(super) struct Admission {
    /// The last beat of a word waits, in this clock and in the next.
    pub holding: Signal,
    pub holds_on: Signal,
    /// It moves on.
    pub closing: Signal,
}

/// Whether a word may have to wait.
pub(super) fn may_hold(framing: &Framing) -> bool {
    framing.differ_in(|own| own.seat.path) || framing.any(|own| own.seat.paced)
}

/// The most words that have ended and not left, in a sequence that is promised to run without a
/// stall. `by_path` has the latency of the buffer for the words of each datapath.
pub(super) fn most_words(framing: &Framing, by_path: &[Latency]) -> usize {
    /// From the last beat of a word leaving to the framer knowing it, and to spare.
    const FEEDBACK: usize = 2;
    framing.most(|own| {
        let followed = if own.seat.paced { own.beats } else { own.seat.path_beats };
        let apart = if let Length::Variable { spacing } = own.length { spacing } else { own.beats };
        (by_path[own.seat.path].for_word(followed) + FEEDBACK).div_ceil(apart) + 1
    })
}

/// `ending` comes with the last beat of a word of this `code`, which stays until it closes.
pub(super) fn admission(
    m: &mut Module,
    framing: &Framing,
    (ending, code): (Signal, &Option<Signal>),
    load: &Option<Load>,
) -> Admission {
    let Some(Load { crowded, searching }) = load else {
        return Admission {
            holding: Signal::flag(false),
            holds_on: Signal::flag(false),
            closing: ending,
        };
    };
    m.section(
        "A word ends when the buffer has room for its verdict, the search will be free for it, and \
         no word is left on another datapath.",
    );
    let holding = m.flag("holding", false, "the last beat of a word waits, and so does the input");
    let closing = m.forward("released", 1);
    let before = m.state("code_before", Signal::zeros(framing.seat.code_bits));
    m.update(&before, [(closing.clone(), code.pack())]);
    let before = Some(before);

    let mut blocked = crowded.clone();
    if framing.differ_in(|own| own.seat.path) {
        let bits = bits_for(framing.most(|own| own.seat.path));
        let [now, earlier] = [("path", code), ("path_before", &before)].map(|(name, code)| {
            framing.choose(m, name, code, |_, own| Signal::constant(bits, own.seat.path))
        });
        blocked = blocked | (searching & !now.equals(&earlier));
    }
    let pause = |own: &Framing| if own.seat.paced { own.beats - 1 } else { 0 };
    if framing.most(pause) > 0 {
        let pausing =
            m.flag("pausing", false, "the word before ended fewer clocks ago than it has beats");
        let counter = framing.counter(m, "pause", &before, |own| pause(own).max(1));
        counter.run(m, &pausing, &counter.at_end);
        let starts = &closing & framing.whether(m, "pauses", code, |own| pause(own) > 0);
        m.update(&pausing, [(always(), starts | (&pausing & !&counter.at_end))]);
        blocked = blocked | pausing;
    }
    let (due, blocked) = (m.wire("end_due", ending | &holding), m.wire("blocked", blocked));
    m.drive(&closing, &(&due & !&blocked));
    let holds_on = m.wire("holding_d", due & blocked);
    m.update(&holding, [(always(), holds_on.clone())]);
    Admission { holding, holds_on, closing }
}

/// Counts up to `most` words from `closing` until they have been `searched`, and until they have `left`.
pub(super) fn load(
    m: &mut Module,
    most: usize,
    closing: &Signal,
    [searched, left]: [&Signal; 2],
) -> Load {
    m.section("The words that have ended.");
    let mut count = |name, down: &Signal| {
        let count = m.state(name, Signal::zeros(bits_for(most)));
        let fewer = count.minus(&Signal::constant(count.width(), 1));
        m.update(&count, [(closing & !down, count.incremented()), (down & !closing, fewer)]);
        count
    };
    Load {
        searching: count("unsearched_words", searched).any(),
        crowded: count("words", left).is(most),
    }
}
