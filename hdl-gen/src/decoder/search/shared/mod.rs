//! One Forney unit for all lanes.
//!
//! A locator polynomial has no more roots than its degree. If a word has at least so many beats, its
//! roots can go through one unit, one on each clock, while the next word is searched. That takes
//! the same time for every word, wherever its roots are.

mod fraction;
mod gather;
mod pick;

use super::forney::forney;
use super::{Mark, Spec};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::decoder::links::{Found, Reciprocal};
use crate::spec::{Values, Variant};

/// The search then evaluates the locator alone. The unit has 1.5 general multipliers for each error,
/// which cost as much as about twelve lanes, and it adds more than a word of latency.
pub(super) const SHARED_FORNEY: Variant<Spec> = Variant {
    name: "shared-forney",
    summary: "one Forney unit for all lanes, which takes the roots of a word one by one",
    possible: |Spec { columns, .. }| {
        let keeps_up = columns.one_length && !columns.erasures && columns.degree() <= columns.beats;
        columns.values == Values::Symbol && columns.fit_a_mesh() && keeps_up && !columns.standalone
    },
    apply: |spec| {
        (spec.values, spec.evaluates_everywhere, spec.needs_whole_polynomials) =
            (values, false, true)
    },
    ..Variant::PLAIN
};

ports! {
    /// A beat that has been searched.
    struct Searched {
        /// there is a beat
        valid: Signal as strobe,
        /// there is a beat, and it has a root
        dirty: Signal as strobe,
        /// there is a beat, and it ends a word
        ending: Signal as strobe,
        /// its lanes with a root
        roots: Signal,
    }

    /// Where a root stands. Those of a beat follow each other without a gap.
    struct Place {
        /// it is the first of its beat
        opens: Signal,
        /// there is a root, and it is the last of its beat
        closes: Signal as strobe,
        /// the number of its lane
        lane: Signal,
    }

    /// A column, relative to the middle of the beat that the search starts at.
    struct Column {
        /// its locator
        x: Signal,
        /// its multiplier, unless all are the same
        y: Option<Signal>,
    }
}

/// The locator polynomial must not be zero.
fn values(
    m: &mut Module,
    spec: &Spec,
    given: &super::Searched,
) -> (Timed<Found>, Option<Reciprocal>) {
    let (columns, polynomials, divisor) = (&*spec.columns, given.polynomials, given.divisor);
    let beats = m.join(("delayed", &given.mark), ("", given.roots));
    let most = polynomials.locator.len() - 1;
    assert!(most <= columns.beats, "the roots of the next word would have to wait");
    let beats = beats.map(|(Mark { valid, last }, roots)| Searched {
        dirty: &valid & roots.any(),
        ending: &valid & last,
        valid,
        roots,
    });
    let beats = m.pipe("searched", &beats);
    let (place, column) = pick::pick(m, columns, most, &beats);
    let (fractions, y) = fraction::fraction(m, columns, polynomials, &column);
    let (error, reciprocal) = forney(m, spec, (&fractions.with(always()), &fractions), &y, divisor);
    let errors = gather::gather(m, columns, most, &beats, (place, error));
    (errors, reciprocal)
}
