//! The latencies of a decoder, read from its circuit.

use crate::circuit::Latency;
use crate::spec::{FrameLayout, Frames};

/// The clocks from the first beat of a word going in to its first beat coming out.
#[derive(Clone)]
pub(crate) struct Clocks {
    /// For each code.
    pub output: Vec<usize>,
}

impl Clocks {
    /// `buffer` has the latency up to the buffer's output for each datapath. Behind it, the words of each code take `after_buffer` more clocks.
    pub(super) fn new(codes: &Frames, buffer: &[Latency], after_buffer: &[usize]) -> Self {
        let own = |(own, after): (&FrameLayout, &usize)| {
            // The framer pads a word of variable length that is too short for its datapath.
            let spacing = own.share.spacing.filter(|_| !own.share.fills_up);
            let padding = spacing.map_or(0, |spacing| spacing.saturating_sub(own.beats));
            padding + buffer[own.share.path].for_word(own.beats) + after
        };
        Self { output: codes.each().iter().zip(after_buffer).map(own).collect() }
    }

    pub fn longest(&self) -> usize {
        self.output.iter().copied().fold(0, usize::max)
    }
}
