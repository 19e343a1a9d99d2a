//! The chance that a decoder marks a wrong word as good.
//!
//! A pattern of errors is miscorrected if it lies within the radius of a codeword that is not zero.
//! The spheres around the codewords do not overlap, so the number of such patterns follows from the
//! number of codewords of each weight.

use alternant_ref_model::Code;

use super::check_matrix::CheckMatrix;

/// A code or its dual is counted if it has at most 2 to the power of this many words, which takes a
/// fraction of a second.
const MOST_COUNTED_BITS: usize = 22;

/// Where the numbers of codewords of each weight come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Counted,
    Formula,
    Estimate,
}

pub(super) struct Rates {
    pub method: Method,
    /// The chance of miscorrection for 1, 2, .. wrong symbols.
    pub by_errors: Vec<f64>,
}

impl Rates {
    /// The rates for up to `most` wrong symbols.
    pub fn new(code: &Code, matrix: &CheckMatrix, most: usize) -> Self {
        let heaviest = (most + code.radius()).min(code.n());
        let (method, weights) = if code.designed_distance() == code.n() - code.k() + 1 {
            (Method::Formula, separable_weights(code, heaviest))
        } else {
            let counted = counted_weights(code, matrix, heaviest)
                .or_else(|| weights_from_dual(code, matrix, heaviest));
            match counted {
                Some(weights) => (Method::Counted, weights),
                None => (Method::Estimate, estimated_weights(code, matrix, heaviest)),
            }
        };
        let rate = |errors| {
            let wrong = (1..=heaviest).map(|w| weights[w] * patterns_near(code, w, errors));
            wrong.sum::<f64>() / words_of_weight(code, errors)
        };
        Self { method, by_errors: (1..=most).map(rate).collect() }
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| n.saturating_sub(i) as f64 / (i + 1) as f64).product()
}

fn words_of_weight(code: &Code, weight: usize) -> f64 {
    binomial(code.n(), weight) * f64::from(code.alphabet_size() - 1).powi(weight as i32)
}

/// The words of weight `errors` within the radius of one word of weight `weight`. They come from it
/// when some of its symbols are cleared, some take another value, and some of its zeros are set.
fn patterns_near(code: &Code, weight: usize, errors: usize) -> f64 {
    let (q, radius) = (f64::from(code.alphabet_size()), code.radius());
    let mut count = 0.0;
    for cleared in 0..=radius.min(weight) {
        let Some(set) = (errors + cleared).checked_sub(weight) else { continue };
        for altered in (0..=radius).take_while(|altered| cleared + set + altered <= radius) {
            count += binomial(weight, cleared)
                * (binomial(weight - cleared, altered) * (q - 2.0).powi(altered as i32))
                * (binomial(code.n() - weight, set) * (q - 1.0).powi(set as i32));
        }
    }
    count
}

/// Of a maximum distance separable code: A_w = C(n, w) (q-1) Σ (-1)^j C(w-1, j) q^(w-d-j).
fn separable_weights(code: &Code, heaviest: usize) -> Vec<f64> {
    let q = f64::from(code.alphabet_size());
    let count = |weight: usize| {
        let Some(excess) = weight.checked_sub(code.designed_distance()) else { return 0.0 };
        let term = |j: usize| {
            (-1_f64).powi(j as i32) * binomial(weight - 1, j).round() * q.powi((excess - j) as i32)
        };
        binomial(code.n(), weight) * (q - 1.0) * (0..=excess).map(term).sum::<f64>()
    };
    (0..=heaviest).map(count).collect()
}

/// Visits every codeword, in the order of a Gray code over the bits of the message.
fn counted_weights(code: &Code, matrix: &CheckMatrix, heaviest: usize) -> Option<Vec<f64>> {
    let width = code.symbol_bits();
    let message_bits = code.k() * width;
    if message_bits > MOST_COUNTED_BITS.min(matrix.rows) {
        return None;
    }
    let lowest_bits = (0..u128::BITS).step_by(width).fold(0_u128, |mask, bit| mask | 1 << bit);
    let weight = |bits: u128| {
        ((0..width).fold(0, |any, bit| any | bits >> bit) & lowest_bits).count_ones() as usize
    };
    let (mut message, mut parity, mut weights) = (0, 0, vec![0.0; code.n() + 1]);
    for step in 1_usize..1 << message_bits {
        let bit = step.trailing_zeros() as usize;
        message ^= 1 << bit;
        parity ^= matrix.columns[code.message_positions()[bit / width] * width + bit % width];
        weights[weight(message) + weight(parity)] += 1.0;
    }
    weights.truncate(heaviest + 1);
    Some(weights)
}

/// The number of words of each weight in the dual code. The Walsh-Hadamard transform of the syndromes
/// of all single errors is n (q-1) - q w at a word of the dual that has weight w.
fn dual_weights(code: &Code, matrix: &CheckMatrix) -> Vec<i128> {
    let (n, q) = (code.n(), code.alphabet_size() as usize);
    let mut sums = vec![0_i32; 1 << matrix.rows];
    for columns in matrix.columns.chunks(code.symbol_bits()) {
        let mut syndrome = 0;
        for step in 1..q {
            syndrome ^= columns[step.trailing_zeros() as usize] as usize;
            sums[syndrome] += 1;
        }
    }
    for half in (0..matrix.rows).map(|bit| 1 << bit) {
        for block in sums.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for (a, b) in low.iter_mut().zip(high) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
    let mut weights = vec![0; n + 1];
    for sum in sums {
        weights[((n * (q - 1)) as i32 - sum) as usize / q] += 1;
    }
    weights
}

/// By the MacWilliams identity, in exact integers. Nothing if they would be too large.
fn weights_from_dual(code: &Code, matrix: &CheckMatrix, heaviest: usize) -> Option<Vec<f64>> {
    let (n, q) = (code.n() as i128, i128::from(code.alphabet_size()));
    if matrix.rows > MOST_COUNTED_BITS || n * q > 1 << MOST_COUNTED_BITS {
        return None;
    }
    let mut sums = vec![0_i128; heaviest + 1];
    for (x, count) in (0..).zip(dual_weights(code, matrix)).filter(|&(_, count)| count > 0) {
        // The Krawtchouk polynomials K_(w-1)(x) and K_w(x), by their recurrence.
        let (mut before, mut value) = (0_i128, 1_i128);
        for (w, sum) in (0..).zip(&mut sums) {
            *sum = sum.checked_add(value.checked_mul(count)?)?;
            let own = value.checked_mul((n - w) * (q - 1) + w - q * x)?;
            let next = own.checked_sub(before.checked_mul((q - 1) * (n - w + 1))?)?;
            (before, value) = (value, next / (w + 1));
        }
    }
    Some(sums.into_iter().map(|sum| (sum >> matrix.rows) as f64).collect())
}

/// Those of a random code with this distance, and with only even weights if this code has no others.
fn estimated_weights(code: &Code, matrix: &CheckMatrix, heaviest: usize) -> Vec<f64> {
    let is_even =
        code.symbol_bits() == 1 && matrix.columns.iter().all(|column| column.count_ones() % 2 == 1);
    let count = |weight: usize| {
        let factor = match (is_even, weight % 2) {
            _ if weight < code.designed_distance() => 0.0,
            (true, 0) => 2.0,
            (true, _) => 0.0,
            (false, _) => 1.0,
        };
        factor * words_of_weight(code, weight) * 0.5_f64.powi(matrix.rows as i32)
    };
    (0..=heaviest).map(count).collect()
}
