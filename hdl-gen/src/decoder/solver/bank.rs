//! Several solvers that take the words in turn.

use super::Spec;
use super::folded::single;
use crate::circuit::{Fields, Gate, Module, Ports, Signal, Timed};
use crate::decoder::links::{Solution, Syndromes};
use crate::logic::one_of;
use crate::spec::Variant;

/// Each discrepancy goes to every entry of its solver within a clock, which is far in a large core.
pub(super) const BANK: Variant<Spec> = Variant {
    name: "bank",
    summary: "several fully parallel solvers, which take the words in turn",
    possible: |spec| spec.folding.copies > 1,
    apply: |spec| {
        spec.sizes = vec![spec.folding.clone()];
        spec.build = |m, spec, word| (bank(m, spec, word), None);
    },
    penalty: |spec, technology| {
        technology.congestion(spec.multipliers() * spec.columns.gf.bits.pow(2))
    },
};

fn bank(m: &mut Module, spec: &Spec, word: &Timed<Syndromes<Fields>>) -> Timed<Solution<Fields>> {
    let copies = spec.folding.copies;
    let purpose = format!(
        "A word is shorter than the {} clocks of a solver, so {copies} solvers take the words in \
         turn. All take equally long, which keeps the words in order.",
        spec.folding.cycles()
    );
    m.child("solver_bank", purpose, word, |m, word| {
        m.section("Whose turn it is.");
        let turn = m.state("turn", Signal::from_bits((0..copies).map(|copy| copy == 0)));
        m.remark(&turn, "one bit for each solver");
        m.update(&turn, [(word.start.clone(), turn.shifted_in(&turn.top_bit()))]);
        let solver = |copy| {
            m.section(format!("Solver {copy}."));
            let own = Syndromes { start: &word.start & turn.bit(copy), ..(*word).clone() };
            single(m, spec, &format!("solver_{copy}"), &word.with((own, None)))
                .map(|(solution, _)| solution)
        };
        let results: Timed<Vec<_>> = (0..copies).map(solver).collect();

        m.section("The result of the one that is done.");
        let done = results.iter().map(|(polynomials, _)| polynomials.done.clone());
        let finish = m.wire("finish", Signal::combine(Gate::Or, 1, done));
        let buses = results.iter().map(|result| (result.0.done.clone(), result.pack()));
        let bus = one_of(results[0].pack().width(), buses);
        let mut result = m.unpack("chosen", &results[0], &bus);
        result.0.done = finish.clone();
        m.capture("", &finish, &results.with(result))
    })
}
