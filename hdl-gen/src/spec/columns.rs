//! The structure in a code's locators and multipliers that makes its decoder cheaper.

use std::ops::Range;
use std::sync::Arc;

use alternant_ref_model::Element;

use crate::gf::Gf;

/// The check matrix as the decoder sees it, and how many of its columns pass in a clock.
#[derive(Clone)]
pub(crate) struct Columns {
    pub gf: Gf,
    /// Columns a beat, and beats a word.
    pub lanes: usize,
    pub beats: usize,
    /// The interleaved words that take turns in these lanes, a beat each.
    pub channels: usize,
    /// The datapaths like this one that run side by side, for the other lanes of a beat.
    pub groups: usize,
    /// Words may end in any beat.
    pub uneven: bool,
    /// The beats of a word of the shortest code that has this datapath, unless they are `uneven`.
    pub shortest: usize,
    /// All those codes have a position for each column.
    pub filled: bool,
    /// All words have the same number of beats.
    pub one_length: bool,
    /// The stages are units of their own. Their ports hold plain, unscaled elements of the code's field.
    pub standalone: bool,
    /// The lane from which the constants of the other lanes are measured. Small powers of x are sparse
    /// matrices on both sides of x^0, so the middle lane halves their exponents.
    pub reference_lane: i64,
    pub locators: Arc<[Element]>,
    pub multipliers: Arc<[Element]>,
    pub checks: usize,
    /// Each locator is the one before times this, so constant multipliers can replace a table.
    pub locator_ratio: Option<Element>,
    /// The same for the multipliers. Only set where the locators have a ratio.
    pub multiplier_ratio: Option<Element>,
    /// A position may have the locator zero.
    pub zero_locator: bool,
    /// The last position has no column: it makes all symbols sum to zero.
    pub parity_symbol: bool,
    /// The elements that the bits of a symbol stand for.
    pub symbol_basis: Vec<Element>,
    pub values: Values,
    /// The locator polynomial has roots at erased positions too, where the error may be zero.
    pub erasures: bool,
    /// A narrow-sense binary BCH code, whose even syndromes are squares of earlier ones.
    pub odd_syndromes: bool,
}

/// What it takes to know the value of an error once its position is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Values {
    /// Nothing: in this binary code every value is 1.
    One,
    /// The code is binary, but the value has to be checked to be a bit.
    Bit,
    /// A division.
    Symbol,
}

impl Columns {
    /// The bits of a symbol.
    pub fn width(&self) -> usize {
        self.symbol_basis.len()
    }

    /// Whether a symbol is its own element, with no change of basis.
    pub fn symbols_are_elements(&self) -> bool {
        self.symbol_basis.iter().copied().eq((0..self.gf.bits).map(|bit| 1 << bit))
    }

    /// The highest degree of a locator polynomial.
    pub fn degree(&self) -> usize {
        if self.erasures { self.checks } else { (self.checks / 2).max(1) }
    }

    /// Whether a beat, or the terms of the search, can be summed in a [mesh](Gf::evaluate). That needs
    /// symbols from the whole field, and geometric columns whose locator ratio lies in no subfield.
    pub fn fit_a_mesh(&self) -> bool {
        let ratio = self.multiplier_ratio.and(self.locator_ratio);
        self.width() == self.gf.bits
            && self.lanes > 1
            && ratio.is_some_and(|x| self.gf.generates(x))
    }

    /// The entries of a GF(2) matrix between a beat of symbols and an element for each check.
    pub fn matrix_entries(&self) -> usize {
        self.lanes * self.width() * self.computed_syndromes().len() * self.gf.bits
    }

    /// The Chien search may divide all its terms by one power of its ratio `x`, the centre. Returns the
    /// centre at which the ratios of the terms `cost` least, and that cost. The locator polynomial has
    /// this `degree`, and there may be an `evaluator` too.
    pub fn cheapest_centre(
        &self,
        x: Element,
        (degree, evaluator): (usize, bool),
        cost: impl Fn(Element) -> usize,
    ) -> (i64, usize) {
        let (gf, centres) = (&self.gf, self.centres(degree as i64));
        let lowest = 1 - centres.end;
        // The cost of all ratios x^e / y below each exponent e.
        let running = |y: Element| {
            let own = (lowest..=degree as i64 - centres.start)
                .map(|e| cost(gf.field.div(gf.pow(x, e), y)));
            let sums = own.scan(0, |sum, own| {
                *sum += own;
                Some(*sum)
            });
            std::iter::once(0).chain(sums).collect::<Vec<_>>()
        };
        let locator = running(1);
        let evaluator = evaluator.then(|| running(self.multiplier_ratio.unwrap_or(1)));
        let total = |centre: i64| {
            let (first, end) =
                ((-centre - lowest) as usize, (-centre - lowest) as usize + degree + 1);
            let further = evaluator.as_ref().map_or(0, |sums| sums[end] - sums[first + 1]);
            (centre, locator[end] - locator[first] + further)
        };
        centres.clone().map(total).min_by_key(|&(_, total)| total).expect("there is a centre")
    }

    /// The centres that are tried.
    fn centres(&self, degree: i64) -> Range<i64> {
        /// This bounds the time that the search for it takes.
        const FARTHEST: i64 = 128;
        let near = |(x, y)| (-2..=2).any(|power| self.gf.pow(x, power) == y);
        // Where the evaluator's ratios are far from the locator's, the best can be anywhere.
        let far = self.locator_ratio.zip(self.multiplier_ratio).is_some_and(|pair| !near(pair));
        let reach = FARTHEST.min(1 << (self.gf.bits - 1));
        match far && self.lanes == 1 && self.values != Values::One {
            true => -reach..reach,
            false => 0..degree + 1,
        }
    }

    /// The locator and the multiplier in the reference lane of `beat`, as far as they are geometric
    /// progressions; 1 for those that come from a table.
    pub fn reference(&self, beat: usize) -> (Element, Element) {
        let position = (beat * self.lanes) as i64 + self.reference_lane;
        let at = |first: Element, ratio: Option<Element>| {
            ratio.map_or(1, |ratio| self.gf.field.mul(first, self.gf.pow(ratio, position)))
        };
        (at(self.locators[0], self.locator_ratio), at(self.multipliers[0], self.multiplier_ratio))
    }

    /// The exponents j of the power sums that the syndrome unit computes.
    pub fn computed_syndromes(&self) -> Vec<usize> {
        (0..self.checks).step_by(if self.odd_syndromes { 2 } else { 1 }).collect()
    }
}
