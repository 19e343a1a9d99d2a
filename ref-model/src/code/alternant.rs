//! The locators, multipliers and checks that every decodable code comes down to.

use std::fmt;

use crate::algebra::alphabet::Alphabet;
use crate::algebra::matrix::{self, Matrix};
use crate::{Element, Field, Symbol};

/// The words c with Σ c_i y_i x_i^j = 0 for j = 0 .. r-1, and the steps of their decoder.
///
/// Its check matrix is H = C·X·Y, with X the powers of the locators x_i, Y the diagonal of the
/// multipliers y_i, and C an invertible [`transform`](Self::transform). The steps take their input
/// on trust and may panic on a symbol or position that the code does not have;
/// [`Code::decode`](crate::Code::decode) and [`decode_syndromes`](Self::decode_syndromes) check
/// theirs.
#[derive(Clone)]
pub struct Alternant {
    alphabet: Alphabet,
    locators: Vec<Element>,
    multipliers: Vec<Element>,
    checks: usize,
    /// C and its inverse.
    transform: Option<(Matrix, Matrix)>,
}

impl Alternant {
    /// The locators must be distinct and outnumber the checks, and no multiplier may be zero.
    pub(crate) fn new(
        alphabet: Alphabet,
        locators: Vec<Element>,
        multipliers: Vec<Element>,
        checks: usize,
    ) -> Self {
        Self { alphabet, locators, multipliers, checks, transform: None }
    }

    /// Sets the square matrix C, unless it is singular.
    pub(crate) fn with_transform(self, transform: Matrix) -> Option<Self> {
        let inverse = matrix::inverse(self.field(), &transform)?;
        Some(Self { transform: Some((transform, inverse)), ..self })
    }

    /// The code with an overall parity symbol, if y = x: the checks Σ c_i x_i^j for j = 1 .. r gain
    /// j = 0, in which alone the new position, with locator zero, takes part.
    pub fn extended(&self) -> Option<Self> {
        if self.multipliers != self.locators {
            return None;
        }
        let bordered = |matrix: &Matrix| {
            let first = (0..=self.checks).map(|j| Element::from(j == 0)).collect();
            let rest = matrix.iter().map(|row| [&[0], &row[..]].concat());
            std::iter::once(first).chain(rest).collect()
        };
        Some(Self {
            alphabet: self.alphabet.clone(),
            locators: [&self.locators[..], &[0]].concat(),
            multipliers: vec![1; self.locators.len() + 1],
            checks: self.checks + 1,
            transform: self.transform.as_ref().map(|(c, inverse)| (bordered(c), bordered(inverse))),
        })
    }

    /// The checks that are left on the other positions, where those in `punctured` are not sent.
    ///
    /// Each multiplier gains the value of the erasure polynomial Π (x - x_p) at its locator, and each
    /// position costs a check. Over a subfield, words can pass these checks that are no codewords.
    pub fn punctured(&self, punctured: &[usize]) -> Self {
        if punctured.is_empty() {
            return self.clone();
        }
        let field = self.field();
        let column = |i: usize| {
            let factors = punctured.iter().map(|&p| field.sub(self.locators[i], self.locators[p]));
            (self.locators[i], factors.fold(self.multipliers[i], |y, factor| field.mul(y, factor)))
        };
        let sent = (0..self.locators.len()).filter(|i| !punctured.contains(i));
        let (locators, multipliers) = sent.map(column).unzip();
        Self::new(self.alphabet.clone(), locators, multipliers, self.checks - punctured.len())
    }

    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The field that the decoder computes in. For a Helgert code it is the small field.
    #[inline]
    pub fn field(&self) -> &Field {
        self.alphabet.field()
    }

    /// The locator x_i of each position.
    pub fn locators(&self) -> &[Element] {
        &self.locators
    }

    /// The multiplier y_i of each position.
    pub fn multipliers(&self) -> &[Element] {
        &self.multipliers
    }

    /// The number r of checks. A binary Goppa code has those of its squared polynomial.
    pub fn checks(&self) -> usize {
        self.checks
    }

    /// The rows of C, unless the description gave none.
    pub fn transform(&self) -> Option<&[Vec<Element>]> {
        self.transform.as_ref().map(|(transform, _)| &transform[..])
    }

    /// The rows of C⁻¹, which turns syndromes into power sums.
    pub fn inverse_transform(&self) -> Option<&[Vec<Element>]> {
        self.transform.as_ref().map(|(_, inverse)| &inverse[..])
    }

    /// The element that a symbol stands for. The map is linear over the prime field. Digit i of a
    /// symbol from a proper subfield GF(q) is the coefficient of b^i, where
    /// b = primitive^((size-1)/(q-1)).
    #[inline]
    pub fn embed(&self, symbol: Symbol) -> Element {
        self.alphabet.embed(symbol)
    }

    /// The symbol that stands for an element, if the element lies in the alphabet.
    #[inline]
    pub fn project(&self, element: Element) -> Option<Symbol> {
        self.alphabet.project(element)
    }

    /// S_j = Σ word_i y_i x_i^j for j = 0 .. r-1, with 0^0 = 1.
    pub fn power_sums(&self, word: &[Symbol]) -> Vec<Element> {
        self.power_sums_from(0, word)
    }

    /// The power sums of the word that has `symbols` from position `start` on, and zeros elsewhere.
    pub(crate) fn power_sums_from(&self, start: usize, symbols: &[Symbol]) -> Vec<Element> {
        let field = self.field();
        let mut terms: Vec<_> = (start..)
            .zip(symbols)
            .filter(|&(_, &symbol)| symbol != 0)
            .map(|(i, &symbol)| {
                (field.mul(self.embed(symbol), self.multipliers[i]), field.factor(self.locators[i]))
            })
            .collect();
        let next_sum = |_| {
            field.sum(
                terms.iter_mut().map(|(term, x)| std::mem::replace(term, field.scale(*term, *x))),
            )
        };
        (0..self.checks).map(next_sum).collect()
    }

    /// H·word: the power sums, times C if there is a transform.
    pub fn syndromes(&self, word: &[Symbol]) -> Vec<Element> {
        let sums = self.power_sums(word);
        match self.transform() {
            Some(transform) => matrix::apply(self.field(), transform, &sums),
            None => sums,
        }
    }
}

/// Shows sizes only: the locators and multipliers may be a secret key.
impl fmt::Debug for Alternant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Alternant")
            .field("field", self.field())
            .field("length", &self.locators.len())
            .field("checks", &self.checks)
            .finish_non_exhaustive()
    }
}
