//! The Chien search for a wide beat: the terms are a polynomial, and each lane has a point.

use super::Spec;
use super::chien::{Cell, Need, chien};
use crate::circuit::{Header, Module, Signal, Timed};
use crate::gf::Progression;
use crate::spec::{Columns, Variant};

/// It has more registers than one matrix, and a few clocks more. But all its wires are short, so it
/// routes at any width.
pub(super) const MESH: Variant<Spec> = Variant {
    name: "mesh",
    summary: "a Chien search whose terms are summed in a mesh with short wires",
    possible: |spec| spec.columns.fit_a_mesh(),
    apply: |spec| spec.points = |m, spec, given, _| chien(m, spec, given, lane_sums),
    ..Variant::PLAIN
};

/// The ratios of `cells` are a geometric progression.
fn lane_sums(
    m: &mut Module,
    columns: &Columns,
    name: &str,
    cells: &Timed<Vec<&Cell>>,
    need: Need,
) -> Timed<Vec<Signal>> {
    let (gf, x) = (&columns.gf, columns.locator_ratio.unwrap_or(1));
    let ratio = cells.get(1).map_or(x, |second| gf.field.div(second.ratio, cells[0].ratio));
    let points =
        Progression { first: gf.pow(ratio, -columns.reference_lane), ratio, count: columns.lanes };
    let terms = cells.with(cells.iter().map(|cell| cell.term.clone()).collect());
    let sums = gf.evaluate(m, &format!("{name}_term"), &terms, points);
    if need == Need::ZeroTest {
        return sums.map(|sums| sums.values);
    }
    m.section("The sum of each lane, as an element of the field.");
    let header = Header {
        name: format!("{name}_basis_change"),
        purpose: gf.purpose(&format!(
            "Turns the sum in each column k of a mesh from a window into an element, and restores \
             the factor that the mesh leaves out:\n\n  lane[k] = sum[k] * ({})^(k - {})",
            gf.name(cells[sums.centre].ratio),
            columns.reference_lane,
        )),
        inputs: "the sum of one column, as a window",
        outputs: "the sum of the terms in one lane, as an element",
    };
    let element = |m: &mut Module, (lane, sum): (i64, &Signal)| {
        let factor = gf.pow(cells[sums.centre].ratio, lane - columns.reference_lane);
        let matrix = sums.basis.iter().map(|&z| gf.field.mul(z, factor)).collect();
        gf.map(m, &format!("{name}_lane_{lane}"), sum, matrix)
    };
    let elements: Vec<_> =
        m.module_if_large(header, |m| (0..).zip(&sums.values).map(|sum| element(m, sum)).collect());
    m.pipe(name, &sums.with(elements))
}
