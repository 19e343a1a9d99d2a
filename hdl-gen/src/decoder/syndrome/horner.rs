//! Syndromes for geometric locators, with constant multipliers only.

use crate::Plan;
use crate::circuit::{Module, Signal};
use crate::gf::{Sum, sums};

pub(super) const METHOD: &str = "\
The locators are a geometric progression, so Horner's rule needs only constant multipliers. It \
scales the columns so that the middle lane of the last beat has x = 1, which defines the same code.";

/// The next value of each of the running sums. `lanes` holds symbols, or elements.
pub(super) fn step(
    m: &mut Module,
    plan: &Plan,
    running: &[Signal],
    lanes: &[Signal],
) -> Vec<Signal> {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let (x, y) = (columns.locator_ratio.unwrap_or(1), columns.multiplier_ratio.unwrap_or(1));
    let next = |(j, sum): (usize, &Signal)| {
        let ratio = gf.field.mul(y, gf.pow(x, j));
        let carried = gf.pow(ratio, -(plan.lanes as i64));
        let mut next = Sum::new(format!("sum_{j}_d"), gf.bits);
        if plan.beats > 1 {
            let remark = format!("the sum times {}, plus the beat", gf.name(carried));
            next = next.plus(sum, gf.times(carried)).remark(remark);
        }
        for (lane, value) in (0..).zip(lanes) {
            let factor = gf.pow(ratio, lane - plan.middle_lane());
            let matrix = match value.width() == gf.bits {
                true => gf.times(factor),
                false => columns.symbol_basis.iter().map(|&b| gf.field.mul(b, factor)).collect(),
            };
            next = next.plus(value, matrix);
        }
        next
    };
    sums(m, "sum", columns.computed_syndromes().into_iter().zip(running).map(next).collect())
}
