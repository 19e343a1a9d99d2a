//! The one factor of an iteration in a solver that divides: the discrepancy over gamma.
//!
//! The next discrepancy is the first entry that a pass computes, and gamma is an earlier one. So
//! the rest of the pass is there to look up an inverse and to multiply by it, a digit at a time, and
//! each lane saves a multiplier.

use super::Spec;
use super::control::Control;
use super::lane::Factors;
use super::preloaded::First;
use super::schedule::Schedule;
use crate::circuit::{Module, Signal, always};
use crate::decoder::links::Reciprocal;
use crate::decoder::scales::LocatorScaling;
use crate::gf::{Hankel, Sum, sums};
use crate::spec::{Decision, Folding, Variant};

/// From so many slots on, a pass has time to take the discrepancy from the array's own register.
const RELAXED_SLOTS: usize = 4;

/// Whether a solver may divide, as far as its size is no matter.
pub(super) fn may_divide(spec: &Spec) -> bool {
    let columns = &spec.columns;
    let plain = !columns.zero_locator && !columns.standalone;
    spec.inverse_clocks.is_some() && plain && spec.scaling != LocatorScaling::Solver
}

/// Whether the inverse of a discrepancy is there when a solver of this size needs it.
pub(super) fn has_time(spec: &Spec, &Folding { slots, phases, .. }: &Folding) -> bool {
    // With two slots it is needed in the second of the next pass, and else in the first.
    let time =
        if slots == 2 { 2 } else { slots.saturating_sub(1 + usize::from(slots >= RELAXED_SLOTS)) };
    phases == 1 && spec.inverse_clocks.is_some_and(|clocks| clocks <= time)
}

/// Whether [`erasure_ram`](super::erasure_ram) can list the erasures, and give each in time.
fn may_list_erasures(Spec { columns, folding, .. }: &Spec) -> bool {
    columns.locator_ratio.is_some() && columns.channels == 1 && folding.slots >= RELAXED_SLOTS
}

pub(super) const UPDATE: Decision<Spec> = Decision {
    stage: "solver_update",
    applies: |spec| spec.folding.has_a_loop(),
    variants: &[
        // The division has a multiplier of its own, so it pays from two lanes on. It uses the second
        // port of the search's table of inverses.
        Variant {
            name: "dividing",
            summary: "the discrepancy is divided by the last one, so a lane has one multiplier",
            possible: |spec| {
                let has_time = has_time(spec, &spec.folding);
                may_divide(spec) && has_time && (!spec.columns.erasures || may_list_erasures(spec))
            },
            apply: |spec| spec.divides = true,
            // With two slots, the quotient and its multiples have one clock between them.
            penalty: |spec, technology| {
                technology.slowdown(if spec.folding.slots == 2 { 10 } else { 0 })
            },
        },
        Variant {
            name: "inversionless",
            summary: "no division, and two multipliers in a lane",
            possible: |spec| !spec.folding.is_preloaded(),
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
            // With two slots they follow the division in its own clock.
            penalty: |spec, technology| {
                technology.slowdown(if spec.folding.slots == 2 { 13 } else { 0 })
            },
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

/// Returns the factor, and the discrepancy that [`Control::run`] asks for. `fresh` is what
/// [`Array::discrepancy`](super::array::Array::discrepancy) gives, and `inverse` follows that
/// discrepancy. A step is one clock.
pub(super) fn quotient(
    m: &mut Module,
    spec: &Spec,
    (schedule, control): (&Schedule, &Control),
    (fresh, first): (&Signal, &Option<First>),
    Reciprocal { reciprocal: inverse }: &Reciprocal,
) -> (Factors, Signal) {
    let gf = &spec.columns.gf;
    m.section("The next discrepancy. It goes to the table of inverses.");
    let discrepancy = m.register("next_discrepancy", gf.bits);
    let first = first.iter().map(|first| (first.start.clone(), first.discrepancy.clone()));
    let erasure = control.erasure.as_ref();
    let next = erasure.map_or(fresh.clone(), |next| next.pending.select(&next.locator, fresh));
    m.update(&discrepancy, first.chain([(schedule.slot.bit(taking_slot(spec)), next)]));

    let divide = if spec.folding.slots == 2 { at_once } else { by_digits };
    let partial = divide(m, spec, (schedule, control), [&discrepancy, inverse]);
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

/// The slot in which the next discrepancy goes into its register.
pub(super) fn taking_slot(spec: &Spec) -> usize {
    usize::from(!spec.divides || spec.folding.slots >= RELAXED_SLOTS)
}

/// 1 / gamma before the first change of length. Unless theta has been loaded, zero makes it count as zero.
fn first_inverse(spec: &Spec, width: usize) -> Signal {
    Signal::constant(width, spec.columns.erasures.into())
}

/// The quotient in the second of two slots. The `inverse` of the discrepancy before comes only then.
fn at_once(
    m: &mut Module,
    spec: &Spec,
    (schedule, control): (&Schedule, &Control),
    [discrepancy, inverse]: [&Signal; 2],
) -> Signal {
    let gf = &spec.columns.gf;
    m.section("The discrepancy times 1 / gamma.");
    let held = m.register("inverse_gamma", gf.bits);
    m.remark(&held, "1 / gamma, or 0 before the first change of length");
    let current = m.wire("inverse_gamma_d", control.swap.select(inverse, &held));
    let cleared = (schedule.at_begin(), first_inverse(spec, gf.bits));
    m.update(&held, [cleared, (schedule.at_turn(), current.clone())]);
    gf.multiply_alone(m, "quotient", discrepancy, &current)
}

/// The quotient in the last slot of a longer pass. The `inverse` is here in the first.
fn by_digits(
    m: &mut Module,
    spec: &Spec,
    (schedule, control): (&Schedule, &Control),
    [discrepancy, inverse]: [&Signal; 2],
) -> Signal {
    let (gf, slots, slot) = (&spec.columns.gf, spec.folding.slots, &schedule.slot);
    // The last slot is for the multiples of the quotient.
    let digit_bits = gf.bits.div_ceil(slots - taking_slot(spec) - 2);
    let digits = gf.bits.div_ceil(digit_bits);

    m.section(format!("The discrepancy times 1 / gamma, by Horner's rule over {digits} digits."));
    let resting = m.register("resting", 1);
    m.remark(&resting, "clear in the last slots of a pass but one, which divide");
    m.update(&resting, [(always(), !slot.slice(slots - 2 - digits, digits).any())]);
    let reciprocal = m.register("inverse_gamma", digits * digit_bits);
    m.remark(&reciprocal, "1 / gamma; it rotates once a pass");
    let digit = reciprocal.slice(reciprocal.width() - digit_bits, digit_bits);
    m.update(
        &reciprocal,
        [
            (schedule.at_begin(), first_inverse(spec, reciprocal.width())),
            (slot.bit(0) & &control.swap, inverse.resize(reciprocal.width())),
            (!&resting, reciprocal.shifted_in(&digit)),
        ],
    );
    let partial = m.register("partial", gf.bits);
    let mut sum = gf.multiply(m, "digit", discrepancy, &digit);
    if digits > 1 {
        sum = sum ^ gf.scale(m, "partial_shifted", &partial, 1 << digit_bits);
    }
    m.update(&partial, [(resting, gf.constant(0)), (always(), sum)]);
    partial
}
