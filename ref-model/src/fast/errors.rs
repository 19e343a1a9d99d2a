//! The errors of a word, from its remainder modulo the generator.

use super::Engine;
use super::factor::Splitter;
use super::matrix::ByteMatrix;
use crate::algebra::field::Factor;
use crate::algebra::poly;
use crate::{Alternant, Correction, Element};

pub(super) struct Finder {
    /// Binary with y = x: every second power sum is a square, and every error is 1.
    narrow: bool,
    /// For each bit of the packed remainder, the power sums that are no squares.
    sums_of_bits: Vec<Element>,
    /// For symbols of a byte, the power sums of each symbol of the remainder.
    sums_of_bytes: Option<ByteMatrix>,
    /// For a field of up to 256 elements, the powers of the locators.
    powers: Option<ByteMatrix>,
    splitter: Splitter,
    /// For each element, one more than the position whose locator it is; or zero.
    positions: Vec<u32>,
}

impl Finder {
    /// The last `parity` positions are those of the remainder.
    pub fn new(code: &Alternant, parity: usize) -> Self {
        let (field, x, y, checks) =
            (code.field(), code.locators(), code.multipliers(), code.checks());
        let (bits, first) = (code.alphabet().digits() as usize, x.len() - parity);
        let narrow = bits == 1 && x == y;
        let term =
            |at: usize, j: usize| field.mul(y[first + at], field.pow(x[first + at], j as i64));
        let of_bit = |bit: usize| {
            let symbol = code.embed(1 << (bits - 1 - bit % bits));
            (0..checks)
                .step_by(1 + usize::from(narrow))
                .map(move |j| field.mul(symbol, term(bit / bits, j)))
        };
        let (size, mut positions) = (field.size(), vec![0; field.size() as usize]);
        (1..).zip(x).for_each(|(after, &x)| positions[x as usize] = after);
        Self {
            narrow,
            sums_of_bits: (0..parity * bits).flat_map(of_bit).collect(),
            sums_of_bytes: (bits == 8 && size == 256).then(|| {
                ByteMatrix::new([parity, checks], size, term, |symbol, entry| {
                    field.mul(code.embed(symbol), entry)
                })
            }),
            powers: (size <= 256).then(|| {
                ByteMatrix::new(
                    [checks + 1, x.len()],
                    size,
                    |j, at| field.pow(x[at], j as i64),
                    |a, b| field.mul(a, b),
                )
            }),
            splitter: Splitter::new(field),
            positions,
        }
    }

    /// As [`Alternant::find_errors`]. Only zeros may follow the packed `remainder`.
    pub fn find(
        &self,
        engine: Engine,
        code: &Alternant,
        remainder: &[u8],
        erasures: &[usize],
    ) -> Option<Vec<Correction>> {
        let field = code.field();
        let (sums, binary) =
            (self.power_sums(engine, code, remainder), self.narrow && erasures.is_empty());
        let mut sigma = locator(code, &sums, erasures, binary)?;
        let evaluator = (0..sigma.len() - 1).rev().map(|j| convolve(code, &sigma, &sums[..=j]));
        let omega: Vec<_> = if binary { Vec::new() } else { evaluator.collect() };
        sigma.reverse();
        let roots = self.roots(engine, &sigma)?;
        if binary {
            return Some(
                roots.into_iter().map(|position| Correction { position, value: 1 }).collect(),
            );
        }

        // Forney's formula. The derivative has the odd terms alone, and is a polynomial in x².
        let points: Vec<_> = roots.iter().map(|&at| code.locators()[at]).collect();
        let squares: Vec<_> = points.iter().map(|&x| field.mul(x, x)).collect();
        let odd: Vec<_> = sigma.iter().skip(1).step_by(2).copied().collect();
        let fractions = poly::evaluate_all(field, &omega, &points)
            .into_iter()
            .zip(poly::evaluate_all(field, &odd, &squares));
        let mut corrections = Vec::with_capacity(roots.len());
        for (position, (numerator, slope)) in roots.into_iter().zip(fractions) {
            let value =
                code.project(field.div(numerator, field.mul(code.multipliers()[position], slope)))?;
            corrections.extend((value != 0).then_some(Correction { position, value }));
        }
        Some(corrections)
    }

    fn power_sums(&self, engine: Engine, code: &Alternant, remainder: &[u8]) -> Vec<Factor> {
        let (field, checks) = (code.field(), code.checks());
        if let Some(sums) =
            self.sums_of_bytes.as_ref().and_then(|matrix| matrix.apply(engine, 0, remainder))
        {
            return sums.into_iter().map(|sum| field.factor(sum.into())).collect();
        }
        let mut sums = vec![0; if self.narrow { checks.div_ceil(2) } else { checks }];
        for (index, bytes) in remainder.chunks(8).enumerate() {
            let mut bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let last = 64 * index + 8 * bytes.len() - 1;
            while bits != 0 {
                let row =
                    &self.sums_of_bits[(last - bits.trailing_zeros() as usize) * sums.len()..];
                sums.iter_mut().zip(row).for_each(|(sum, term)| *sum ^= term);
                bits &= bits - 1;
            }
        }
        let mut all: Vec<Factor> = Vec::with_capacity(checks);
        for j in 0..checks {
            all.push(field.factor(match (self.narrow, j % 2) {
                (false, _) => sums[j],
                (true, 0) => sums[j / 2],
                (true, _) => field.times(all[j / 2], all[j / 2]),
            }));
        }
        all
    }

    /// The positions of the roots of a monic `sigma`, ascending, if it has all its roots there.
    fn roots(&self, engine: Engine, sigma: &[Element]) -> Option<Vec<usize>> {
        let degree = sigma.len() - 1;
        let at_all = |powers: &ByteMatrix| {
            powers.apply(engine, 0, &sigma.iter().map(|&term| term as u8).collect::<Vec<_>>())
        };
        if let Some(values) = self.powers.as_ref().filter(|_| degree > 2).and_then(at_all) {
            // Without a branch, which would be mispredicted at every root.
            let (mut roots, mut count) = (vec![0; degree + 1], 0);
            for (position, value) in values.into_iter().enumerate() {
                roots[count] = position;
                count += usize::from(value == 0);
            }
            roots.truncate(degree);
            return (count == degree).then_some(roots);
        }
        let position = |root: Element| (self.positions[root as usize] as usize).checked_sub(1);
        let mut roots =
            self.splitter.roots(sigma)?.into_iter().map(position).collect::<Option<Vec<_>>>()?;
        roots.sort_unstable();
        Some(roots)
    }
}

/// The coefficient of `locator` times the power sums, at the last of `sums`.
#[inline]
fn convolve(code: &Alternant, locator: &[Element], sums: &[Factor]) -> Element {
    let field = code.field();
    locator
        .iter()
        .zip(sums.iter().rev())
        .fold(0, |total, (&term, &sum)| total ^ field.scale(term, sum))
}

/// Berlekamp-Massey in place. Nothing as soon as the register is too long. For `binary` sums, every
/// second discrepancy is zero.
fn locator(
    code: &Alternant,
    sums: &[Factor],
    erasures: &[usize],
    binary: bool,
) -> Option<Vec<Element>> {
    let (field, erased) = (code.field(), erasures.len());
    let mut locator = Vec::with_capacity(sums.len() + 1);
    match erasures {
        [] => locator.push(1),
        _ => locator.extend(
            poly::from_roots(field, erasures.iter().map(|&at| code.locators()[at])).iter().rev(),
        ),
    }
    // The locator before its last growth, the inverse of its discrepancy, and the step after that.
    let (mut previous, mut before) =
        (Vec::with_capacity(sums.len() + 1), Vec::with_capacity(sums.len() + 1));
    previous.extend(locator.iter().map(|&term| field.factor(term)));
    let (mut inverse, mut since) = (field.factor(1), erased);
    for step in (erased..sums.len()).step_by(1 + usize::from(binary)) {
        let (discrepancy, length) = (convolve(code, &locator, &sums[..=step]), locator.len() - 1);
        if discrepancy == 0 {
            continue;
        }
        let grows = 2 * length <= step + erased;
        if grows {
            let length = step + 1 + erased - length;
            (2 * length <= sums.len() + erased).then_some(())?;
            before.clear();
            before.extend(locator.iter().map(|&term| field.factor(term)));
            locator.resize(length + 1, 0);
        }
        let scale = field.factor(field.scale(discrepancy, inverse));
        locator[step + 1 - since..]
            .iter_mut()
            .zip(&previous)
            .for_each(|(sum, &term)| *sum ^= field.times(scale, term));
        if grows {
            std::mem::swap(&mut previous, &mut before);
            (inverse, since) = (field.factor(field.inv(discrepancy)), step + 1);
        }
    }
    Some(locator)
}
