//! The encoder. This file is its block diagram, with the arrow between its stages.

mod delay;
pub(crate) mod parity;
mod reorder;
mod scatter;
mod sequencer;
mod skid;
#[cfg(test)]
mod tests;

use self::reorder::{mask, reorder};
use self::{parity::parity, scatter::scatter, sequencer::sequencer, skid::skid};
use crate::circuit::{Module, Signal, ports};
use crate::packet::packet;
use crate::plan::Framing;
use crate::stream::{Link, master, slave};

/// Returns the clocks from the first beat of a message going in to the first beat coming out.
pub(crate) fn encoder(m: &mut Module, framing: &Framing, specs: &[parity::Spec]) -> usize {
    let input = slave(m, framing);
    let input = packet(m, "message_packet", input, |()| None);
    let packed = sequencer(m, framing, input);
    let placed = scatter(m, framing, packed);
    let words = parity(m, framing, specs, placed);
    let ordered = reorder(m, framing, words);
    let masked = mask(m, framing, ordered);
    let output = skid(m, masked);
    master(m, framing, output)
}

ports! {
    /// A beat of a word whose parity is still missing. From the last beat of the message to the
    /// end of the word there is one with every `go`.
    pub(crate) struct Open {
        /// there is a beat
        valid: Signal as strobe,
        /// its message symbols; the other lanes are zero
        symbols: Signal,
        /// the lanes that carry a message symbol
        message: Signal,
        /// the lanes that are in the word
        keep: Signal,
        /// it ends the word
        last: Signal,
        /// the number of the word's code
        code: Option<Signal>,
    }

    /// The whole encoder moves on together.
    pub(crate) struct Go {
        /// every stage gives its beat to the next
        go: Signal,
        /// go of the next clock
        go_next: Signal,
    }
}

type Pipeline<F> = Link<F, Go>;
