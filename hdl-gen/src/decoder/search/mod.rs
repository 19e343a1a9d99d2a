//! The third stage: the roots of the locator polynomial, and the error values.

mod chien;
mod estrin;
mod forney;
mod shared;
mod windows;

use std::sync::Arc;

use self::forney::Fractions;
use super::links::{Division, Divisor, Errors, Polynomials, Reciprocal, Roots, Scan};
use super::table::{TablePort, Walk, table};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::plan::{Columns, Values};

const PURPOSE: &str = "\
Tries every position of the word, a beat on each clock: an error stands where the locator \
polynomial is zero.";

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    /// The clocks, from `done` on, for which the polynomials stay as they are.
    pub steady: usize,
    /// The clocks from `done` to each coefficient of the locator and of the evaluator.
    pub lags: [Vec<usize>; 2],
    /// The polynomials are for the last beat, and the one after that is the first again.
    pub wraps: bool,
    /// The Chien search sums its terms in a mesh.
    pub grouped: bool,
    /// One Forney unit serves all lanes. It needs geometric columns, full-field symbols, and words
    /// of a fixed length that have a beat for each root.
    pub shared: bool,
    /// The fewest clocks from the end of one word to the end of the next.
    pub apart: usize,
}

ports! {
    struct Mark {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
    }

    /// The polynomials at the locators of a beat.
    struct Points {
        /// the lanes where the locator polynomial is zero
        roots: Signal,
        /// for each lane: the error value times y times its derivative
        numerators: Vec<Signal>,
        /// for each lane: the derivative of the locator, up to a factor
        derivatives: Vec<Signal>,
    }
}

/// Its table of inverses also answers the solver's `division`.
pub(crate) fn search<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    scan: &Scan<T>,
    port: &Option<TablePort>,
    division: Option<Division>,
) -> Errors<T> {
    m.section("Finds the errors, a beat on every clock.");
    let divisor = division.as_ref().map(|division| (*division.forward).clone());
    let inputs = (scan.clone(), (port.clone(), divisor));
    let (errors, reciprocal) = m.child("search", PURPOSE, &inputs, |m, (scan, (port, divisor))| {
        body(m, spec, &scan, &port, &divisor)
    });
    if let Some(division) = division {
        division.answer(m, &reciprocal.expect("a solver divides only where the search does"));
    }
    errors
}

fn body<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    (polynomials, beat): &Scan<T>,
    port: &Option<TablePort>,
    divisor: &Option<Divisor>,
) -> (Errors<T>, Option<Reciprocal>) {
    let columns = &spec.columns;
    let walk =
        beat.with(Walk { advance: beat.valid.clone(), last: beat.last.clone(), ending: None });
    let entries = table(m, columns, port, &walk, columns.values != Values::One);

    m.section("The polynomials at the locators of the beat.");
    let points = match columns.locator_ratio {
        Some(_) if spec.shared => {
            let locator = Polynomials { evaluator: Vec::new(), ..(**polynomials).clone() };
            chien::chien(m, spec, &polynomials.with(locator))
        }
        Some(_) => chien::chien(m, spec, polynomials),
        None => estrin::estrin(m, spec, polynomials, &entries.with(entries.locators.clone())),
    };
    m.section("A root outside the word does not count, and so makes the word fail.");
    let in_word = beat.with(beat.in_word.clone());
    let roots = m.join(("roots", &points.with(points.roots.clone())), ("in_word", &in_word));
    let mut roots = m.pipe(
        "roots",
        &roots.map(|(roots, in_word)| if spec.wraps { roots } else { roots & in_word }),
    );
    let fractions =
        points.map(|Points { numerators, derivatives, .. }| Fractions { numerators, derivatives });
    let multipliers = entries.map(|entries| entries.multipliers);
    let mark = beat.with(Mark { valid: beat.valid.clone(), last: beat.last.clone() });
    let (mut found, reciprocal) = match spec.shared {
        true => {
            let beats = m.join(("searched", &mark), ("", &roots));
            shared::values(m, columns, polynomials, beats, divisor)
        }
        false => forney::forney(m, columns, (&roots, &fractions), &multipliers, divisor),
    };
    if spec.wraps {
        m.section(
            "The locators repeat after a word, so the search begins with its last beat, and the \
             polynomials need no scaling. That beat waits here for its turn.",
        );
        let ends = (&polynomials.with(polynomials.done.clone()), &beat.with(beat.last.clone()));
        (roots, found) = (unwrap(m, "roots", roots, ends), unwrap(m, "found", found, ends));
    }

    m.section("The beat that those belong to.");
    let mark = m.align("beat", &mark, roots.clock());
    let word = (&beat.with(beat.word.clone()), &beat.last);
    let word = m.keep("word", word, spec.apart, roots.clock()).into_inner();
    let roots =
        mark.zip(roots).map(|(Mark { valid, last }, roots)| Roots { valid, last, roots, word });
    ((roots, found), reciprocal)
}

/// Puts the result for the last beat, which is the first after `start`, behind those for the others.
fn unwrap<T: Ports>(
    m: &mut Module,
    name: &str,
    result: Timed<T>,
    (start, last): (&Timed<Signal>, &Timed<Signal>),
) -> Timed<T> {
    let first = m.align(&format!("{name}_first"), start, result.clock());
    let waiting = m.capture(&format!("waiting_{name}"), &first, &result);
    let last = m.align(&format!("{name}_last"), last, waiting.clock());
    let bus = m.wire(&format!("{name}_in_order"), last.select(&waiting.pack(), &result.pack()));
    last.with(result.into_inner().unpack(&bus))
}
