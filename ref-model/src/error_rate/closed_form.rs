//! The error rates of a decoder that corrects exactly up to the radius.

use num_bigint::BigUint;

use super::{ErrorRates, check_crossover};
use crate::{Code, Result};

/// The rates that the formulas give.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Expected {
    /// Words that are flagged or miscorrected.
    pub word_error_rate: f64,
    /// Bits that are wrong after decoding.
    pub bit_error_rate: f64,
    /// Words that are wrong but not flagged.
    pub miscorrection_rate: f64,
}

fn log_choose(n: usize, k: usize) -> f64 {
    let log_factorial = |x: usize| libm::lgamma(x as f64 + 1.0);
    log_factorial(n) - log_factorial(k) - log_factorial(n - k)
}

/// The logarithm of the chance of `k` events in `n` trials, from those of one event and of none.
fn log_binomial(n: usize, k: usize, [event, none]: [f64; 2]) -> f64 {
    log_choose(n, k) + k as f64 * event + (n - k) as f64 * none
}

fn log_of(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    let leading = (number >> dropped).iter_u64_digits().next().unwrap_or(0);
    (leading as f64).ln() + dropped as f64 * std::f64::consts::LN_2
}

/// The logarithms of the weight spectrum, and whether it was counted. If that would take long, it
/// is that of a random code, cut off below the designed distance.
pub(super) fn log_weights(code: &Code) -> (Vec<f64>, bool) {
    /// A spectrum is counted up to this length, if the smaller of code and dual has so many bits.
    const QUICK: (usize, usize) = (1024, 22);
    let (n, k, q) = (code.n(), code.k(), f64::from(code.alphabet_size()));
    let is_mds = code.designed_distance() == n - k + 1;
    let is_quick = n <= QUICK.0 && (is_mds || k.min(n - k) * code.symbol_bits() <= QUICK.1);
    let mut logs = vec![f64::NEG_INFINITY; n + 1];
    if let Some(weights) = is_quick.then(|| code.analyze(|_, _| ()).weights).flatten() {
        weights.iter().for_each(|(weight, count)| logs[*weight] = log_of(count));
        return (logs, true);
    }
    for (weight, log) in logs.iter_mut().enumerate().skip(code.designed_distance()) {
        *log = log_choose(n, weight) + weight as f64 * (q - 1.0).ln() - (n - k) as f64 * q.ln();
    }
    (logs, false)
}

impl ErrorRates {
    /// The rates when each bit is flipped with the chance `crossover`.
    ///
    /// For miscorrections a wrong symbol is taken to have every wrong value equally often.
    pub fn expected(&self, crossover: f64) -> Result<Expected> {
        check_crossover(crossover)?;
        Ok(self.closed_form(crossover))
    }

    pub(super) fn closed_form(&self, crossover: f64) -> Expected {
        let code = &self.code;
        let (n, radius) = (code.n(), code.radius());
        let (bits, q) = (code.symbol_bits() as f64, f64::from(code.alphabet_size()));
        let log_right = bits * (-crossover).ln_1p();
        let wrong = -log_right.exp_m1();
        let channel = [wrong.ln(), log_right];
        // The wrong bits in a symbol that the channel has changed, and in a random wrong symbol.
        let (channel_bits, random_bits) = (bits * crossover / wrong, bits * q / (q - 1.0) / 2.0);

        // Weights this far from the mean number of errors add nothing that a float can hold.
        let mean = n as f64 * wrong;
        let reach = (12.0 * mean.sqrt()) as usize + 40 + 3 * radius;
        let likely =
            (mean as usize).saturating_sub(reach).max(radius + 1)..=n.min(mean as usize + reach);

        let (mut word_errors, mut wrong_bits, mut miscorrections) = (0.0, 0.0, 0.0);
        for errors in likely.clone() {
            let chance = log_binomial(n, errors, channel).exp();
            word_errors += chance;
            wrong_bits += chance * errors as f64 * channel_bits;
        }

        // A word is taken for a codeword of this weight if it misses that codeword in `inside` of
        // its positions and in `outside` of the others, within the radius in all.
        let hit = wrong / (q - 1.0);
        let was_wrong = (wrong - hit) / (1.0 - hit);
        for weight in likely {
            let (mut log_chance, mut log_repairs) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
            for outside in 0..=radius {
                if outside <= n - weight {
                    let log = log_binomial(n - weight, outside, channel);
                    log_chance = log_sum(log_chance, log);
                    log_repairs = log_sum(log_repairs, log + (outside as f64).ln());
                }
                // The sums now run over every `outside` that this `inside` leaves room for.
                let inside = radius - outside;
                let log = self.log_weights[weight]
                    + log_binomial(weight, inside, [(-hit).ln_1p(), hit.ln()]);
                let chance = (log + log_chance).exp();
                miscorrections += chance;
                wrong_bits += chance * inside as f64 * (random_bits - was_wrong * channel_bits);
                wrong_bits -= (log + log_repairs).exp() * channel_bits;
            }
        }
        Expected {
            word_error_rate: word_errors.min(1.0),
            bit_error_rate: wrong_bits / (n as f64 * bits),
            miscorrection_rate: miscorrections.min(word_errors).min(1.0),
        }
    }
}

/// ln(e^a + e^b)
fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}
