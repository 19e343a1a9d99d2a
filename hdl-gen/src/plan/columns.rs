//! The structure in a code's locators and multipliers that makes its decoder cheaper.

use std::ops::Range;

use alternant_ref_model::{Alternant, Code, Element, Field};

use super::Interleave;
use crate::gf::Gf;
use crate::logic::COVER_INPUTS;
use crate::{Error, Options};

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
    pub locators: Vec<Element>,
    pub multipliers: Vec<Element>,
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
    /// `alternant` is that of the positions that are sent.
    pub fn new(code: &Code, alternant: &Alternant, options: &Options) -> Self {
        let (field, checks) = (alternant.field(), alternant.checks());
        let (locators, multipliers) =
            (alternant.locators().to_vec(), alternant.multipliers().to_vec());
        let parity_symbol = locators.len() < code.n();
        let fixed = !options.programmable;
        let locator_ratio = ratio(field, &locators).filter(|_| fixed);
        let binary = code.alphabet_size() == 2;
        let errors_only = binary && fixed && !options.erasures && checks.is_multiple_of(2);
        let odd_syndromes = errors_only && locator_ratio.is_some() && locators == multipliers;
        let goppa = || errors_only && is_goppa_square(field, &locators, &multipliers, checks / 2);
        let values = match binary {
            true if odd_syndromes || goppa() => Values::One,
            true => Values::Bit,
            false => Values::Symbol,
        };
        let interleave = Interleave::new(code, options);
        let lanes = options.parallel / interleave.groups;
        Self {
            gf: Gf::new(field),
            lanes,
            beats: code.n().div_ceil(lanes),
            shortest: code.n().div_ceil(lanes),
            filled: true,
            channels: interleave.channels,
            groups: interleave.groups,
            uneven: options.variable_length && interleave.channels == 1,
            multiplier_ratio: locator_ratio.and_then(|_| ratio(field, &multipliers)),
            zero_locator: !fixed || locators.contains(&0),
            symbol_basis: (0..code.symbol_bits()).map(|bit| alternant.embed(1 << bit)).collect(),
            locators,
            multipliers,
            checks,
            locator_ratio,
            parity_symbol,
            values,
            erasures: options.erasures,
            odd_syndromes,
        }
    }

    /// The bits of a symbol.
    pub fn width(&self) -> usize {
        self.symbol_basis.len()
    }

    /// Whether a symbol is its own element, with no change of basis.
    pub fn symbols_are_elements(&self) -> bool {
        self.symbol_basis.iter().copied().eq((0..self.gf.bits).map(|bit| 1 << bit))
    }

    /// Whether the search takes its lanes as windows of one sequence of bits for each term.
    pub fn searches_windows(&self) -> bool {
        self.values == Values::One
            && self.lanes > 1
            && self.gf.bits <= COVER_INPUTS
            && self.locator_ratio.is_some_and(|x| self.gf.generates(x))
    }

    /// The lane from which the constants of the other lanes are measured. Small powers of x are
    /// sparse matrices on both sides of x^0, so the middle lane halves their exponents. Windows start
    /// from the first lane instead, as the other lanes then lie on the way to the next beat.
    pub fn middle_lane(&self) -> i64 {
        if self.searches_windows() { 0 } else { (self.lanes / 2) as i64 }
    }

    /// The exponents from which the Chien search picks a power of x to divide all its terms by.
    pub fn centres(&self, degree: i64) -> Range<i64> {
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

    /// The locator and the multiplier in the middle lane of `beat`, as far as they are geometric
    /// progressions; 1 for those that come from a table.
    pub fn reference(&self, beat: usize) -> (Element, Element) {
        let position = (beat * self.lanes) as i64 + self.middle_lane();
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

/// The checks of the unframed word, with its overall parity among them where that is needed.
///
/// Erasures and punctured positions can use up the added distance, so the parity has to be one of the
/// checks. A table takes it in as well, to be the same with and without erasures.
pub(super) fn whole(
    code: &Code,
    alternant: &Alternant,
    options: &Options,
) -> Result<Alternant, Error> {
    let punctured = !code.frame().punctured().is_empty();
    if !code.has_parity_symbol() || !(options.erasures || punctured || options.programmable) {
        return Ok(alternant.clone());
    }
    match alternant
        .extended()
        .filter(|_| code.unframed().designed_distance() == alternant.checks() + 2)
    {
        Some(extended) => Ok(extended),
        None if !options.erasures && !punctured => Ok(alternant.clone()),
        None => Err(Error::Conflict {
            option: if options.erasures { "--erasures" } else { "`punctured`" },
            other: "this extended code",
            reason: "its parity symbol has no locator; it has one in `rs` and `bch` codes with \
                     first_root = 1 and, if binary, an odd designed distance",
        }),
    }
}

/// The constant ratio of successive elements, if there is one.
fn ratio(field: &Field, elements: &[Element]) -> Option<Element> {
    let ratio = field.div(*elements.get(1)?, Some(elements[0]).filter(|&first| first != 0)?);
    let geometric = elements.windows(2).all(|pair| pair[1] == field.mul(pair[0], ratio));
    (geometric && ratio != 0).then_some(ratio)
}

/// Whether y = 1 / g(x)² for a polynomial g of degree `degree` at most.
///
/// The syndrome S of a binary word then has S' = S² modulo g². That carries over to a solution
/// with no more than `degree` errors, and makes every value e satisfy e² = e.
fn is_goppa_square(field: &Field, x: &[Element], y: &[Element], degree: usize) -> bool {
    let inverse_root = |&y: &Element| field.pow(y, -i64::from(field.size() / 2));
    let mut differences: Vec<Element> = y.iter().map(inverse_root).collect();
    for pivot in 0..x.len().min(degree + 1) {
        for i in pivot + 1..x.len() {
            differences[i] = field.div(differences[i] ^ differences[pivot], x[i] ^ x[pivot]);
        }
    }
    differences.iter().skip(degree + 1).all(|&difference| difference == 0)
}
