//! A word whose code has fewer checks than the solver. Its iterations that are to spare leave the
//! polynomials as they are, so every word takes the same time and has its result in the same place.
//!
//! | solver | spare iterations | how |
//! |---|---|---|
//! | errors only | the first | The slack starts below zero. Theta stays zero, and the syndromes of the checks that the code lacks move out of the array. |
//! | with erasures | the first | The same, as erasures whose factor is 1, with no term in x. |
//! | odd syndromes | the last | Their discrepancy is taken as zero. |

use super::Spec;
use super::schedule::Schedule;
use crate::circuit::{Module, Signal};

/// Whether the next iteration is one of the first `spare`, and whether this one is.
pub(super) fn leading(m: &mut Module, schedule: &Schedule, spare: &Signal) -> [Signal; 2] {
    m.section("A code with fewer checks idles first, while the syndromes that it lacks move out.");
    let left = m.register("idle_passes", spare.width());
    let next = m.wire("idle_next", left.any());
    let fewer = (schedule.at_turn() & &next, left.minus(&Signal::constant(left.width(), 1)));
    m.update(&left, [(schedule.at_begin(), spare.clone()), fewer]);
    [next.clone(), m.hold("idling", &schedule.at_turn(), &next)]
}

/// Whether the next iteration is one of the last `spare`.
pub(super) fn trailing(m: &mut Module, spec: &Spec, schedule: &Schedule, spare: &Signal) -> Signal {
    m.section("A code with fewer checks idles in the last iterations.");
    let spent = m.register("spent_passes", spare.width());
    m.remark(&spent, "the iterations so far, and those to spare");
    m.update(
        &spent,
        [(schedule.at_begin(), spare.clone()), (schedule.at_turn(), spent.incremented())],
    );
    let idle = m.register("idle_next", 1);
    let over = (schedule.at_turn() & spent.is(spec.folding.iterations - 1), Signal::flag(true));
    m.update(&idle, [(schedule.at_begin(), Signal::flag(false)), over]);
    idle
}
