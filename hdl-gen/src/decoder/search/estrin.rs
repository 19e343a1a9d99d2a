//! Both polynomials at locators from a table, with general multipliers.

use super::{Points, Spec, Terms};
use crate::circuit::{Module, Signal, Timed, ports};
use crate::decoder::links::Polynomials;
use crate::gf::Gf;
use crate::spec::Variant;

/// It takes a general multiplier for each coefficient in each lane.
pub(super) const ESTRIN: Variant<Spec> = Variant {
    name: "estrin",
    summary: "general multipliers by Estrin's scheme, with the locators from a table",
    possible: |spec| spec.columns.locator_ratio.is_none(),
    apply: |spec| spec.points = estrin,
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
Evaluates the polynomials at locators from a table, by Estrin's scheme: each level of the pipeline \
joins neighbouring terms as low + high * z, and squares z. A polynomial is even(x^2) + x odd(x^2), \
and the odd half of the locator is its derivative.";

ports! {
    struct Lane {
        /// the locator of the position
        x: Signal,
        /// the locator polynomial, a clock later
        locator: Vec<Signal>,
        /// the evaluator polynomial, a clock later
        evaluator: Vec<Signal>,
    }
}

pub(super) fn estrin(
    m: &mut Module,
    spec: &Spec,
    (given, _): &Terms,
    locators: &Timed<Vec<Signal>>,
) -> Timed<Points> {
    m.section("The coefficients are taken when the first locators have come from the table.");
    let line = m.align("line", given, locators.clock());
    let source = if spec.steady > line.clock() - given.clock() { given } else { &line };
    let Polynomials { locator, evaluator, .. } = m.hold("held", &line.done, &**source);

    let lane = |(lane, x): (usize, &Signal)| {
        let inputs = Lane { x: x.clone(), locator: locator.clone(), evaluator: evaluator.clone() };
        let body = |m: &mut Module, lane| evaluate(m, &spec.columns.gf, &lane);
        m.shared(
            [&format!("lane_{lane}"), "estrin"],
            || PURPOSE.into(),
            &locators.with(inputs),
            body,
        )
    };
    let lanes: Timed<Vec<_>> = locators.iter().enumerate().map(lane).collect();
    lanes.map(|lanes| Points {
        roots: Signal::concat(lanes.iter().map(|lane| lane.roots.clone())),
        numerators: lanes.iter().flat_map(|lane| lane.numerators.clone()).collect(),
        derivatives: lanes.iter().flat_map(|lane| lane.derivatives.clone()).collect(),
    })
}

fn evaluate(m: &mut Module, gf: &Gf, lane: &Timed<Lane>) -> Timed<Points> {
    m.section("The power of x for each level.");
    let x = lane.with(lane.x.clone());
    let mut powers = vec![x.clone()];
    for level in 0..lane.locator.len().div_ceil(2).next_power_of_two().ilog2() {
        let (name, before) = (format!("x{}", 2 << level), &powers[level as usize]);
        let square = before.with(gf.square(m, &name, &before.slice(0, gf.bits), 1));
        powers.push(gf.staged_multiples(m, &name, &square));
    }
    let x = m.align("x", &x, powers[powers.len() - 1].clock());
    let x = gf.staged_multiples(m, "last_x", &x);

    let mut polynomial = |name: &str, coefficients: &[Signal]| {
        m.section(format!("The {name}."));
        let [even, odd] = [("even", 0), ("odd", 1)].map(|(half, first)| {
            let terms =
                lane.after(1, coefficients.iter().skip(first).step_by(2).cloned().collect());
            reduce(m, gf, &format!("{name}_{half}"), terms, &powers[1..])
        });
        let halves = even.zip(odd.clone()).map(|(even, odd)| vec![even, odd]);
        let total = reduce(m, gf, name, halves, std::slice::from_ref(&x));
        m.join((name, &total), (&format!("{name}_derivative"), &odd))
    };
    let locator = polynomial("locator", &lane.locator);
    let evaluator = (!lane.evaluator.is_empty()).then(|| polynomial("evaluator", &lane.evaluator));
    locator.map(|(total, derivative)| Points {
        roots: !total.any(),
        derivatives: evaluator.iter().map(|_| derivative.clone()).collect(),
        numerators: evaluator.iter().map(|evaluator| evaluator.0.clone()).collect(),
    })
}

/// The polynomial with the coefficients `terms`, a level for each of `powers`. These are given as
/// their multiples.
fn reduce(
    m: &mut Module,
    gf: &Gf,
    name: &str,
    mut terms: Timed<Vec<Signal>>,
    powers: &[Timed<Signal>],
) -> Timed<Signal> {
    if terms.is_empty() {
        terms = terms.with(vec![gf.constant(0)]);
    }
    for (level, power) in powers.iter().enumerate() {
        let factors = terms.zip(power.clone());
        let join = |(i, pair): (usize, &[Signal])| {
            let name = format!("{name}_{level}_{i}");
            let joined = match pair {
                [low, high] if !high.is_all(false) => low ^ gf.multiply_by(m, &name, power, high),
                _ => pair[0].clone(),
            };
            m.pipe(&name, &factors.with(joined))
        };
        terms = factors.0.chunks(2).enumerate().map(join).collect();
    }
    terms.map(|mut terms| terms.remove(0))
}
