//! The one place that chooses among variants: it looks for the core that costs least.
//!
//! The cost of a candidate is the price of its area on the target, counted in a sketch of its circuit,
//! times the penalties of its variants. There are too many candidates to try them all. So the search
//! starts from the defaults, and changes one decision at a time for as long as that makes the core
//! cheaper.
//!
//! A limit on the latency is looked at only if the cheapest core misses it. The same search then finds
//! the quickest core, and from there the cheapest that is quick enough. The quickest core does not depend
//! on the limit, so every limit from its latency up is met.

mod search;

use std::collections::HashMap;
use std::rc::Rc;

use super::picker::{Key, Made, Picker, Picks};
use crate::circuit::{Estimator, Module};
use crate::target::{Estimate, Technology};

/// The core that a search has found.
#[derive(Clone)]
pub(super) struct Chosen<S, T> {
    pub spec: S,
    /// What its sketch gave.
    pub timing: T,
    pub estimate: Estimate,
    pub made: Vec<Made>,
}

/// The candidates for one core.
pub(super) struct Candidates<'a, S, T> {
    pub technology: &'static Technology,
    /// The variants that the user asks for. They come before any cost.
    pub required: &'a [String],
    /// Gives the spec of a core, and asks the picker at each decision.
    pub spec: &'a dyn Fn(&mut Picker) -> S,
    /// Describes the core in a module.
    pub sketch: &'a dyn Fn(&mut Module, &S) -> T,
    /// Its latency, from what the sketch gave.
    pub latency: fn(&T) -> usize,
}

struct Candidate<S, T> {
    core: Chosen<S, T>,
    /// How many of the required variants it lacks.
    lacking: usize,
    latency: usize,
    cost: f64,
}

/// A candidate, and the picks that led to it.
type Point<S, T> = (Picks, Rc<Candidate<S, T>>);

/// Each decision of a candidate, with the index of what was picked.
type Decisions = Vec<(Key, usize)>;

/// Answers any number of requests for one core, and costs each candidate once.
pub(super) struct Chooser<'a, S, T> {
    candidates: Candidates<'a, S, T>,
    /// Those that have been costed, by all their decisions.
    known: HashMap<Decisions, Rc<Candidate<S, T>>>,
    estimator: Estimator,
    cheapest: Option<Point<S, T>>,
    quickest: Option<Point<S, T>>,
}

impl<'a, S: Clone, T: Clone> Chooser<'a, S, T> {
    pub fn new(candidates: Candidates<'a, S, T>) -> Self {
        let estimator = Estimator::new(candidates.technology);
        Self { candidates, known: HashMap::new(), estimator, cheapest: None, quickest: None }
    }

    /// The cheapest core whose latency is within the `limit`, or else the least latency that there is.
    pub fn within(&mut self, limit: Option<usize>) -> Result<Chosen<S, T>, usize> {
        let cheapest = self.cheapest.take().unwrap_or_else(|| self.search(Picks::new(), None));
        self.cheapest = Some(cheapest.clone());
        let Some(limit) = limit.filter(|&limit| cheapest.1.latency > limit) else {
            return Ok(cheapest.1.core.clone());
        };
        let quickest =
            self.quickest.take().unwrap_or_else(|| self.search(cheapest.0.clone(), Some(0)));
        self.quickest = Some(quickest.clone());
        if quickest.1.latency > limit {
            return Err(quickest.1.latency);
        }
        let [slowed, hastened] =
            [quickest, cheapest].map(|from| self.search(from.0, Some(limit)).1);
        let best =
            if hastened.rank(Some(limit)) < slowed.rank(Some(limit)) { hastened } else { slowed };
        Ok(best.core.clone())
    }
}
