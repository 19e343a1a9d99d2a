//! Both polynomials at locators from a table, with general multipliers.

use super::Points;
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal};
use crate::plan::TABLE_DELAY;

const PURPOSE: &str = "\
Evaluates the polynomials at locators from a table, by Estrin's scheme: each level of the pipeline \
joins neighbouring terms as low + high * z, and squares z. A polynomial is even(x^2) + x odd(x^2), \
and the odd half of the locator is its derivative.";

/// From `start` to the clock before the first level needs the coefficients.
const COEFFICIENT_DELAY: usize = TABLE_DELAY + 1;

pub(super) fn estrin(plan: &Plan) -> Circuit {
    let gf = &plan.gf;
    let mut m = plan.module("estrin", PURPOSE);
    let ports = Points::declare(&mut m, plan);

    m.section("The coefficients are taken when the first locators have come from the table.");
    let take = m.delay("start", &ports.start, COEFFICIENT_DELAY);
    let still_held = plan.beats >= plan.solver.unload_cycles() + COEFFICIENT_DELAY;
    let polynomials = [("locator", &ports.locator), ("evaluator", &ports.evaluator)];
    let [locator, evaluator] = polynomials.map(|(name, given)| {
        let wait = if still_held { 0 } else { COEFFICIENT_DELAY };
        let given = m.delay(&format!("{name}_line"), given, wait);
        m.hold(name, &take, &given).chunks(gf.bits)
    });

    let (mut zeros, mut fractions) = (Vec::new(), Vec::new());
    for (lane, x) in ports.x.chunks(gf.bits).iter().enumerate() {
        m.section(format!("Lane {lane}: the power of x for each level."));
        let mut powers = vec![x.clone()];
        for level in 0..plan.estrin_levels() {
            let name = format!("lane_{lane}_x{}", 2 << level);
            let square = gf.square(&mut m, &name, &powers[level].slice(0, gf.bits), 1);
            powers.push(gf.staged_multiples(&mut m, &name, &square));
        }
        let x = m.delay(&format!("lane_{lane}_x"), x, plan.estrin_levels());
        let x = gf.staged_multiples(&mut m, &format!("lane_{lane}_last_x"), &x);

        let mut evaluate = |name: &str, coefficients: &[Signal]| {
            m.section(format!("Lane {lane}: the {name}."));
            let name = format!("lane_{lane}_{name}");
            let [even, odd] = [("even", 0), ("odd", 1)].map(|(half, first)| {
                let terms = coefficients.iter().skip(first).step_by(2).cloned().collect();
                reduce(&mut m, plan, &format!("{name}_{half}"), terms, &powers[1..])
            });
            let total =
                reduce(&mut m, plan, &name, vec![even, odd.clone()], std::slice::from_ref(&x));
            [total, m.stage(&format!("{name}_derivative"), &odd)]
        };
        let [total, derivative] = evaluate("locator", &locator);
        zeros.push(!total.any());
        if !evaluator.is_empty() {
            let [numerator, _] = evaluate("evaluator", &evaluator);
            fractions.push([numerator, derivative]);
        }
    }
    ports.finish(m, zeros, fractions)
}

/// The polynomial with the coefficients `terms`, one clock for each of `powers` later. These are
/// given as their multiples.
fn reduce(
    m: &mut Module,
    plan: &Plan,
    name: &str,
    mut terms: Vec<Signal>,
    powers: &[Signal],
) -> Signal {
    for (level, power) in powers.iter().enumerate() {
        let join = |(i, pair): (usize, &[Signal])| {
            let name = format!("{name}_{level}_{i}");
            let joined = match pair {
                [low, high] if !high.is_all(false) => {
                    low ^ plan.gf.multiply_by(m, &name, power, high)
                }
                _ => pair[0].clone(),
            };
            m.stage(&name, &joined)
        };
        terms = terms.chunks(2).enumerate().map(join).collect();
    }
    terms.pop().unwrap_or(plan.gf.constant(0))
}
