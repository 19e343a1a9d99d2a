//! Sends words through the channel and the decoder, and counts.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{ErrorRates, bisect, check_crossover};
use crate::{Decoded, Result, Symbol};

/// Words that share one random stream. The result does not depend on who runs which block.
const BLOCK: u64 = 64;

/// The counts of a simulation. Those of runs with different seeds add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Words sent.
    pub words: u64,
    /// Words that were flagged or miscorrected.
    pub word_errors: u64,
    /// Words that were wrong but not flagged.
    pub miscorrections: u64,
    /// Bits sent.
    pub bits: u64,
    /// Bits that were wrong after decoding.
    pub bit_errors: u64,
    /// The sum over the words of the square of their wrong bits.
    pub bit_errors_squared: u64,
}

/// A measured rate and its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The measured rate.
    pub rate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// Wilson's score interval for a rate measured in `trials` independent trials.
    fn wilson(rate: f64, trials: f64, confidence: f64) -> Self {
        let z = bisect(0.0, 10.0, |z| libm::erf(z / std::f64::consts::SQRT_2) < confidence);
        let weight = z * z / trials;
        let half = (weight * rate * (1.0 - rate) + weight * weight / 4.0).sqrt();
        let high = (rate + weight / 2.0 + half) / (1.0 + weight);
        // The product of the two ends is known, which keeps the lower one exact near zero.
        Self { rate, low: rate * rate / (1.0 + weight) / high, high: high.clamp(rate, 1.0) }
    }

    /// Whether `rate` lies in the interval.
    pub fn contains(&self, rate: f64) -> bool {
        (self.low..=self.high).contains(&rate)
    }
}

impl Tally {
    /// The counts of one word of so many bits. A word that fails stays as `received`.
    pub(super) fn of_word(
        bits: u64,
        sent: &[Symbol],
        received: &[Symbol],
        decoded: Option<Decoded>,
    ) -> Self {
        let result = decoded.as_ref().map_or(received, |decoded| &decoded.codeword);
        let bit_errors: u64 =
            result.iter().zip(sent).map(|(a, b)| u64::from((a ^ b).count_ones())).sum();
        Self {
            words: 1,
            word_errors: u64::from(bit_errors > 0 || decoded.is_none()),
            miscorrections: u64::from(bit_errors > 0 && decoded.is_some()),
            bits,
            bit_errors,
            bit_errors_squared: bit_errors.pow(2),
        }
    }

    /// The counts of both runs, or nothing if one overflows.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self {
            words: self.words.checked_add(other.words)?,
            word_errors: self.word_errors.checked_add(other.word_errors)?,
            miscorrections: self.miscorrections.checked_add(other.miscorrections)?,
            bits: self.bits.checked_add(other.bits)?,
            bit_errors: self.bit_errors.checked_add(other.bit_errors)?,
            bit_errors_squared: self.bit_errors_squared.checked_add(other.bit_errors_squared)?,
        })
    }

    /// Whether a simulation of at least one word can have given these counts.
    pub fn is_consistent(&self) -> bool {
        let nested = self.miscorrections <= self.word_errors && self.word_errors <= self.words;
        nested && (1..=self.bits).contains(&self.words) && self.bit_errors <= self.bits
    }

    fn per_word(&self, count: u64, confidence: f64) -> Estimate {
        Estimate::wilson(count as f64 / self.words as f64, self.words as f64, confidence)
    }

    /// `confidence` is a chance, such as 0.95.
    pub fn word_error_rate(&self, confidence: f64) -> Estimate {
        self.per_word(self.word_errors, confidence)
    }

    /// `confidence` is a chance, such as 0.95.
    pub fn miscorrection_rate(&self, confidence: f64) -> Estimate {
        self.per_word(self.miscorrections, confidence)
    }

    /// Wrong bits come in bunches, so the interval is that of as many independent bits as would
    /// have the variance measured between the words.
    pub fn bit_error_rate(&self, confidence: f64) -> Estimate {
        let (words, bits) = (self.words as f64, self.bits as f64);
        let rate = self.bit_errors as f64 / bits;
        let variance = self.bit_errors_squared as f64 * words / (bits * bits) - rate * rate;
        let trials = if variance > 0.0 { words * rate * (1.0 - rate) / variance } else { words };
        Estimate::wilson(rate, trials.clamp(words, bits.max(words)), confidence)
    }
}

impl ErrorRates {
    /// Sends `words` words, on all cores. `progress` is told of each batch of words that is done.
    ///
    /// The code is linear and the decoder exact, so one codeword stands for all.
    pub fn simulate(
        &self,
        crossover: f64,
        words: u64,
        seed: u64,
        progress: impl Fn(u64) + Sync,
    ) -> Result<Tally> {
        check_crossover(crossover)?;
        let sent = self.code.encode(&vec![0; self.code.k()])?;
        let starts = self.symbol_starts();
        let send = |rng: &mut ChaCha8Rng| self.send(&sent, &starts, crossover, rng);
        count_words(words, [seed, crossover.to_bits()], progress, send)
    }

    /// The stored bits of a word that come before each symbol.
    fn symbol_starts(&self) -> Vec<u64> {
        let code = &self.code;
        let mut widths = vec![code.symbol_bits() as u64; code.n()];
        code.message_positions().iter().for_each(|&i| widths[i] = code.data_bits() as u64);
        widths
            .iter()
            .scan(0, |start, width| Some(std::mem::replace(start, *start + width)))
            .collect()
    }

    fn send(
        &self,
        sent: &[Symbol],
        starts: &[u64],
        crossover: f64,
        rng: &mut impl Rng,
    ) -> Result<Tally> {
        let bits = self.word_bits() as u64;

        // The gap between two flipped bits is geometric.
        let mut gap = || ((1.0 - rng.random::<f64>()).ln() / (-crossover).ln_1p()) as u64;
        let mut next = gap();
        if next >= bits {
            return Ok(Tally { words: 1, bits, ..Tally::default() });
        }
        let mut word = sent.to_vec();
        while next < bits {
            let position = starts.partition_point(|&start| start <= next) - 1;
            word[position] ^= 1 << (next - starts[position]);
            next = (next + 1).saturating_add(gap());
        }

        let decoded = self.code.decode(&word, &[])?;
        Ok(Tally::of_word(bits, sent, &word, decoded))
    }
}

/// Adds up what `send` gives for so many words, on all cores. The `key` decides the noise.
pub(super) fn count_words(
    words: u64,
    key: [u64; 2],
    progress: impl Fn(u64) + Sync,
    send: impl Fn(&mut ChaCha8Rng) -> Result<Tally> + Sync,
) -> Result<Tally> {
    let add = |a: Tally, b| Ok(a.checked_add(b).expect("no run counts to 2^64"));
    let block = |block: u64| {
        let mut seed = [0; 32];
        seed[..24].copy_from_slice(&[key[0], key[1], block].map(u64::to_le_bytes).concat());
        let mut rng = ChaCha8Rng::from_seed(seed);
        let count = BLOCK.min(words - block * BLOCK);
        let tally = (0..count).try_fold(Tally::default(), |tally, _| add(tally, send(&mut rng)?));
        progress(count);
        tally
    };
    (0..words.div_ceil(BLOCK)).into_par_iter().map(block).try_reduce(Tally::default, add)
}
