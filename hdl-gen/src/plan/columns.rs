//! Finds the structure in a code's locators and multipliers.

use alternant_ref_model::{Alternant, Code, Element, Field};

use crate::gf::Gf;
use crate::spec::{Columns, Interleave, Length, Values};
use crate::{Error, Options};

/// `alternant` is that of the positions that are sent.
pub(super) fn columns(
    code: &Code,
    alternant: &Alternant,
    options: &Options,
    length: Length,
) -> Columns {
    let (field, checks) = (alternant.field(), alternant.checks());
    let (locators, multipliers) = (alternant.locators().to_vec(), alternant.multipliers().to_vec());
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
    let interleave = Interleave::new(code.frame().interleave(), options.parallel);
    let lanes = options.parallel / interleave.groups;
    Columns {
        gf: Gf::new(field),
        lanes,
        beats: code.n().div_ceil(lanes),
        shortest: code.n().div_ceil(lanes),
        filled: true,
        channels: interleave.channels,
        groups: interleave.groups,
        uneven: length == Length::Variable,
        multiplier_ratio: locator_ratio.and_then(|_| ratio(field, &multipliers)),
        zero_locator: !fixed || locators.contains(&0),
        symbol_basis: (0..code.symbol_bits()).map(|bit| alternant.embed(1 << bit)).collect(),
        one_length: matches!(length, Length::Fixed | Length::Aligned),
        standalone: options.unit.is_some(),
        reference_lane: (lanes / 2) as i64,
        locators: locators.into(),
        multipliers: multipliers.into(),
        checks,
        locator_ratio,
        parity_symbol,
        values,
        erasures: options.erasures,
        odd_syndromes,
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
