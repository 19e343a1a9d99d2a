//! The constants that carry a result from the end of a word back to its start.
//!
//! Horner's rule gives the syndromes for locators that are 1 in the last beat, and the Chien search
//! starts in the first. Coefficient j of its polynomials therefore needs a factor z^j, where z
//! depends on the length of the word. The solver applies these factors in its last iteration, for
//! almost no logic. Each is u^(beats - 1) for a constant u, so where the length varies it is a
//! register that steps by u on every beat.

use alternant_ref_model::Element;

use crate::Plan;
use crate::circuit::{Module, Signal};
use crate::gf::Factor;

pub(super) struct Scales {
    /// The value of the entry from which the locator polynomial (if binary, its odd half) grows.
    pub seed: Factor,
    /// Turns a locator counted from the start of the word into one counted from its end.
    pub erasure: Factor,
    /// From one slot of the solver to the next.
    pub slot: Factor,
    /// For each lane of the solver.
    pub lanes: Vec<Factor>,
}

/// The u of each field of `Scales`, in their order.
fn steps(plan: &Plan) -> Vec<Element> {
    let (gf, columns, solver) = (&plan.gf, &plan.columns, &plan.solver);
    let per_beat = |ratio: Option<Element>| gf.pow(ratio.unwrap_or(1), plan.lanes);
    let (x, y) = (per_beat(columns.locator_ratio), per_beat(columns.multiplier_ratio));
    let degree = solver.degree as i64;
    // An entry's place in the array, not its place in its polynomial, sets its factor. The seed
    // makes up for the difference between the two polynomials, or between the two halves.
    let (entry, seed) = match columns.odd_syndromes {
        true => (gf.pow(x, 2), gf.pow(x, -1 - 2 * (degree / 2))),
        false => (gf.pow(x, -1), gf.field.div(gf.pow(x, degree + 1), y)),
    };
    let erasure = if plan.options.erasures { x } else { 1 };
    let slot = if solver.slots > 1 { gf.pow(entry, solver.lanes) } else { 1 };
    let needed = |lane: usize| solver.result.clone().any(|at| at % solver.lanes == lane);
    let lanes = (0..solver.lanes).map(|lane| if needed(lane) { gf.pow(entry, lane) } else { 1 });
    [seed, erasure, slot].into_iter().chain(lanes).collect()
}

/// The u of the factors that are signals.
fn variable_steps(plan: &Plan) -> Vec<Element> {
    steps(plan).into_iter().filter(|&step| plan.options.variable_length && step != 1).collect()
}

impl Scales {
    pub fn bits(plan: &Plan) -> usize {
        variable_steps(plan).len() * plan.gf.bits
    }

    /// The factors of a word, of which `bus` holds those that vary. All are 1 unless `applied`.
    pub fn new(plan: &Plan, bus: &Signal, applied: bool) -> Self {
        let mut signals = bus.chunks(plan.gf.bits).into_iter();
        let mut factors = steps(plan).into_iter().map(|step| match step {
            _ if step == 1 || !applied => Factor::Fixed(1),
            _ => signals
                .next()
                .map_or(Factor::Fixed(plan.gf.pow(step, plan.beats - 1)), Factor::Variable),
        });
        let [seed, erasure, slot] = [(); 3].map(|()| factors.next().expect("three named factors"));
        Self { seed, erasure, slot, lanes: factors.collect() }
    }

    /// The factors that vary, for the word whose last beat came with the latest `closing`.
    pub fn track(m: &mut Module, plan: &Plan, valid: &Signal, closing: &Signal) -> Signal {
        m.section("The factors that depend on the length of the word.");
        let gf = &plan.gf;
        let mut held = Vec::new();
        for (i, step) in variable_steps(plan).into_iter().enumerate() {
            let scale = m.state(&format!("scale_{i}"), gf.constant(1));
            let next = gf.scale(m, &format!("scale_{i}_d"), &scale, step);
            m.update(&scale, [(closing.clone(), gf.constant(1)), (valid.clone(), next)]);
            held.push(m.hold(&format!("word_scale_{i}"), closing, &scale));
        }
        Signal::concat(held)
    }
}
