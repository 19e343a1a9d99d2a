//! The roots of a polynomial in characteristic 2, by Berlekamp's trace algorithm.
//!
//! Tr(b x) is zero for half of the field, so its common divisor with a polynomial has some of the roots.
//! Over a basis of values b any two roots part. The work does not depend on the length of the code.

use crate::algebra::field::Factor;
use crate::{Element, Field};

pub(super) struct Splitter {
    field: Field,
    /// For each u, a y other than zero with y² + y = u; zero if there is none.
    quadratic: Vec<Element>,
}

/// The constant term is first, and the last is not zero.
type Poly = Vec<Element>;

impl Splitter {
    pub fn new(field: &Field) -> Self {
        let mut quadratic = vec![0; field.size() as usize];
        (1..field.size()).for_each(|y| quadratic[(field.mul(y, y) ^ y) as usize] = y);
        Self { field: field.clone(), quadratic }
    }

    /// The roots of a monic `poly`, if it has as many different ones as its degree.
    pub fn roots(&self, poly: &[Element]) -> Option<Vec<Element>> {
        let (field, degree) = (&self.field, poly.len() - 1);
        let mut roots = Vec::with_capacity(degree);
        if degree <= 2 {
            return self.solve(poly, &mut roots).map(|()| roots);
        }
        let (conjugates, mut open) = (self.conjugates(poly)?, vec![poly.to_vec()]);
        for bit in 0..field.degree() {
            let (mut trace, mut scale) = (vec![0; degree], field.factor(1 << bit));
            for conjugate in conjugates.chunks(degree) {
                self.add_times(&mut trace, scale, conjugate);
                scale = field.squared(scale);
            }
            for mut whole in std::mem::take(&mut open) {
                let part = self.common_divisor(trace.clone(), whole.clone());
                if part.len() == 1 || part.len() == whole.len() {
                    open.push(whole);
                    continue;
                }
                self.divide(&mut whole, &part);
                whole.drain(..part.len() - 1);
                for own in [part, whole] {
                    if own.len() > 3 { open.push(own) } else { self.solve(&own, &mut roots)? }
                }
            }
            if open.is_empty() {
                break;
            }
        }
        Some(roots)
    }

    /// Adds the roots of a polynomial of a degree up to two.
    fn solve(&self, poly: &[Element], roots: &mut Vec<Element>) -> Option<()> {
        let field = &self.field;
        match *poly {
            [c, a] => roots.push(field.div(c, a)),
            [c, b, a] => {
                // With x = y b / a it is y² + y = a c / b².
                let y = self.quadratic[field.div(field.mul(a, c), field.mul(b, b)) as usize];
                (b != 0 && y != 0).then_some(())?;
                roots.extend([y, y ^ 1].map(|y| field.mul(y, field.div(b, a))));
            }
            _ => {}
        }
        Some(())
    }

    #[inline]
    fn add_times(&self, sum: &mut [Element], scale: Factor, terms: &[Factor]) {
        sum.iter_mut().zip(terms).for_each(|(sum, &term)| *sum ^= self.field.times(scale, term));
    }

    /// x^(2^i) modulo `poly` for i below m, one after the other. Nothing unless the next is x again, which
    /// is when `poly` is a product of different linear factors.
    fn conjugates(&self, poly: &[Element]) -> Option<Vec<Factor>> {
        let (field, degree) = (&self.field, poly.len() - 1);
        let factors = |own: &[Element], all: &mut Vec<Factor>| {
            all.extend(own.iter().map(|&term| field.factor(term)))
        };
        // The even powers of x from the degree on.
        let (mut low, mut even) =
            (Vec::with_capacity(degree), Vec::with_capacity(degree * degree / 2));
        let mut power = poly[..degree].to_vec();
        factors(&power, &mut low);
        for exponent in degree..2 * degree - 1 {
            if exponent % 2 == 0 {
                factors(&power, &mut even);
            }
            let top = field.factor(power[degree - 1]);
            power.copy_within(..degree - 1, 1);
            power[0] = 0;
            self.add_times(&mut power, top, &low);
        }

        let mut all = Vec::with_capacity(degree * field.degree() as usize);
        power.fill(0);
        power[1] = 1;
        for _ in 0..field.degree() {
            factors(&power, &mut all);
            let (small, large) = all[all.len() - degree..].split_at(degree.div_ceil(2));
            power.fill(0);
            power
                .iter_mut()
                .step_by(2)
                .zip(small)
                .for_each(|(square, &term)| *square = field.times(term, term));
            for (&term, row) in large.iter().zip(even.chunks_exact(degree)) {
                self.add_times(&mut power, field.squared(term), row);
            }
        }
        power.iter().enumerate().all(|(i, &term)| term == Element::from(i == 1)).then_some(all)
    }

    /// Leaves the remainder in the low terms of `poly`, and the quotient in the others.
    fn divide(&self, poly: &mut [Element], divisor: &[Element]) {
        let (field, degree) = (&self.field, divisor.len() - 1);
        let inverse = field.factor(field.inv(divisor[degree]));
        for top in (degree..poly.len()).rev() {
            poly[top] = field.scale(poly[top], inverse);
            let digit = field.factor(poly[top]);
            poly[top - degree..top]
                .iter_mut()
                .zip(divisor)
                .for_each(|(sum, &term)| *sum ^= field.scale(term, digit));
        }
    }

    fn common_divisor(&self, mut a: Vec<Element>, mut b: Poly) -> Poly {
        while !b.is_empty() {
            self.divide(&mut a, &b);
            a.truncate(b.len() - 1);
            a.truncate(a.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1));
            std::mem::swap(&mut a, &mut b);
        }
        a
    }
}
