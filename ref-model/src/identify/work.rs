//! About how long a trial takes. The unit is the time of a product in a small field, and the
//! factors are fitted to measured times.

use super::flips;
use super::probes::WORDS;
use super::reading::Reading;
use super::roots::Roots;
use super::score::most_errors;
use super::spectrum::Transform;
use super::sweep::{Sweep, screens, span_and_stride};
use super::usual::{usual_exponents, usual_runs};

/// The work that a trial has once, in however many fields.
pub(super) fn per_trial(sweep: Sweep, roots: &Roots) -> f64 {
    let Reading { k, tail, width, .. } = *roots.reading;
    // Two zeros come by chance. They are a whole run of such a code, and it gets a description.
    let is_misled = sweep == Sweep::Zeros && roots.fewest_checks() <= 2;
    (25 * (k + tail) * width) as f64 + if is_misled { 2e7 } else { 1e4 }
}

/// The work of a sweep in one field, or nothing if it adds nothing for these roots.
pub(super) fn per_field(sweep: Sweep, roots: &Roots) -> Option<f64> {
    let reading @ &Reading { m, k, tail, .. } = roots.reading;
    let (order, length, is_binary) = (roots.order as f64, (k + tail) as f64, reading.is_binary());
    let steps = order / if is_binary { m as f64 } else { 2.5 };
    let checks = if is_binary { 2 * roots.least_radius() } else { tail };
    let spectra = (WORDS + 2) as f64 * Transform::work(m, k + tail) + 2e4;
    let solve = |errors: usize| (4 * errors * errors + 30 * errors + 30) as f64;
    // A recurrence of length t always exists. One in t! has t roots, which are then searched for.
    let weigh = |errors: usize| match 2 * errors < checks {
        true => solve(errors),
        false => {
            let orders = (1..errors).product::<usize>() as f64;
            solve(errors) + (25 * m * errors) as f64 + 2.0 * length / orders
        }
    };
    let probe = weigh(most_errors(checks / 2));
    let work = match sweep {
        Sweep::Zeros => spectra + 20.0 * order + if checks <= 2 { 2e3 * probe + 1e6 } else { 0.0 },
        Sweep::Usual if is_binary => spectra + steps * (28.0 * probe + (150 * checks) as f64),
        Sweep::Usual => {
            (WORDS + 1) as f64 * length * usual_exponents(roots).len() as f64 + 32.0 * probe + 1e4
        }
        Sweep::Screened if is_binary && checks > 0 => {
            spectra + steps * 4.0 * screens(roots).map(weigh).iter().sum::<f64>()
        }
        Sweep::Flips if flips::suits(reading) => {
            usual_runs(roots).len() as f64 * (40.0 * length * m as f64 + 3e3)
        }
        Sweep::Screened | Sweep::Flips => return None,
        Sweep::Recurrence { errors, any_step } => {
            let (span, stride) = span_and_stride(roots, errors)?;
            // A run too short for so many errors leaves this sweep the same as the last.
            if any_step && errors > 2 && span / 2 <= errors.div_ceil(2) {
                return None;
            }
            let test = if span <= 5 { 4.0 * span as f64 } else { 0.7 * solve(span / 2) };
            // Each value beyond the 2e that fix a recurrence lets one run in 2^m pass.
            let chance = 16.0 * probe * libm::pow(order, 1.0 - stride as f64);
            let each = 6.0 * (order / stride as f64 * test + chance + 100.0);
            spectra + if any_step { steps } else { 1.0 } * each
        }
    };
    // The tables of a wide field, and its spectra, outgrow the cache.
    Some(work * (1.0 + 0.3 * m.saturating_sub(13) as f64))
}
