//! The specs of the stages that find the errors in a word.

use std::sync::Arc;

use super::edge::{code_parameters, verdict};
use super::scales::LocatorScaling;
use super::{search, solver, step_by_step, syndrome};
use crate::gf::Gf;
use crate::spec::Columns;

#[derive(Clone)]
pub(crate) struct Datapath {
    /// Those of the largest of its codes, in that code's own field.
    pub columns: Arc<Columns>,
    pub finder: Finder,
    pub verdict: verdict::Spec,
}

/// How the decoder finds the errors.
#[derive(Clone)]
pub(crate) enum Finder {
    Berlekamp(Box<Berlekamp>),
    StepByStep(step_by_step::Spec),
}

#[derive(Clone)]
pub(crate) struct Berlekamp {
    pub syndrome: syndrome::Spec,
    pub parameters: code_parameters::Spec,
    pub solver: solver::Spec,
    pub search: search::Spec,
    /// A word whose syndromes are zero goes past the solver and the search.
    pub skips_clean_words: bool,
}

impl Datapath {
    /// The stages of a decoder that has a solver.
    pub fn berlekamp(&self) -> Option<&Berlekamp> {
        match &self.finder {
            Finder::Berlekamp(stages) => Some(stages),
            Finder::StepByStep(_) => None,
        }
    }

    pub fn solver(&self) -> Option<&solver::Spec> {
        self.berlekamp().map(|stages| &stages.solver)
    }

    /// The copy of the field that the stages compute in.
    pub fn working_field(&self) -> &Gf {
        &self.solver().map_or(&self.columns, |solver| &solver.columns).gf
    }

    /// Whether the syndromes of a short word are stepped on to the full length.
    pub fn fills_up_words(&self) -> bool {
        self.solver().is_some_and(|solver| solver.scaling == LocatorScaling::Padding)
    }

    /// The fewest clocks from the end of one word to the end of the next, where lengths differ.
    ///
    /// A result can wait for the search of a longer word before it, for the full length less its
    /// own at the most, and has to be taken before the next result starts to replace it. Where words are
    /// padded, their syndromes wait as long instead.
    pub fn spacing(&self) -> usize {
        let beats = self.columns.beats;
        self.solver().map_or(beats, |solver @ solver::Spec { folding, .. }| {
            let in_use = match solver.scaling {
                LocatorScaling::Padding => solver.reading_cycles(),
                _ => folding.unload_cycles(),
            };
            let waiting = (beats + in_use).div_ceil(2);
            folding.cycles().div_ceil(folding.copies).max(waiting)
        })
    }
}
