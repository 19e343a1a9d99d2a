//! Corrections in a short queue. Few beats of a word have one, and only those are kept.

use super::{Correction, Spec, Waiting};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, bits_for, ports};
use crate::logic::Lfsr;
use crate::spec::Variant;

/// It trades the block RAMs of the corrections for a LUT RAM and about forty LUTs. That pays where
/// block RAM would be the scarcest resource, as in small decoders and for long words.
pub(super) const QUEUE: Variant<Spec> = Variant {
    name: "queue",
    summary: "in a short queue of those beats that have one, each with its address",
    possible: |spec| spec.most_dirty_beats.is_some(),
    apply: |spec| (spec.build, spec.holds_whole_words) = (queue, true),
    ..Variant::PLAIN
};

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

fn queue(m: &mut Module, spec: &Spec, waiting: &Waiting) -> Correction {
    let Waiting { size, fix, reader, outlet, .. } = waiting;
    let entries = size.words * spec.most_dirty_beats.expect("the variant is possible");
    m.section("Few beats have a correction. Those wait in a queue, each with its address.");
    let lfsr = Lfsr::complete(bits_for(entries - 1).max(2));
    let push = m.wire("push", &fix.valid & &fix.dirty);
    let tail = lfsr.pointer(m, "queue_tail", &push);
    let pushed = m.flag("pushed", false, "the latest beat from the search was queued");
    m.update(&pushed, [(fix.valid.clone(), fix.dirty.clone())]);
    let entry = Entry {
        address: size.addresses.next(&reader.fix_address),
        adjacent: pushed,
        values: fix.values.clone(),
    };

    let head = m.state("queue_head", lfsr.state(0));
    let filled = m.flag("filled", false, "the queue's read register holds an entry");
    let refill = m.forward("refill", 1);
    let waiting = m.wire("waiting", !head.equals(&tail));
    m.update(&head, [(&refill & &waiting, lfsr.next(&head))]);
    m.update(&filled, [(refill.clone(), waiting)]);
    let write = Write { write: push, write_address: tail, write_data: entry.pack() };
    let read = Timed::start(Read { read: refill.clone(), read_address: head, clear: None });
    let bus = m.ram("queue", (Ram::Lut, 1 << lfsr.bits), write, read);
    let oldest = m.unpack("oldest", &entry, &bus);

    m.section(
        "An address is compared a clock ahead. That is too late for an entry that has just come \
         up, so each says whether it follows the one before.",
    );
    let matched = m.hold(
        "matched",
        &outlet.advance,
        &(&filled & oldest.address.equals(&reader.read_address)),
    );
    let popped = m.flag("popped", false, "the latest beat that left had a correction");
    let hit = m.wire("hit", matched | (&popped & &filled & oldest.adjacent));
    let leaving = m.wire("leaving", &outlet.advance & &outlet.valid);
    m.update(&popped, [(leaving.clone(), hit.clone())]);
    m.drive(&refill, &(!filled | (leaving & &hit)));
    Correction::of(hit, oldest.values)
}
