//! The one factor of an iteration in a solver that divides: the discrepancy over gamma.
//!
//! The next discrepancy is the first entry that a pass computes, and gamma is an earlier one. So
//! the rest of the pass is there to look up an inverse and to multiply by it, a digit at a time, and
//! each lane saves a multiplier.

use super::Spec;
use super::control::Control;
use super::lane::Factors;
use super::schedule::Schedule;
use crate::circuit::{Module, Signal, always};
use crate::decoder::links::Reciprocal;
use crate::decoder::scales::LocatorScaling;
use crate::gf::{Hankel, Sum, sums};
use crate::spec::{Decision, Variant};

/// The slots that are not free for the product: two until the discrepancy is in its register, and
/// one for the multiples of the quotient.
const BUSY_SLOTS: usize = 3;

pub(super) const UPDATE: Decision<Spec> = Decision {
    stage: "solver_update",
    applies: |spec| !spec.folding.unrolled,
    variants: &[
        // The division has a multiplier of its own, so it pays from two lanes on. It uses the second
        // port of the search's table of inverses.
        Variant {
            name: "dividing",
            summary: "the discrepancy is divided by the last one, so a lane has one multiplier",
            possible: |spec| {
                let (columns, folding) = (&spec.columns, &spec.folding);
                let plain = !columns.erasures && !columns.zero_locator && !columns.standalone;
                let has_time = folding.slots > BUSY_SLOTS && folding.phases == 1;
                spec.may_divide && plain && has_time && spec.scaling != LocatorScaling::Solver
            },
            apply: |spec| spec.divides = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "inversionless",
            summary: "no division, and two multipliers in a lane",
            ..Variant::PLAIN
        },
    ],
};

pub(super) const QUOTIENT: Decision<Spec> = Decision {
    stage: "solver_quotient",
    applies: |spec| spec.divides,
    variants: &[
        Variant {
            name: "multiples",
            summary: "held as its multiples by 1, x, x^2 and so on",
            ..Variant::PLAIN
        },
        // It has fewer registers and gates unless the field's polynomial is a trinomial. Each product
        // then needs a change of basis, which lengthens the loop.
        Variant {
            name: "sequence",
            summary: "held as one sequence of bits that has all its multiples",
            possible: |spec| Hankel::exists(&spec.columns.gf),
            apply: |spec| spec.quotient_sequence = true,
            penalty: |_, technology| technology.slowdown(10),
        },
    ],
};

/// Returns the factor, and the discrepancy that [`Control::run`] asks for. `fresh` is the new
/// `delta[0]`, and `inverse` follows that discrepancy. A step is one clock.
pub(super) fn quotient(
    m: &mut Module,
    spec: &Spec,
    (schedule, control): (&Schedule, &Control),
    fresh: &Signal,
    Reciprocal { reciprocal: inverse }: &Reciprocal,
) -> (Factors, Signal) {
    let (gf, slots, slot) = (&spec.columns.gf, spec.folding.slots, &schedule.slot);
    let digit_bits = gf.bits.div_ceil(slots - BUSY_SLOTS);
    let digits = gf.bits.div_ceil(digit_bits);

    m.section("The next discrepancy. Its inverse is here by the first slot of the next pass.");
    let discrepancy = m.hold("next_discrepancy", &slot.bit(1), fresh);
    assert!(2 + Reciprocal::CLOCKS <= slots);

    m.section(format!("The discrepancy times 1 / gamma, by Horner's rule over {digits} digits."));
    let resting = m.register("resting", 1);
    m.remark(&resting, "clear in the last slots of a pass but one, which divide");
    m.update(&resting, [(always(), !slot.slice(slots - 2 - digits, digits).any())]);
    let reciprocal = m.register("inverse_gamma", digits * digit_bits);
    m.remark(
        &reciprocal,
        "1 / gamma, or 0 before the first change of length; it rotates once a pass",
    );
    let digit = reciprocal.slice(reciprocal.width() - digit_bits, digit_bits);
    m.update(
        &reciprocal,
        [
            (schedule.at_begin(), Signal::zeros(reciprocal.width())),
            (slot.bit(0) & &control.swap, inverse.resize(reciprocal.width())),
            (!&resting, reciprocal.shifted_in(&digit)),
        ],
    );
    let partial = m.register("partial", gf.bits);
    let mut sum = gf.multiply(m, "digit", &discrepancy, &digit);
    if digits > 1 {
        sum = sum ^ gf.scale(m, "partial_shifted", &partial, 1 << digit_bits);
    }
    m.update(&partial, [(resting, gf.constant(0)), (always(), sum)]);

    let (multiples, form) = match spec.hankel() {
        Some(hankel) => {
            let sum = Sum::new("sequence", hankel.width());
            let sum = sum.plus(&partial, gf.matrix(|z| hankel.sequence(z)));
            (sums(m, "sequence", vec![sum]).remove(0), hankel.describe("that"))
        }
        None => (gf.multiples(m, "quotient", &partial), "times 1, x, x^2 and so on".into()),
    };
    let factor = m.register("quotient", multiples.width());
    m.remark(&factor, format!("the discrepancy over gamma; {form}"));
    let cleared = (schedule.at_begin(), Signal::zeros(factor.width()));
    m.update(&factor, [cleared, (schedule.at_turn(), multiples)]);
    (Factors { gamma: None, discrepancy: factor }, discrepancy)
}
