//! What the cores of a memory are given.

use alternant_ref_model::{Code, Symbol};
use rand::Rng;
use rand::seq::index::sample;

use crate::core::Role;
use crate::{Batch, Error};

type Word = Vec<Symbol>;

fn noise(code: &Code, length: usize, rng: &mut impl Rng) -> Word {
    (0..length).map(|_| rng.random_range(0..code.alphabet_size())).collect()
}

/// All zeros, all ones, and then random ones.
pub(crate) fn messages(code: &Code, count: usize, rng: &mut impl Rng) -> Vec<Word> {
    let plain = [0, code.alphabet_size() - 1].map(|symbol| vec![symbol; code.k()]);
    plain
        .into_iter()
        .chain(std::iter::repeat_with(|| noise(code, code.k(), rng)))
        .take(count)
        .collect()
}

/// Codewords with 0 to t + 3 errors in turn, and noise. The last two are all zeros and all ones.
pub(crate) fn damaged(code: &Code, count: usize, rng: &mut impl Rng) -> Result<Vec<Word>, Error> {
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

/// The most errors, from 1 to t + 2, of which there are no more than `most_patterns` patterns.
pub(super) fn feasible_errors(code: &Code, most_patterns: f64) -> Option<usize> {
    let (n, values) = (code.n(), f64::from(code.alphabet_size() - 1));
    let (mut patterns, mut total) = (1.0, 1.0);
    let fits = |&errors: &usize| {
        patterns *= (n + 1 - errors) as f64 * values / errors as f64;
        total += patterns;
        total <= most_patterns
    };
    (1..=n.min(code.radius() + 2)).take_while(fits).last()
}

/// Adds every pattern of up to `most` errors, each on one of a few random codewords.
pub(super) fn add_every_pattern(
    code: &Code,
    most: usize,
    words: &mut Vec<Word>,
    rng: &mut impl Rng,
) -> Result<(), Error> {
    const CODEWORDS: usize = 61;
    fn extend(
        errors: &mut Word,
        from: usize,
        (left, q): (usize, Symbol),
        found: &mut impl FnMut(&Word),
    ) {
        found(errors);
        for at in (from..errors.len()).filter(|_| left > 0) {
            for value in 1..q {
                errors[at] = value;
                extend(errors, at + 1, (left - 1, q), found);
            }
            errors[at] = 0;
        }
    }
    let codewords = (0..CODEWORDS).map(|_| code.encode(&noise(code, code.k(), rng)));
    let codewords = codewords.collect::<Result<Vec<_>, _>>()?;
    extend(&mut vec![0; code.n()], 0, (most, code.alphabet_size()), &mut |errors| {
        words.push(
            codewords[words.len() % CODEWORDS].iter().zip(errors).map(|(a, b)| a ^ b).collect(),
        );
    });
    Ok(())
}

/// The words of `batches`, if the ports can carry them as they are.
pub(super) fn listed(code: &Code, role: Role, batches: &[Batch]) -> Result<Vec<Word>, Error> {
    let received = || batches.iter().flat_map(|batch| &batch.received);
    let (words, length): (Vec<Word>, _) = match role {
        Role::Encoder => {
            (batches.iter().flat_map(|batch| batch.messages.clone()).collect(), code.k())
        }
        Role::Decoder => (received().map(|word| word.symbols.clone()).collect(), code.n()),
    };
    let fits = |word: &Word| {
        word.len() == length && word.iter().all(|&symbol| symbol < code.alphabet_size())
    };
    let plain = batches.iter().all(|batch| batch.code.is_none() && batch.number == 0);
    if !plain || !words.iter().all(fits) || received().any(|word| !word.erasures.is_empty()) {
        return Err(Error::Stimulus(format!(
            "a listed word for a memory core has {length} symbols of its own code, and no erasure"
        )));
    }
    Ok(words)
}
