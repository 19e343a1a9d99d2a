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
mod closed_form;
mod control;
mod erasure_queue;
mod erasure_ram;
mod factors;
mod feed;
mod folded;
mod lane;
mod layout;
mod preloaded;
mod quotient;
mod schedule;
mod spare;
mod storage;
mod theta;
mod unrolled;

use std::sync::Arc;

pub(crate) use self::closed_form::has_closed_form;
use super::links::{Division, Solution, Syndromes};
use super::scales::LocatorScaling;
use crate::circuit::{Fields, Module, Ports, Timed, bits_for};
use crate::gf::Hankel;
use crate::spec::{Columns, Decision, Folding};
use crate::target::Technology;

/// The kind of solver. It lists the sizes that it can have.
pub(crate) const SOLVER: Decision<Spec> = Decision {
    stage: "solver",
    applies: |_| true,
    variants: &[
        folded::DIGIT_SERIAL,
        folded::FOLDED,
        preloaded::PRELOADED,
        bank::BANK,
        unrolled::UNROLLED,
        closed_form::CLOSED_FORM,
    ],
};

/// The parts of a solver whose size is known. Each may depend on those before it.
pub(crate) const PARTS: &[Decision<Spec>] = &[
    quotient::UPDATE,
    quotient::QUOTIENT,
    storage::OUTPUT,
    storage::INPUT,
    storage::THETA,
    storage::DELTA,
    lane::LANE,
    factors::SCALER,
    feed::SQUARER,
];

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    pub scaling: LocatorScaling,
    /// The clocks in which the search gives the solver an inverse, if it can.
    pub inverse_clocks: Option<usize>,
    /// It can take the coefficients of the result in different clocks.
    pub may_stream: bool,
    /// Some words are of a code with fewer checks.
    pub has_spare_iterations: bool,
    /// All syndromes must be there with `start`.
    pub needs_whole_words: bool,
    /// The factors that scale the result take general multipliers.
    pub general_scaler: bool,
    /// The sizes that keep up with the words, the smallest first, and the one that it has.
    pub sizes: Vec<Folding>,
    pub folding: Folding,
    build: Build,
    /// It divides the discrepancy by gamma.
    divides: bool,
    /// It holds the quotient as a sequence of bits, in place of its multiples.
    quotient_sequence: bool,
    load: Load,
    pub unload: Unload,
    delta_in_ram: bool,
    theta_in_ram: bool,
    /// The one lane of a serial solver has a register after its multipliers.
    pipelined_lane: bool,
    shared_scaler: bool,
    shared_squarer: bool,
}

type Build = fn(
    &mut Module,
    &Spec,
    &Timed<Syndromes<Fields>>,
) -> (Timed<Solution<Fields>>, Option<Division>);

/// How the syndromes get into the array.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Load {
    /// A slot at a time, each through a register of its own.
    Gates,
    /// The same, straight from the running sums, which finish one slot after the other.
    Staggered,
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
    /// The plainest solver for these `columns`, before any variant is applied.
    pub fn new(columns: &Arc<Columns>, scaling: LocatorScaling) -> Self {
        Self {
            columns: columns.clone(),
            scaling,
            inverse_clocks: None,
            may_stream: false,
            has_spare_iterations: false,
            needs_whole_words: false,
            general_scaler: false,
            sizes: Vec::new(),
            folding: Folding::parallel(columns),
            build: folded::solver,
            divides: false,
            quotient_sequence: false,
            load: Load::Gates,
            unload: Unload::Collected,
            delta_in_ram: false,
            theta_in_ram: false,
            pipelined_lane: false,
            shared_scaler: false,
            shared_squarer: false,
        }
    }

    /// Whether a Chien search can take the result as the array leaves it, with no scaling.
    fn result_is_ready(&self) -> bool {
        matches!(
            self.scaling,
            LocatorScaling::Search | LocatorScaling::Syndrome | LocatorScaling::Padding
        )
    }

    /// For each check, the clocks from `start` to the one clock in which its syndrome is read. There
    /// are none if the syndromes have to be held.
    pub fn syndrome_lags(&self) -> Option<Vec<usize>> {
        let gated = match self.load {
            Load::Gates | Load::Multiplexer => return None,
            Load::Staggered => self.folding.slots,
            Load::Parallel { gated } => gated,
        };
        let lag = |at: usize| match at.checked_sub(usize::from(self.folding.is_preloaded())) {
            None => 0,
            Some(at) => {
                let slot = at / self.folding.lanes;
                preloaded::lead(self) + if slot < gated { slot } else { 0 }
            }
        };
        Some((0..self.columns.checks).rev().map(lag).collect())
    }

    /// For how many clocks from `start` on it may read syndromes that are held.
    pub fn reading_cycles(&self) -> usize {
        let Folding { slots, phases, .. } = self.folding;
        let held = || preloaded::lead(self) + slots * phases + usize::from(phases > 1);
        self.syndrome_lags()
            .and_then(|lags| lags.into_iter().max())
            .map_or_else(held, |lag| lag + 1)
    }

    /// Whether it takes the erasures beat by beat, and not as a list.
    pub fn lists_erasures(&self) -> bool {
        self.columns.erasures && self.divides
    }

    /// The clocks from `done` to each coefficient of the locator and of the evaluator.
    pub fn lags(&self) -> [Vec<usize>; 2] {
        let lag = |at: usize| match self.unload {
            Unload::Streamed => at / self.folding.lanes - self.folding.first_slot(),
            _ => 0,
        };
        layout::polynomials(self, self.folding.result.clone().map(lag).collect())
    }

    fn hankel(&self) -> Option<Hankel<'_>> {
        self.quotient_sequence.then(|| Hankel::new(&self.columns.gf))
    }

    /// Whether theta takes nothing but delta, and is in a RAM that is written only then.
    fn addresses_theta(&self) -> bool {
        self.theta_in_ram && !self.columns.odd_syndromes
    }

    /// The general multipliers of all lanes, and that of the division.
    pub fn multipliers(&self) -> usize {
        let Folding { lanes, copies, iterations, unrolled, closed_form, .. } = self.folding;
        if closed_form {
            return closed_form::multipliers(&self.columns);
        }
        let arrays = if unrolled { iterations } else { copies };
        arrays * if self.divides { lanes + 1 } else { 2 * lanes }
    }

    /// The clocks that the key equation of one word takes.
    pub fn cycles(&self, technology: &'static Technology) -> usize {
        if self.folding.unrolled {
            unrolled::cycles(self, technology)
        } else {
            self.folding.cycles()
        }
    }

    /// The bits of a number of roots.
    pub fn length_bits(&self) -> usize {
        bits_for(self.folding.degree)
    }
}

pub(crate) fn solver<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<Syndromes<T>>,
) -> (Timed<Solution<T>>, Option<Division>) {
    let when = if spec.folding.closed_form { "by formulas" } else { "during the next word" };
    m.stage("solver", format!("Solves the key equation {when}."));
    let Syndromes { start, syndromes, erased, beat, scale, spare, tag } = (**word).clone();
    let given = Syndromes { start, syndromes, erased, beat, scale, spare, tag: Fields::of(&tag) };
    let (solution, division) = (spec.build)(m, spec, &word.with(given));
    (
        solution.map(|(polynomials, roots)| (polynomials, roots.retag(|own| own.restore(&tag)))),
        division,
    )
}
