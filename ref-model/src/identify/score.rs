//! How well a run of roots explains the probes.

use super::judge::log_ball;
use super::probes::Probe;
use super::reading::Reading;
use super::recurrence::Solver;
use super::roots::{Roots, Run};
use crate::{Element, Field};

/// The bits of evidence for a run, in the group of probes that has the most. A group is given up
/// when its failures outnumber its successes by `patience`.
pub(super) fn score(
    (field, roots): (&Field, &Roots),
    groups: &[Vec<Probe>],
    run: Run,
    patience: usize,
) -> f64 {
    let Reading { k, tail, width, .. } = *roots.reading;
    let (mut solver, mut values) = (Solver::default(), Vec::new());
    let mut score_of = |group: &Vec<Probe>| {
        let (mut bits, mut credit) = (0.0, patience);
        for probe in group {
            values.clear();
            values.extend(roots.exponents(run).map(|exponent| probe.at(exponent)));
            let locator = solver.solve(field, &values, most_errors(run.checks / 2));
            match locator.filter(|locator| lies_in_word(field, locator, run.step, k + tail)) {
                Some(locator) => {
                    let ball = log_ball(k + tail, locator.len() - 1, width);
                    bits += ((run.parity * width) as f64 - ball).max(0.0);
                    credit += 1;
                }
                None if credit == 1 => break,
                None => credit -= 1,
            }
        }
        bits
    };
    groups.iter().map(&mut score_of).fold(0.0, f64::max)
}

/// Any values have a recurrence of half their length, and only its roots show whether it means
/// anything. That test is slow, and is spent only on codes that have no distance to spare.
pub(super) fn most_errors(t: usize) -> usize {
    t.saturating_sub(1).max(t.min(4))
}

/// Whether Λ has all its roots at positions of a word of `length` symbols.
pub(super) fn lies_in_word(field: &Field, locator: &[Element], step: usize, length: usize) -> bool {
    let mut missing = locator.len() - 1;
    if locator[missing] == 0 || missing > 1 && !splits(field, locator) {
        return false;
    }
    // Chien's search: from one position to the next, term j gains a factor of β^-j.
    let back = field.pow(field.primitive(), -(step as i64));
    let factors = field.powers(back).map(|power| field.factor(power));
    let mut terms: Vec<_> = locator.iter().copied().zip(factors).skip(1).collect();
    (0..length).any(|_| {
        let mut value = locator[0];
        for (term, factor) in &mut terms {
            value ^= std::mem::replace(term, field.scale(*term, *factor));
        }
        missing -= usize::from(value == 0);
        missing == 0
    })
}

/// Whether Λ, of a degree e above 1, has e different roots in the field. Then so has its mirror
/// image, which is monic, and x^(2^m) = x modulo that.
fn splits(field: &Field, locator: &[Element]) -> bool {
    let degree = locator.len() - 1;
    let mut power = vec![0; 2 * degree];
    power[1] = 1;
    for _ in 0..field.degree() {
        for i in (0..degree).rev() {
            (power[2 * i], power[2 * i + 1]) = (field.mul(power[i], power[i]), 0);
        }
        for top in (degree..2 * degree - 1).rev() {
            let digit = field.factor(power[top]);
            for (entry, &c) in power[..top].iter_mut().rev().zip(&locator[1..]) {
                *entry ^= field.scale(c, digit);
            }
        }
    }
    power[..degree].iter().enumerate().all(|(i, &c)| c == Element::from(i == 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly;

    #[test]
    fn a_locator_lies_in_the_word_if_all_its_roots_do() {
        let (field, step, length) = (Field::new(2, 3, 0xb).unwrap(), 2, 5);
        let points: Vec<_> = field.powers(field.pow(field.x(), -2)).take(length).collect();
        for degree in 0..=4 {
            for digits in 0..1 << (3 * degree) {
                let rest = (0..degree).map(|i| digits >> (3 * i) & 7);
                let locator: Vec<Element> = [1].into_iter().chain(rest).collect();
                let roots = points.iter().filter(|&&x| poly::evaluate(&field, &locator, x) == 0);
                assert_eq!(lies_in_word(&field, &locator, step, length), roots.count() == degree);
            }
        }
    }
}
