//! The one place that chooses among variants: it looks for the core that costs least.
//!
//! The cost of a candidate is the price of its area on the target, counted in a sketch of its circuit,
//! times the penalties of its variants. There are too many candidates to try them all. So the search
//! starts from the defaults, and changes one decision at a time for as long as that makes the core
//! cheaper.

use std::collections::HashMap;
use std::rc::Rc;

use super::picker::{Key, Made, Picker, Picks, refusal};
use crate::circuit::{Estimator, Module};
use crate::target::{Estimate, Technology};

/// The search ends when it has looked at so many gates, which takes a fraction of a second. So a very
/// large core keeps most of its defaults.
const EFFORT: usize = 3_000_000;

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
}

struct Candidate<S, T> {
    core: Chosen<S, T>,
    /// How many of the required variants it lacks, and its cost. Less is better.
    rank: (usize, f64),
}

/// A candidate, and the picks that led to it.
type Point<S, T> = (Picks, Rc<Candidate<S, T>>);

/// Each decision of a candidate, with the index of what was picked.
type Decisions = Vec<(Key, usize)>;

struct Search<'a, S, T> {
    candidates: &'a Candidates<'a, S, T>,
    /// Those that have been costed, by all their decisions.
    known: HashMap<Decisions, Rc<Candidate<S, T>>>,
    estimator: Estimator,
}

impl<S: Clone, T: Clone> Candidates<'_, S, T> {
    pub fn cheapest(&self) -> Chosen<S, T> {
        let mut search = Search {
            candidates: self,
            known: HashMap::new(),
            estimator: Estimator::new(self.technology),
        };
        let start = search.cost(Picks::new());
        let mut best = search.descend(start, None);
        while let Some(better) = search.detour(&best) {
            best = search.descend(better, None);
        }
        best.1.core.clone()
    }
}

impl<S, T> Search<'_, S, T> {
    fn cost(&mut self, picks: Picks) -> Point<S, T> {
        let Candidates { technology, required, spec, sketch } = *self.candidates;
        let mut picker = Picker::new(technology, &picks, required);
        let spec = spec(&mut picker);
        let Picker { made, penalty, .. } = picker;
        let decisions = made.iter().map(|made| (made.key, made.taken)).collect();
        let candidate = self.known.entry(decisions).or_insert_with(|| {
            let mut m = Module::sketch(technology);
            let timing = sketch(&mut m, &spec);
            let estimate = self.estimator.estimate(&m.finish_plain(""));
            let all: Vec<_> = made.iter().collect();
            let lacking = required.iter().filter(|asked| refusal(&all, asked).is_some()).count();
            let rank = (lacking, technology.price(estimate) * penalty);
            Rc::new(Candidate { core: Chosen { spec, timing, estimate, made }, rank })
        });
        (picks, candidate.clone())
    }

    /// The candidate that differs from `point` in one decision, while there is effort left for it.
    fn neighbour(&mut self, point: &Point<S, T>, key: Key, taken: usize) -> Option<Point<S, T>> {
        let mut picks = point.0.clone();
        picks.insert(key, taken);
        (self.estimator.effort < EFFORT).then(|| self.cost(picks))
    }

    /// Goes through the decisions, but for one that is `kept`, until no change makes the core cheaper.
    fn descend(&mut self, mut best: Point<S, T>, kept: Option<Key>) -> Point<S, T> {
        let (mut at, mut unchanged) = (0, 0);
        while unchanged < best.1.core.made.len() {
            let Made { key, alternatives, .. } = best.1.core.made[at].clone();
            unchanged += 1;
            for taken in alternatives.into_iter().filter(|_| Some(key) != kept) {
                if let Some(other) =
                    self.neighbour(&best, key, taken).filter(|own| own.1.rank < best.1.rank)
                {
                    (best, unchanged) = (other, 0);
                }
            }
            at = (at + 1) % best.1.core.made.len();
        }
        best
    }

    /// A change that makes other variants possible may pay only once those are chosen anew. Returns a
    /// cheaper core that lies behind such a change.
    fn detour(&mut self, best: &Point<S, T>) -> Option<Point<S, T>> {
        let mut starts = Vec::new();
        for made in &best.1.core.made {
            for &taken in &made.alternatives {
                let other = self.neighbour(best, made.key, taken)?;
                if opens_others(&best.1.core.made, &other.1.core.made) {
                    starts.push((made.key, other));
                }
            }
        }
        starts.sort_by(|a, b| a.1.1.rank.1.total_cmp(&b.1.1.rank.1));
        let mut ends = starts.into_iter().map(|(key, start)| self.descend(start, Some(key)));
        ends.find(|end| end.1.rank < best.1.rank)
    }
}

/// Whether some decision has a variant open `after` a change that it did not have `before`.
fn opens_others(before: &[Made], after: &[Made]) -> bool {
    let is_new = |own: &Made| {
        let earlier = before.iter().find(|earlier| earlier.key == own.key);
        own.possible
            .iter()
            .any(|name| earlier.is_none_or(|earlier| !earlier.possible.contains(name)))
    };
    after.iter().any(is_new)
}
