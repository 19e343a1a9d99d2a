//! The received symbols, in a RAM, until their corrections are known.

use super::Spec;
use super::size::{FETCHED, Size};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always, ports};
use crate::decoder::edge::Stored;
use crate::spec::Frames;

const EARLY: &str = "\
Keeps the received beats in a RAM. Each may leave as soon as the search has passed it.";

const IN_STEP: &str = "\
Keeps the received beats in a RAM. Each is read just in time to meet its corrections.";

const JUDGED: &str = "\
Keeps the received beats in a RAM. Those of a word may leave when the search has passed all of them, \
so that its verdict is known.";

ports! {
    /// How far the search has come.
    pub(super) struct Searched {
        /// the corrections of a beat are here, or will be when it has been read
        beat_fixed: Signal,
        /// that beat ends its word
        word_fixed: Signal,
    }

    /// Where the RAM is read. The corrections follow it.
    pub(super) struct Reader {
        /// the beat at read_address may leave
        available: Signal,
        /// it leaves
        read: Signal,
        /// the address of the oldest beat in the RAM
        read_address: Signal,
        /// the address of the next beat to get its corrections
        fix_address: Signal,
    }

    /// The beat in the register before the output register.
    pub(super) struct Fetched {
        /// a beat has come out of the RAM
        valid: Signal,
        /// its symbols, as they were received
        symbols: Signal,
        /// how the bits that the code ignores differ from those that come out
        ignored: Option<Signal>,
        /// its lanes in use
        keep: Option<Signal>,
        /// it ends a word
        last: Signal,
        /// it ends the packet; any beats up to last are padding
        ends: Option<Signal>,
    }

    struct Inputs {
        /// from the framer
        received: Stored,
        /// where that beat goes
        write_address: Signal,
        /// the beats that have been read move on
        advance: Signal,
    }
}

pub(super) fn symbols(
    m: &mut Module,
    codes: &Frames,
    (spec, size): (&Spec, Size),
    (received, write_address): (&Stored, &Signal),
    searched: &Timed<Searched>,
    advance: &Signal,
) -> (Timed<Reader>, Timed<Fetched>) {
    m.section("The received beats.");
    let (received, write_address, advance) =
        (received.clone(), write_address.clone(), advance.clone());
    let inputs = (Inputs { received, write_address, advance }, searched.clone());
    let purpose = match codes.options.low_latency {
        true if spec.pauses => IN_STEP,
        true => EARLY,
        false => JUDGED,
    };
    m.child("symbol_store", purpose, &inputs, |m, (inputs, searched)| {
        let Inputs { received, write_address, advance } = inputs;
        let reader = match spec.pauses {
            true => steady_reader(m, size, &searched),
            false => reader(m, codes, size, &searched, &advance),
        };

        m.section("The RAM.");
        let write = m.follow("write", &received.claim, "a received beat is here");
        let Stored { symbols, ignored, keep, last, ends, .. } = received;
        let stored = Fetched { valid: Signal::empty(), symbols, ignored, keep, last, ends };
        let write = Write { write, write_address, write_data: stored.pack() };
        let read_address = reader.read_address.clone();
        let port = reader.with(Read { read: advance.clone(), read_address, clear: None });
        let word = m.ram("ram", (Ram::Block, 1 << size.addresses.bits), write, port);
        assert_eq!(word.clock() - reader.clock(), FETCHED);
        let fetched = m.state("fetched", Signal::zeros(FETCHED));
        m.remark(&fetched, "the read registers that hold a beat");
        m.update(&fetched, [(advance, fetched.shifted_in(&reader.available))]);
        let beat = word.map(|bus| m.unpack("fetched", &stored, &bus));
        (reader, beat.map(|beat| Fetched { valid: fetched.top_bit(), ..beat }))
    })
}

fn reader(
    m: &mut Module,
    codes: &Frames,
    size: Size,
    searched: &Timed<Searched>,
    advance: &Signal,
) -> Timed<Reader> {
    m.section("The read address follows the search.");
    let (Searched { beat_fixed, word_fixed }, lfsr) = (&**searched, size.addresses);
    let fix_address = size.pointer(m, "fix_address", 1, "the next beat to get its corrections");
    let read_address = size.pointer(m, "read_address", 1, "the next beat to be read");
    let (release, limit) = if codes.options.low_latency {
        (searched.with(beat_fixed.clone()), fix_address.clone())
    } else {
        let meaning = "the end of the words whose verdict is known";
        let judged = size.pointer(m, "judged_address", 1, meaning);
        m.update(&judged, [(word_fixed.clone(), lfsr.next(&fix_address))]);
        (searched.at_word_end(codes.beats, word_fixed.clone()), judged)
    };
    let available = m.flag("available", false, "the beat at read_address may leave");
    let read = m.wire("reading", advance & &available);
    let next_address = m.wire("next_read_address", lfsr.next(&read_address));
    let emptying = m.wire("emptying", &read & next_address.equals(&limit));
    m.update(&available, [(always(), &*release | (&available & !emptying))]);
    m.update(&fix_address, [(beat_fixed.clone(), lfsr.next(&fix_address))]);
    m.update(&read_address, [(read.clone(), next_address)]);
    release.after(1, Reader { available, read, read_address, fix_address })
}

/// Where the output never waits, a beat is read as soon as the search announces it.
fn steady_reader(m: &mut Module, size: Size, searched: &Timed<Searched>) -> Timed<Reader> {
    m.section("The read address keeps pace with the search.");
    let read = searched.beat_fixed.clone();
    let read_address = size.pointer(m, "read_address", 1, "the next beat to be read");
    m.update(&read_address, [(read.clone(), size.addresses.next(&read_address))]);
    searched.with(Reader {
        available: read.clone(),
        read,
        fix_address: read_address.clone(),
        read_address,
    })
}
