//! The output side of the decoder: the word buffer, and the correction of what leaves it.

use super::admission::{load, may_hold, most_words};
use super::queue::{self, Outlet};
use super::{Credit, Store, Stored, transpose};
use crate::circuit::{Latency, Module, Ports, Ram, Read, Signal, Timed, Write, always, ports};
use crate::decoder::links::Corrections;
use crate::logic::{Lfsr, keep_lanes};
use crate::plan::Framing;
use crate::stream::{Beat, Link, Ready, Status, Stream};

const PURPOSE: &str = "\
The word buffer. A beat claims its address when it comes in, and with that the room for its \
correction, so the search can always write and never waits. The pointers are LFSRs; they are only \
compared for equality.";

/// The beats between the RAM and the output register.
const FETCHED: usize = 2;

/// Where corrections wait for their beats to leave.
#[derive(Clone, Copy)]
pub(crate) enum Spec {
    /// In a RAM with the addresses of the beats.
    Ram,
    /// In a queue, as no word has more than `dirty` beats with a correction.
    Queue { dirty: usize },
    /// In a RAM that is written word by word, and read in the order of an interleaved frame.
    Transposed,
}

impl Spec {
    /// The RAM for a frame whose words take turns in so many `channels`.
    pub fn in_ram(channels: usize) -> Self {
        if channels > 1 { Self::Transposed } else { Self::Ram }
    }
}

ports! {
    struct Inputs {
        /// from the framer
        received: Stored,
        /// from the search
        fix: Timed<Corrections>,
        /// from the output
        out: Ready,
    }

    struct Outputs {
        /// the corrected words
        out: Timed<(Beat, Status)>,
    }
}

/// The size of a buffer that never fills while the output is ready.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub addresses: Lfsr,
    /// The most beats in the RAM.
    capacity: usize,
    /// The most words that have been searched and have not yet reached the output register.
    pub words: usize,
}

impl Size {
    /// For beats that stay in the buffer so long, if they take each datapath.
    pub fn new(framing: &Framing, spec: Spec, by_path: &[Latency]) -> Self {
        let latency = by_path.iter().map(|latency| latency.clocks()).fold(0, usize::max);
        let addresses = Lfsr::with_states(latency);
        // One address always stays free, so that equal pointers mean empty.
        let mut capacity = (1 << addresses.bits) - 2;
        if !matches!(spec, Spec::Ram) {
            // Room for a part of one more word would take room for all of that word's corrections.
            capacity = capacity.min(latency.next_multiple_of(framing.fewest_beats()) - FETCHED);
        }
        let words = match may_hold(framing) {
            true => most_words(framing, by_path),
            false => (capacity + FETCHED).div_ceil(framing.fewest_beats()),
        };
        Self { addresses, capacity, words }
    }
}

/// The corrections come `by_path` after their beats. Returns the same for the corrected words.
pub(crate) fn buffer(
    m: &mut Module,
    framing: &Framing,
    spec: Spec,
    store: Store,
    (corrections, by_path): (&Timed<Corrections>, &[Latency]),
) -> (Stream<Status>, Vec<Latency>) {
    m.section("Holds each word until its corrections are known, and applies them.");
    let back = Ready::wire(m, "word");
    let received = (*store.forward).clone();
    let inputs = Inputs { received, fix: corrections.clone(), out: back.clone() };
    let sized = |by_path: &[Latency]| {
        let size = Size::new(framing, spec, by_path);
        move |m: &mut Module, inputs| body(m, framing, (spec, size), inputs)
    };
    let (_, rehearsed) = m.rehearse(&inputs, sized(by_path));
    let own = rehearsed.out.latency() - corrections.latency();
    let by_path: Vec<_> = by_path.iter().map(|&path| path + own).collect();
    let (credit, outputs) = m.child("buffer", PURPOSE, &inputs, sized(&by_path));
    store.answer(m, &credit);
    (Link { forward: outputs.out, back }, by_path)
}

fn body(
    m: &mut Module,
    framing: &Framing,
    (spec, size): (Spec, Size),
    inputs: Inputs,
) -> (Credit, Outputs) {
    let (Inputs { received, fix, out }, lfsr) = (inputs, size.addresses);
    let word_fixed = m.wire("word_fixed", &fix.valid & &fix.last);
    let advance = m.forward("advance", 1);
    m.remark(&advance, "the output register is free, so all on the way to it moves on");
    let pointers = Pointers::new(m, framing, size, (&received.claim, &fix, &word_fixed), &advance);
    let Pointers { newest, fixing, reading, available, filling } = pointers;

    m.section("The received beats.");
    let port =
        available.with(Read { read: advance.clone(), read_address: reading.clone(), clear: None });
    let memory = |m: &mut Module, name, write, write_address, write_data| {
        let write = Write { write, write_address, write_data };
        m.ram(name, (Ram::Block, 1 << lfsr.bits), write, port.clone())
    };
    let write = m.follow("write", &received.claim, "a received beat is here");
    let stored = (received.symbols, ((received.keep, received.last), received.ends));
    let stored = memory(m, "received", write, newest, stored.pack()).map(|bus| stored.unpack(&bus));
    assert_eq!(stored.clock() - available.clock(), FETCHED);
    let fetched = m.state("fetched", Signal::zeros(FETCHED));
    m.remark(&fetched, "the read registers that hold a beat");
    m.update(&fetched, [(advance.clone(), fetched.shifted_in(&available))]);
    let (valid, (symbols, ((keep, last), ends))) = (fetched.top_bit(), (*stored).clone());

    let outlet = Outlet { advance: &advance, valid: &valid, last: &last };
    let (apply, mut values) = match spec {
        Spec::Queue { dirty } => queue::corrections(
            m,
            size.words * dirty,
            &fix,
            [&lfsr.next(&fixing), &reading],
            &outlet,
        ),
        Spec::Transposed => {
            m.section("Their corrections, which come word by word.");
            let frames = (size.words, &received.ending);
            let [write_address, read_address] =
                transpose::addresses(m, framing, frames, &fix, [&advance, &available]);
            let shape = (Ram::Block, 1 << write_address.width());
            let write =
                Write { write: fix.valid.clone(), write_address, write_data: fix.values.clone() };
            let read = port.clone().map(|port| Read { read_address, ..port });
            (always(), m.ram("fix", shape, write, read).into_inner())
        }
        Spec::Ram => {
            m.section("Their corrections, at the same addresses.");
            (always(), memory(m, "fix", fix.valid.clone(), fixing, fix.values.clone()).into_inner())
        }
    };
    m.section("The verdict of each word.");
    let verdict = queue::per_word(m, "verdict", size.words, (&word_fixed, &fix.word), &outlet);
    let code = queue::code_at(m, "code", size.words, &received.ending, &outlet);
    let left = &advance & &valid & &last;
    values = match &verdict.words {
        _ if framing.low_latency => values.gated(&apply),
        None => values.gated(&(apply & !&verdict.failed)),
        Some(words) => {
            let failed = transpose::by_lane(m, framing, words, &(&advance & &valid));
            keep_lanes(&values, &(!failed).gated(&apply))
        }
    };

    m.section("The output register. The status is zero but for the last beat.");
    // Padding has no lane in use, and is dropped here.
    let (valid, last) = match ends.zip(keep.as_ref()) {
        Some((ends, keep)) => (valid & keep.bit(0), ends),
        None => (valid, last),
    };
    let status = verdict.shown(&(&valid & &last));
    let beat = Beat { valid, symbols: symbols ^ values, keep, last, code };
    let output = m.pipe_if("out", &advance, &stored.with((beat, status)));
    m.drive(&advance, &(!&output.0.valid | out.ready));
    let ending = received.ending.filter(|_| may_hold(framing));
    let load = ending.map(|ending| load(m, size.words, &ending.valid, [&word_fixed, &left]));
    (Credit { filling, load }, Outputs { out: output })
}

struct Pointers {
    newest: Signal,
    fixing: Signal,
    reading: Signal,
    /// The beat at `reading` may leave.
    available: Timed<Signal>,
    filling: Signal,
}

impl Pointers {
    fn new(
        m: &mut Module,
        framing: &Framing,
        size: Size,
        (claim, fix, word_fixed): (&Signal, &Timed<Corrections>, &Signal),
        advance: &Signal,
    ) -> Self {
        m.section("The pointers.");
        let lfsr = size.addresses;
        let mut pointer = |name, first, meaning: &str| {
            let first = lfsr.named(m, "address", first % ((1 << lfsr.bits) - 1));
            let pointer = m.state(name, first);
            m.remark(&pointer, meaning);
            pointer
        };
        let newest = pointer("newest", 0, "the address claimed last");
        let fixing = pointer("fixing", 1, "the next to get its corrections");
        let reading = pointer("reading", 1, "the next to be read");
        let brim = pointer(
            "brim",
            (1 << lfsr.bits) + 1 - size.capacity,
            "where reading is if one more beat fills the buffer",
        );
        let (release, limit) = if framing.low_latency {
            (fix.with(fix.valid.clone()), fixing.clone())
        } else {
            let judged = pointer("judged", 1, "the end of the words whose verdict is known");
            m.update(&judged, [(word_fixed.clone(), lfsr.next(&fixing))]);
            (fix.at_word_end(framing.beats, word_fixed.clone()), judged)
        };
        let available = m.flag("available", false, "the beat at reading may leave");
        let read = m.wire("read", advance & &available);
        let after_reading = m.wire("after_reading", lfsr.next(&reading));
        let emptying = m.wire("emptying", &read & after_reading.equals(&limit));
        m.update(&available, [(always(), &*release | (&available & !emptying))]);
        m.update(&newest, [(claim.clone(), lfsr.next(&newest))]);
        m.update(&brim, [(claim.clone(), lfsr.next(&brim))]);
        m.update(&fixing, [(fix.valid.clone(), lfsr.next(&fixing))]);
        m.update(&reading, [(read.clone(), after_reading)]);

        let full = m.flag("full", false, &format!("the RAM holds {} beats", size.capacity));
        let filling = m.wire("filling", !read & (&full | (claim & brim.equals(&reading))));
        m.update(&full, [(always(), filling.clone())]);
        Self { newest, fixing, reading, available: release.after(1, available), filling }
    }
}
