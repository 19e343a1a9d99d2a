//! The encoder. This file is its block diagram, with the arrow between its stages.

mod delay;
pub(crate) mod parity;
mod reorder;
mod scatter;
pub(crate) mod sequencer;
#[cfg(test)]
mod tests;

use self::reorder::{mask, reorder};
use self::{parity::parity, scatter::scatter, sequencer::sequencer};
use crate::circuit::{Module, Signal, ports};
use crate::spec::Frames;
use crate::stream::{self, Beat, Go, Link, Stream, kept_lanes, pack, packet};

#[derive(Clone)]
pub(crate) struct Spec {
    pub codes: Frames,
    pub sequencer: sequencer::Spec,
    /// For each code.
    pub parity: Vec<parity::Spec>,
}

/// The words for a stream of messages.
pub(crate) fn encoder(m: &mut Module, spec: &Spec, input: Stream<()>) -> Stream<()> {
    let codes = &spec.codes;
    let input = packet(m, "message_packet", input, |()| None);
    let input =
        Link { forward: input.forward.map(|(beat, ())| (from_bytes(codes, beat), ())), ..input };
    let packed = sequencer(m, codes, spec.sequencer, input);
    let placed = scatter(m, codes.longest(), packed);
    let message = placed.forward.with(placed.forward.message.clone());
    let words = parity(m, codes, &spec.parity, placed);
    let ordered = reorder(m, codes, words);
    let masked = mask(m, codes, ordered, message);
    let words = skid(m, masked);
    pack(m, "word_pack", codes, codes.longest().n, words)
}

/// A `beat` of the bytes of a message as one of symbols, where the ports have left that open.
fn from_bytes(codes: &Frames, mut beat: Beat) -> Beat {
    if let Some(packing) = codes.options.packing {
        let sizes @ [data_bits, _] = [codes.longest().data_bits, codes.width];
        let places = (0..codes.lanes).flat_map(|lane| packing.symbol(lane * data_bits, sizes));
        let bit =
            |place: Option<usize>| place.map_or(Signal::flag(false), |at| beat.symbols.bit(at));
        beat.symbols = Signal::concat(places.map(bit));
    }
    if let Some(keep) = beat.keep.as_mut().filter(|_| codes.lanes_a_mark() > 1) {
        *keep = codes.marked_lanes(&kept_lanes(&codes.marks(keep), &beat.last));
    }
    beat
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
}

type Pipeline<F> = Link<F, Go>;

fn skid(m: &mut Module, words: Pipeline<Beat>) -> Stream<()> {
    let (output, go) = stream::skid(m, "skid", words.forward.clone().map(|beat| (beat, ())));
    words.answer(m, &go);
    output
}
