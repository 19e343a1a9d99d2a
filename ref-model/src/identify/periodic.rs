//! Finds bits that come again and again at one distance in a capture, as a marker does.

use std::cmp::Reverse;
use std::ops::Range;

use crate::link::bits::Window;

/// The bits of the words whose repeats are counted, and so of the shortest marker that is found.
pub(super) const WORD_BITS: usize = 16;

/// The periods that are searched, in bits.
const PERIODS: Range<usize> = 64..1 << 16;

/// The most frames that are laid side by side.
const MOST_ROWS: usize = 32;

/// Frames in a row, of which some columns are the same.
pub(super) struct Rows {
    pub(super) period: i64,
    /// A position in the first of them, inside the columns that are the same.
    pub(super) start: i64,
    pub(super) count: usize,
}

/// The likeliest periods, each with its longest run of frames.
pub(super) fn likely_rows(window: &Window, most: usize) -> Vec<Rows> {
    let mut counts = vec![0u32; PERIODS.end];
    let mut last = vec![i64::MIN / 2; 1 << WORD_BITS];
    for at in 0..=window.end() - WORD_BITS as i64 {
        let distance = at - std::mem::replace(&mut last[window.read(at, WORD_BITS) as usize], at);
        if distance < PERIODS.end as i64 {
            counts[distance as usize] += 1;
        }
    }
    // In random bits, the distance to the last equal word is geometric.
    let words = f64::from(1 << WORD_BITS);
    let surprise = |period: usize| {
        let chance = window.end() as f64 / words * (-(period as f64) / words).exp();
        (f64::from(counts[period]) - chance) / (chance + 1.0).sqrt()
    };
    let mut periods: Vec<usize> = PERIODS.filter(|&period| surprise(period) > 5.0).collect();
    periods.sort_by(|&a, &b| surprise(b).total_cmp(&surprise(a)));
    periods.into_iter().take(most).filter_map(|period| longest_run(window, period as i64)).collect()
}

/// The longest run of equal words at this distance, of up to [`MOST_ROWS`].
fn longest_run(window: &Window, period: i64) -> Option<Rows> {
    let mut lengths = vec![1; period as usize];
    let mut best = Rows { period, start: 0, count: 1 };
    for (at, column) in (period..=window.end() - WORD_BITS as i64).zip((0..lengths.len()).cycle()) {
        let word = window.read(at, WORD_BITS);
        // A dead or idle line has every period.
        let is_flat = word >> 2 == word & 0x3fff;
        let repeats = !is_flat && word == window.read(at - period, WORD_BITS);
        lengths[column] = if repeats { lengths[column] + 1 } else { 1 };
        if lengths[column] > best.count {
            let count = lengths[column];
            best = Rows { period, start: at - (count as i64 - 1) * period, count };
            if count == MOST_ROWS {
                break;
            }
        }
    }
    // A run of three words comes by chance once in 2^32 positions.
    (best.count >= 3).then_some(best)
}

impl Rows {
    /// The bit that most rows have at a distance from `start`, if nearly all have it.
    fn column(&self, window: &Window, offset: i64) -> Option<bool> {
        let positions = (0..self.count as i64).map(|row| self.start + row * self.period + offset);
        let bits: Vec<u32> = positions
            .filter(|at| (0..window.end()).contains(at))
            .map(|at| window.read(at, 1))
            .collect();
        let ones = bits.iter().sum::<u32>() as usize;
        (8 * ones.min(bits.len() - ones) <= bits.len()).then_some(2 * ones > bits.len())
    }

    /// The runs of at least [`WORD_BITS`] constant columns, longest first: where each begins in the
    /// first row, and its bits.
    pub(super) fn constant_runs(&self, window: &Window) -> Vec<(i64, Vec<bool>)> {
        // The period is cut at a column that varies, so that no run is cut in two.
        let varies = |&offset: &i64| self.column(window, offset).is_none();
        let first = (1 - self.period..0).rev().find(varies).unwrap_or(-(WORD_BITS as i64));
        let columns: Vec<_> =
            (first..first + self.period + 64).map(|at| (at, self.column(window, at))).collect();
        let runs = columns.chunk_by(|a, b| a.1.is_some() == b.1.is_some());
        let runs = runs.filter(|run| run[0].1.is_some() && run[0].0 < first + self.period);
        let mut runs: Vec<(i64, Vec<bool>)> = runs
            .map(|run| (self.start + run[0].0, run.iter().filter_map(|&(_, bit)| bit).collect()))
            .filter(|(_, bits): &(_, Vec<_>)| bits.len() >= WORD_BITS)
            .collect();
        runs.sort_by_key(|(_, bits)| Reverse(bits.len()));
        runs
    }
}
