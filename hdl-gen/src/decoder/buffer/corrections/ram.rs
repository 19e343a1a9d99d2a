//! Corrections in a second RAM, at the addresses of their beats.

use super::{Correction, Judged, Spec, Waiting};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Write, always};
use crate::spec::Variant;

/// It takes almost no logic, and as many block RAMs again as the symbols do.
pub(super) const RAM: Variant<Spec> = Variant {
    name: "ram",
    summary: "in a second RAM, at the addresses of their beats",
    possible: |spec| !spec.come_by_word,
    apply: |spec| spec.build = ram,
    ..Variant::PLAIN
};

/// A block RAM often has bits to spare in each word. They save the queue of verdicts, which is long where
/// words may be short.
pub(super) const RAM_WITH_VERDICTS: Variant<Spec> = Variant {
    name: "ram-with-verdicts",
    summary: "in a second RAM, which also holds each verdict at the address of its word's last beat",
    possible: |spec| !spec.come_by_word && spec.low_latency,
    apply: |spec| spec.build = with_verdicts,
    ..Variant::PLAIN
};

pub(super) fn ram(m: &mut Module, _: &Spec, waiting: &Waiting) -> Correction {
    m.section("The corrections, at the addresses of their beats.");
    let addresses = [&waiting.reader.fix_address, &waiting.reader.read_address];
    Correction::of(always(), at_addresses(m, waiting, addresses, &waiting.fix.values))
}

fn with_verdicts(m: &mut Module, _: &Spec, waiting: &Waiting) -> Correction {
    m.section("The corrections and the verdicts, at the addresses of their beats.");
    let (entry, reader) = (Judged::of(waiting.fix), waiting.reader);
    let bus = at_addresses(m, waiting, [&reader.fix_address, &reader.read_address], &entry.pack());
    m.unpack("kept", &entry, &bus).correction()
}

/// A RAM that is written with the search, and read with the symbols.
pub(super) fn at_addresses(
    m: &mut Module,
    Waiting { fix, reader, outlet, .. }: &Waiting,
    addresses: [&Signal; 2],
    data: &Signal,
) -> Signal {
    let [write_address, read_address] = addresses.map(Signal::clone);
    let shape = (Ram::Block, 1 << write_address.width());
    let write = Write { write: fix.valid.clone(), write_address, write_data: data.clone() };
    let read = reader.with(Read { read: outlet.advance.clone(), read_address, clear: None });
    m.ram("fix", shape, write, read).into_inner()
}
