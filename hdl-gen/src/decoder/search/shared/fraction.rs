//! The evaluator and the derivative of the locator at one root, by Horner's rule.

use super::Column;
use crate::circuit::{Module, Signal, Timed};
use crate::decoder::links::Polynomials;
use crate::decoder::search::forney::Fractions;
use crate::spec::Columns;

const PURPOSE: &str = "\
Gives the evaluator and the derivative of the locator at one root on every clock. The derivative is \
a polynomial in x^2, and so are the even and the odd half of the evaluator; all three go through \
Horner's rule side by side. Each step keeps its coefficient while the roots of that word pass.";

/// The fraction at each `root`, and its multiplier if they differ.
pub(super) fn fraction(
    m: &mut Module,
    columns: &Columns,
    polynomials: &Timed<Polynomials>,
    root: &Timed<Column>,
) -> (Timed<Fractions>, Timed<Vec<Signal>>) {
    m.section("The polynomials at each root.");
    let inputs = (polynomials.clone(), root.clone());
    let fractions = m.child("fraction", PURPOSE, &inputs, |m, (polynomials, root)| {
        body(m, columns, &polynomials, &root.map(|root| root.x))
    });
    (fractions, root.with(root.y.iter().cloned().collect()))
}

fn body(
    m: &mut Module,
    columns: &Columns,
    given: &Timed<Polynomials>,
    x: &Timed<Signal>,
) -> Timed<Fractions> {
    let gf = &columns.gf;
    let half = |terms: &[Signal], first| terms.iter().skip(first).step_by(2).cloned().collect();
    let halves: [(_, Vec<_>); 3] = [
        ("derivative", half(&given.locator, 1)),
        ("even", half(&given.evaluator, 0)),
        ("odd", half(&given.evaluator, 1)),
    ];
    let steps = halves.iter().map(|(_, terms)| terms.len()).max().unwrap_or(1) - 1;
    let mut relay = Relay::new(columns, given);

    let square = x.with(gf.square(m, "square_d", x, 1));
    let mut square = m.pipe("square", &square);
    let mut sums = halves.each_ref().map(|_| None::<Timed<Signal>>);
    for power in (0..=steps).rev() {
        m.section(format!("The terms with x^{}.", 2 * power));
        let mut multiples = None;
        if power < steps {
            multiples = Some(gf.staged_multiples(m, &format!("multiples_{power}"), &square));
            square = m.pipe(&format!("square_{power}"), &square);
        }
        for ((name, terms), sum) in halves.iter().zip(&mut sums) {
            let Some(term) = terms.get(power) else { continue };
            let term_name = format!("{name}_term_{power}");
            *sum = Some(match sum.as_ref().zip(multiples.as_ref()) {
                None => relay.keep(m, &term_name, term, square.clock() + 1),
                Some((before, multiples)) => {
                    let name = format!("{name}_{power}");
                    let term = relay.keep(m, &term_name, term, multiples.clock());
                    let product = gf.multiply_by(m, &name, multiples, before);
                    m.pipe(&name, &before.with(product).zip(term).map(|(a, b)| a ^ b))
                }
            });
        }
    }

    m.section("The evaluator is its even half, and x times its odd half.");
    let [derivative, even, odd] = sums;
    let (derivative, mut numerator) = derivative.zip(even).expect("the degree is at least 1");
    if let Some(odd) = odd {
        let product = m.join(("x", x), ("", &odd)).map(|(x, odd)| gf.multiply(m, "odd", &x, &odd));
        numerator = m.pipe("numerator", &numerator.zip(product).map(|(even, odd)| even ^ odd));
    }
    m.join(("", &numerator), ("derivative", &derivative)).map(|(numerator, derivative)| Fractions {
        numerators: vec![numerator],
        derivatives: vec![derivative],
    })
}

/// Hands a coefficient on from register to register, each of which can keep it for a word.
struct Relay {
    beats: usize,
    /// `done`, and the same in each clock after it.
    done: Vec<Timed<Signal>>,
}

impl Relay {
    fn new(columns: &Columns, given: &Timed<Polynomials>) -> Self {
        Self { beats: columns.beats, done: vec![given.with(given.done.clone())] }
    }

    /// The `value` that came with `done`, for a word from `clock` on.
    fn keep(&mut self, m: &mut Module, name: &str, value: &Signal, clock: usize) -> Timed<Signal> {
        let last = clock - 1 - self.done[0].clock();
        for age in self.done.len()..=last {
            self.done.push(m.pipe(&format!("done_{age}"), &self.done[age - 1]));
        }
        let ages = (0..last).step_by(self.beats).chain([last]);
        let kept = ages.fold(value.clone(), |value, age| {
            m.hold(&format!("{name}_from_{age}"), &self.done[age], &value)
        });
        self.done[last].after(1, kept)
    }
}
