//! Finite fields GF(p^m), by tables of logarithms.

mod ring;

use std::fmt;
use std::sync::Arc;

use crate::{Element, Error, Result, limits};
use ring::Ring;
pub(crate) use ring::{poly_text, prime_factors};

/// The field GF(p^m): polynomials over GF(p) modulo an irreducible polynomial of degree m.
///
/// Clones share their tables. Operands must be below [`size`](Self::size); others may panic.
///
/// ```
/// use alternant_ref_model::Field;
///
/// let aes = Field::new(2, 8, 0x11b)?;
/// assert_eq!(aes.mul(0x57, 0x83), 0xc1);
/// assert_eq!(aes.primitive(), 3); // x has order 51 in this field
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone)]
pub struct Field {
    p: u32,
    m: u32,
    poly: u64,
    x: Element,
    /// `log[0]` is twice the group order, so that a product with zero reads a zero of `exp`.
    log: Arc<[u32]>,
    /// Two periods of powers of the primitive element, then zeros.
    exp: Arc<[Element]>,
}

/// An element made ready for many products: its entry in the table of logarithms.
#[derive(Clone, Copy)]
pub(crate) struct Factor(u32);

impl Field {
    /// The field with this polynomial, whose digit i in base p is the coefficient of x^i. It must
    /// be monic and irreducible, and need not be primitive.
    pub fn new(p: u32, m: u32, poly: u64) -> Result<Self> {
        let size = Self::checked_size(p, m)?;
        let text = || poly_text(p, poly);
        if poly / u64::from(size) != 1 {
            let problem = format!("{} is not a monic polynomial of degree {m}", text());
            return Err(Error::Field(problem));
        }
        let ring = Ring::new(p, m, poly);
        if let Some(factor) = ring.factor() {
            return Err(Error::Field(format!(
                "{} is reducible (it has the factor {}); an irreducible one is {}",
                text(),
                poly_text(p, factor),
                poly_text(p, ring::default_poly(p, m)),
            )));
        }
        let primitive = std::iter::once(ring.x())
            .chain(1..u64::from(size))
            .find(|&a| ring.is_primitive(a))
            .expect("every finite field has a primitive element");

        let order = size as usize - 1;
        let mut log = vec![2 * order as u32; size as usize];
        let mut exp: Arc<[Element]> = std::iter::repeat_n(0, 4 * order + 1).collect();
        let powers = Arc::make_mut(&mut exp);
        let mut power = 1;
        for (i, entry) in powers[..order].iter_mut().enumerate() {
            log[power as usize] = i as u32;
            *entry = power as Element;
            power = ring.mul(power, primitive);
        }
        powers.copy_within(..order, order);
        let (x, log) = (ring.x() as Element, log.into());
        Ok(Self { p, m, poly, x, log, exp })
    }

    /// The field with the default polynomial, which is primitive: MATLAB's for p = 2, x - g with
    /// the least primitive root g for m = 1, and otherwise the least one.
    pub fn with_default_poly(p: u32, m: u32) -> Result<Self> {
        Self::checked_size(p, m)?;
        Self::new(p, m, ring::default_poly(p, m))
    }

    /// p^m, if there is such a field within the limit.
    pub(crate) fn checked_size(p: u32, m: u32) -> Result<u32> {
        if prime_factors(p.into()).next() != Some(p.into()) {
            return Err(Error::Field(format!("the characteristic {p} is not a prime")));
        }
        match p.checked_pow(m) {
            Some(size @ 2..=limits::FIELD_SIZE) => Ok(size),
            _ => Err(Error::Field(format!(
                "GF({p}^{m}) is out of range: a field has from 2 to {} elements",
                limits::FIELD_SIZE
            ))),
        }
    }

    /// The prime p.
    #[inline]
    pub fn characteristic(&self) -> u32 {
        self.p
    }

    /// The degree m over GF(p).
    #[inline]
    pub fn degree(&self) -> u32 {
        self.m
    }

    /// The number of elements, p^m.
    #[inline]
    pub fn size(&self) -> u32 {
        self.log.len() as u32
    }

    /// The field's polynomial, with its leading term.
    #[inline]
    pub fn poly(&self) -> u64 {
        self.poly
    }

    /// The field's polynomial as text, such as `x^4 + x + 1`.
    pub fn poly_text(&self) -> String {
        poly_text(self.p, self.poly)
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: Element, b: Element) -> Element {
        if self.p == 2 { a ^ b } else { self.add_scaled(a, b, 1) }
    }

    /// a - b.
    #[inline]
    pub fn sub(&self, a: Element, b: Element) -> Element {
        if self.p == 2 { a ^ b } else { self.add_scaled(a, b, self.p - 1) }
    }

    /// a + scale·b in odd characteristic, kept out of the loops that characteristic 2 runs.
    #[cold]
    fn add_scaled(&self, a: Element, b: Element, scale: u32) -> Element {
        if self.m == 1 {
            return ((u64::from(a) + u64::from(b) * u64::from(scale)) % u64::from(self.p))
                as Element;
        }
        let term = self.mul(b, scale);
        if a == 0 {
            return term;
        }
        // a + term = a · (term/a + 1), and adding 1 changes the lowest digit only.
        let ratio = self.div(term, a);
        self.mul(a, ratio - ratio % self.p + (ratio + 1) % self.p)
    }

    /// -a.
    #[inline]
    pub fn neg(&self, a: Element) -> Element {
        self.sub(0, a)
    }

    /// a · b.
    #[inline]
    pub fn mul(&self, a: Element, b: Element) -> Element {
        self.scale(a, self.factor(b))
    }

    #[inline]
    pub(crate) fn factor(&self, a: Element) -> Factor {
        Factor(self.log[a as usize])
    }

    /// a · factor.
    #[inline]
    pub(crate) fn scale(&self, a: Element, factor: Factor) -> Element {
        self.exp[(self.log[a as usize] + factor.0) as usize]
    }

    #[inline]
    pub(crate) fn element(&self, a: Factor) -> Element {
        self.exp[a.0 as usize]
    }

    /// The product of two factors that are not zero, as a factor.
    #[inline]
    pub(crate) fn joined(&self, a: Factor, b: Factor) -> Factor {
        Factor((a.0 + b.0).min((a.0 + b.0).wrapping_sub(self.size() - 1)))
    }

    #[inline]
    pub(crate) fn squared(&self, a: Factor) -> Factor {
        Factor(self.joined(a, a).0.min(self.log[0]))
    }

    /// The square root of a factor that is not zero, in characteristic 2.
    #[inline]
    pub(crate) fn halved(&self, a: Factor) -> Factor {
        Factor((a.0 + a.0 % 2 * (self.size() - 1)) / 2)
    }

    /// The product of two factors.
    #[inline]
    pub(crate) fn times(&self, a: Factor, b: Factor) -> Element {
        self.exp[(a.0 + b.0) as usize]
    }

    /// a / b, and 0 for b = 0.
    #[inline]
    pub fn div(&self, a: Element, b: Element) -> Element {
        self.mul(a, self.inv(b))
    }

    /// 1 / a, and 0 for a = 0.
    #[inline]
    pub fn inv(&self, a: Element) -> Element {
        self.log(a).map_or(0, |log| self.exp[(self.size() - 1 - log) as usize])
    }

    /// a^e for any integer e, with 0^0 = 1 and every other power of 0 equal to 0.
    pub fn pow(&self, a: Element, e: i64) -> Element {
        let order = i64::from(self.size() - 1);
        match self.log(a) {
            Some(log) => self.exp[(e.rem_euclid(order) * i64::from(log) % order) as usize],
            None => Element::from(e == 0),
        }
    }

    /// A generator of the multiplicative group: x if the polynomial is primitive, else the least.
    pub fn primitive(&self) -> Element {
        self.exp[1]
    }

    /// The logarithm to the base [`primitive`](Self::primitive); zero has none.
    #[inline]
    pub fn log(&self, a: Element) -> Option<u32> {
        (a != 0).then(|| self.log[a as usize])
    }

    /// The residue of x, which descriptions call `a`.
    pub(crate) fn x(&self) -> Element {
        self.x
    }

    /// The multiplicative order of `a`, and 0 for a = 0.
    pub(crate) fn order(&self, a: Element) -> usize {
        let group = self.size() as usize - 1;
        self.log(a).map_or(0, |log| group / gcd(group, log as usize))
    }

    /// The element of this order, which must divide size - 1, with the least logarithm.
    pub(crate) fn root_of_unity(&self, order: u32) -> Element {
        self.exp[((self.size() - 1) / order) as usize]
    }

    /// 1, a, a², ..
    pub(crate) fn powers(&self, a: Element) -> impl Iterator<Item = Element> {
        std::iter::successors(Some(1), move |&power| Some(self.mul(power, a)))
    }

    /// Every element: 0, then the powers of the primitive element.
    pub(crate) fn elements(&self) -> impl Iterator<Item = Element> {
        let nonzero = &self.exp[..self.size() as usize - 1];
        std::iter::once(0).chain(nonzero.iter().copied())
    }

    pub(crate) fn sum(&self, terms: impl IntoIterator<Item = Element>) -> Element {
        terms.into_iter().fold(0, |sum, term| self.add(sum, term))
    }

    pub(crate) fn product(&self, factors: impl IntoIterator<Item = Element>) -> Element {
        factors.into_iter().fold(1, |product, factor| self.mul(product, factor))
    }

    /// Σ a_i b_i, as far as the shorter one reaches.
    pub(crate) fn dot<'a>(
        &self,
        a: &[Element],
        b: impl IntoIterator<Item = &'a Element>,
    ) -> Element {
        self.sum(a.iter().zip(b).map(|(&a, &b)| self.mul(a, b)))
    }

    /// target += scale · source, entry by entry.
    pub(crate) fn add_multiple(&self, target: &mut [Element], scale: Element, source: &[Element]) {
        if scale != 0 {
            let factor = self.factor(scale);
            for (entry, &term) in target.iter_mut().zip(source) {
                *entry = self.add(*entry, self.scale(term, factor));
            }
        }
    }
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        (self.p, self.poly) == (other.p, other.poly)
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.m {
            1 => write!(f, "GF({})", self.p),
            m => write!(f, "GF({}^{m})", self.p),
        }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} modulo {}", self.poly_text())
    }
}
