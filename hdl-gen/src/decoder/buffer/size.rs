//! The size of a buffer that never fills while the output is ready.

use super::Spec;
use crate::circuit::{Latency, Module, Signal};
use crate::logic::Lfsr;
use crate::spec::{FrameLayout, Frames};

/// The beats between the RAM and the output register.
pub(super) const FETCHED: usize = 2;

/// The beats that may back up because the gearboxes on both sides are not in step. Each makes the beats
/// up to two clocks early or late; on average the two have the same rate.
const GEARBOX_SLACK: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub addresses: Lfsr,
    /// The most beats in the RAM.
    pub capacity: usize,
    /// The most words that have been searched and have not yet reached the output register.
    pub words: usize,
}

impl Size {
    /// For beats that stay in the buffer so long, if they take each datapath.
    pub fn new(codes: &Frames, spec: &Spec, by_path: &[Latency]) -> Self {
        let latency = by_path.iter().map(|latency| latency.clocks()).fold(0, usize::max);
        let latency = latency + if spec.geared { GEARBOX_SLACK } else { 0 };
        let addresses = Lfsr::with_states(latency);
        // One address always stays free, so that equal pointers mean empty.
        let mut capacity = (1 << addresses.bits) - 2;
        if spec.holds_whole_words {
            capacity = capacity.min(latency.next_multiple_of(codes.fewest_beats()) - FETCHED);
        }
        let words = match codes.may_hold() {
            true => most_words(codes, by_path),
            false => (capacity + FETCHED).div_ceil(codes.fewest_beats()),
        };
        Self { addresses, capacity, words }
    }

    /// A register that starts at the address so many `steps` from the first.
    pub fn pointer(self, m: &mut Module, name: &str, steps: usize, meaning: &str) -> Signal {
        let first = self.addresses.named(m, "address", steps % ((1 << self.addresses.bits) - 1));
        let pointer = m.state(name, first);
        m.remark(&pointer, meaning);
        pointer
    }
}

/// The most words that have ended and not left, in a sequence that is promised to run without a
/// stall. `by_path` has the latency of the buffer for the words of each datapath.
fn most_words(codes: &Frames, by_path: &[Latency]) -> usize {
    codes.most(|own| stay(own, by_path).div_ceil(own.clocks_apart()) + 1)
}

/// The clocks for which the framer counts a word of this code, if it is so late on each datapath.
pub(super) fn stay(own: &FrameLayout, by_path: &[Latency]) -> usize {
    /// From the last beat of a word leaving to the framer knowing it, and to spare.
    const FEEDBACK: usize = 2;
    let followed = if own.share.paced { own.beats } else { own.share.path_beats };
    by_path[own.share.path].for_word(followed) + FEEDBACK
}
