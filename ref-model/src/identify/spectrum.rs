//! The values of a word at every element of GF(2^m), by an additive Fourier transform.

use crate::algebra::field::Factor;
use crate::{Element, Field};

/// The transform of Lin, Chung and Han, for words of up to 2^l symbols.
///
/// The elements below 2^i are a subspace, so the polynomial s_i that vanishes on them is linear
/// and has only i + 1 terms. Dividing by s_(l-1), .., s_0 writes a word in products of these, once
/// for all elements. Each s_i is constant on a coset of its subspace, so that one product then
/// splits two coefficients between two cosets.
pub(super) struct Transform<'a> {
    field: &'a Field,
    levels: Vec<Level>,
}

struct Level {
    /// The coefficients of x, x², x⁴, .. in s_i, without the leading one.
    terms: Vec<Factor>,
    /// s_i(2^i).
    norm: Factor,
    /// s_i / s_i(2^i) at the multiples of 2^(i+1).
    twiddles: Vec<Factor>,
}

impl<'a> Transform<'a> {
    pub(super) fn new(field: &'a Field, length: usize) -> Self {
        let level = |(i, vanishing): (usize, &Vec<Element>)| {
            let norm = linear_value(field, vanishing, 1 << i);
            let mut twiddles = vec![0];
            for bit in i + 1..field.degree() as usize {
                let value = field.div(linear_value(field, vanishing, 1 << bit), norm);
                let count = twiddles.len();
                twiddles.extend_from_within(..);
                twiddles[count..].iter_mut().for_each(|twiddle| *twiddle ^= value);
            }
            let factors = |of: &[Element]| of.iter().map(|&c| field.factor(c)).collect();
            let (terms, twiddles) = (factors(&vanishing[..i]), factors(&twiddles));
            Level { terms, norm: field.factor(norm), twiddles }
        };
        let depth = length.next_power_of_two().ilog2() as usize;
        let levels =
            subspace_polynomials(field).iter().enumerate().take(depth).map(level).collect();
        Self { field, levels }
    }

    /// The work of one spectrum: 2^l · l² / 4 products to divide, and 2^m · l / 2 to split.
    pub(super) fn work(m: usize, length: usize) -> f64 {
        let (l, size) = (f64::from(length.next_power_of_two().ilog2()), f64::from(1 << m));
        length as f64 * l * (l / 3.0 + 2.0) + size * (0.7 * l + 3.0)
    }

    /// Entry j is the word's value at the j-th power of the primitive element. The word's last
    /// symbol is the constant term.
    pub(super) fn spectrum(&self, word: &[Element]) -> Vec<Element> {
        let field = self.field;
        let size = field.size() as usize;
        let mut values = vec![0; 1 << self.levels.len()];
        for (power, &symbol) in (0..size - 1).cycle().zip(word.iter().rev()) {
            values[power] ^= symbol;
        }
        for (i, level) in self.levels.iter().enumerate().rev() {
            values.chunks_exact_mut(2 << i).for_each(|poly| level.divide(field, poly));
        }
        let mut values = values.repeat(size / values.len());
        for (i, level) in self.levels.iter().enumerate().rev() {
            for (poly, &twiddle) in values.chunks_exact_mut(2 << i).zip(&level.twiddles) {
                let (remainder, quotient) = poly.split_at_mut(1 << i);
                for (low, high) in remainder.iter_mut().zip(quotient) {
                    *low ^= field.scale(*high, twiddle);
                    *high ^= *low;
                }
            }
        }
        field.elements().skip(1).map(|element| values[element as usize]).collect()
    }
}

impl Level {
    /// Leaves the remainder by s_i / s_i(2^i) in the lower half, and the quotient in the upper.
    fn divide(&self, field: &Field, poly: &mut [Element]) {
        let half = poly.len() / 2;
        for shift in (0..half).rev() {
            let digit = poly[half + shift];
            if digit != 0 {
                for (j, &term) in self.terms.iter().enumerate() {
                    poly[shift + (1 << j)] ^= field.scale(digit, term);
                }
                poly[half + shift] = field.scale(digit, self.norm);
            }
        }
    }
}

/// s_0 .. s_(m-1), each as its coefficients of x, x², x⁴, ..: s_(i+1) = s_i² + s_i(2^i) · s_i.
fn subspace_polynomials(field: &Field) -> Vec<Vec<Element>> {
    let next = |poly: &Vec<Element>| {
        let mut next: Vec<Element> = [0].iter().chain(poly).map(|&c| field.mul(c, c)).collect();
        field.add_multiple(&mut next, linear_value(field, poly, 1 << (poly.len() - 1)), poly);
        Some(next)
    };
    std::iter::successors(Some(vec![1]), next).take(field.degree() as usize).collect()
}

fn linear_value(field: &Field, poly: &[Element], x: Element) -> Element {
    let squares = std::iter::successors(Some(x), |&power| Some(field.mul(power, power)));
    field.sum(poly.iter().zip(squares).map(|(&c, power)| field.mul(c, power)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly;

    #[test]
    fn it_agrees_with_horner() {
        for (m, poly, length) in [(2, 7, 3), (6, 0x43, 70), (8, 0x11b, 40), (9, 0x211, 511)] {
            let field = Field::new(2, m, poly).unwrap();
            let word: Vec<Element> = (0..length).map(|i| (i * i * 7 + 3) % field.size()).collect();
            let low_first: Vec<Element> = word.iter().rev().copied().collect();
            let points: Vec<Element> = field.elements().skip(1).collect();
            let spectrum = Transform::new(&field, word.len()).spectrum(&word);
            assert_eq!(spectrum, poly::evaluate_all(&field, &low_first, &points));
        }
    }
}
