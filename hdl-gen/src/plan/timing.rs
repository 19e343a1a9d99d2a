//! The depth of each pipeline of the decoder. Nothing in between stalls, so these are exact.

use super::{Plan, Values};
use crate::Algorithm;
use crate::decoder::step_by_step;
use crate::logic::Lfsr;

/// From the address of a table to its registered entry.
pub(crate) const TABLE_DELAY: usize = 2;

/// From the error values to the flag and the count.
pub(crate) const VERDICT_DELAY: usize = 2;

/// From a correction that may be used to its beat at the output port.
const OUTPUT_DELAY: usize = 4;

impl Plan {
    /// From a beat to the terms that it adds to the syndromes.
    pub(crate) fn terms_delay(&self) -> usize {
        let columns = &self.columns;
        match (columns.locator_ratio, columns.multiplier_ratio) {
            (_, Some(_)) => usize::from(self.groups_lanes()),
            (Some(_), None) => TABLE_DELAY + 1,
            (None, None) => TABLE_DELAY + 1 + columns.checks.next_power_of_two().ilog2() as usize,
        }
    }

    /// The levels of Estrin's scheme for the even or the odd half of the locator polynomial.
    pub(crate) fn estrin_levels(&self) -> usize {
        (self.solver.degree / 2 + 1).next_power_of_two().ilog2() as usize
    }

    /// From the clock in which the search is at a beat to the root flags of that beat.
    pub(crate) fn roots_delay(&self) -> usize {
        match self.columns.locator_ratio {
            Some(_) => 2,
            None => TABLE_DELAY + 1 + self.estrin_levels() + 2,
        }
    }

    /// From the root flags to the error values.
    pub(crate) fn values_delay(&self) -> usize {
        let columns = &self.columns;
        let weighting = usize::from(columns.multiplier_ratio.is_none());
        let projection = usize::from(!columns.symbols_are_elements(self.gf.bits));
        match columns.values {
            Values::One => 0,
            Values::Bit => weighting + 1,
            Values::Symbol => weighting + self.gf.inverse_latency() + 1 + projection,
        }
    }

    /// From the solver's result to the corrections of the first beat.
    pub(crate) fn search_delay(&self) -> usize {
        1 + self.roots_delay() + self.values_delay() + VERDICT_DELAY
    }

    /// From the last beat of a word, as the framer gives it, to the corrections of its first beat.
    fn correction_delay(&self) -> usize {
        if self.options.algorithm == Algorithm::StepByStep {
            return step_by_step::correction_delay(self);
        }
        self.terms_delay() + 1 + self.solver.latency() + self.search_delay()
    }

    /// From the first beat in to the first beat out of the word buffer.
    pub(crate) fn buffer_latency(&self) -> usize {
        let verdict = if self.options.low_latency { 0 } else { self.beats - 1 };
        self.beats + self.correction_delay() + verdict + OUTPUT_DELAY
    }

    /// The addresses of a buffer that never fills while the output is ready.
    pub(crate) fn buffer_addresses(&self) -> Lfsr {
        Lfsr::with_states(self.buffer_latency())
    }

    /// The fewest clocks from the end of one word to the end of the next.
    ///
    /// A result can wait for the search of a longer word before it, for the full length less its
    /// own at the most, and has to be taken before the next result starts to replace it.
    pub(crate) fn shortest_beats(&self) -> usize {
        if !self.options.variable_length {
            return self.beats;
        }
        let solver = &self.solver;
        let waiting = (self.beats + solver.unload_cycles()).div_ceil(2);
        solver.cycles().div_ceil(solver.copies).max(waiting)
    }
}
