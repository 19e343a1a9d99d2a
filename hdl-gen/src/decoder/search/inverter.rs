//! How the denominator of Forney's formula is inverted.

use super::Spec;
use crate::gf::Hankel;
use crate::spec::{Decision, Values, Variant};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inverter {
    Table,
    SequenceTable,
    Multipliers,
}

pub(super) const INVERTER: Decision<Spec> = Decision {
    stage: "inverter",
    applies: |spec| spec.columns.values == Values::Symbol,
    variants: &[
        // Up to ten bits, one block RAM of 18 kbit serves two lanes.
        Variant {
            name: "table",
            summary: "a table of inverses, with a port for each of two lanes",
            possible: fits_a_table,
            apply: |spec| spec.inverter = Some(Inverter::Table),
            ..Variant::PLAIN
        },
        // It saves the first half of the multiplier that follows, unless the field's polynomial is a
        // trinomial. Its words are twice as wide, and the errors come in another basis.
        Variant {
            name: "sequence-table",
            summary: "a table that gives each inverse with all its multiples, as one sequence of bits",
            possible: |spec| fits_a_table(spec) && Hankel::exists(&spec.columns.gf),
            apply: |spec| spec.inverter = Some(Inverter::SequenceTable),
            ..Variant::PLAIN
        },
        Variant {
            name: "itoh-tsujii",
            summary: "a pipeline of a few multipliers, by the method of Itoh and Tsujii",
            apply: |spec| spec.inverter = Some(Inverter::Multipliers),
            ..Variant::PLAIN
        },
    ],
};

/// The Verilog has a line for each entry, and tools take many minutes over a longer `case` statement.
fn fits_a_table(spec: &Spec) -> bool {
    const MOST_LINES: usize = 4096;
    1 << spec.columns.gf.bits <= MOST_LINES
}
