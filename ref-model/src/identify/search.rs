//! Tries readings, fields and sweeps, the cheapest and likeliest first, until one convinces.

use super::describe::best_fit;
use super::judge::{Fit, could_convince, judge};
use super::known::presets_within;
use super::plan::{MOST_WORK, Trial, plan};
use super::probes::Words;
use super::reading::Reading;
use super::roots::Roots;
use super::{SURE_BITS, Samples};

/// The work up to which the search goes on after a convincing fit, to find rivals.
const LEAST_WORK: f64 = 2.5e7;

/// The bound for samples that cannot convince. Among rare codes they would find nothing but chance.
const POOR_WORK: f64 = 1.5e8;

/// The runs of one trial that get a description.
const MOST_DESCRIBED: usize = 8;

/// The fits, best first.
pub(super) fn fits(samples: &Samples) -> Vec<Fit> {
    // The presets bring frames that no sweep looks for, such as puncturing.
    let mut fits: Vec<Fit> = presets_within(samples)
        .into_iter()
        .filter_map(|preset| Some(judge(samples, &preset.description, 0)?.of_preset(preset.name)))
        .collect();

    let readings = Reading::all(samples);
    let roots: Vec<Roots> = readings.iter().map(Roots::new).collect();
    let most = if could_convince(samples) { MOST_WORK } else { POOR_WORK };
    let mut spent = 0.0;
    for trial in plan(&roots) {
        let is_settled = fits.iter().any(|fit| fit.evidence >= SURE_BITS);
        if spent + trial.work <= if is_settled { LEAST_WORK } else { most } {
            spent += trial.work;
            fits.extend(run(&trial, samples));
        }
    }

    fits.sort_by_key(Fit::rank);
    let mut distinct: Vec<Fit> = Vec::new();
    for fit in fits {
        match distinct.iter_mut().find(|other| other.encodes_like(&fit)) {
            Some(other) => other.merge(fit),
            None => distinct.push(fit),
        }
    }
    distinct
}

fn run(trial: &Trial, samples: &Samples) -> Vec<Fit> {
    let Trial { roots, sweep, .. } = *trial;
    let words = Words::new(samples, roots.reading);
    let mut found = Vec::new();
    for field in trial.fields() {
        let runs = sweep.runs(&field, roots, &words);
        found.extend(runs.into_iter().map(|(bits, run)| (bits, field.clone(), run)));
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best = found.iter().take(MOST_DESCRIBED);
    best.filter_map(|(_, field, run)| best_fit(samples, roots.reading, field, *run)).collect()
}
