//! The runs of roots that codes in use have.

use std::collections::BTreeSet;

use super::known::RS_RUNS;
use super::reading::Reading;
use super::roots::{Roots, Run};

/// For `bch`, the first roots 0 and 1 with every step, which stands for every polynomial. For `rs`,
/// those with the step 1, and the runs of the presets that have as much parity. A preset that is
/// punctured at its end gives runs with more checks than parity.
pub(super) fn usual_runs(roots: &Roots) -> BTreeSet<Run> {
    let Reading { k, tail, .. } = *roots.reading;
    if roots.reading.is_binary() {
        return roots.steps().iter().flat_map(|&step| usual_of_step(roots, step)).collect();
    }
    let plain = Run { step: 1, first: 1, checks: tail, parity: tail };
    let known = RS_RUNS.iter().copied().filter(|run| run.parity == tail).chain([plain]);
    let runs = known
        .flat_map(|run| [run, Run { step: 1, first: 0, ..run }, Run { step: 1, first: 1, ..run }]);
    let has_room = |run: &Run| roots.period(run.step) >= (k + run.checks).max(run.first + 1);
    runs.filter(|run| run.step <= roots.order / 2).filter(has_room).collect()
}

/// The usual runs of `bch` that have this step.
pub(super) fn usual_of_step(roots: &Roots, step: usize) -> Vec<Run> {
    [0, 1].map(|first| roots.runs_from(step, first)).concat()
}

/// The exponents of the usual runs of `rs` that are not punctured.
pub(super) fn usual_exponents(roots: &Roots) -> Vec<usize> {
    let whole = usual_runs(roots).into_iter().filter(|run| run.checks == run.parity);
    let exponents: BTreeSet<usize> = whole.flat_map(|run| roots.exponents(run)).collect();
    exponents.into_iter().collect()
}
