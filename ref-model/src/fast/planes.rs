//! The roots of a polynomial among the first powers of an element, hundreds of them at a time.
//!
//! The trace of c β^(j e) for e = 0, 1, .. is, for any c, a window of one of a few periodic sequences.
//! So the trace of a multiple of the polynomial at all e, which is a *plane*, is a sum of windows, and a
//! root is where m planes are zero. Tr(z²) = Tr(z), so the even powers j join the odd ones.
//!
//! Bit k of byte i of a window is for e = i + k · stride, so that no window needs a shift.

use super::Engine;
use super::vector::any_of_sums;
use crate::algebra::field::gcd;
use crate::{Element, Field};

/// A larger table would not stay in the cache.
const MOST_BYTES: usize = 1 << 20;
/// Factoring takes about as long, for each root, as so many bytes of each window.
const BYTES_A_ROOT: usize = 800;
/// The bytes of a window that are summed at a time, for short codes and for long ones.
const FEW: usize = 32;
const MANY: usize = 9 * FEW;

pub(super) struct Planes {
    field: Field,
    count: usize,
    stride: usize,
    /// The bits of an element whose sum is its trace.
    trace: Element,
    /// For j = 1, 3, 5, ..
    terms: Vec<Term>,
    /// The first two windows are all zeros and all ones.
    table: Vec<u8>,
}

/// The sequences of one power j, from α^c on for each c below `cosets`.
struct Term {
    start: usize,
    cosets: Divisor,
    period: Divisor,
    /// So many steps along a sequence multiply by α^cosets.
    steps: u64,
}

/// A number of up to 20 bits, and its reciprocal. Dividing by it would take longer than all the sums.
struct Divisor(usize, u64);

impl Divisor {
    fn new(divisor: usize) -> Self {
        Self(divisor, (1 << 63) / divisor as u64 + 1)
    }

    /// The quotient and the remainder of a number of up to 40 bits.
    fn divide(&self, number: u64) -> (u64, usize) {
        let quotient = ((u128::from(number) * u128::from(self.1)) >> 63) as u64;
        (quotient, (number - quotient * self.0 as u64) as usize)
    }
}

impl Planes {
    /// For the powers of `beta` below `count`, and polynomials up to `degree` as far as the table has room.
    pub fn new(field: &Field, beta: Element, count: usize, degree: usize) -> Self {
        let (order, bytes, bits) =
            (field.size() as usize - 1, count.div_ceil(8), 0..field.degree());
        let stride = bytes.next_multiple_of(if bytes > MANY - 2 * FEW { MANY } else { FEW });
        let trace = bits
            .clone()
            .map(|bit| field.sum(bits.clone().map(|i| field.pow(1 << bit, 1 << i))) << bit)
            .sum();
        let table = [vec![0; stride], vec![0xff; stride]].concat();
        let mut planes =
            Self { field: field.clone(), count, stride, trace, terms: Vec::new(), table };
        for ratio in field.powers(beta).take(degree + 1).skip(1).step_by(2) {
            let cosets = gcd(order, field.log(ratio).unwrap_or(0) as usize);
            let (period, start) = (order / cosets, planes.table.len());
            if start + cosets * (period + stride) > MOST_BYTES || stride >= BYTES_A_ROOT * degree {
                break;
            }
            let next = field.pow(field.primitive(), cosets as i64);
            let steps =
                field.powers(ratio).position(|power| power == next).expect("it has that order");
            planes.terms.push(Term {
                start,
                cosets: Divisor::new(cosets),
                period: Divisor::new(period),
                steps: steps as u64,
            });
            for first in field.powers(field.primitive()).take(cosets) {
                let bits = field
                    .powers(ratio)
                    .take(period)
                    .map(|power| planes.trace(field.mul(first, power)));
                let bits = bits.collect::<Vec<_>>().repeat(2 + 8 * stride / period);
                let byte = |at: usize| (0..8).fold(0, |byte, k| byte | bits[at + k * stride] << k);
                planes.table.extend((0..period + stride).map(byte));
            }
        }
        planes
    }

    fn trace(&self, element: Element) -> u8 {
        (element & self.trace).count_ones() as u8 & 1
    }

    /// Whether this is the quicker way for a polynomial of that `degree`.
    pub fn suits(&self, degree: usize) -> bool {
        degree <= 2 * self.terms.len() && self.stride < BYTES_A_ROOT * degree
    }

    /// The exponents at which `poly` is zero.
    pub fn roots(&self, engine: Engine, poly: &[Element]) -> Vec<usize> {
        let (windows, terms) = self.windows(poly);
        let mut roots = Vec::with_capacity(poly.len());
        let mut note = |first: usize, nonzero: &[u8]| {
            for (index, word) in nonzero.as_chunks().0.iter().enumerate() {
                let mut zeros = !u64::from_le_bytes(*word);
                while zeros != 0 {
                    let bit = zeros.trailing_zeros() as usize;
                    roots.push(first + 8 * index + bit / 8 + bit % 8 * self.stride);
                    zeros &= zeros - 1;
                }
            }
        };
        for first in (0..self.stride).step_by(if self.stride < MANY { FEW } else { MANY }) {
            match self.stride {
                ..MANY => {
                    note(first, &any_of_sums::<FEW>(engine, &self.table[first..], &windows, terms))
                }
                _ => {
                    note(first, &any_of_sums::<MANY>(engine, &self.table[first..], &windows, terms))
                }
            }
        }
        roots.retain(|&exponent| exponent < self.count);
        roots
    }

    /// Where the windows of each plane start, and how many it has. Plane b is the trace of α^b times `poly`.
    fn windows(&self, poly: &[Element]) -> (Vec<usize>, usize) {
        let (field, terms) = (&self.field, 1 + poly.len() / 2);
        let (planes, alpha) = (field.degree() as usize, field.factor(field.primitive()));
        let mut windows = vec![0; planes * terms];
        for (slot, term) in
            [None].into_iter().chain(self.terms.iter().map(Some)).take(terms).enumerate()
        {
            // The coefficient of an odd power in each plane, with the square roots of those of its doubles.
            let mut sums = [0; Element::BITS as usize];
            let powers = std::iter::successors(Some((2 * slot).saturating_sub(1)), |&j| {
                (j > 0).then_some(2 * j)
            });
            for (halvings, j) in powers.take_while(|&j| j < poly.len()).enumerate() {
                let [mut own, step] = [field.factor(poly[j]), alpha]
                    .map(|own| (0..halvings).fold(own, |own, _| field.halved(own)));
                for sum in sums[..planes].iter_mut().filter(|_| poly[j] != 0) {
                    *sum ^= field.element(own);
                    own = field.joined(own, step);
                }
            }
            for (window, &sum) in windows[slot..].iter_mut().step_by(terms).zip(&sums) {
                *window = match (term, field.log(sum)) {
                    (None, _) => usize::from(self.trace(sum)) * self.stride,
                    (_, None) => 0,
                    (Some(term), Some(log)) => {
                        let (turns, coset) = term.cosets.divide(log.into());
                        term.start
                            + coset * (term.period.0 + self.stride)
                            + term.period.divide(turns * term.steps).1
                    }
                };
            }
        }
        (windows, terms)
    }
}
