//! Turns a code and options into lanes, folding, depths and latencies, before any circuit is built.

mod checks;
mod columns;
mod solver;
mod timing;

use alternant_ref_model::{Alternant, Code, Element};

pub(crate) use columns::{Columns, Values};
pub(crate) use solver::Solver;
pub(crate) use timing::{TABLE_DELAY, VERDICT_DELAY};

use crate::gf::Gf;
use crate::{Algorithm, Error, Options};

/// The hardware for one code and one set of options: its figures, and its circuits on demand.
#[derive(Clone)]
pub struct Plan {
    pub(crate) code: Code,
    pub(crate) options: Options,
    pub(crate) name: String,
    pub(crate) gf: Gf,
    /// Symbols a beat.
    pub(crate) lanes: usize,
    /// Bits a symbol.
    pub(crate) width: usize,
    /// Beats a word of the full length.
    pub(crate) beats: usize,
    pub(crate) columns: Columns,
    pub(crate) solver: Solver,
}

impl Plan {
    /// Plans the smallest hardware that never stalls its input.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        let alternant = code.alternant().ok_or(Error::NotAlternant)?;
        let field = alternant.field();
        if field.characteristic() != 2 {
            return Err(Error::OddCharacteristic(field.characteristic()));
        }
        checks::check_options(code, options)?;
        let name = checks::module_prefix(code, options)?;
        let columns = Columns::new(code, alternant, options)?;
        let beats = code.n().div_ceil(options.parallel);

        // Words of half the length are the shortest that can run at full rate.
        let word_time = if options.variable_length { beats.div_ceil(2) } else { beats };
        let budget = options.solver_cycles.unwrap_or(word_time).min(beats);
        let solver = Solver::new(&columns, options.erasures, beats, budget);
        let plan = Self {
            code: code.clone(),
            options: options.clone(),
            gf: Gf::new(field, format!("{name}_gf")),
            name,
            lanes: options.parallel,
            width: code.symbol_bits(),
            beats,
            columns,
            solver: solver.within(options.solver_cycles)?,
        };

        checks::check_size(&plan)?;

        // Narrower multipliers add latency, and are not worth a larger buffer.
        let narrower = plan.solver.digit_serial(plan.gf.bits).filter(|s| s.cycles() <= budget);
        let narrowest = narrower
            .map(|solver| Self { solver, ..plan.clone() })
            .find(|slower| slower.buffer_addresses() == plan.buffer_addresses());
        Ok(narrowest.unwrap_or(plan))
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The code as its decoder sees it.
    pub fn alternant(&self) -> &Alternant {
        self.code.alternant().expect("a plan is made only for an alternant code")
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The prefix of every module name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The clocks from one word to the next.
    pub fn cycles_per_word(&self) -> usize {
        self.beats
    }

    /// The clocks from the decoder's first beat in to its first beat out, for a word of the full
    /// length with no gaps and the output ready.
    pub fn decoder_latency(&self) -> usize {
        self.buffer_latency() + crate::decoder::message::latency(self)
    }

    /// The same for the encoder.
    pub fn encoder_latency(&self) -> usize {
        crate::encoder::latency(self)
    }

    /// The fewest symbols a word may have without the decoder stalling its input after it.
    pub fn shortest_full_rate_length(&self) -> usize {
        if !self.options.variable_length {
            return self.code.n();
        }
        ((self.shortest_beats() - 1) * self.lanes + 1).max(self.code.n() - self.code.k() + 1)
    }

    /// The solver, unless the decoder works step by step and has none.
    fn used_solver(&self) -> Option<&Solver> {
        (self.options.algorithm == Algorithm::Berlekamp).then_some(&self.solver)
    }

    /// The clocks that the key equation of one word takes; 0 step by step.
    pub fn solver_cycles(&self) -> usize {
        self.used_solver().map_or(0, Solver::cycles)
    }

    /// The general multipliers of the solver; 0 step by step.
    pub fn solver_multipliers(&self) -> usize {
        self.used_solver().map_or(0, |solver| 2 * solver.lanes * solver.copies)
    }

    /// The kind of solver, in a few words.
    pub fn solver_summary(&self) -> String {
        if self.used_solver().is_none() {
            return format!("none: {} determinant circuits", self.lanes + 1);
        }
        match self.solver {
            Solver { copies: copies @ 2.., .. } => format!("{copies} parallel solvers in turn"),
            Solver { phases: phases @ 2.., .. } => format!("serial, {phases} clocks a product"),
            Solver { slots: 1, .. } => "parallel".into(),
            Solver { lanes: 1, .. } => "serial".into(),
            Solver { slots, .. } => format!("folded {slots} times"),
        }
    }

    /// The locator and the multiplier to write at each address of a programmable decoder.
    pub fn table(&self) -> Vec<(Element, Element)> {
        let Columns { locators, multipliers, .. } = &self.columns;
        locators.iter().copied().zip(multipliers.iter().copied()).collect()
    }

    /// The lanes of the last beat that the first `symbols` symbols of a word reach into.
    pub(crate) fn last_lanes(&self, symbols: usize) -> usize {
        symbols - (self.beats - 1) * self.lanes
    }

    /// Whether the syndrome unit sums groups of lanes in a stage of its own. That needs full-field
    /// symbols, and geometric columns whose locator ratio lies in no subfield.
    pub(crate) fn groups_lanes(&self) -> bool {
        /// Above this many entries, a matrix from the beat to the syndromes is hard to route.
        const LARGEST_MATRIX: usize = 128 * 128;
        const FEWEST_LANES: usize = 8;
        let (Columns { locator_ratio, multiplier_ratio, checks, .. }, gf) =
            (&self.columns, &self.gf);
        let generates = |x: Element| (1..gf.bits).all(|degree| gf.pow(x, 1 << degree) != x);
        self.width == gf.bits
            && self.lanes >= FEWEST_LANES
            && self.beat_bits() * checks * gf.bits > LARGEST_MATRIX
            && multiplier_ratio.and(*locator_ratio).is_some_and(generates)
    }

    /// The lane from which the constants of the other lanes are measured. Small powers of x are
    /// sparse matrices on both sides of x^0, so the middle lane halves their exponents.
    pub(crate) fn middle_lane(&self) -> i64 {
        (self.lanes / 2) as i64
    }

    /// The locator and the multiplier in the middle lane of `beat`, as far as they are geometric
    /// progressions; 1 for those that come from a table.
    pub(crate) fn reference_column(&self, beat: usize) -> (Element, Element) {
        let position = (beat * self.lanes) as i64 + self.middle_lane();
        let at = |first: Element, ratio: Option<Element>| {
            ratio.map_or(1, |ratio| self.gf.field.mul(first, self.gf.pow(ratio, position)))
        };
        let columns = &self.columns;
        (
            at(columns.locators[0], columns.locator_ratio),
            at(columns.multipliers[0], columns.multiplier_ratio),
        )
    }
}
