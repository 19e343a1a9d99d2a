//! The cores on a bus of any width. This file is their block diagram.

use super::elastic::elastic;
use super::gearbox::Shifter;
use super::gearbox::pack::{self, Beside, Padded, pack};
use super::gearbox::unpack::{self, Ending, unpack};
use super::ports::{self, Side};
use super::queue::queue;
use super::{Title, changed, decode, failed_if, stage_with};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::spec::{Decision, FrameLayout, Frames, Variant};
use crate::stream::{Beat, Link, Ready, Stream};
use crate::{decoder, encoder};

/// The words that a core may hold beyond those that its latency accounts for.
const SPARE_WORDS: usize = 3;

/// The clocks by which a beat may be late at the output of an encoder's gearboxes, beyond the time that
/// the bus takes to fill a beat of the core. A short beat on either side of the core costs one each.
pub(super) const UNEVEN_CLOCKS: usize = 3;

/// The shifters in the two gearboxes of a decoder.
pub(crate) const GEARBOX: Decision<Shifter> = Decision {
    stage: "gearbox",
    applies: |_| true,
    variants: &[
        Variant { name: "two-way", summary: "shifters of two-way multiplexers", ..Variant::PLAIN },
        // It saves about a fifth of the LUTs of a long shifter, for as many registers. So it pays where the
        // decoder has more LUTs than registers.
        Variant {
            name: "three-way",
            summary: "shifters with two levels of three ways, which clear the register that is not taken",
            apply: |shifter| *shifter = Shifter::ThreeWay,
            ..Variant::PLAIN
        },
    ],
};

fn side(bits: usize, what: &str) -> Side {
    Side::bus(bits, what, "the last beat of a packet, which is a whole number of words")
}

/// The shape of the gearbox from a bus to a core that takes so many `symbols` for each frame.
pub(super) fn from_bus(bits: usize, codes: &Frames, symbols: usize) -> unpack::Shape {
    let shape = unpack::Shape::new(
        [bits, codes.beat_bits()],
        symbols * codes.width,
        unpack::Frames::InPackets,
    );
    unpack::Shape { pauses: symbols < codes.longest().n, ..shape }
}

/// The shape of the gearbox from a decoder to a bus that takes `line_bits` for each frame on its other side.
pub(super) fn from_decoder(bits: usize, codes: &Frames, line_bits: usize) -> pack::Shape {
    let (frame, widths) = (codes.longest(), [codes.beat_bits(), bits]);
    let symbols = if codes.options.message_only { frame.k } else { frame.n };
    let mut shape = pack::Shape::of_frames(widths, [0, symbols * codes.width]);
    if codes.options.message_only {
        shape.supply = among_parity(frame, &shape.supply);
    }
    pack::Shape { padded: Padded::Some, time: [line_bits, bits], ..shape }
}

/// The `beats` of a message in the clocks of its frame. Each waits for its last symbol, and the last for
/// the end of the frame.
fn among_parity(frame: &FrameLayout, beats: &[usize]) -> Vec<usize> {
    let mut clocks = Vec::new();
    for (number, (&bits, own)) in
        beats.iter().zip(frame.message_positions.chunks(frame.lanes)).enumerate()
    {
        let is_last = number + 1 == beats.len();
        let due = if is_last { frame.beats - 1 } else { own[own.len() - 1] / frame.lanes };
        clocks.resize(due.max(clocks.len()), 0);
        clocks.push(bits);
    }
    // A beat that is late takes the first clock of the next frame, which is kept free for it.
    let late = clocks.len().saturating_sub(frame.beats);
    let idle = clocks.iter().take(late).take_while(|&&bits| bits == 0).count();
    clocks.split_off(idle)
}

/// An encoder between ports of so many `bits`. Returns the most clocks that its first beat takes.
pub(crate) fn encoder(m: &mut Module, bits: usize, spec: &encoder::Spec) -> usize {
    let (codes, frame) = (&spec.codes, spec.codes.longest());
    let into_core = from_bus(bits, codes, frame.k);
    let onto_bus = pack::Shape::of_frames([codes.beat_bits(), bits], [0, frame.n * codes.width]);
    let onto_bus = pack::Shape { padded: Padded::Some, ..onto_bus };

    let input = ports::slave(m, &side(bits, "the messages"));
    let messages =
        unpack(m, "message_gearbox", &into_core, changed(input, |beat, ()| (beat, None)));
    let words = around(m, "message_ends", frame.beats, messages, |m, messages| {
        encoder::encoder(m, spec, messages)
    });
    let words = changed(words, |beat, ((), Ending { ends_packet, .. })| {
        (beat, Beside { ends_packet: Some(ends_packet), ..Beside::default() })
    });
    let output = as_packets(pack(m, "codeword_gearbox", &onto_bus, words));
    let fill = codes.beat_bits().div_ceil(bits);
    let output = match into_core.is_direct() && onto_bus.is_direct() {
        true => output,
        false => elastic(m, "elastic_fifo", fill + UNEVEN_CLOCKS, output),
    };
    // The encoder needs the whole message before parity that stands in front of it.
    let awaited = if frame.early_parity { frame.k } else { frame.k.min(codes.lanes) };
    ports::master(m, &side(bits, "the codewords"), output) + waits(bits, codes, awaited)
}

/// The same for a decoder.
pub(crate) fn decoder(
    m: &mut Module,
    (bits, shifter): (usize, Shifter),
    spec: &decoder::Spec,
) -> usize {
    let (codes, frame) = (&spec.codes, spec.codes.longest());
    let input = ports::slave(m, &side(bits, "the received words"));
    let input = changed(input, |beat, ()| (beat, None));
    let into_core = unpack::Shape { shifter, ..from_bus(bits, codes, frame.n) };
    let received = unpack(m, "input_gearbox", &into_core, input);
    let words = around(m, "word_ends", frame.beats, received, |m, words| decode(m, spec, words).0);
    let words = changed(words, |beat, (status, Ending { ends_packet, cut_short })| {
        let status = Some(failed_if(&(cut_short & &beat.last), &status));
        (beat, Beside { status, ends_packet: Some(ends_packet), ends_marker: None })
    });
    let onto_bus = pack::Shape { shifter, ..from_decoder(bits, codes, frame.n * codes.width) };
    let output = pack(m, "output_gearbox", &onto_bus, words);

    let (Beat { last: word_end, .. }, Beside { status, .. }) = (*output.forward).clone();
    let what = if codes.options.message_only { "the messages" } else { "the corrected words" };
    let clocks = ports::master(m, &side(bits, what), as_packets(output));
    ports::word_end(m, &word_end);
    ports::status(m, "word_end", status.expect("it has come along"));
    clocks + waits(bits, codes, frame.n)
}

/// The clocks by which the bus is slower than the core in bringing so many `symbols`.
pub(super) fn waits(bits: usize, codes: &Frames, symbols: usize) -> usize {
    let beats = symbols.div_ceil(codes.lanes);
    let before_last = ((beats - 1) * codes.beat_bits()).div_ceil(bits) + 1;
    (symbols * codes.width).div_ceil(bits).max(before_last) - beats
}

/// The stream with `last` only where a packet ends.
fn as_packets(words: Stream<Beside>) -> Stream<()> {
    changed(words, |beat, beside| {
        let last = &beat.last & beside.ends_packet.expect("it has come along");
        (Beat { last, ..beat }, ())
    })
}

ports! {
    struct Leaving {
        /// the last beat of a word leaves the core
        word_leaves: Signal,
    }
}

const ENDS: &str = "\
Keeps for each word in the core whether it ends its packet. The input waits while this queue is full, \
which it is only if the output has waited.";

/// Takes the [`Ending`] of each word past a `core` whose words have so many `beats`.
fn around<U: Ports>(
    m: &mut Module,
    name: &str,
    beats: usize,
    words: Stream<Option<Ending>>,
    core: impl Fn(&mut Module, Stream<()>) -> Stream<U>,
) -> Stream<(U, Ending)> {
    let latency = m.rehearse(&words.forward.0, |m, beat| {
        let back = Ready::wire(m, "input");
        core(m, Link { forward: Timed::start((beat, ())), back }).forward.clock()
    });
    let depth = latency.div_ceil(beats) + SPARE_WORDS;
    let leaving = Leaving { word_leaves: m.forward("word_leaves", 1) };
    let title = Title { name, summary: "Remembers where the packets end.", purpose: ENDS.into() };
    let (words, ending) =
        stage_with(m, title, (words, leaving.clone()), |m, words, leaving, taken| {
            let (beat, ending) = (*words).clone();
            let push = m.forward("push", 1);
            let entry = ending.expect("the words are in packets");
            let ends = queue(m, ("ends", depth), (&push, &entry), &leaving.word_leaves);
            let has_room = m.wire("has_room", ends.count.below(depth));
            let (valid, ready) = (&beat.valid & &has_room, taken & has_room);
            m.drive(&push, &(&beat.valid & &ready & &beat.last));
            (ready, words.with((Beat { valid, ..beat }, ())), ends.head)
        });
    let output = core(m, words);
    let beat = &output.forward.0;
    m.drive(&leaving.word_leaves, &(&beat.valid & &beat.last & &output.back.ready));
    changed(output, |beat, beside| (beat, (beside, ending)))
}
