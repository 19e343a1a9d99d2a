//! Error rates on a channel that flips each bit by itself, by formula and by Monte Carlo.
//!
//! Antipodal signalling in white Gaussian noise with hard decisions is such a channel, so one model
//! serves both. A word that fails is left as received, and the bit error rate is taken over all
//! stored bits of the word. Interleaving changes nothing for a word on such a channel. It does on
//! the channels of [`BurstRates`].
//!
//! ```
//! use alternant_ref_model::error_rate::ErrorRates;
//!
//! let rates = ErrorRates::new(&"g709-rs-255-239".parse()?)?;
//! assert!((rates.coding_gain(1e-15)? - 6.2).abs() < 0.05);
//!
//! let tally = rates.simulate(3e-3, 2000, 1, |_| ())?;
//! assert!(tally.word_error_rate(0.999).contains(rates.expected(3e-3)?.word_error_rate));
//! # Ok::<(), alternant_ref_model::Error>(())
//! ```

mod bursts;
mod closed_form;
mod monte_carlo;

pub use bursts::{BurstChannel, BurstExpected, BurstRates};
pub use closed_form::Expected;
pub use monte_carlo::{Estimate, Tally};

use crate::{Code, Error, Result};

/// The error rates of one code.
pub struct ErrorRates {
    code: Code,
    /// The logarithm of the number of codewords of each weight.
    log_weights: Vec<f64>,
    weights_are_counted: bool,
}

impl ErrorRates {
    /// Needs a code that has a decoder, and whose symbols are whole bits.
    pub fn new(code: &Code) -> Result<Self> {
        check_code(code)?;
        let (log_weights, weights_are_counted) = closed_form::log_weights(code);
        Ok(Self { code: code.clone(), log_weights, weights_are_counted })
    }

    /// Whether the formulas for bit errors and miscorrections are exact, as that for word errors
    /// always is. They are for a binary code whose weights are quick to count.
    pub fn is_exact(&self) -> bool {
        self.weights_are_counted && self.code.alphabet_size() == 2
    }

    /// The chance that a hard decision is wrong, at this Eb/N0 in dB for each message bit.
    pub fn crossover(&self, eb_n0_db: f64) -> f64 {
        uncoded_bit_error_rate(eb_n0_db + self.rate_db())
    }

    /// The Eb/N0 in dB at which a hard decision is wrong with the chance `crossover`.
    pub fn eb_n0_db(&self, crossover: f64) -> f64 {
        uncoded_eb_n0_db(crossover) - self.rate_db()
    }

    fn rate_db(&self) -> f64 {
        10.0 * ((self.code.k() * self.code.data_bits()) as f64 / self.word_bits() as f64).log10()
    }

    /// The bits of a word that go through the channel.
    fn word_bits(&self) -> usize {
        let code = &self.code;
        code.k() * code.data_bits() + (code.n() - code.k()) * code.symbol_bits()
    }

    /// The radius that the code would have without the key `radius`.
    pub fn full_radius(&self) -> usize {
        (self.code.designed_distance() - 1) / 2
    }

    /// The crossover probability at which the bit error rate after decoding is `target`.
    pub fn threshold(&self, target: f64) -> Result<f64> {
        check_target(target)?;
        let is_better =
            |log: f64| self.closed_form(log.exp(), self.code.radius()).bit_error_rate < target;
        Ok(bisect(1e-110_f64.ln(), 0.5_f64.ln(), is_better).exp())
    }

    /// The net coding gain in dB at the bit error rate `target`: how much less Eb/N0 the code needs
    /// than no code does, with the energy of its parity counted.
    pub fn coding_gain(&self, target: f64) -> Result<f64> {
        let threshold = self.threshold(target)?;
        Ok(uncoded_eb_n0_db(target) - self.eb_n0_db(threshold))
    }
}

/// The bit error rate of antipodal signalling with no code: Q(√(2 Eb/N0)).
pub fn uncoded_bit_error_rate(eb_n0_db: f64) -> f64 {
    libm::erfc(10_f64.powf(eb_n0_db / 20.0)) / 2.0
}

fn uncoded_eb_n0_db(bit_error_rate: f64) -> f64 {
    bisect(-100.0, 30.0, |db| uncoded_bit_error_rate(db) > bit_error_rate)
}

/// The point at which `is_below` turns false.
fn bisect(mut low: f64, mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        *(if is_below(middle) { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}

fn check_code(code: &Code) -> Result<()> {
    if code.has_decoder() && code.alphabet_size().is_power_of_two() {
        return Ok(());
    }
    let needed = "a code with a decoder, whose alphabet size is a power of two";
    Err(Error::ErrorRate(format!("error rates need {needed}")))
}

fn check_target(target: f64) -> Result<()> {
    if (1e-100..0.1).contains(&target) {
        return Ok(());
    }
    let message =
        format!("a target bit error rate must be from 1e-100 to below 0.1, not {target:?}");
    Err(Error::ErrorRate(message))
}

fn check_crossover(crossover: f64) -> Result<()> {
    if (1e-300..=0.5).contains(&crossover) {
        return Ok(());
    }
    let message =
        format!("the chance of a wrong bit must be from 1e-300 to 0.5, not {crossover:?}");
    Err(Error::ErrorRate(message))
}
