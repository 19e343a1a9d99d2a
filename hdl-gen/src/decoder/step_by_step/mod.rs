//! The step-by-step decoder of Omidyar and Helgert, for binary Helgert codes of order 2.
//!
//! With at most μ errors, Δ_v ≠ 0 exactly when there are v or more. That gives the count v, and a
//! digit is wrong exactly when flipping it makes Δ_v zero. Such a digit is a root of the one
//! polynomial σ of degree v with σ(w) S = σ'(w), so the flips clear the syndrome exactly when there
//! are v of them. The verdict of the root search therefore serves here too.

mod determinants;
mod form;

use super::search::verdict;
use super::solver::result_widths;
use crate::Plan;
use crate::circuit::{Circuit, Gate, Module, Outputs, Signal, always, bits_for};
use crate::gf::{Sum, sums};
use crate::logic::{beat_table, count_ones};
use crate::plan::VERDICT_DELAY;
use form::Form;

pub(super) const DIAGRAM: &str = "\
in -> framer -> syndrome -> flips -> verdict --+
        |                                      v
        +----------------------------------> buffer -> out";

const COLUMNS: &str = "For each lane, what a one there adds to the syndrome: 1 / (x + w).";

/// From a syndrome and a column to the answer.
fn test_delay(plan: &Plan) -> usize {
    determinants::delay(plan) + 1
}

/// From the last beat of a word, as the framer gives it, to the corrections of its first beat.
pub(crate) fn correction_delay(plan: &Plan) -> usize {
    1 + test_delay(plan) + VERDICT_DELAY
}

/// The three stages from the beats of the framer to their corrections.
pub(super) fn stages(m: &mut Module, plan: &Plan, framer: &Outputs) -> Outputs {
    let form = Form::new(plan);
    m.section("Sums the syndrome while the word comes in.");
    let beat = ["valid", "symbols", "frame"];
    let sum = super::chain(m, "syndrome", &syndrome(plan, &form), framer, &beat, &[]);

    m.section("Tries flipping each digit, a beat on every clock.");
    let word = ["closing", "syndrome", "malformed"];
    let flips = super::chain(m, "flips", &flips(plan, &form), &sum, &word, &[]);

    m.section("The word is good if as many digits are wrong as the determinants say.");
    let [valid, last, wrong, word] = ["valid", "last", "wrong", "word"].map(|port| flips.get(port));
    let pins = [
        ("in_valid", &valid),
        ("in_last", &last),
        ("in_roots", &wrong),
        ("in_values", &wrong),
        ("word", &word),
    ];
    m.instance("verdict", &verdict::verdict(plan), &pins)
}

/// The columns of the current beat, and whether it is the last.
fn columns(m: &mut Module, plan: &Plan, form: &Form, step: &Signal) -> (Vec<Signal>, Signal) {
    m.section(COLUMNS);
    let word = |beat| Signal::concat((0..plan.lanes).map(|i| form.column(beat * plan.lanes + i)));
    let (columns, last) = beat_table(m, "columns", step, (0..plan.beats).map(word).collect());
    (columns.chunks(form.bits()), last)
}

fn syndrome(plan: &Plan, form: &Form) -> Circuit {
    let purpose =
        "Sums the syndrome S = sum of c_i / (x_i + w), in coordinates over the small field.";
    let mut m = plan.module("syndrome", purpose);
    let valid = m.input("valid", 1, "there is a beat");
    let symbols = m.input("symbols", plan.lanes, "its digits");
    let frame = m.input("frame", 1, "with the last beat: the word is malformed");
    let (columns, last) = columns(&mut m, plan, form, &valid);

    m.section("The running sum. It is handed over, and cleared, with the last beat.");
    let digits = if plan.code.inverted() { !symbols } else { symbols };
    let closing = m.wire("closing", &valid & last);
    let zero = Signal::zeros(form.bits());
    let sum = m.state("sum", zero.clone());
    let terms = columns.iter().zip(digits.bits()).map(|(column, digit)| column.gated(&digit));
    let next = m.wire("sum_d", &sum ^ Signal::combine(Gate::Xor, form.bits(), terms));
    m.update(&sum, [(closing.clone(), zero), (valid, next.clone())]);
    let syndrome = m.hold("syndrome", &closing, &next);
    let malformed = m.hold("malformed", &closing, &frame);
    m.output("closing", &closing, "the other outputs take a new word at this clock");
    m.output("syndrome", &syndrome, "its syndrome");
    m.output("malformed", &malformed, "its length was wrong");
    m.finish()
}

fn flips(plan: &Plan, form: &Form) -> Circuit {
    let purpose = "Counts the errors of a word by its determinants, and tests each digit alone.";
    let mut m = plan.module("flips", purpose);
    let closing = m.input("closing", 1, "the other inputs take a new word at this clock");
    let syndrome = m.input("syndrome", form.bits(), "its syndrome");
    let malformed = m.input("malformed", 1, "its length was wrong");

    let active = m.state("active", Signal::flag(false));
    let (columns, last) = columns(&mut m, plan, form, &active);
    m.update(&active, [(always(), closing | (&active & !&last))]);
    let (wrong, errors) = test(&mut m, plan, form, &syndrome, &columns);

    m.section("The beat that the answers belong to.");
    let delay = test_delay(plan);
    let valid = m.delay_strobe("valid", &active, delay);
    let last = m.delay("last", &last, delay);
    let malformed = m.delay("malformed", &malformed, delay);
    let [_, _, length_bits, ..] = result_widths(plan);
    m.output("valid", &valid, "there is a beat");
    m.output("last", &last, "it ends a word");
    m.output("wrong", &wrong, "its wrong digits");
    let word = Signal::concat([malformed, errors.resize(length_bits)]);
    m.output("word", &word, "bit 0: the word is malformed; above it the number of errors");
    m.finish()
}

/// Whether the digit of each of `columns` is wrong, and the number of errors, `test_delay` later.
fn test(
    m: &mut Module,
    plan: &Plan,
    form: &Form,
    syndrome: &Signal,
    columns: &[Signal],
) -> (Signal, Signal) {
    let circuit = determinants::determinants(plan, form);
    m.section("With v errors the first v determinants are not zero.");
    let before = m.instance("received", &circuit, &[("syndrome", syndrome)]).get("nonzero");
    let errors = m.stage("errors", &count_ones(&before, plan.count_bits()));

    m.section("A digit is wrong if flipping it makes one of those zero.");
    let is_wrong = |(lane, column): (usize, &Signal)| {
        let pins = [("syndrome", &(syndrome ^ column))];
        let after = m.instance(&format!("flipped_{lane}"), &circuit, &pins).get("nonzero");
        (&before & !after).any()
    };
    let wrong = Signal::concat(columns.iter().enumerate().map(is_wrong));
    (m.stage("wrong", &wrong), errors)
}

/// The test of one position, as a module of its own.
pub(crate) fn position_unit(plan: &Plan) -> Circuit {
    let (gf, form, n) = (&plan.gf, Form::new(plan), plan.code.n());
    let delay = 1 + test_delay(plan);
    let purpose = format!(
        "Step-by-step test of one position, for {}. It takes a test on every clock, and `done` \
         comes {delay} clocks after `start`. More errors than the radius go unnoticed.",
        plan.describe_code(),
    );
    let mut m = plan.module("position_unit", purpose);
    let start = m.input("start", 1, "test a position");
    let meaning = "those of the word, one for each check, the first lowest";
    let power_sums = m.input("syndromes", plan.columns.checks * gf.bits, meaning);
    let position = m.input("position", bits_for(n - 1), "the position, from 0");

    m.section(
        "The syndrome S = sum of c_i / (x_i + w), and what a one at the position adds to it.",
    );
    let terms = power_sums.chunks(gf.bits).into_iter().zip(form.power_sum_matrices());
    let sum = Sum::new("syndrome_d", form.bits());
    let sum = terms.fold(sum, |sum, (power_sum, matrix)| sum.plus(&power_sum, matrix));
    let syndrome = sums(&mut m, "syndrome", vec![sum]).remove(0);
    let syndrome = m.stage("syndrome", &syndrome);
    let column = m.rom("column", &position, (0..n).map(|i| form.column(i)).collect());

    let (wrong, errors) = test(&mut m, plan, &form, &syndrome, &[column]);
    let done = m.delay_strobe("done", &start, delay);
    m.output("done", &done, "the other outputs have the result of a test");
    m.output("wrong", &wrong, "the digit at the position is to be flipped");
    m.output("errors", &errors, "the number of errors in the word");
    m.finish_top()
}
