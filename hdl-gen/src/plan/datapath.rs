//! Chooses the algorithms, and gives each stage its spec.

use std::sync::Arc;

use super::berlekamp::unrolls;
use super::{Berlekamp, Columns, Folding, Given, basis};
use crate::decoder::step_by_step;
use crate::gf::Gf;
use crate::{Algorithm, Error, Options, Unit};

/// The half of a plan that is about the field, the columns and the folding. A decoder has one for
/// each group of codes that can share it.
#[derive(Clone)]
pub(crate) struct Datapath {
    pub columns: Arc<Columns>,
    pub finder: Finder,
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
    pub fn candidates(codes: &[&Given], options: &Options) -> Result<Vec<Self>, Error> {
        let (code, columns) = (&codes[0].code, Arc::new(Given::common_columns(codes)));
        let with = |finder| Self { columns: columns.clone(), finder };
        if options.algorithm == Algorithm::StepByStep || options.unit == Some(Unit::Position) {
            let spec = step_by_step::Spec { code: code.clone(), columns: columns.clone() };
            return Ok(vec![with(Finder::StepByStep(spec))]);
        }

        // Words of half the length are the shortest that can run at full rate.
        let beats = columns.shortest;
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
        let stages = |folding| Box::new(Berlekamp::new(&inner, codes, folding, options));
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

    /// The copy of the field that the stages compute in.
    pub fn working_field(&self) -> &Gf {
        self.berlekamp().map_or(&self.columns.gf, |stages| &stages.solver.columns.gf)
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
