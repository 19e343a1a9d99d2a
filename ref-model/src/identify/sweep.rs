//! Finds the runs of roots that explain the probes in one field.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::flips;
use super::probes::{Probe, Words};
use super::recurrence::{Solver, discrepancy, may_recur};
use super::roots::{Roots, Run};
use super::score::{lies_in_word, most_errors, score};
use super::usual::{usual_exponents, usual_of_step, usual_runs};
use crate::{Element, Field};

/// Bounds the time that samples with much structure can take.
const MOST_RUNS: usize = 4096;

/// The errors of a probe beyond which a recurrence is slow to rule out.
const FEW_ERRORS: usize = 7;

/// A way to propose runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sweep {
    /// Any run on which a probe vanishes. It needs one clean word, or with a mask two.
    Zeros,
    /// The usual runs. Every word may have errors.
    Usual,
    /// The usual runs of `bch`, for the steps at which one of the first probes has few errors.
    Screened,
    /// The usual runs of a weak code, with any mask. Three words need at most one bit error each.
    Flips,
    /// Any run on which one of a few probes has at most this many errors.
    Recurrence { errors: usize, any_step: bool },
}

impl Sweep {
    pub(super) const ALL: [Self; 8] = [
        Self::Zeros,
        Self::Usual,
        Self::Screened,
        Self::Flips,
        Self::Recurrence { errors: FEW_ERRORS, any_step: false },
        Self::Recurrence { errors: 2, any_step: true },
        Self::Recurrence { errors: 4, any_step: true },
        Self::Recurrence { errors: FEW_ERRORS, any_step: true },
    ];

    /// How many probes of each group a recurrence is looked for in.
    const SCANNED: [usize; 4] = [2, 1, 0, 3];

    /// The runs with enough evidence to be worth a description, one for each generator, and their
    /// evidence.
    pub(super) fn runs(self, field: &Field, roots: &Roots, words: &Words) -> Vec<(f64, Run)> {
        let is_enough = |&(bits, _): &(f64, Run)| bits >= (roots.reading.m + 12) as f64;
        let spectra = match self {
            Self::Flips => {
                let vote =
                    |run| Some((flips::vote(field, roots.reading, &words.words, run)?.0, run));
                return usual_runs(roots).into_iter().filter_map(vote).filter(is_enough).collect();
            }
            Self::Usual if !roots.reading.is_binary() => {
                words.spectra_at(field, &usual_exponents(roots))
            }
            _ => words.spectra(field),
        };
        let groups = spectra.probes();
        let (proposed, patience) = self.proposals(field, roots, &groups);
        let weigh = |run| (score((field, roots), &groups, run, patience), run);
        let mut generators = BTreeSet::new();
        let plainest = |(bits, run)| {
            let generator = roots.generator(run);
            let is_new = generators.insert(generator.clone());
            is_new.then(|| (bits, plainest(roots, run, &generator)))
        };
        proposed.into_iter().map(weigh).filter(is_enough).filter_map(plainest).collect()
    }

    /// The runs to weigh, and the patience to do it with.
    fn proposals(
        self,
        field: &Field,
        roots: &Roots,
        groups: &[Vec<Probe>],
    ) -> (BTreeSet<Run>, usize) {
        match self {
            Self::Zeros => {
                let runs = groups.iter().flatten().flat_map(|&probe| zero_runs(roots, probe));
                (runs.take(MOST_RUNS).collect(), usize::MAX / 2)
            }
            Self::Screened => {
                let steps = screened_steps(field, roots, groups);
                (steps.into_iter().flat_map(|step| usual_of_step(roots, step)).collect(), 4)
            }
            Self::Usual | Self::Flips => {
                let is_whole = |run: &Run| roots.reading.is_binary() || run.checks == run.parity;
                (usual_runs(roots).into_iter().filter(is_whole).collect(), 4)
            }
            Self::Recurrence { errors, any_step } => {
                let steps = if any_step { roots.steps() } else { &[1] };
                let scanned = groups.iter().zip(Self::SCANNED);
                let probes = scanned.flat_map(|(group, count)| group.iter().take(count));
                let runs = probes.flat_map(|&probe| {
                    steps.iter().flat_map(move |&s| recurrent_runs(field, roots, probe, s, errors))
                });
                (runs.take(16 * MOST_RUNS).collect(), 3)
            }
        }
    }
}

/// The most errors in each of the probes that lead a group. Only the first gets the slow tests.
pub(super) fn screens(roots: &Roots) -> [usize; 3] {
    let t = roots.least_radius();
    let later = t.saturating_sub(1).min(4);
    [most_errors(t).min(FEW_ERRORS), later, later]
}

/// The steps at which a leading probe has few errors, by the roots β, β², .. that both usual runs
/// of `bch` have.
fn screened_steps(field: &Field, roots: &Roots, groups: &[Vec<Probe>]) -> Vec<usize> {
    let (t, length) = (roots.least_radius(), roots.reading.k + roots.reading.tail);
    let (screens, mut solver, mut values) = (screens(roots), Solver::default(), Vec::new());
    let passes = |&step: &usize| {
        groups.iter().flat_map(|group| group.iter().zip(screens)).any(|(probe, errors)| {
            let exponents = roots.walk(step, step).take((2 * errors + 1).min(2 * t));
            values.clear();
            values.extend(exponents.map(|exponent| probe.at(exponent)));
            let locator = solver.solve(field, &values, errors);
            locator.is_some_and(|locator| lies_in_word(field, locator, step, length))
        })
    };
    roots.steps().iter().copied().filter(passes).collect()
}

/// Of the runs that have the generator of this one, the longest, with the most usual first root.
fn plainest(roots: &Roots, run: Run, generator: &BTreeSet<usize>) -> Run {
    let others = runs_among(roots, generator);
    let alike = others.into_iter().filter(|&other| roots.generator(other) == *generator);
    alike.min_by_key(|run| (Reverse(run.checks), run.first.abs_diff(1), run.step)).unwrap_or(run)
}

/// The runs on which the probe is zero.
fn zero_runs(roots: &Roots, probe: Probe) -> Vec<Run> {
    // Far more than a generator has come from a pattern in the data, and would suit any run.
    let most = 2 * roots.reading.tail + 4 * roots.reading.m;
    if !(*roots.reading.parity.start()..=most).contains(&probe.zero_count()) {
        return Vec::new();
    }
    runs_among(roots, &(0..roots.order).filter(|&e| probe.at(e) == 0).collect())
}

/// The runs whose exponents are all among `zeros`.
fn runs_among(roots: &Roots, zeros: &BTreeSet<usize>) -> Vec<Run> {
    let (order, steps) = (roots.order, roots.steps());
    let mut runs = Vec::new();
    for &start in zeros {
        let gaps = zeros.iter().map(|next| (next + order - start) % order);
        let gaps = gaps.filter(|gap| steps.binary_search(gap).is_ok());
        // A single root has no neighbour, and for `rs` needs no step.
        let lone = if roots.fewest_checks() == 1 { vec![1, start] } else { Vec::new() };
        for step in gaps.chain(lone.into_iter().filter(|step| steps.contains(step))) {
            let exponents = roots.walk(start, step).take(zeros.len());
            let length = exponents.take_while(|exponent| zeros.contains(exponent)).count();
            if length >= roots.fewest_checks() {
                let first = roots.walk(0, step).take(roots.period(step)).position(|e| e == start);
                let found = first.into_iter().flat_map(|first| roots.runs_from(step, first));
                runs.extend(found.filter(|run| run.checks <= length));
            }
        }
    }
    runs
}

/// A span of 2e + 1 values shows a recurrence of length e. With this stride between spans, every
/// run holds a whole one.
pub(super) fn span_and_stride(roots: &Roots, errors: usize) -> Option<(usize, usize)> {
    let checks = roots.fewest_checks();
    let span = 2 * errors.min((checks - 1) / 2) + 1;
    (span > 1).then_some((span, checks + 1 - span))
}

/// The runs of this step on which the probe obeys a recurrence of at most `errors` terms.
fn recurrent_runs(
    field: &Field,
    roots: &Roots,
    probe: Probe,
    step: usize,
    errors: usize,
) -> Vec<Run> {
    let Some((span, stride)) = span_and_stride(roots, errors) else {
        return Vec::new();
    };
    let (checks, period) = (roots.fewest_checks(), roots.period(step));
    let values_from = |exponent| roots.walk(exponent, step).map(|exponent| probe.at(exponent));
    let exponents = roots.walk(roots.exponent(step, checks), roots.exponent(step, stride));

    let (mut solver, mut runs) = (Solver::default(), Vec::new());
    let values = &mut [0; 2 * FEW_ERRORS + 1][..span];
    for (start, exponent) in (checks..checks + period).step_by(stride).zip(exponents) {
        values.iter_mut().zip(values_from(exponent)).for_each(|(entry, value)| *entry = value);
        if !may_recur(field, values) {
            continue;
        }
        let Some(locator) = solver.solve(field, values, span / 2) else { continue };
        let earliest = start + 1 - stride;
        let around: Vec<Element> =
            values_from(roots.exponent(step, earliest)).take(checks + stride - 1).collect();
        for (first, run) in (earliest..).zip(around.windows(checks)) {
            if run.windows(locator.len()).all(|window| discrepancy(field, locator, window) == 0) {
                runs.extend(roots.runs_from(step, first % period));
            }
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::super::Samples;
    use super::super::reading::Reading;
    use super::*;
    use crate::Code;

    /// Two errors in every word leave t in every difference.
    #[test]
    fn the_screen_passes_the_step_of_a_masked_code_and_few_others() {
        let mask: Vec<String> = (0..40).map(|i| (i * i % 7 % 2).to_string()).collect();
        let keys = format!("bch:m=10,k=200,t=4,root_step=5,parity_mask=[{}]", mask.join(","));
        let (code, mut samples) =
            (keys.parse::<Code>().unwrap(), Samples::symbols(200, 40).unwrap());
        for seed in 1..=8 {
            let message: Vec<_> = (0..200).map(|i| (i * i + seed) * seed % 211 % 2).collect();
            let mut word = code.encode(&message).unwrap();
            [7, 23].iter().for_each(|gap| word[gap * seed as usize] ^= 1);
            samples.add_word(&word).unwrap();
        }
        let reading = Reading::all(&samples).into_iter().find(|reading| reading.m == 10).unwrap();
        let field = Field::with_default_poly(2, 10).unwrap();
        let spectra = Words::new(&samples, &reading).spectra(&field);
        let steps = screened_steps(&field, &Roots::new(&reading), &spectra.probes());
        assert!(steps.contains(&5) && steps.len() < 5, "{steps:?}");
    }
}
