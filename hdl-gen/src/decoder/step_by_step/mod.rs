//! The step-by-step decoder of Omidyar and Helgert, for binary Helgert codes of order 2.
//!
//! With at most μ errors, Δ_v ≠ 0 exactly when there are v or more. That gives the count v, and a
//! digit is wrong exactly when flipping it makes Δ_v zero. Such a digit is a root of the one
//! polynomial σ of degree v with σ(w) S = σ'(w), so the flips clear the syndrome exactly when there
//! are v of them. The verdict of the root search therefore serves here too.

mod determinants;
mod form;

use std::sync::Arc;

use alternant_ref_model::Code;

use self::determinants::determinants;
pub(crate) use self::form::Form;
use super::links::{Beats, Errors, ExpectedRoots, Found, Roots};
use crate::circuit::{Gate, Module, Ports, Rom, Signal, Timed, always, bits_for, ports};
use crate::logic::{beat_table, count_ones};
use crate::spec::Columns;

#[derive(Clone)]
pub(crate) struct Spec {
    pub code: Code,
    pub columns: Arc<Columns>,
}

ports! {
    struct Word<T> {
        /// the other ports take a new word at this clock
        closing: Signal,
        /// its syndrome
        syndrome: Signal,
        /// passed on
        tag: T,
    }

    struct Step<T> {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// passed on
        tag: T,
    }

    /// The result of a test.
    pub(crate) struct Answer {
        /// the digits that are to be flipped
        wrong: Signal,
        /// the number of errors in the word
        errors: Signal,
    }
}

pub(crate) fn step_by_step<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    beats: &Timed<Beats<T>>,
) -> Errors<ExpectedRoots<T>> {
    let form = Form::new(spec);
    let word = syndrome(m, &form, beats);
    flips(m, &form, &word)
}

/// The columns of the current beat, and whether it is the last.
fn columns(m: &mut Module, form: &Form, step: &Signal) -> (Vec<Signal>, Signal) {
    m.section("The column of each lane.");
    let Columns { lanes, beats, .. } = *form.spec.columns;
    let table = Rom {
        kind: "column_rom",
        purpose: "For each beat and lane, what a one there adds to the syndrome: 1 / (x + w).",
        depth: beats,
        width: lanes * form.bits(),
        word: &|beat| Signal::concat((0..lanes).map(|lane| form.column(beat * lanes + lane))),
        registered: false,
    };
    let (columns, last) = beat_table(m, "columns", step, &table);
    (columns.chunks(form.bits()), last)
}

fn syndrome<T: Ports>(m: &mut Module, form: &Form, beats: &Timed<Beats<T>>) -> Timed<Word<T>> {
    let purpose =
        "Sums the syndrome S = sum of c_i / (x_i + w), in coordinates over the small field.";
    m.stage("syndrome", "Sums the syndrome while the word comes in.");
    m.child("syndrome", purpose, beats, |m, beats| {
        let (columns, last) = columns(m, form, &beats.valid);
        m.section("The running sum. It is handed over, and cleared, with the last beat.");
        let closing = m.wire("closing", &beats.valid & last);
        let zero = Signal::zeros(form.bits());
        let sum = m.state("sum", zero.clone());
        let terms =
            columns.iter().zip(beats.symbols.bits()).map(|(column, digit)| column.gated(&digit));
        let next = m.wire("sum_d", &sum ^ Signal::combine(Gate::Xor, form.bits(), terms));
        m.update(&sum, [(closing.clone(), zero), (beats.valid.clone(), next.clone())]);
        let word = Word { closing: closing.clone(), syndrome: next, tag: beats.tag.clone() };
        let word = m.capture("", &closing, &beats.at_word_end(form.spec.columns.beats, word));
        word.map(|word| Word { closing, ..word })
    })
}

fn flips<T: Ports>(m: &mut Module, form: &Form, word: &Timed<Word<T>>) -> Errors<ExpectedRoots<T>> {
    let purpose = "Counts the errors of a word by its determinants, and tests each digit alone.";
    m.stage("flips", "Tries flipping each digit, a beat on every clock.");
    let tested = m.child("flips", purpose, word, |m, word| {
        let active = m.flag("active", false, "a word is being tested");
        let (columns, last) = columns(m, form, &active);
        m.update(&active, [(always(), &word.closing | (&active & !&last))]);
        let answer = test(m, form, &word.with((word.syndrome.clone(), columns)));
        m.section("The beat that the answers belong to.");
        m.join(("", &answer), ("", &word.with(Step { valid: active, last, tag: word.tag.clone() })))
    });
    let found = tested.with(Found { values: tested.0.wrong.clone(), invalid: None });
    let roots = tested.map(|(Answer { wrong, errors }, Step { valid, last, tag })| {
        let word =
            ExpectedRoots { length: errors, errors: None, overload: Signal::flag(false), tag };
        Roots { valid, last, roots: wrong, word }
    });
    (roots, found)
}

/// Tests the digit of each of some columns against a syndrome.
pub(crate) fn test(
    m: &mut Module,
    form: &Form,
    given: &Timed<(Signal, Vec<Signal>)>,
) -> Timed<Answer> {
    let (syndrome, columns) = &**given;
    m.section("With v errors the first v determinants are not zero.");
    let before = determinants(m, "received", form, &given.with(syndrome.clone()));
    let errors = count_ones(&before, bits_for(form.mu()));

    m.section("A digit is wrong if flipping it makes one of those zero.");
    let is_wrong = |(lane, column): (usize, &Signal)| {
        let after =
            determinants(m, &format!("flipped_{lane}"), form, &given.with(syndrome ^ column));
        before.clone().zip(after).map(|(before, after)| (before & !after).any())
    };
    let wrong: Timed<Vec<_>> = columns.iter().enumerate().map(is_wrong).collect();
    m.pipe("", &wrong.map(|wrong| Answer { wrong: wrong.pack(), errors }))
}
