//! How the denominator of Forney's formula is inverted.

use super::Spec;
use crate::circuit::{Module, Signal, Timed};
use crate::decoder::links::{Divisor, Reciprocal};
use crate::gf::Hankel;
use crate::spec::{Decision, Values, Variant};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inverter {
    Table,
    SequenceTable,
    Subfield { pipelined: bool },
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
            possible: |spec| {
                fits_a_table(spec) && Hankel::exists(&spec.columns.gf) && !spec.divides_once
            },
            apply: |spec| spec.inverter = Some(Inverter::SequenceTable),
            ..Variant::PLAIN
        },
        // It is about as large as a multiplier, and needs no block RAM.
        Variant {
            name: "subfield",
            summary: "three small multipliers and a small table, in the subfield of half the bits",
            possible: |spec| spec.columns.gf.has_half_field(),
            apply: |spec| spec.inverter = Some(Inverter::Subfield { pipelined: false }),
            penalty: |_, technology| technology.slowdown(12),
        },
        Variant {
            name: "pipelined-subfield",
            summary: "an inverter in the subfield of half the bits, with a third register for a faster clock",
            possible: |spec| spec.columns.gf.has_half_field(),
            apply: |spec| spec.inverter = Some(Inverter::Subfield { pipelined: true }),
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

pub(super) const TABLE_OUTPUT: Decision<Spec> = Decision {
    stage: "inverter_output",
    applies: |spec| matches!(spec.inverter, Some(Inverter::Table | Inverter::SequenceTable)),
    variants: &[
        // The way from a block RAM is long, so its own register must be free to stand beside it.
        Variant {
            name: "two-registers",
            summary: "a second register brings each inverse from the table to its multiplier",
            apply: |spec| spec.relays_inverses = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "one-register",
            summary: "the table's output register feeds the multiplier",
            penalty: |_, technology| technology.slowdown(14),
            ..Variant::PLAIN
        },
    ],
};

/// The inverse of each of `operands`, and that of the solver's `divisor`. A table of sequences gives
/// the former as sequences.
pub(super) fn invert(
    m: &mut Module,
    spec: &Spec,
    operands: &Timed<Vec<Signal>>,
    divisor: Option<Divisor>,
) -> (Timed<Vec<Signal>>, Option<Reciprocal>) {
    let (gf, count) = (&spec.columns.gf, operands.len());
    let all = operands.iter().cloned().chain(divisor.map(|asked| asked.divisor));
    let all = operands.with(all.collect());
    let (inverses, basis) = match spec.inverter.expect("errors are symbols") {
        Inverter::Table => (gf.look_up_inverses(m, &all), gf.times(1)),
        Inverter::SequenceTable => {
            let hankel = Hankel::new(gf);
            (gf.look_up_inverse_sequences(m, &hankel, &all), hankel.basis())
        }
        Inverter::Subfield { pipelined } => {
            (gf.invert_in_subfield(m, &all, pipelined), gf.times(1))
        }
        Inverter::Multipliers => (gf.compute_inverses(m, &all), gf.times(1)),
    };
    let reciprocal = inverses.get(count).map(|inverse| {
        assert_eq!(Some(inverses.clock() - operands.clock()), spec.answer_clocks());
        Reciprocal { reciprocal: gf.map(m, "reciprocal", &inverse.resize(gf.bits), basis) }
    });
    let inverses = inverses.with(inverses[..count].to_vec());
    (if spec.relays_inverses { m.pipe("inverses", &inverses) } else { inverses }, reciprocal)
}
