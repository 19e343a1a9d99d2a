//! Syndromes for locators from a table, with general multipliers.

use crate::Plan;
use crate::circuit::{Gate, Module, Signal};

pub(super) const METHOD: &str = "\
The locators come from a table. Each level of the pipeline doubles the terms c y x^j that are \
known, by multiplying all of them with one power of x.";

/// For each check, the terms c y x^j of all lanes. `weighted` is one clock behind `locators`.
pub(super) fn terms(
    m: &mut Module,
    plan: &Plan,
    weighted: &[Signal],
    locators: &Signal,
) -> Vec<Vec<Signal>> {
    let (gf, checks) = (&plan.gf, plan.columns.checks);
    let mut by_check = vec![Vec::new(); checks];
    for (lane, (first, x)) in weighted.iter().zip(locators.chunks(gf.bits)).enumerate() {
        let mut terms = vec![first.clone()];
        let mut power = x;
        while terms.len() < checks {
            let known = terms.len();
            let total = checks.min(2 * known);
            m.section(format!("Lane {lane}: the terms up to c y x^{}.", total - 1));
            let name = format!("lane_{lane}_x{known}");
            if known > 1 {
                power = gf.square(m, &name, &power, 1);
            }
            let multiples = gf.staged_multiples(m, &name, &power);
            power = multiples.slice(0, gf.bits);
            for j in known..total {
                let name = format!("lane_{lane}_term_{j}");
                terms.push(gf.multiply_by(m, &name, &multiples, &terms[j - known]));
            }
            let level = m.stage(&format!("lane_{lane}_first_{total}"), &Signal::concat(terms));
            terms = level.chunks(gf.bits);
        }
        by_check.iter_mut().zip(terms).for_each(|(lanes, term)| lanes.push(term));
    }
    by_check
}

/// The next value of each of the running sums.
pub(super) fn accumulate(
    m: &mut Module,
    running: &[Signal],
    terms: Vec<Vec<Signal>>,
) -> Vec<Signal> {
    let next = |(j, (sum, terms)): (usize, (&Signal, Vec<Signal>))| {
        let all = std::iter::once(sum.clone()).chain(terms);
        m.wire(&format!("sum_{j}_d"), Signal::combine(Gate::Xor, sum.width(), all))
    };
    running.iter().zip(terms).enumerate().map(next).collect()
}
