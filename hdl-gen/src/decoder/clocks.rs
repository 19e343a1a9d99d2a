//! The latencies of a decoder, read from its circuit.

use crate::plan::Framing;

/// The clocks from the first beat of a word going in to its first beat coming out.
#[derive(Clone)]
pub(crate) struct Clocks {
    /// Of the buffer, at the most.
    pub buffer: usize,
    /// How much sooner each datapath is than the slowest.
    pub by_path: Vec<usize>,
    /// Of the core, for each code.
    pub output: Vec<usize>,
}

impl Clocks {
    /// The circuit counts the longest word on the slowest datapath. Other datapaths are sooner
    /// `by_path`, and the messages of other codes `by_code`.
    pub(super) fn new(
        framing: &Framing,
        [buffer, output]: [usize; 2],
        by_path: &[usize],
        by_code: &[usize],
    ) -> Self {
        let own = |(own, message): (&Framing, &usize)| {
            let (beats, seat) = (own.beats, own.seat);
            output - by_path[seat.path] - framing.sooner(seat.path_beats, beats) - message
        };
        Self {
            buffer,
            by_path: by_path.into(),
            output: framing.each().iter().zip(by_code).map(own).collect(),
        }
    }

    pub fn longest(&self) -> usize {
        self.output.iter().copied().fold(0, usize::max)
    }
}
