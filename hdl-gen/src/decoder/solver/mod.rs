//! The second stage: Berlekamp-Massey, in the reformulation of Sarwate and Shanbhag.
//!
//! One array holds the product of the locator polynomial with the syndromes and, above it, the
//! polynomial itself. Every iteration does the same to every entry,
//!
//! ```text
//! delta[i] = gamma * delta[i + 1] + discrepancy * theta[i]
//! ```
//!
//! and the next discrepancy is simply the new `delta[0]`. So one description folds to any number of
//! lanes, and its state is plain delay lines. Where a pass is long enough to divide the discrepancy
//! by gamma, the first product is not needed.
//!
//! The syndromes go in highest first. The polynomial then has its roots at the locators, not at
//! their inverses, and what is left of the product is the evaluator, with no factor x^r to undo.

mod array;
mod bank;
mod control;
mod erasure_queue;
mod factors;
mod feed;
mod lane;
mod layout;
mod quotient;
mod schedule;
mod spare;
mod theta;
mod unrolled;

use std::sync::Arc;

use self::array::Array;
use self::control::Control;
pub(crate) use self::quotient::BUSY_SLOTS;
use self::schedule::Schedule;
use super::links::{Division, Divisor, Polynomials, Reciprocal, Solution, Syndromes};
use crate::RamStyle;
use crate::circuit::{Module, Ports, Timed, bits_for};
use crate::gf::Hankel;
use crate::plan::{Columns, Folding};
use crate::stream::Link;

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    pub folding: Folding,
    /// It divides by gamma. That needs a table of inverses, and a result that is not scaled.
    pub divides: bool,
    pub unload: Unload,
    pub storage: Storage,
}

/// The ways in which the solver spends LUTs to save registers.
#[derive(Clone, Copy)]
pub(crate) struct Storage {
    pub delta_in_ram: bool,
    pub theta_in_ram: bool,
    pub load: Load,
}

/// How the syndromes get into the array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Load {
    /// A slot at a time, each through a register of its own.
    Gates,
    /// A slot at a time, through one register for each lane.
    Multiplexer,
    /// All at once, in the clock of `start`, but for the first `gated` slots, which come as above. It
    /// is for a solver that divides, with delta in registers.
    Parallel { gated: usize },
}

/// How the polynomials get out of the array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unload {
    /// Scaled, into registers of their own, where they stay.
    Collected,
    /// All at once from the registers of delta, for one clock.
    InPlace,
    /// A slot at a time, each for one clock: see [`Spec::lags`].
    Streamed,
}

impl Spec {
    /// The clocks from `done` to each coefficient of the locator and of the evaluator.
    pub fn lags(&self) -> [Vec<usize>; 2] {
        let lag = |at: usize| match self.unload {
            Unload::Streamed => at / self.folding.lanes - self.folding.first_slot(),
            _ => 0,
        };
        layout::polynomials(self, self.folding.result.clone().map(lag).collect())
    }

    /// When the buses of the solver are valid, if that is not all in one clock.
    fn describe_timing(&self) -> String {
        let (lanes, top) = (self.folding.lanes, self.columns.checks - 1);
        let mut text = String::new();
        if self.storage.load != (Load::Parallel { gated: 0 }) && self.folding.slots > 1 {
            text += &match self.columns.odd_syndromes {
                true => {
                    format!("\n\nEntry j of `syndromes` is read j / {lanes} steps after `start`")
                }
                false => format!("\n\nS_j is read ({top} - j) / {lanes} steps after `start`"),
            };
            text += &match self.storage.load {
                Load::Parallel { gated } => format!(" if that is below {gated}, and else with it."),
                _ => ".".into(),
            };
        }
        if self.unload == Unload::Streamed {
            let [locator, evaluator] = self.lags();
            text += &format!(
                " Each coefficient of the result is valid for one clock, so many after `done`: \
                 {locator:?} for `locator`, and {evaluator:?} for `evaluator`."
            );
        }
        text
    }

    /// Whether the one lane of a serial solver has a register after its multipliers. That is for the
    /// clock that a block RAM with an output register allows; nothing reads the newest delta before
    /// the end of the next step, unless it is theta for an erasure.
    fn lane_lags(&self, m: &Module) -> bool {
        let serial = self.folding.phases > 1 && self.folding.slots > 3;
        serial && !self.columns.erasures && m.ram_style() == RamStyle::Ecp5
    }

    /// The form of the quotient where it is a sequence of bits. That has fewer gates and registers,
    /// and a longer path.
    fn hankel(&self) -> Option<Hankel<'_>> {
        Hankel::new(&self.columns.gf).filter(|_| self.columns.groups > 1)
    }

    /// Whether theta takes nothing but the old delta, and is in a RAM that is written only then.
    fn addresses_theta(&self) -> bool {
        self.storage.theta_in_ram && !self.columns.odd_syndromes && !self.columns.erasures
    }

    /// The general multipliers of all lanes, and that of the division.
    pub fn multipliers(&self) -> usize {
        let Folding { lanes, copies, iterations, unrolled, .. } = self.folding;
        let arrays = if unrolled { iterations } else { copies };
        arrays * if self.divides { lanes + 1 } else { 2 * lanes }
    }

    /// The clocks that the key equation of one word takes.
    pub fn cycles(&self) -> usize {
        if self.folding.unrolled { unrolled::cycles(self) } else { self.folding.cycles() }
    }

    /// The bits of a number of roots.
    pub fn length_bits(&self) -> usize {
        bits_for(self.folding.degree)
    }
}

/// The solver: one array, a bank of them, or a stage for each iteration.
pub(crate) fn solver<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<Syndromes<T>>,
) -> (Timed<Solution<T>>, Option<Division>) {
    m.section("Solves the key equation during the next word.");
    if spec.folding.unrolled {
        return (unrolled::unrolled(m, spec, word), None);
    }
    if spec.folding.copies > 1 {
        return (bank::bank(m, spec, word), None);
    }
    let back = spec
        .divides
        .then(|| Reciprocal { reciprocal: m.forward("reciprocal", spec.columns.gf.bits) });
    let outputs = single(m, spec, "solver", &word.with(((**word).clone(), back.clone())));
    let division = outputs
        .1
        .clone()
        .zip(back)
        .map(|(divisor, back)| Link { forward: word.with(divisor), back });
    (outputs.map(|(solution, _)| solution), division)
}

fn single<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    name: &str,
    inputs: &Timed<(Syndromes<T>, Option<Reciprocal>)>,
) -> Timed<(Solution<T>, Option<Divisor>)> {
    let Folding { iterations, entries, lanes, .. } = spec.folding;
    let (kind, update) = match spec.divides {
        true => ("", "delta[i + 1] + discrepancy / gamma"),
        false => ("inversionless ", "gamma * delta[i + 1] + discrepancy"),
    };
    let purpose = || {
        format!(
            "Solves the key equation by the reformulated {kind}Berlekamp-Massey algorithm. \
             Each of {iterations} iterations updates an array of {entries} entries:\n\n  \
             delta[i] = {update} * theta[i]\n  \
             theta[i] = swap ? delta[i + 1] : theta[i]\n\n\
             The new delta[0] is the next discrepancy. Entry i is in lane i % {lanes} and slot \
             i / {lanes}; a pass goes through the slots in order, and one pass more loads the array. \
             {}{}",
            layout::describe(spec),
            spec.describe_timing(),
        )
    };
    m.shared([name, "solver"], purpose, inputs, |m, inputs| body(m, spec, &inputs))
}

fn body<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<(Syndromes<T>, Option<Reciprocal>)>,
) -> Timed<(Solution<T>, Option<Divisor>)> {
    let (Syndromes { start, syndromes, erased, scale, spare, tag }, reciprocal) = &**word;
    let schedule = Schedule::new(m, spec, &word.with(start.clone()));

    m.section("What belongs to the word moves along, as the next may start before it is done.");
    let loaded = m.wire("loaded", schedule.at_first() & &schedule.loading);
    let early = m.hold("early", &schedule.at_begin(), &(scale.clone(), tag.clone()));
    let (late, tag) = m.hold("late", &loaded, &early);
    let early_spare = m.hold("early_spare", &schedule.at_begin(), spare);
    let late_spare = m.hold("late_spare", &loaded, &early_spare);

    // The seed is read for the last slot, when the syndrome stage may be at the next word.
    let seed = if spec.folding.slots == 1 { &scale.seed } else { &early.0.seed };
    let mut initial = layout::initial(spec, syndromes, &spec.columns.gf.value(seed));
    let mut array = Array::declare(m, spec, &schedule, &mut initial);
    let control = Control::declare(m, spec, &schedule, start, erased, spare);
    let (state, mut fresh) = ((&schedule, &control), array.discrepancy(spec).clone());
    if let Some(spare) = spare.as_ref().filter(|_| spec.columns.odd_syndromes) {
        let idle = spare::trailing(m, spec, &schedule, spare);
        fresh = m.wire("fresh_discrepancy", fresh.gated(&!idle));
    }
    let (factors, discrepancy) = match reciprocal {
        Some(reciprocal) => quotient::quotient(m, spec, state, &fresh, reciprocal),
        None => factors::factors(m, spec, state, &fresh, [&early.0.erasure, &late.slot]),
    };
    let claim =
        control.run(m, spec, &schedule, &discrepancy, early_spare.zip(late_spare)).retag(|()| tag);
    array.run(m, spec, &schedule, (&control, &factors), initial);

    let finish = &schedule.finish;
    let done = Polynomials { done: (**finish).clone(), locator: Vec::new(), evaluator: Vec::new() };
    let rest = finish.with((done, claim));
    let (entries, rest) = match spec.unload {
        Unload::InPlace => (array.in_place(spec, &discrepancy), rest),
        Unload::Streamed => (array.streamed(spec), rest),
        Unload::Collected => {
            let entries = array.collect(m, spec, &schedule, &control, &late.lanes);
            m.section("The rest of the result.");
            (entries, m.capture("", finish, &rest))
        }
    };
    let [locator, evaluator] = layout::polynomials(spec, entries);
    let divisor = reciprocal.as_ref().map(|_| Divisor { divisor: discrepancy });
    rest.map(|(done, claim)| ((Polynomials { locator, evaluator, ..done }, claim), divisor))
}
