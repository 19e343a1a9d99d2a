//! Sizes the key-equation solver to the time that it has.

use std::ops::Range;

use super::Columns;
use crate::Error;

/// The shape of the solver: an array of `entries` field elements, all updated in each iteration.
///
/// An iteration takes `slots` steps of `lanes` entries each, and a step takes `phases` clocks.
/// One more pass before the first iteration loads the array.
#[derive(Clone, Debug)]
pub(crate) struct Folding {
    /// The highest degree of the locator polynomial.
    pub degree: usize,
    pub entries: usize,
    pub iterations: usize,
    pub lanes: usize,
    pub slots: usize,
    /// Above 1, the multipliers take one factor a digit at a time.
    pub phases: usize,
    /// Solvers that take the words in turn, where one cannot finish within a word.
    pub copies: usize,
    /// Each iteration has lanes of its own, and a word follows as soon as the slots have passed.
    pub unrolled: bool,
    /// The entries that hold the result.
    pub result: Range<usize>,
}

impl Folding {
    /// The fewest lanes that take no more than `budget` clocks, or else the fastest solver, with as
    /// many copies as words need.
    pub fn new(columns: &Columns, budget: usize) -> Self {
        let checks = columns.checks;
        let degree = if columns.erasures { checks } else { (checks / 2).max(1) };
        let (entries, iterations, result) = if columns.odd_syndromes {
            let half = degree / 2;
            (degree + 2 * half + 1, degree, half..half + degree + 1)
        } else {
            let first = if columns.values == super::Values::One { degree } else { 0 };
            (checks + degree + 1, checks, first..2 * degree + 1)
        };
        let passes = iterations + 1;
        let lanes = entries.div_ceil((budget / passes).max(1));
        let (slots, copies) = (entries.div_ceil(lanes), passes.div_ceil(columns.shortest));
        Self {
            degree,
            entries,
            iterations,
            lanes,
            slots,
            phases: 1,
            copies,
            unrolled: false,
            result,
        }
    }

    /// The same array with a stage for each iteration, for a word every `beats` clocks.
    pub fn unroll(self, beats: usize) -> Self {
        let lanes = self.entries.div_ceil(beats);
        let slots = self.entries.div_ceil(lanes);
        Self { lanes, slots, phases: 1, copies: 1, unrolled: true, ..self }
    }

    /// Refuses a limit on the clocks that even this solver breaks.
    pub fn within(self, limit: Option<usize>) -> Result<Self, Error> {
        match limit {
            Some(asked) if asked < self.cycles() => {
                Err(Error::SolverCycles { asked, least: self.cycles() })
            }
            _ => Ok(self),
        }
    }

    /// The kind of solver, in a few words.
    pub fn summary(&self) -> String {
        match *self {
            Self { unrolled: true, iterations, .. } => format!("unrolled into {iterations} stages"),
            Self { copies: copies @ 2.., .. } => format!("{copies} parallel solvers in turn"),
            Self { phases: phases @ 2.., .. } => format!("serial, {phases} clocks a product"),
            Self { slots: 1, .. } => "parallel".into(),
            Self { lanes: 1, .. } => "serial".into(),
            Self { slots, .. } => format!("folded {slots} times"),
        }
    }

    /// This solver with ever fewer phases, where it has one lane and elements of `bits` bits.
    pub fn digit_serial(&self, bits: usize) -> impl Iterator<Item = Self> {
        /// With less to save than this, choosing the digit costs more than it gains.
        const LEAST_SAVED_BITS: usize = 4;
        let widest = if self.lanes == 1 { bits.saturating_sub(LEAST_SAVED_BITS) } else { 0 };
        (1..=widest).map(move |digit| Self { phases: bits.div_ceil(digit), ..self.clone() })
    }

    /// The first slot that has an entry of the result.
    pub fn first_slot(&self) -> usize {
        self.result.start / self.lanes
    }

    /// The last slot that has an entry of the result.
    pub fn last_slot(&self) -> usize {
        (self.result.end - 1) / self.lanes
    }

    fn steps(&self) -> usize {
        (self.iterations + 1) * self.slots
    }

    /// The clocks from one word to the next in one copy, at the least.
    pub fn cycles(&self) -> usize {
        if self.unrolled {
            return self.slots;
        }
        if self.phases == 1 { self.steps() } else { (self.steps() + 2) * self.phases }
    }

    /// For how many clocks before `done` the result of the word before is invalid.
    pub fn unload_cycles(&self) -> usize {
        (self.slots - 1) * self.phases + 1
    }
}
