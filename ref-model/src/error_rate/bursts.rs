//! Error rates on a channel with memory, where interleaving pays.

use std::collections::BTreeMap;

use rand::Rng;

use super::monte_carlo::count_words;
use super::{Tally, bisect, check_code, check_target};
use crate::link::layout::Layout;
use crate::{Code, Error, Result, Symbol};

/// The longest mean length of a burst, in symbols.
const LONGEST_BURST: f64 = 1e9;

/// Gilbert's channel. Each symbol of the line is either clean or inside a burst, and a burst ends
/// after each of its symbols with the same chance. A symbol inside a burst is drawn anew, so one
/// time in q it stays right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BurstChannel {
    mean_length: Option<f64>,
    erases: bool,
}

impl BurstChannel {
    /// Bursts of this mean length in symbols, which the decoder is not told of. Without a length,
    /// each symbol is hit by itself.
    pub fn errors(mean_length: Option<f64>) -> Result<Self> {
        match mean_length.filter(|length| !(1.0..=LONGEST_BURST).contains(length)) {
            Some(length) => Err(Error::ErrorRate(format!(
                "the mean length of a burst must be from 1 to {LONGEST_BURST:e} symbols, not {length:?}"
            ))),
            None => Ok(Self { mean_length, erases: false }),
        }
    }

    /// The same, but every symbol of a burst comes to the decoder as an erasure.
    pub fn erasures(mean_length: Option<f64>) -> Result<Self> {
        Ok(Self { erases: true, ..Self::errors(mean_length)? })
    }

    /// The chances that a symbol is inside a burst, if the symbol `gap` places before it was not
    /// and if it was. The chain forgets its state by the same factor at each step.
    fn hit_after(&self, gap: usize, share: f64) -> [f64; 2] {
        let change = self.mean_length.map_or(1.0, |length| 1.0 / length / (1.0 - share));
        let memory = (1.0 - change).powi(gap as i32);
        [share * (1.0 - memory), share + (1.0 - share) * memory].map(|hit| hit.clamp(0.0, 1.0))
    }
}

/// The rates that the formulas give on a [`BurstChannel`].
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct BurstExpected {
    /// Words that are flagged or miscorrected. It is exact.
    pub word_error_rate: f64,
    /// Bits that are wrong if every such word stays as received. That is exact for erasures, and
    /// leaves out the bits that a miscorrection changes.
    pub bit_error_rate: f64,
}

/// The error rates of one code, with its `interleave` and `convolutional`, on a [`BurstChannel`].
/// A receiver is taken to keep its lock.
///
/// ```
/// use alternant_ref_model::error_rate::{BurstChannel, BurstRates};
///
/// let channel = BurstChannel::errors(Some(10.0))?;
/// let plain = BurstRates::new(&"dvb-rs-204-188".parse()?, channel)?.expected(1e-3)?;
/// let interleaved = BurstRates::new(&"dvb-link".parse()?, channel)?.expected(1e-3)?;
/// assert!(interleaved.word_error_rate < plain.word_error_rate / 100.0);
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BurstRates {
    code: Code,
    channel: BurstChannel,
    spacings: Vec<Spacing>,
}

/// One way in which the symbols of a word lie on the line.
#[derive(Clone, Debug)]
struct Spacing {
    /// The positions of the word in the order of time, each with its distance from the one before.
    symbols: Vec<(usize, usize)>,
    /// The share of the words that lie so.
    weight: f64,
}

impl BurstRates {
    /// Needs a code that has a decoder, and whose symbols are whole bits, all of them sent.
    pub fn new(code: &Code, channel: BurstChannel) -> Result<Self> {
        check_code(code)?;
        if code.frame().data_bits().is_some() {
            let problem = "bursts and erasures hit whole symbols of one width, so they cannot be \
                           combined with `data_bits`";
            return Err(Error::ErrorRate(problem.into()));
        }
        let depth = code.frame().interleave();
        let (branches, branch_delay, marker) = match Layout::new(code) {
            Ok(layout) => (layout.branches, layout.branch_delay, layout.marker.len()),
            Err(_) => (1, 0, 0),
        };
        // A word's spacing depends only on the branch of its first symbol.
        let mut counts = BTreeMap::new();
        for frame in 0..branches {
            for word in 0..depth {
                let first = frame * (marker + depth * code.n()) + marker + word;
                *counts.entry(first % branches).or_insert(0.0) += 1.0 / (branches * depth) as f64;
            }
        }
        let spacing = |(branch, weight): (usize, f64)| {
            let time = |i: usize| i * depth + (branch + i * depth) % branches * branch_delay;
            let mut order: Vec<usize> = (0..code.n()).collect();
            order.sort_by_key(|&i| time(i));
            let gap = |at: usize| time(order[at]) - time(order[at.saturating_sub(1)]);
            Spacing { symbols: (0..code.n()).map(|at| (order[at], gap(at))).collect(), weight }
        };
        Ok(Self {
            code: code.clone(),
            channel,
            spacings: counts.into_iter().map(spacing).collect(),
        })
    }

    /// The rates when this `share` of the line's symbols lies inside bursts.
    pub fn expected(&self, share: f64) -> Result<BurstExpected> {
        check_share(share)?;
        Ok(self.closed_form(share))
    }

    /// The share of the symbols inside bursts at which the bit error rate after decoding is
    /// `target`.
    pub fn threshold(&self, target: f64) -> Result<f64> {
        check_target(target)?;
        let is_better = |log: f64| self.closed_form(log.exp()).bit_error_rate < target;
        Ok(bisect(1e-110_f64.ln(), 0.5_f64.ln(), is_better).exp())
    }

    fn closed_form(&self, share: f64) -> BurstExpected {
        let (code, q) = (&self.code, f64::from(self.code.alphabet_size()));
        let (most, counted) = match self.channel.erases {
            true => (code.designed_distance() - 1, 1.0),
            false => (code.radius(), 1.0 - 1.0 / q),
        };
        let (mut words, mut symbols) = (0.0, 0.0);
        for spacing in &self.spacings {
            let [chance, count] = self.beyond(spacing, share, most, counted);
            words += spacing.weight * chance;
            symbols += spacing.weight * count;
        }
        // Half of the bits of all symbols inside bursts are wrong.
        let bit_error_rate = symbols / counted / 2.0 / code.n() as f64;
        BurstExpected { word_error_rate: f64::min(words, 1.0), bit_error_rate }
    }

    /// The chance that more than `most` symbols of a word count, and its product with their number.
    /// A symbol inside a burst counts with the chance `counted`.
    fn beyond(&self, spacing: &Spacing, share: f64, most: usize, counted: f64) -> [f64; 2] {
        // The chance of each count so far with the last symbol clean, and with it inside a burst.
        // The last count stands for all above `most`, and `excess` is its product with the count.
        let mut chances = vec![[0.0; 2]; most + 2];
        let mut excess = [0.0; 2];
        chances[0] = [1.0 - share, share];
        for &(_, gap) in &spacing.symbols {
            let hit = self.channel.hit_after(gap, share);
            let step = |[clean, burst]: [f64; 2]| {
                [clean * (1.0 - hit[0]) + burst * (1.0 - hit[1]), clean * hit[0] + burst * hit[1]]
            };
            chances.iter_mut().for_each(|chance| *chance = step(*chance));
            excess = step(excess);
            excess[1] += counted * (chances[most + 1][1] + (most + 1) as f64 * chances[most][1]);
            for count in (0..=most).rev() {
                let moved = counted * chances[count][1];
                chances[count + 1][1] += moved;
                chances[count][1] -= moved;
            }
        }
        [chances[most + 1].iter().sum(), excess.iter().sum()]
    }

    /// Sends `words` words, on all cores. `progress` is told of each batch of words that is done.
    ///
    /// Each word meets a line of its own, so that the words are independent trials.
    pub fn simulate(
        &self,
        share: f64,
        words: u64,
        seed: u64,
        progress: impl Fn(u64) + Sync,
    ) -> Result<Tally> {
        check_share(share)?;
        let sent = self.code.encode(&vec![0; self.code.k()])?;
        let hits_of = |spacing: &Spacing| {
            spacing
                .symbols
                .iter()
                .map(|&(i, gap)| (i, self.channel.hit_after(gap, share)))
                .collect()
        };
        let hits: Vec<Vec<_>> = self.spacings.iter().map(hits_of).collect();
        count_words(words, [seed, share.to_bits()], progress, |rng| {
            let mut pick: f64 = rng.random();
            let is_picked = |spacing: &Spacing| {
                pick -= spacing.weight;
                pick < 0.0
            };
            let index = self.spacings.iter().position(is_picked).unwrap_or(0);
            self.send(&sent, &hits[index], share, rng)
        })
    }

    fn send(
        &self,
        sent: &[Symbol],
        hits: &[(usize, [f64; 2])],
        share: f64,
        rng: &mut impl Rng,
    ) -> Result<Tally> {
        let (mut word, mut erasures) = (sent.to_vec(), Vec::new());
        let mut is_hit = rng.random_bool(share);
        for &(position, hit) in hits {
            is_hit = rng.random::<f64>() < hit[usize::from(is_hit)];
            if is_hit {
                word[position] = rng.random_range(0..self.code.alphabet_size());
                erasures.extend(self.channel.erases.then_some(position));
            }
        }
        let bits = (self.code.n() * self.code.symbol_bits()) as u64;
        Ok(Tally::of_word(bits, sent, &word, self.code.decode(&word, &erasures)?))
    }
}

fn check_share(share: f64) -> Result<()> {
    if (1e-300..=0.5).contains(&share) {
        return Ok(());
    }
    let message =
        format!("the share of symbols that are hit must be from 1e-300 to 0.5, not {share:?}");
    Err(Error::ErrorRate(message))
}
