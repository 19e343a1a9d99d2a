//! The words that the cores of a memory are given, and the model's answers.

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_ref_model::{Code, Symbol};
use rand::Rng;
use rand::seq::index::sample;

use crate::Error;

pub type Word = Vec<Symbol>;

pub fn noise(code: &Code, length: usize, rng: &mut impl Rng) -> Word {
    (0..length).map(|_| rng.random_range(0..code.alphabet_size())).collect()
}

/// All zeros, all ones, and then random ones.
pub fn messages(code: &Code, count: usize, rng: &mut impl Rng) -> Vec<Word> {
    let plain = [0, code.alphabet_size() - 1].map(|symbol| vec![symbol; code.k()]);
    plain
        .into_iter()
        .chain(std::iter::repeat_with(|| noise(code, code.k(), rng)))
        .take(count)
        .collect()
}

/// Codewords with 0 to t + 3 errors in turn, and noise. The last two are all zeros and all ones.
pub fn damaged(code: &Code, count: usize, rng: &mut impl Rng) -> Result<Vec<Word>, Error> {
    let (n, q, kinds) = (code.n(), code.alphabet_size(), code.radius() + 5);
    let word = |index: usize| {
        let mut word = code.encode(&noise(code, code.k(), rng))?;
        match index % kinds {
            _ if index > kinds && index + 2 >= count => {
                word.fill(if index + 1 == count { q - 1 } else { 0 })
            }
            errors if errors + 1 == kinds => word = noise(code, n, rng),
            errors => sample(rng, n, errors.min(n))
                .into_iter()
                .for_each(|at| word[at] ^= rng.random_range(1..q)),
        }
        Ok(word)
    };
    (0..count).map(word).collect()
}

/// What the model says of each output, by its name. The symbols of one that is unspecified are absent.
pub type Answer = Vec<(&'static str, Vec<Symbol>)>;

/// The outputs of a decoder for `word`.
pub fn decoded(code: &Code, low_latency: bool, word: &[Symbol]) -> Result<Answer, Error> {
    let (word, failed, changed) = match textbook(code).decode(word, &[])? {
        Some(decoded) => (decoded.codeword, 0, decoded.changed as Symbol),
        None => (if low_latency { Vec::new() } else { word.to_vec() }, 1, 0),
    };
    let data = code.message(&word);
    Ok(vec![
        ("failed", vec![failed]),
        ("changed", vec![changed]),
        ("word_out", word),
        ("data_out", data),
    ])
}
