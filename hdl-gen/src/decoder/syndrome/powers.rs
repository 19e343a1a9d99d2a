//! Syndromes for locators from a table, with general multipliers.

use super::{Adder, Lanes, Spec};
use crate::circuit::{Gate, Module, Signal, Timed, ports};
use crate::spec::{Columns, Variant};

/// It takes a general multiplier for each check in each lane.
pub(super) const POWERS: Variant<Spec> = Variant {
    name: "powers",
    summary: "general multipliers, with the locators from a table",
    possible: |spec| spec.columns.locator_ratio.is_none(),
    apply: |spec| spec.terms = terms,
    ..Variant::PLAIN
};

pub(super) const METHOD: &str = "\
The locators come from a table. Each level of the pipeline doubles the terms c y x^j that are \
known, by multiplying all of them with one power of x.";

ports! {
    struct First {
        /// c y: the symbol times its multiplier
        first: Signal,
        /// the locator, a clock before
        x: Signal,
    }

    struct Terms {
        /// c y x^j for each check j, the first lowest
        terms: Vec<Signal>,
    }
}

/// Makes the terms c y x^j of all checks in each lane.
fn terms(m: &mut Module, Spec { columns, .. }: &Spec, lanes: &Lanes) -> Timed<Adder> {
    let Lanes { weighted, locators } = lanes;
    m.section("The terms of each lane.");
    let locators = m.align("locators", locators, weighted.clock() - 1);
    let lane = |(lane, (first, x)): (usize, (&Signal, &Signal))| {
        let inputs = weighted.with(First { first: first.clone(), x: x.clone() });
        let purpose = || format!("The terms of one symbol. {METHOD}");
        let names = [&*format!("lane_{lane}"), "syndrome_lane"];
        m.shared(names, purpose, &inputs, |m, inputs| powers(m, columns, &inputs))
            .map(|lane| lane.terms)
    };
    let lanes: Timed<Vec<_>> = weighted.iter().zip(locators.iter()).enumerate().map(lane).collect();
    lanes.map(|lanes| -> Adder { Box::new(move |m, _, running| accumulate(m, running, &lanes)) })
}

fn powers(m: &mut Module, columns: &Columns, inputs: &Timed<First>) -> Timed<Terms> {
    let gf = &columns.gf;
    let mut terms = inputs.with(vec![inputs.first.clone()]);
    // The power of x stays a clock ahead of the terms, so that its multiples come from a register.
    let mut power = inputs.x.clone();
    while terms.len() < columns.checks {
        let known = terms.len();
        let total = columns.checks.min(2 * known);
        m.section(format!("The terms up to c y x^{}.", total - 1));
        let name = format!("x{known}");
        if known > 1 {
            power = gf.square(m, &name, &power, 1);
        }
        let multiples = gf.staged_multiples(m, &name, &Timed::start(power));
        power = multiples.slice(0, gf.bits);
        let mut more = terms.to_vec();
        for j in known..total {
            more.push(gf.multiply_by(m, &format!("term_{j}"), &multiples, &terms[j - known]));
        }
        terms = m.pipe(&format!("first_{total}"), &terms.with(more));
    }
    terms.map(|terms| Terms { terms })
}

/// The next value of each of the running sums.
fn accumulate(m: &mut Module, running: &[Signal], lanes: &[Vec<Signal>]) -> Vec<Signal> {
    let next = |(j, sum): (usize, &Signal)| {
        let all = std::iter::once(sum.clone()).chain(lanes.iter().map(|terms| terms[j].clone()));
        m.wire(&format!("sum_{j}_d"), Signal::combine(Gate::Xor, sum.width(), all))
    };
    running.iter().enumerate().map(next).collect()
}
