//! What the search has to know of a word besides its key equation. The solver only passes it on.

use crate::Plan;
use crate::circuit::Signal;
use crate::logic::Lfsr;

/// What the framer found out about a word.
pub(super) struct Frame {
    /// Its length was wrong.
    pub malformed: Signal,
    /// With a variable length: its last beat, as a state of the beat counter.
    pub end_beat: Signal,
    /// With a variable length: the lanes of that beat that are in use.
    pub end_keep: Signal,
}

impl Frame {
    fn widths(plan: &Plan) -> [usize; 3] {
        let variable = usize::from(plan.options.variable_length);
        [1, variable * Lfsr::with_states(plan.beats).bits, plan.keep_bits()]
    }

    pub fn bits(plan: &Plan) -> usize {
        Self::widths(plan).iter().sum()
    }

    pub fn pack(self) -> Signal {
        Signal::concat([self.malformed, self.end_beat, self.end_keep])
    }
}

pub(super) struct Tag {
    pub frame: Frame,
    /// For a code with an overall parity symbol: the sum of all received symbols.
    pub parity: Signal,
}

impl Tag {
    pub fn parity_bits(plan: &Plan) -> usize {
        if plan.columns.parity_symbol { plan.width } else { 0 }
    }

    pub fn pack(frame: Signal, parity: Signal) -> Signal {
        Signal::concat([frame, parity])
    }

    pub fn unpack(plan: &Plan, bus: &Signal) -> Self {
        let [frame, parity] = bus.split([Frame::bits(plan), Self::parity_bits(plan)]);
        let [malformed, end_beat, end_keep] = frame.split(Frame::widths(plan));
        Self { frame: Frame { malformed, end_beat, end_keep }, parity }
    }
}

impl Plan {
    pub(crate) fn tag_bits(&self) -> usize {
        Frame::bits(self) + Tag::parity_bits(self)
    }
}
