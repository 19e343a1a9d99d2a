//! Credit for the input: whether the buffer has room for another beat, and for another word.

use super::{Size, Spec};
use crate::circuit::{Module, Signal, always, ports};
use crate::decoder::edge::{Credit, Load};
use crate::logic::occupancy;
use crate::spec::Frames;

const PURPOSE: &str = "\
Gives each beat that comes in an address in the buffer. If the buffer can fill, it tells the framer \
when no address will be left.";

ports! {
    pub(super) struct Progress {
        /// the next clock brings a beat for the buffer
        claim: Signal,
        /// a beat leaves the RAM
        read: Signal,
        /// the address of the oldest beat in the RAM
        read_address: Signal,
        /// a word goes on to the solver in the next clock
        word_ended: Option<Signal>,
        /// the search has finished a word
        word_fixed: Signal,
        /// the last beat of a word enters the output register
        word_left: Signal,
    }

    struct Address {
        /// the address of the beat that was claimed last
        write_address: Signal,
    }
}

/// Drives the wire `write_address`.
pub(super) fn credit(
    m: &mut Module,
    codes: &Frames,
    (spec, size): (&Spec, Size),
    progress: &Progress,
    write_address: &Signal,
) -> Credit {
    m.section("Whether there is room for the input.");
    let (address, credit) = m.child("credit", PURPOSE, progress, |m, progress| {
        let (Progress { claim, read, read_address, .. }, lfsr) = (&progress, size.addresses);
        m.section("The buffer is full when the read address is a whole capacity behind.");
        let write_address = size.pointer(m, "write_address", 0, "the address claimed last");
        let behind = (1 << lfsr.bits) + 1 - size.capacity;
        let meaning = "the read address at which one more beat fills the buffer";
        let almost_full = size.pointer(m, "almost_full_address", behind, meaning);
        for pointer in [&write_address, &almost_full] {
            m.update(pointer, [(claim.clone(), lfsr.next(pointer))]);
        }
        let full = m.flag("full", false, &format!("the RAM holds {} beats", size.capacity));
        let filling =
            m.wire("full_d", !read & (&full | (claim & almost_full.equals(read_address))));
        m.update(&full, [(always(), filling.clone())]);

        // A buffer fills only while its output waits, and in a decoder that pauses it never does.
        let filling = if spec.pauses { Signal::flag(false) } else { filling };
        let ended = progress.word_ended.as_ref().filter(|_| codes.may_hold());
        let load = ended
            .map(|ended| load(m, size.words, ended, [&progress.word_fixed, &progress.word_left]));
        (Address { write_address }, Credit { filling, load })
    });
    m.drive(write_address, &address.write_address);
    credit
}

/// Counts up to `most` words from `closing` until they have been `searched`, and until they have `left`.
pub(super) fn load(
    m: &mut Module,
    most: usize,
    closing: &Signal,
    [searched, left]: [&Signal; 2],
) -> Load {
    m.section("The words that have ended.");
    let mut count = |name, down| occupancy(m, name, most, [closing, down]);
    Load {
        searching: count("unsearched_words", searched).any(),
        crowded: count("words", left).is(most),
    }
}
