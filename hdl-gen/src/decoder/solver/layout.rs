//! What the array holds before the first iteration, and where the polynomials are after the last.
//!
//! In general delta starts as S_(r-1), .. S_0, then zeros, then a seed at the top. Theta may start
//! at zero: after the first discrepancy any polynomial is a shortest one.
//!
//! For a narrow-sense binary BCH code every other discrepancy is zero, and Λ(x) = U(x²) + x V(x²)
//! meets the syndromes of even j through U alone, those of odd j through V alone. So delta starts
//! with the former and theta with the latter, each with a seed from which its half grows.

use super::Spec;
use crate::circuit::Signal;
use crate::spec::Values;

/// The entries of delta and of theta that do not start at zero.
pub(super) type Initial = [Vec<Start>; 2];

/// The entry in place `at` starts as `value`, squared so many times. If that is more than once, it is
/// also the square of the entry in place `at / 2`.
pub(super) struct Start {
    pub at: usize,
    pub value: Signal,
    pub squarings: usize,
}

pub(super) fn describe(spec: &Spec) -> &'static str {
    if spec.columns.odd_syndromes {
        "Every other discrepancy of a narrow-sense binary BCH code is zero and is passed over. The \
         locator polynomial has its roots at the inverses of the locators."
    } else {
        "The syndromes go in highest first, so the locator polynomial has its roots at the locators."
    }
}

pub(super) fn initial(spec: &Spec, syndromes: &[Signal], seed: &Signal) -> Initial {
    let (gf, solver) = (&spec.columns.gf, &spec.folding);
    let plain = |(at, value)| Start { at, value, squarings: 0 };
    let top = (solver.entries - 1, seed.clone());
    if !spec.columns.odd_syndromes {
        let delta = syndromes.iter().cloned().rev().enumerate().chain([top]);
        return [delta.map(plain).collect(), Vec::new()];
    }
    // S_j is the sum of x^(j+1) over the errors, so S_(2j+1) is the square of S_j.
    let square = |at: usize| {
        let power = 2 * at + 2;
        let squarings = power.trailing_zeros() as usize;
        Start { at, value: syndromes[power >> squarings >> 1].clone(), squarings }
    };
    let theta = (0..solver.degree - 1).map(square).chain([plain(top)]).collect();
    let even_seed = (solver.degree + solver.degree / 2, gf.constant(1));
    [syndromes.iter().cloned().enumerate().chain([even_seed]).map(plain).collect(), theta]
}

/// The locator and the evaluator, from the entries of the result.
pub(super) fn polynomials<T: Clone>(spec: &Spec, mut entries: Vec<T>) -> [Vec<T>; 2] {
    let degree = spec.folding.degree;
    if spec.columns.odd_syndromes {
        let coefficient = |j: usize| entries[j / 2 + j % 2 * (degree / 2 + 1)].clone();
        return [(0..=degree).map(coefficient).collect(), Vec::new()];
    }
    let locator = entries.split_off(if spec.columns.values == Values::One { 0 } else { degree });
    [locator, entries]
}
