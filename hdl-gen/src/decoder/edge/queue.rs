//! What the buffer keeps in short queues: the verdict of each word, and the few beats of a word
//! that have a correction.

use super::Ending;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, bits_for, ports};
use crate::decoder::links::Corrections;
use crate::logic::Lfsr;

ports! {
    struct Entry {
        /// the address after that of its beat
        address: Signal,
        /// the beat before has a correction too
        adjacent: Signal,
        /// the error in each lane
        values: Signal,
    }
}

/// The way of the beats out of the buffer's RAM.
pub(super) struct Outlet<'a> {
    /// All registers on it move on.
    pub advance: &'a Signal,
    /// The second register, which is the one before the output register, holds a beat.
    pub valid: &'a Signal,
    /// That beat ends its word.
    pub last: &'a Signal,
}

/// A queue of `words` entries at the most, each `entry` pushed with the end of a word. Returns that
/// of the word in the second register, once a clock has passed since its push.
pub(super) fn per_word<T: Ports>(
    m: &mut Module,
    name: &str,
    words: usize,
    (push, entry): (&Signal, &T),
    outlet: &Outlet,
) -> T {
    let lfsr = Lfsr::with_states(words + 1);
    let tail = lfsr.pointer(m, &format!("{name}_tail"), push);
    let head = m.state(&format!("{name}_head"), lfsr.state(0));
    let leaving = outlet.valid & outlet.last;
    let next_head = m.wire("next_head", leaving.select(&lfsr.next(&head), &head));
    m.update(&head, [(outlet.advance.clone(), next_head.clone())]);
    let write = Write { write: push.clone(), write_address: tail, write_data: entry.pack() };
    let read = Read { read: outlet.advance.clone(), read_address: next_head, clear: None };
    entry.unpack(&m.ram(&format!("{name}s"), (Ram::Lut, 1 << lfsr.bits), write, Timed::start(read)))
}

/// The number of the code of the word at `outlet`, of so many `words` that have ended.
pub(super) fn code_at(
    m: &mut Module,
    name: &str,
    words: usize,
    ending: &Option<Ending>,
    outlet: &Outlet,
) -> Option<Signal> {
    ending.as_ref().map(|Ending { valid, code }| per_word(m, name, words, (valid, code), outlet))
}

/// A queue of at most `entries` beats that are dirty. `next_address` is the address after that of
/// the beat of `fix`, and `reading` that after the beat in the first register. Returns whether the beat in the second register has a correction, and that.
pub(super) fn corrections(
    m: &mut Module,
    entries: usize,
    fix: &Corrections,
    [next_address, reading]: [&Signal; 2],
    outlet: &Outlet,
) -> (Signal, Signal) {
    m.section("Few beats have a correction. Those wait in a queue, each with its address.");
    let lfsr = Lfsr::complete(bits_for(entries - 1).max(2));
    let push = m.wire("push", &fix.valid & &fix.dirty);
    let tail = lfsr.pointer(m, "queue_tail", &push);
    let pushed = m.flag("pushed", false, "the latest beat from the search was queued");
    m.update(&pushed, [(fix.valid.clone(), fix.dirty.clone())]);
    let entry =
        Entry { address: next_address.clone(), adjacent: pushed, values: fix.values.clone() };

    let head = m.state("queue_head", lfsr.state(0));
    let filled = m.flag("filled", false, "the queue's read register holds an entry");
    let refill = m.forward("refill", 1);
    let waiting = m.wire("waiting", !head.equals(&tail));
    m.update(&head, [(&refill & &waiting, lfsr.next(&head))]);
    m.update(&filled, [(refill.clone(), waiting)]);
    let write = Write { write: push, write_address: tail, write_data: entry.pack() };
    let read = Timed::start(Read { read: refill.clone(), read_address: head, clear: None });
    let oldest = entry.unpack(&m.ram("queue", (Ram::Lut, 1 << lfsr.bits), write, read));

    m.section(
        "An address is compared a clock ahead. That is too late for an entry that has just come \
         up, so each says whether it follows the one before.",
    );
    let matched = m.hold("matched", outlet.advance, &(&filled & oldest.address.equals(reading)));
    let popped = m.flag("popped", false, "the latest beat that left had a correction");
    let hit = m.wire("hit", matched | (&popped & &filled & oldest.adjacent));
    let leaving = m.wire("leaving", outlet.advance & outlet.valid);
    m.update(&popped, [(leaving.clone(), hit.clone())]);
    m.drive(&refill, &(!filled | (leaving & &hit)));
    (hit, oldest.values)
}
