//! One descent through the candidates, from a given one to the best that it can reach.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Candidate, Candidates, Chooser, Chosen, Decisions, Point};
use crate::circuit::Module;
use crate::plan::picker::{Key, Made, Picker, Picks, refusal};
use crate::target::Estimate;

/// The search for the cheapest core ends when it has looked at so many gates, which takes a fraction of a
/// second. So a very large core keeps most of its defaults.
const EFFORT: usize = 3_000_000;
/// A search under a limit ends when its candidates have so many LUTs and registers in all, which takes a
/// few seconds. It counts those that earlier searches have costed too, so its result does not depend on them.
const CELLS: usize = 6_000_000;

impl<S, T> Chooser<'_, S, T> {
    /// The best candidate for this `limit` on the latency that can be reached `from` these picks.
    pub(super) fn search(&mut self, from: Picks, limit: Option<usize>) -> Point<S, T> {
        let mut search = Search {
            chooser: self,
            limit,
            visited: HashSet::new(),
            cells: 0,
            tried: HashMap::new(),
        };
        let start = search.cost(from);
        let mut best = search.descend(start, None);
        while let Some(better) = search.detour(&best) {
            best = search.descend(better, None);
        }
        best
    }
}

/// The required variants that a candidate lacks, its latency, and its cost.
type Figures = (usize, usize, f64);

/// Less is better.
fn rank((lacking, latency, cost): Figures, limit: Option<usize>) -> Figures {
    (lacking, limit.map_or(0, |limit| latency.saturating_sub(limit)), cost)
}

fn with_pick(picks: &Picks, key: Key, taken: usize) -> Picks {
    picks.clone().into_iter().chain([(key, taken)]).collect()
}

fn decisions(made: &[Made]) -> Decisions {
    made.iter().map(|made| (made.key, made.taken)).collect()
}

impl<S, T> Candidate<S, T> {
    pub(super) fn rank(&self, limit: Option<usize>) -> Figures {
        rank((self.lacking, self.latency, self.cost), limit)
    }

    /// The best that can be hoped of a change that has led `from` one candidate `to` another: that it saves
    /// half as many LUTs and registers more than it did there, or adds only half as many.
    fn changed_like(&self, [from, to]: [&Self; 2], cost: impl Fn(Estimate) -> f64) -> Figures {
        let moved = |of: fn(&Self) -> usize| (of(self) + of(to)).saturating_sub(of(from));
        let hoped =
            |of: fn(&Self) -> usize| moved(of).saturating_sub(of(to).abs_diff(of(from)) / 2);
        let area = Estimate {
            luts: hoped(|own| own.core.estimate.luts),
            registers: hoped(|own| own.core.estimate.registers),
            block_rams: moved(|own| own.core.estimate.block_rams),
            slow_rams: moved(|own| own.core.estimate.slow_rams),
        };
        (moved(|own| own.lacking), moved(|own| own.latency), cost(area))
    }
}

struct Search<'s, 'a, S, T> {
    chooser: &'s mut Chooser<'a, S, T>,
    limit: Option<usize>,
    /// The candidates that it has met, and the sum of their areas.
    visited: HashSet<Decisions>,
    cells: usize,
    /// For the decisions that a change has dropped and made: the candidates before and after it.
    tried: HashMap<[Decisions; 2], [Rc<Candidate<S, T>>; 2]>,
}

impl<S, T> Search<'_, '_, S, T> {
    fn cost(&mut self, picks: Picks) -> Point<S, T> {
        let Chooser { candidates, known, estimator, .. } = &mut *self.chooser;
        let Candidates { technology, required, spec, sketch, latency } = *candidates;
        let mut picker = Picker::new(technology, &picks, required);
        let spec = spec(&mut picker);
        let Picker { made, penalty, .. } = picker;
        let decisions = decisions(&made);
        let candidate = known.entry(decisions.clone()).or_insert_with(|| {
            let mut m = Module::sketch(technology);
            let timing = sketch(&mut m, &spec);
            let estimate = estimator.estimate(&m.finish_plain(""));
            let all: Vec<_> = made.iter().collect();
            let lacking = required.iter().filter(|asked| refusal(&all, asked).is_some()).count();
            let (latency, cost) = (latency(&timing), technology.price(estimate) * penalty);
            Rc::new(Candidate {
                core: Chosen { spec, timing, estimate, made },
                lacking,
                latency,
                cost,
            })
        });
        if self.visited.insert(decisions) {
            self.cells += candidate.core.estimate.luts + candidate.core.estimate.registers;
        }
        (picks, candidate.clone())
    }

    fn is_better(&self, one: &Point<S, T>, other: &Point<S, T>) -> bool {
        one.1.rank(self.limit) < other.1.rank(self.limit)
    }

    /// The candidate that differs from `point` in one decision, while there is effort left for it.
    fn neighbour(&mut self, point: &Point<S, T>, key: Key, taken: usize) -> Option<Point<S, T>> {
        let goes_on = match self.limit {
            None => self.chooser.estimator.effort < EFFORT,
            Some(_) => self.cells < CELLS,
        };
        goes_on.then(|| self.cost(with_pick(&point.0, key, taken)))
    }

    /// The neighbour if it is better. Most changes save or cost about the same in any candidate, so one that
    /// has been tried before is not sketched again unless that gives it a chance.
    fn improved(&mut self, point: &Point<S, T>, key: Key, taken: usize) -> Option<Point<S, T>> {
        let Candidates { technology, required, spec, .. } = self.chooser.candidates;
        let picks = with_pick(&point.0, key, taken);
        let mut picker = Picker::new(technology, &picks, required);
        spec(&mut picker);
        let [before, after] = [&point.1.core.made, &picker.made].map(|made| decisions(made));
        let only_in = |one: &Decisions, other: &Decisions| {
            one.iter().filter(|own| !other.contains(own)).copied().collect()
        };
        let change = [only_in(&before, &after), only_in(&after, &before)];
        if let Some([from, to]) = self.tried.get(&change) {
            let hoped =
                point.1.changed_like([from, to], |area| technology.price(area) * picker.penalty);
            if rank(hoped, self.limit) >= point.1.rank(self.limit) {
                return None;
            }
        }
        let other = self.neighbour(point, key, taken)?;
        self.tried
            .insert([change[1].clone(), change[0].clone()], [other.1.clone(), point.1.clone()]);
        self.tried.insert(change, [point.1.clone(), other.1.clone()]);
        self.is_better(&other, point).then_some(other)
    }

    /// Goes through the decisions, but for one that is `kept`, until no change makes the core better.
    fn descend(&mut self, mut best: Point<S, T>, kept: Option<Key>) -> Point<S, T> {
        let (mut at, mut unchanged) = (0, 0);
        while unchanged < best.1.core.made.len() {
            let Made { key, alternatives, .. } = best.1.core.made[at].clone();
            unchanged += 1;
            for taken in alternatives.into_iter().filter(|_| Some(key) != kept) {
                if let Some(other) = self.improved(&best, key, taken) {
                    (best, unchanged) = (other, 0);
                }
            }
            // A size has only its neighbours as alternatives, so it moves on while that helps.
            if unchanged > 0 {
                at = (at + 1) % best.1.core.made.len();
            }
        }
        best
    }

    /// A change that makes other variants possible may pay only once those are chosen anew. Returns a
    /// better core that lies behind such a change.
    fn detour(&mut self, best: &Point<S, T>) -> Option<Point<S, T>> {
        let Candidates { technology, required, spec, .. } = self.chooser.candidates;
        let mut starts = Vec::new();
        for made in &best.1.core.made {
            for &taken in &made.alternatives {
                let picks = with_pick(&best.0, made.key, taken);
                let mut picker = Picker::new(technology, &picks, required);
                spec(&mut picker);
                if opens_others(&best.1.core.made, &picker.made) {
                    starts.push((made.key, self.neighbour(best, made.key, taken)?));
                }
            }
        }
        starts.sort_by(|a, b| a.1.1.cost.total_cmp(&b.1.1.cost));
        starts.into_iter().find_map(|(key, start)| {
            Some(self.descend(start, Some(key))).filter(|end| self.is_better(end, best))
        })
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
