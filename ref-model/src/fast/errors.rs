//! The errors of a word, from its remainder modulo the generator.

use std::sync::OnceLock;

use super::Engine;
use super::factor::Splitter;
use super::matrix::ByteMatrix;
use super::planes::Planes;
use crate::algebra::field::Factor;
use crate::algebra::poly;
use crate::{Alternant, Correction, Element};

pub(super) struct Finder {
    /// Binary with y = x: every second power sum is a square, and every error is 1.
    narrow: bool,
    /// For each eight of the power sums that are no squares: those of each value of each nibble of the
    /// packed remainder.
    sums_of_nibbles: Vec<Vec<[[Element; 8]; 16]>>,
    /// For symbols of a byte, the power sums of each symbol of the remainder.
    sums_of_bytes: Option<ByteMatrix>,
    /// For a field of up to 256 elements, the powers of the locators.
    powers: Option<ByteMatrix>,
    planes: OnceLock<Planes>,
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
        let exponents: Vec<_> = (0..checks).step_by(1 + usize::from(narrow)).collect();
        let of_nibble = |exponents: &[usize], nibble: usize| {
            let mut sums = [[0; 8]; 16];
            for (place, bit) in
                (4 * nibble..4 * nibble + 4).rev().enumerate().filter(|own| own.1 < parity * bits)
            {
                let symbol = code.embed(1 << (bits - 1 - bit % bits));
                for (lane, &j) in exponents.iter().enumerate() {
                    let own = field.mul(symbol, term(bit / bits, j));
                    (0..16)
                        .filter(|value| value >> place & 1 == 1)
                        .for_each(|value| sums[value][lane] ^= own);
                }
            }
            sums
        };
        let nibbles = 2 * (parity * bits).div_ceil(8);
        let (size, mut positions) = (field.size(), vec![0; field.size() as usize]);
        (1..).zip(x).for_each(|(after, &x)| positions[x as usize] = after);
        Self {
            narrow,
            sums_of_nibbles: exponents
                .chunks(8)
                .map(|own| (0..nibbles).map(|at| of_nibble(own, at)).collect())
                .collect(),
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
            planes: OnceLock::new(),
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
        let roots = self.roots(engine, code, &sigma)?;
        if binary {
            return Some(
                roots.into_iter().map(|position| Correction { position, value: 1 }).collect(),
            );
        }

        // Forney's formula. The derivative has the odd terms alone.
        sigma.iter_mut().step_by(2).for_each(|term| *term = 0);
        let at_roots = |poly: &[Element]| match self.everywhere(engine, poly) {
            Some(values) => roots.iter().map(|&at| values[at].into()).collect(),
            None => poly::evaluate_all(
                field,
                poly,
                &roots.iter().map(|&at| code.locators()[at]).collect::<Vec<_>>(),
            ),
        };
        let fractions = at_roots(&omega).into_iter().zip(at_roots(&sigma[1..]));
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
        let mut all = Vec::with_capacity(checks + 16);
        for tables in &self.sums_of_nibbles {
            let mut sums = [0; 8];
            for (&byte, [high, low]) in remainder.iter().zip(tables.as_chunks().0) {
                let (high, low) = (&high[usize::from(byte >> 4)], &low[usize::from(byte & 15)]);
                sums = std::array::from_fn(|lane| sums[lane] ^ high[lane] ^ low[lane]);
            }
            for sum in sums {
                all.push(field.factor(sum));
                if self.narrow {
                    all.push(field.squared(all[all.len() / 2]));
                }
            }
        }
        all.truncate(checks);
        all
    }

    /// The values of `poly` at all locators, where shuffles give them, and if it has so many terms that
    /// they are worth it.
    fn everywhere(&self, engine: Engine, poly: &[Element]) -> Option<Vec<u8>> {
        let powers =
            self.powers.as_ref().filter(|_| poly.len() > 3 && engine > Engine::Portable)?;
        powers.apply(engine, 0, &poly.iter().map(|&term| term as u8).collect::<Vec<_>>())
    }

    /// The positions of the roots of a monic `sigma`, ascending, if it has all its roots there.
    fn roots(&self, engine: Engine, code: &Alternant, sigma: &[Element]) -> Option<Vec<usize>> {
        let (degree, x) = (sigma.len() - 1, code.locators());
        if let Some(values) = self.everywhere(engine, sigma) {
            let roots = zeros(values, degree);
            return (roots.len() == degree).then_some(roots);
        }
        // Position i of n has the locator β^(n-1-i). Two roots have a closed form.
        let make = || Planes::new(code.field(), x[x.len() - 2], x.len(), code.checks() / 2);
        let planes = (degree > 2).then(|| self.planes.get_or_init(make));
        let mut roots: Vec<_> = match planes.filter(|planes| planes.suits(degree)) {
            Some(planes) => planes
                .roots(engine, sigma)
                .into_iter()
                .map(|exponent| x.len() - 1 - exponent)
                .collect(),
            None => {
                let position =
                    |root: Element| (self.positions[root as usize] as usize).checked_sub(1);
                self.splitter.roots(sigma)?.into_iter().map(position).collect::<Option<_>>()?
            }
        };
        roots.sort_unstable();
        (roots.len() == degree).then_some(roots)
    }
}

/// Where `values` are zero, which is about `count` times. They are gathered as bits, without a branch.
fn zeros(mut values: Vec<u8>, count: usize) -> Vec<usize> {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    values.resize(values.len().next_multiple_of(64), 1);
    let mut places = Vec::with_capacity(count);
    for (index, words) in values.as_chunks().0.chunks(8).enumerate() {
        let mut bits = words.iter().rev().fold(0, |bits, &word| {
            let word = u64::from_le_bytes(word);
            // The top bit of each byte that is zero, and then those eight side by side.
            let tops = !(((word & LOW) + LOW) | word | LOW);
            bits << 8 | (tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        });
        while bits != 0 {
            places.push(64 * index + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
    places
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
