//! The size of the key-equation solver.

use std::ops::Range;

use super::{Columns, Values};

/// The shape of the solver: an array of `entries` field elements, all updated in each iteration.
///
/// An iteration takes `slots` steps of `lanes` entries each, and a step takes `phases` clocks.
/// The first pass loads the array.
#[derive(Clone, Debug)]
pub(crate) struct Folding {
    /// The highest degree of the locator polynomial.
    pub degree: usize,
    pub entries: usize,
    pub iterations: usize,
    /// One more than the iterations, unless the pass that loads is also the first of them.
    pub passes: usize,
    pub lanes: usize,
    pub slots: usize,
    /// Above 1, the multipliers take one factor a digit at a time.
    pub phases: usize,
    /// Solvers that take the words in turn, where one cannot finish within a word.
    pub copies: usize,
    /// Each iteration has lanes of its own, and a word follows as soon as the slots have passed.
    pub unrolled: bool,
    /// There is no array and no iteration: formulas give the result.
    pub closed_form: bool,
    /// The entries that hold the result.
    pub result: Range<usize>,
}

impl Folding {
    /// A lane for each entry, in as many copies as it takes to keep up with the words.
    pub fn parallel(columns: &Columns) -> Self {
        let (checks, degree) = (columns.checks, columns.degree());
        let (entries, iterations, result) = if columns.odd_syndromes {
            let half = degree / 2;
            (degree + 2 * half + 1, degree, half..half + degree + 1)
        } else {
            let first = if columns.values == Values::One { degree } else { 0 };
            (checks + degree + 1, checks, first..2 * degree + 1)
        };
        let (lanes, copies) = (entries, (iterations + 1).div_ceil(columns.shortest));
        Self {
            degree,
            entries,
            iterations,
            passes: iterations + 1,
            lanes,
            slots: 1,
            phases: 1,
            copies,
            unrolled: false,
            closed_form: false,
            result,
        }
    }

    /// The same array with the fewest lanes for which a pass has no more than so many `slots`.
    pub fn folded(&self, slots: usize) -> Self {
        let lanes = self.entries.div_ceil(slots);
        Self { lanes, slots: self.entries.div_ceil(lanes), ..self.clone() }
    }

    /// The array as the first iteration leaves it, which has moved all entries down by one.
    pub fn after_first_iteration(&self) -> Self {
        Self { entries: self.entries - 1, passes: self.iterations, ..self.clone() }
    }

    /// Whether the pass that loads is also the first iteration.
    pub fn is_preloaded(&self) -> bool {
        self.passes == self.iterations
    }

    /// Whether each iteration is a pass through one array.
    pub fn has_a_loop(&self) -> bool {
        !self.unrolled && !self.closed_form
    }

    /// The kind of solver, in a few words.
    pub fn summary(&self) -> String {
        match *self {
            Self { closed_form: true, .. } => "closed form".into(),
            Self { unrolled: true, iterations, .. } => format!("unrolled into {iterations} stages"),
            Self { copies: copies @ 2.., .. } => format!("{copies} parallel solvers in turn"),
            Self { phases: phases @ 2.., .. } => format!("serial, {phases} clocks a product"),
            Self { slots: 1, .. } => "parallel".into(),
            Self { lanes: 1, .. } => "serial".into(),
            Self { slots, .. } => format!("folded {slots} times"),
        }
    }

    /// The first slot that has an entry of the result.
    pub fn first_slot(&self) -> usize {
        self.result.start / self.lanes
    }

    /// The last slot that has an entry of the result.
    pub fn last_slot(&self) -> usize {
        (self.result.end - 1) / self.lanes
    }

    /// The clocks from one word to the next in one copy, at the least.
    pub fn cycles(&self) -> usize {
        let steps = if self.has_a_loop() { self.passes * self.slots } else { self.slots };
        if self.phases == 1 { steps } else { (steps + 2) * self.phases }
    }

    /// For how many clocks before `done` the result of the word before is invalid.
    pub fn unload_cycles(&self) -> usize {
        (self.slots - 1) * self.phases + 1
    }
}
