//! The shortest linear recurrence of a sequence in characteristic 2.

use crate::{Element, Field};

/// Berlekamp and Massey's algorithm. The decoder's own allocates, and always runs to the end; a
/// sweep solves millions of short sequences, and drops nearly all of them early.
#[derive(Default)]
pub(super) struct Solver {
    current: Vec<Element>,
    previous: Vec<Element>,
    spare: Vec<Element>,
}

impl Solver {
    /// The L + 1 coefficients of Λ, if the recurrence has a length L of at most `most`.
    pub(super) fn solve(
        &mut self,
        field: &Field,
        values: &[Element],
        most: usize,
    ) -> Option<&[Element]> {
        let Self { current, previous, spare } = self;
        for poly in [&mut *current, &mut *previous] {
            poly.clear();
            poly.push(1);
        }
        let (mut shift, mut last) = (1, 1);
        for i in 0..values.len() {
            let discrepancy = discrepancy(field, current, &values[..=i]);
            if discrepancy != 0 {
                let grows = 2 * (current.len() - 1) <= i;
                if grows {
                    let length = i + 2 - current.len();
                    if length > most {
                        return None;
                    }
                    spare.clone_from(current);
                    current.resize(length + 1, 0);
                }
                let scale = field.factor(field.div(discrepancy, last));
                for (entry, &term) in current.iter_mut().skip(shift).zip(&*previous) {
                    *entry ^= field.scale(term, scale);
                }
                if grows {
                    std::mem::swap(previous, spare);
                    (shift, last) = (0, discrepancy);
                }
            }
            shift += 1;
        }
        Some(current)
    }
}

/// False only if 2e + 1 values obey no recurrence of length e, for one makes their Hankel matrix
/// singular. Up to e = 2 its determinant takes far less than a solution.
#[inline]
pub(super) fn may_recur(field: &Field, values: &[Element]) -> bool {
    let mul = |a, b| field.mul(a, b);
    match *values {
        [a, b, c] => mul(a, c) == mul(b, b),
        [a, b, c, d, e] => mul(e, mul(a, c) ^ mul(b, b)) == mul(a, mul(d, d)) ^ mul(c, mul(c, c)),
        _ => true,
    }
}

/// By how much the last of `values` misses the recurrence.
#[inline]
pub(super) fn discrepancy(field: &Field, locator: &[Element], values: &[Element]) -> Element {
    locator.iter().zip(values.iter().rev()).fold(0, |sum, (&c, &value)| sum ^ field.mul(c, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_determinant_passes_every_recurrence_and_little_else() {
        let (field, mut solver) = (Field::new(2, 2, 7).unwrap(), Solver::default());
        for span in [3, 5] {
            let (count, mut passed) = (1 << (2 * span), 0);
            for digits in 0..count {
                let values: Vec<Element> = (0..span).map(|i| digits >> (2 * i) & 3).collect();
                let passes = may_recur(&field, &values);
                assert!(passes || solver.solve(&field, &values, span / 2).is_none(), "{values:?}");
                passed += u32::from(passes);
            }
            assert_eq!(passed, count / field.size());
        }
    }
}
