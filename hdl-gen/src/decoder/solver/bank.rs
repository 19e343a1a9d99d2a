//! Several solvers that take the words in turn.

use super::{DONE, INPUTS, RESULTS, inputs};
use crate::Plan;
use crate::circuit::{Circuit, Signal};
use crate::logic::one_of;

pub(super) fn bank(plan: &Plan, solver: &Circuit) -> Circuit {
    let copies = plan.solver.copies;
    let purpose = format!(
        "A word is shorter than the {} clocks of a solver, so {copies} solvers take the words in \
         turn. All take equally long, which keeps the words in order.",
        plan.solver.cycles()
    );
    let mut m = plan.module("solver_bank", purpose);
    let mut inputs = inputs(&mut m, plan);
    let start = inputs[0].clone();

    m.section("Whose turn it is.");
    let turn = m.state("turn", Signal::from_bits((0..copies).map(|copy| copy == 0)));
    m.update(&turn, [(start.clone(), turn.shifted_in(&turn.top_bit()))]);
    let mut solvers = Vec::new();
    for copy in 0..copies {
        m.section(format!("Solver {copy}."));
        inputs[0] = &start & turn.bit(copy);
        let pins: Vec<_> = INPUTS.into_iter().zip(&inputs).collect();
        solvers.push(m.instance(&format!("solver_{copy}"), solver, &pins));
    }

    m.section("The result of the one that is done.");
    let finished = Signal::concat(solvers.iter().map(|solver| solver.get("done")));
    let finish = m.wire("finish", finished.any());
    let done = m.strobe("done", &finish);
    m.output("done", &done, DONE);
    for (name, meaning) in RESULTS {
        let results = solvers.iter().map(|solver| (solver.get("done"), solver.get(name)));
        let result = m.hold(name, &finish, &one_of(solvers[0].get(name).width(), results));
        m.output(name, &result, meaning);
    }
    m.finish()
}
