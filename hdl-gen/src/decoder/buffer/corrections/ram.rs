//! Corrections in a second RAM, at the addresses of their beats.

use super::{Correction, Spec, Waiting};
use crate::circuit::{Module, Ram, Read, Signal, Write, always};
use crate::spec::Variant;

/// It takes almost no logic, and as many block RAMs again as the symbols do.
pub(super) const RAM: Variant<Spec> = Variant {
    name: "ram",
    summary: "in a second RAM, at the addresses of their beats",
    possible: |spec| !spec.come_by_word,
    apply: |spec| spec.build = ram,
    ..Variant::PLAIN
};

pub(super) fn ram(m: &mut Module, _: &Spec, waiting: &Waiting) -> Correction {
    m.section("The corrections, at the addresses of their beats.");
    at_addresses(m, waiting, [&waiting.reader.fix_address, &waiting.reader.read_address])
}

/// A RAM that is written with the search, and read with the symbols.
pub(super) fn at_addresses(
    m: &mut Module,
    Waiting { fix, reader, outlet, .. }: &Waiting,
    addresses: [&Signal; 2],
) -> Correction {
    let [write_address, read_address] = addresses.map(Signal::clone);
    let shape = (Ram::Block, 1 << write_address.width());
    let write = Write { write: fix.valid.clone(), write_address, write_data: fix.values.clone() };
    let read = reader.with(Read { read: outlet.advance.clone(), read_address, clear: None });
    Correction { applies: always(), values: m.ram("fix", shape, write, read).into_inner() }
}
