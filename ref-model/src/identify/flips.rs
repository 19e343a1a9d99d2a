//! Finds the mask of a weak `rs` code from words with single bit errors.
//!
//! The difference of two words has the errors of both, which may be more than t. But a word's
//! residue, its parity less that of its message, is the mask plus the residue of its errors. So
//! each word votes for its residue with any one bit of the word flipped, or none.

use super::judge::log_ball;
use super::probes::WORDS;
use super::reading::Reading;
use super::roots::Run;
use crate::algebra::poly;
use crate::{Element, Field, Symbol};

/// Two words often agree by chance, and cannot tell whose the errors are.
const FEWEST_VOTES: usize = 3;

/// The most message symbols. The count takes at least 32 bytes for each bit of a word.
const LONGEST: usize = 1 << 12;

/// Whether the code has t ≤ 2, and a residue fits in 64 bits.
pub(super) fn suits(reading: &Reading) -> bool {
    let is_weak = (2..=5).contains(&reading.tail) && reading.tail * reading.m <= 64;
    is_weak && reading.k <= LONGEST && !reading.is_binary() && !reading.dual_basis
}

/// The bits of evidence for the residue with the most votes, and that residue.
pub(super) fn vote(
    field: &Field,
    reading: &Reading,
    words: &[Vec<Symbol>],
    run: Run,
) -> Option<(f64, Vec<Symbol>)> {
    if !suits(reading) {
        return None;
    }
    let Reading { m, tail, .. } = *reading;
    let mut flips = bit_residues(field, reading, run);
    let residue = |word: &Vec<Symbol>| {
        let of_symbol = |(&symbol, bits): (&Symbol, &[u64])| {
            bits.iter().enumerate().fold(0, |sum, (i, r)| sum ^ (r * u64::from(symbol >> i & 1)))
        };
        word.iter().rev().zip(flips.chunks(m)).map(of_symbol).fold(0, |sum, r| sum ^ r)
    };
    let residues: Vec<u64> = words.iter().take(WORDS).map(residue).collect();
    flips.push(0);

    // Counting by a hash leaves few votes to sort.
    let slots = (4 * WORDS * flips.len()).next_power_of_two();
    let slot =
        |vote: u64| (vote.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - slots.ilog2())) as usize;
    let votes = || residues.iter().flat_map(|residue| flips.iter().map(move |flip| residue ^ flip));
    let mut counts = vec![0u8; slots];
    votes().map(slot).for_each(|slot| counts[slot] = counts[slot].saturating_add(1));
    let mut likely = Vec::new();
    let is_likely = |&vote: &u64| usize::from(counts[slot(vote)]) >= FEWEST_VOTES;
    votes().filter(is_likely).for_each(|vote| likely.push(vote));
    likely.sort_unstable();
    let winner = likely.chunk_by(|a, b| a == b).max_by_key(|same| same.len())?;

    // The first vote only names the mask.
    let (count, parity_bits) = (winner.len().min(residues.len()), (tail * m) as f64);
    let each = parity_bits - libm::log2(flips.len() as f64);
    let choice = log_ball(residues.len(), residues.len() - count, 1);
    let symbols = (0..tail).rev().map(|i| (winner[0] >> (i * m)) as Symbol & (field.size() - 1));
    (count >= FEWEST_VOTES).then(|| (count as f64 * each - parity_bits - choice, symbols.collect()))
}

/// The residue of each bit of a word, from the lowest of its last symbol on, packed in that order.
fn bit_residues(field: &Field, reading: &Reading, run: Run) -> Vec<u64> {
    let Reading { m, k, tail, .. } = *reading;
    let beta = field.pow(field.primitive(), run.step as i64);
    let generator = poly::from_roots(field, field.powers(beta).skip(run.first).take(run.checks));
    let mut residues: Vec<u64> = (0..tail * m).map(|bit| 1 << bit).collect();
    // x^checks, x^(checks + 1), .. modulo the generator. Puncturing drops the lowest terms.
    let mut remainder: Vec<Element> = generator[..run.checks].to_vec();
    for _ in 0..k {
        let sent = &remainder[run.checks - tail..];
        residues.extend((0..m).map(|bit| {
            sent.iter().rev().fold(0, |packed, &c| packed << m | u64::from(field.mul(c, 1 << bit)))
        }));
        remainder.rotate_right(1);
        let top = std::mem::take(&mut remainder[0]);
        field.add_multiple(&mut remainder, top, &generator);
    }
    residues
}
