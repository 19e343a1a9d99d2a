//! How the words of an interleaved frame share the lanes of a beat.

use crate::circuit::Signal;

/// Lane l belongs to group l mod `groups`. A beat with fewer lanes than the frame has words is one
/// of `channels` that take turns, so it has word `channel * groups + group` in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Interleave {
    pub groups: usize,
    pub channels: usize,
}

impl Interleave {
    /// For a frame of so many `words`, in so many `lanes`.
    pub fn new(words: usize, lanes: usize) -> Self {
        let groups = words.min(lanes);
        Self { groups, channels: words / groups }
    }

    /// The words of a frame.
    pub fn words(self) -> usize {
        self.groups * self.channels
    }

    /// The lanes of one `group`, of a `bus` of so many `lanes`.
    pub fn dealt(self, bus: &Signal, lanes: usize, group: usize) -> Signal {
        Signal::concat(bus.chunks(bus.width() / lanes).into_iter().skip(group).step_by(self.groups))
    }

    /// The way back, from the lanes of each of `groups`, which have `width` bits.
    pub fn merged(self, groups: &[Signal], width: usize) -> Signal {
        let lanes = 0..self.groups * groups[0].width() / width;
        Signal::concat(
            lanes.map(|lane| groups[lane % self.groups].slice(lane / self.groups * width, width)),
        )
    }
}
