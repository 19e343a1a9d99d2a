//! The erasures of a solver that divides, in a small RAM.
//!
//! An erasure multiplies the array by x + its locator. Divided by that locator, this is an ordinary
//! iteration whose quotient is the inverse of the locator. So the list holds those inverses.

use super::erasure_queue::{Next, Request, in_lane, lowest_flag};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always, bits_for, ports};
use crate::decoder::links::Flags;
use crate::gf::Factor;
use crate::spec::Columns;

const PURPOSE: &str = "\
Lists the beats of a word that have erasures in one half of a RAM, while the solver takes those of the \
word before from the other. It gives the inverse of each erasure's locator, from the second clock \
after `load` or `pop`.";

ports! {
    struct Entry {
        /// the inverse of the locator of the beat's middle lane
        inverse: Signal,
        /// its erased lanes, if it has several
        flags: Option<Signal>,
    }
}

/// Each inverse has the factor `scale`, which must be a constant.
pub(super) fn erasure_ram(
    m: &mut Module,
    columns: &Columns,
    request: Request,
    beat: &Flags,
    scale: &Factor,
) -> Next {
    let first = columns.gf.value(scale);
    m.child("erasure_list", PURPOSE, &(request, beat.clone()), |m, (request, beat)| {
        body(m, columns, request, beat, first)
    })
}

fn body(
    m: &mut Module,
    columns: &Columns,
    Request { load, pop }: Request,
    Flags { valid, erased }: Flags,
    first: Signal,
) -> Next {
    let (gf, lanes) = (&columns.gf, columns.lanes);
    let ratio = gf.pow(columns.locator_ratio.expect("the locators are geometric"), -1);
    m.section("The inverse of the locator of the beat that comes in.");
    let inverse = m.state("beat_inverse", first.clone());
    let next = gf.scale(m, "beat_inverse_d", &inverse, gf.pow(ratio, lanes));
    m.update(&inverse, [(load.clone(), first), (valid.clone(), next)]);

    m.section("The list. One beat more than can be corrected is counted, but not stored.");
    let (zero, index_bits) =
        (Signal::zeros(bits_for(columns.checks + 1)), bits_for(columns.checks - 1));
    let listed = m.state("listed", zero.clone());
    let counted = m.wire("counted", valid & erased.any() & !listed.is(columns.checks + 1));
    let total = m.wire("listed_d", listed.plus_bit(&counted));
    m.update(&listed, [(load.clone(), zero.clone()), (always(), total.clone())]);
    let half = m.flag("half", false, "the half of the RAM that is written");
    m.update(&half, [(load.clone(), !&half)]);
    let entry = Entry { inverse, flags: (lanes > 1).then_some(erased) };
    let write = Write {
        write: counted & listed.below(columns.checks),
        write_address: Signal::concat([listed.resize(index_bits), half.clone()]),
        write_data: entry.pack(),
    };

    m.section("The entry that the solver is at.");
    let (taken, limit) = (m.state("taken", zero.clone()), m.state("limit", zero.clone()));
    m.update(&limit, [(load.clone(), total)]);
    let pending = m.wire("pending", !taken.equals(&limit));
    let read_address = Signal::concat([taken.resize(index_bits), !half]);
    let read = Timed::start(Read { read: pending.clone(), read_address, clear: None });
    let bus = m.ram("list", (Ram::Lut, 2 << index_bits), write, read);
    let Entry { inverse, flags } = m.unpack("current", &entry, &bus);
    let Some(flags) = flags else {
        m.update(&taken, [(load, zero), (pop, taken.incremented())]);
        return Next { pending, locator: inverse };
    };

    m.section("Its lowest lane that has not been taken.");
    let spent = m.register("spent_lanes", lanes);
    let left = m.wire("left", flags & !&spent);
    let [lowest, others] = lowest_flag(m, &left);
    let next_entry = m.wire("next_entry", &pop & !others.any());
    m.update(&spent, [(&load | &next_entry, Signal::zeros(lanes)), (pop, &spent | &lowest)]);
    m.update(&taken, [(load, zero), (next_entry, taken.incremented())]);
    Next { pending, locator: in_lane(m, columns, &lowest, (&inverse, ratio)) }
}
