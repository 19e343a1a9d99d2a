//! Syndromes of a wide beat: the beat is a polynomial, and each check has a point.

use super::horner::{Addend, adder};
use super::{Adder, Lanes, Spec};
use crate::circuit::{Module, Timed};
use crate::gf::{Evaluated, Progression};
use crate::spec::Variant;

/// It has more registers than one matrix, and a few clocks more. But all its wires are short, so it
/// routes at any width.
pub(crate) const MESH: Variant<Spec> = Variant {
    name: "mesh",
    summary: "each beat is summed in a mesh with short wires, and then added by Horner's rule",
    possible: |spec| spec.columns.fit_a_mesh(),
    apply: |spec| spec.terms = terms,
    ..Variant::PLAIN
};

fn terms(m: &mut Module, Spec { columns, .. }: &Spec, lanes: &Lanes) -> Timed<Adder> {
    let (x, y) = (columns.locator_ratio.unwrap_or(1), columns.multiplier_ratio.unwrap_or(1));
    let points = Progression { first: y, ratio: x, count: columns.checks };
    let sums = columns.gf.evaluate(m, "lane", &lanes.weighted, points);
    sums.map(|Evaluated { values, centre, basis }| {
        adder(vec![Addend { lane: centre as i64, basis, by_check: values }])
    })
}
