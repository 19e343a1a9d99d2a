//! Chooses the algorithms, and gives each stage its spec.

use std::sync::Arc;

use alternant_ref_model::{Code, Family};

use super::berlekamp::{groups_lanes, unrolls};
use super::checks::is_extended;
use super::{Berlekamp, Columns, Folding, basis};
use crate::decoder::edge::buffer;
use crate::decoder::{step_by_step, syndrome};
use crate::encoder::parity;
use crate::{Algorithm, Error, Options, Unit};

/// The half of a plan that is about the field, the columns and the folding.
#[derive(Clone)]
pub(crate) struct Datapath {
    pub columns: Arc<Columns>,
    pub finder: Finder,
    pub corrections: buffer::Spec,
    pub parity: parity::Spec,
}

/// How the decoder finds the errors.
#[derive(Clone)]
pub(crate) enum Finder {
    Berlekamp(Box<Berlekamp>),
    StepByStep(step_by_step::Spec),
}

impl Datapath {
    /// The datapaths that keep up with the words: the fastest, and then slower ones from the
    /// smallest up.
    pub fn candidates(
        code: &Code,
        options: &Options,
        columns: Columns,
    ) -> Result<Vec<Self>, Error> {
        let columns = Arc::new(columns);
        let method = match code.family() {
            Family::Rs | Family::Bch if ends_with_remainder(code) => {
                cyclic_method(code, &columns, options)
            }
            _ => parity::Method::Matrix,
        };
        let parity = parity::Spec { code: code.clone(), columns: columns.clone(), method };
        let with = |finder| Self {
            columns: columns.clone(),
            finder,
            corrections: buffer::Spec::in_ram(columns.channels),
            parity: parity.clone(),
        };
        if options.algorithm == Algorithm::StepByStep || options.unit == Some(Unit::Position) {
            let spec = step_by_step::Spec { code: code.clone(), columns: columns.clone() };
            return Ok(vec![with(Finder::StepByStep(spec))]);
        }

        // Words of half the length are the shortest that can run at full rate.
        let beats = columns.beats;
        let word_time = if columns.uneven { beats.div_ceil(2) } else { beats };
        let budget = options.solver_cycles.unwrap_or(word_time).min(beats);
        let mut fastest = Folding::new(&columns, budget).within(options.solver_cycles)?;
        if unrolls(&columns, &fastest, options) {
            fastest = fastest.unroll(beats);
        }
        let slower = fastest.digit_serial(columns.gf.bits).filter(|slow| slow.cycles() <= budget);
        // The ports of a unit carry elements of the code's own field.
        let cheaper = options.unit.is_none().then(|| basis::cheaper(&columns)).flatten();
        let inner = cheaper.map_or_else(|| columns.clone(), Arc::new);
        let stages = |folding| Box::new(Berlekamp::new(&inner, folding, options));
        let foldings = std::iter::once(fastest.clone()).chain(slower);
        Ok(foldings.map(|folding| with(Finder::Berlekamp(stages(folding)))).collect())
    }

    /// The stages of a decoder that has a solver.
    pub fn berlekamp(&self) -> Option<&Berlekamp> {
        match &self.finder {
            Finder::Berlekamp(stages) => Some(stages),
            Finder::StepByStep(_) => None,
        }
    }

    pub fn folding(&self) -> Option<&Folding> {
        self.berlekamp().map(|stages| &stages.solver.folding)
    }

    /// The fewest clocks from the end of one word to the end of the next, where lengths differ.
    ///
    /// A result can wait for the search of a longer word before it, for the full length less its
    /// own at the most, and has to be taken before the next result starts to replace it.
    pub fn spacing(&self) -> usize {
        let beats = self.columns.beats;
        self.folding().map_or(beats, |solver| {
            let waiting = (beats + solver.unload_cycles()).div_ceil(2);
            solver.cycles().div_ceil(solver.copies).max(waiting)
        })
    }
}

/// Whether the parity that is sent is the start of what a division leaves.
fn ends_with_remainder(code: &Code) -> bool {
    let frame = code.frame();
    let at_the_end = |&position| position >= code.n() && !is_extended(code);
    frame.parity_at().is_none() && frame.punctured().iter().all(at_the_end)
}

/// How the encoder of a cyclic code finds the parity.
fn cyclic_method(code: &Code, columns: &Arc<Columns>, options: &Options) -> parity::Method {
    /// Up to this many entries in the matrix from a beat to the remainder, division is the smallest.
    const LARGEST_DIVISION: usize = 192 * 192;
    /// The same where the length varies, and plain division has two matrices in its loop.
    const LARGEST_DOUBLE_DIVISION: usize = 128 * 128;
    /// With fewer lanes, the digits of the quotient cost less than moving the lanes.
    const FEWEST_LANES: usize = 8;
    /// Interpolation has two matrices, so it pays only if they are this much narrower than a beat.
    const LEAST_FOLDING: usize = 4;
    let Columns { gf, lanes, checks, beats, .. } = &**columns;
    let entries = lanes * checks * gf.bits.pow(2);
    let pace = checks.div_ceil(*beats);
    let frame = code.frame();
    if !frame.punctured().is_empty() || (options.variable_length && frame.interleave() > 1) {
        return parity::Method::Division;
    }
    if options.variable_length {
        let large = columns.width() == gf.bits && entries > LARGEST_DOUBLE_DIVISION;
        if large && (FEWEST_LANES..*checks).contains(lanes) {
            return parity::Method::Realigned;
        }
    } else if entries > LARGEST_DIVISION
        && groups_lanes(columns)
        && LEAST_FOLDING <= (lanes / pace).min(*beats)
    {
        let syndrome = syndrome::Spec::plain(columns, true);
        if parity::is_in_time(&syndrome) {
            return parity::Method::Evaluation { syndrome, pace };
        }
    }
    parity::Method::Division
}
