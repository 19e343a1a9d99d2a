//! The second stage: inversionless Berlekamp-Massey, in the reformulation of Sarwate and Shanbhag.
//!
//! One array holds the product of the locator polynomial with the syndromes and, above it, the
//! polynomial itself. Every iteration does the same to every entry,
//!
//! ```text
//! delta[i] = gamma * delta[i + 1] + discrepancy * theta[i]
//! ```
//!
//! and the next discrepancy is simply the new `delta[0]`. So one description folds to any number of
//! lanes, and its state is plain shift registers.
//!
//! The syndromes go in highest first. The polynomial then has its roots at the locators, not at
//! their inverses, and what is left of the product is the evaluator, with no factor x^r to undo.

mod array;
mod bank;
mod control;
mod erasure_queue;
mod layout;
mod schedule;

use super::scales::Scales;
use super::syndrome::erasures::ErasureList;
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal, bits_for};
use crate::plan::Values;
use array::Array;
use control::Control;
use schedule::Schedule;

/// Declares the inputs of a solver, in the order of `INPUTS`.
fn inputs(m: &mut Module, plan: &Plan) -> [Signal; 5] {
    let syndromes = plan.columns.computed_syndromes().len() * plan.gf.bits;
    let ports = [
        (1, "a word is complete"),
        (syndromes, "S_0 lowest; held until the next start"),
        (ErasureList::new(plan).bits(), "with start: the beats that had erasures"),
        (Scales::bits(plan), "factors that depend on the length; held"),
        (plan.tag_bits(), "passed on to done_tag; held"),
    ];
    std::array::from_fn(|i| m.input(INPUTS[i], ports[i].0, ports[i].1))
}

const INPUTS: [&str; 5] = ["start", "syndromes", "erasures", "scales", "tag"];

/// The outputs of a solver that come with `done`, and their meanings.
pub(super) const RESULTS: [(&str, &str); 6] = [
    ("locator", "the locator polynomial, constant term lowest"),
    ("evaluator", "the evaluator polynomial, constant term lowest"),
    ("length", "the number of roots that the locator must have"),
    ("errors", "how many of them are not erasures"),
    ("overload", "there are more errors than can be corrected"),
    ("done_tag", "the tag of the word"),
];

pub(super) const DONE: &str = "the other outputs have the result of a word";

/// The widths of `RESULTS`.
pub(crate) fn result_widths(plan: &Plan) -> [usize; 6] {
    let (degree, bits) = (plan.solver.degree, plan.gf.bits);
    let evaluator = if plan.columns.values == Values::One { 0 } else { degree * bits };
    let errors = if plan.options.erasures { plan.count_bits() } else { 0 };
    [(degree + 1) * bits, evaluator, bits_for(degree), errors, 1, plan.tag_bits()]
}

/// The solver, or a bank of them. With `scaled` its result suits the Chien search as it is.
pub(crate) fn solver(plan: &Plan, scaled: bool) -> Circuit {
    let single = single_solver(plan, scaled);
    if plan.solver.copies == 1 { single } else { bank::bank(plan, &single) }
}

fn single_solver(plan: &Plan, scaled: bool) -> Circuit {
    let solver = &plan.solver;
    let mut m = plan.module(
        "solver",
        format!(
            "Solves the key equation by the reformulated inversionless Berlekamp-Massey algorithm. \
             Each of {} iterations updates an array of {} entries:\n\n  \
             delta[i] = gamma * delta[i + 1] + discrepancy * theta[i]\n  \
             theta[i] = swap ? delta[i + 1] : theta[i]\n\n\
             The new delta[0] is the next discrepancy. Entry i is in lane i % {lanes} and slot \
             i / {lanes}; a pass goes through the slots in order, and one pass more loads the array. \
             {}",
            solver.iterations,
            solver.entries,
            layout::describe(plan),
            lanes = solver.lanes,
        ),
    );
    let [start, syndromes, erasures, scales, tag] = inputs(&mut m, plan);
    let schedule = Schedule::new(&mut m, solver, &start);

    m.section("What belongs to the word moves along, as the next may start before it is done.");
    let loaded = m.wire("loaded", schedule.at_turn() & &schedule.loading);
    let early_scales = m.hold("early_scales", &schedule.at_begin(), &scales);
    let late_scales = m.hold("late_scales", &loaded, &early_scales);
    let tag = m.hold("early_tag", &schedule.at_begin(), &tag);
    let tag = m.hold("late_tag", &loaded, &tag);
    let Scales { seed, .. } = Scales::new(plan, &scales, scaled);
    let Scales { erasure, .. } = Scales::new(plan, &early_scales, scaled);
    let Scales { slot, lanes, .. } = Scales::new(plan, &late_scales, scaled);

    let initial = layout::initial(&mut m, plan, &syndromes, &plan.gf.value(&seed));
    let array = Array::declare(&mut m, plan);
    let control = Control::declare(&mut m, plan, &schedule, &start, &erasures);
    let discrepancy = array.run(&mut m, plan, &schedule, &control, initial);
    let [length, errors, overload] =
        control.run(&mut m, plan, &schedule, &discrepancy, [&erasure, &slot]);
    let entries = array.unload(&mut m, plan, &schedule, &control, &lanes);
    let [locator, evaluator] = layout::polynomials(plan, entries);

    m.section("The rest of the result.");
    let finish = m.wire("finish", &schedule.finishing & &schedule.step);
    let done = m.strobe("done", &finish);
    m.output("done", &done, DONE);
    let results = [locator, evaluator, length, errors, overload, tag];
    for (i, ((name, meaning), value)) in RESULTS.into_iter().zip(results).enumerate() {
        // The polynomials are in registers already.
        let value = if i < 2 { value } else { m.hold(name, &finish, &value) };
        m.output(name, &value, meaning);
    }
    m.finish()
}
