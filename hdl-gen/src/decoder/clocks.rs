//! The latencies of a decoder, read from its circuit.

use crate::circuit::Latency;
use crate::plan::Framing;

/// The clocks from the first beat of a word going in to its first beat coming out.
#[derive(Clone)]
pub(crate) struct Clocks {
    /// Of the buffer, for the words of each datapath.
    pub buffer: Vec<Latency>,
    /// Of the core, for each code.
    pub output: Vec<usize>,
}

impl Clocks {
    /// Behind the `buffer`, the words of each code take `after_buffer` more clocks.
    pub(super) fn new(framing: &Framing, buffer: Vec<Latency>, after_buffer: &[usize]) -> Self {
        let own =
            |(own, after): (&Framing, &usize)| buffer[own.seat.path].for_word(own.beats) + after;
        Self { output: framing.each().iter().zip(after_buffer).map(own).collect(), buffer }
    }

    pub fn longest(&self) -> usize {
        self.output.iter().copied().fold(0, usize::max)
    }
}
