//! How the links differ from the textbook. No other test knows of scaling or of encodings.

use alternant_ref_model::{Element, Symbol};

use crate::bench::{Case, bus};
use crate::circuit::{Signal, always};
use crate::decoder::edge::End;
use crate::decoder::links::{Erasures, Syndromes};
use crate::decoder::scales;
use crate::gf::{Factor, coordinates, image};
use crate::logic::Lfsr;
use crate::spec::Columns;

/// The columns in the copy of the field in which the stages compute.
pub fn inner(case: &Case) -> &Columns {
    &case.stages().syndrome.columns
}

/// `element` in another copy of the field. Where the copies differ, the powers of the locator ratio
/// are a basis of each.
fn carried(from: &Columns, to: &Columns, element: Element) -> Element {
    if from.gf.field.poly() == to.gf.field.poly() && from.locator_ratio == to.locator_ratio {
        return element;
    }
    let powers = |Columns { gf, locator_ratio, .. }: &Columns| -> Vec<_> {
        (0..gf.bits).map(|i| gf.pow(locator_ratio.unwrap(), i)).collect()
    };
    image(&powers(to), image(&coordinates(&powers(from), from.gf.bits), element))
}

/// An element of the code's field as the stages write it.
fn inward(case: &Case, element: Element) -> Element {
    carried(&case.datapath.columns, inner(case), element)
}

/// What passes from the syndrome stage to the solver. Unused entries of the erasure list are zero.
pub fn syndromes<T>(case: &Case, word: &[Symbol], erased: &[usize], tag: T) -> Syndromes<T> {
    let (columns, field) = (&case.datapath.columns, case.alternant().field());
    let last = case.padded_beats(word.len()) - 1;
    // The locator and the multiplier count as 1 in the middle of the last beat.
    let (x, y) = columns.reference(last);
    let sums = case.alternant().power_sums(word);
    let sum = |j: usize| {
        let plain = inward(case, field.div(sums[j], field.mul(y, field.pow(x, j as i64))));
        inner(case).gf.field.mul(plain, case.stages().syndrome.weights[j])
    };
    let syndromes = columns.computed_syndromes().into_iter().map(|j| columns.gf.constant(sum(j)));
    let scale = match &case.stages().syndrome.scaling {
        scales::Spec::Fixed(factors) => factors.map(|&factor| Factor::Fixed(factor)),
        scales::Spec::Tracked(steps) => steps.map(|&step| match step {
            1 => Factor::Fixed(1),
            _ => Factor::Variable(columns.gf.constant(inner(case).gf.pow(step, last))),
        }),
    };
    let erased = columns.erasures.then(|| erasures(case, erased));
    Syndromes {
        start: always(),
        syndromes: syndromes.collect(),
        erased,
        beat: None,
        scale,
        spare: None,
        tag,
    }
}

fn erasures(case: &Case, erased: &[usize]) -> Erasures {
    let (columns, x) = (&case.datapath.columns, case.alternant().locators());
    let locators = |beat: usize| match columns.locator_ratio {
        Some(_) => bus(
            columns.gf.bits,
            &[inward(case, columns.gf.field.div(x[beat * columns.lanes], x[0]))],
        ),
        None => case.lanes(columns.gf.bits, x, beat),
    };
    let entries = (0..columns.beats).rev().map(|beat| (case.marks(erased, beat), beat));
    let used = entries.filter(|(flags, _)| !flags.is_all(false));
    let unused = (Signal::zeros(columns.lanes), Signal::zeros(locators(0).width()));
    let list = used.map(|(flags, beat)| (flags, locators(beat))).chain(std::iter::repeat(unused));
    let (flags, locators) = list.take(columns.beats.min(columns.checks + 1)).unzip();
    Erasures { flags, locators }
}

/// Each coefficient is its term at this column: the middle of the beat that the search starts at.
fn origin(case: &Case) -> (Element, Element) {
    let columns = &case.datapath.columns;
    columns.reference(if case.stages().search.wraps { columns.beats - 1 } else { 0 })
}

/// The locator and the evaluator between the solver and the search, up to a common factor.
///
/// `sigma` has its roots at the locators, and an error is ω(x) / (y σ'(x)).
pub fn polynomials(case: &Case, sigma: &[Element], omega: &[Element]) -> [Vec<Element>; 2] {
    let (columns, field) = (&case.datapath.columns, case.alternant().field());
    let degree = case.stages().solver.folding.degree;
    let ((mut x, y), mut sigma) = (origin(case), sigma.to_vec());
    if columns.odd_syndromes {
        sigma.reverse();
        x = field.inv(x);
    }
    let terms = |polynomial: &[Element], count: usize, factor: Element| {
        let at = |j: usize| field.mul(factor, field.pow(x, j as i64));
        (0..count)
            .map(|j| polynomial.get(j).map_or(0, |&c| inward(case, field.mul(c, at(j)))))
            .collect()
    };
    let evaluated = if columns.values == crate::spec::Values::One { 0 } else { degree };
    [terms(&sigma, degree + 1, 1), terms(omega, evaluated, field.div(x, y))]
}

/// The way back: a polynomial that is zero at the locators where the search finds roots.
pub fn sigma(case: &Case, locator: &[Element]) -> Vec<Element> {
    let (columns, field) = (&case.datapath.columns, case.alternant().field());
    let x = origin(case).0;
    let mut terms: Vec<_> =
        locator.iter().map(|&term| carried(inner(case), columns, term)).collect();
    if columns.odd_syndromes {
        terms.reverse();
    }
    (0..).zip(terms).map(|(j, term)| field.div(term, field.pow(x, j))).collect()
}

/// For how many clocks from `done` a solution stays, if the next comes `distance` clocks later.
pub fn steady(case: &Case, distance: usize) -> usize {
    let sooner = case.layout.beats.saturating_sub(distance);
    case.stages().search.steady.saturating_sub(sooner).max(1)
}

/// How the tag says that a word has `length` symbols.
pub fn end(case: &Case, length: usize) -> Option<End> {
    let last = (length - 1) / case.layout.lanes;
    let beat = Lfsr::with_states(case.layout.beats).state(last);
    case.is_variable().then(|| End { beat, keep: case.lanes_below(length, last) })
}
