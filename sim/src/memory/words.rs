//! Every pattern of errors for the decoder of a memory, and the words that are listed for its cores.

use alternant_ref_model::{Code, Symbol};
use alternant_testbench::memory::{Word, noise};
use rand::Rng;

use super::Half;
use crate::{Batch, Error};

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
pub(super) fn listed(code: &Code, half: Half, batches: &[Batch]) -> Result<Vec<Word>, Error> {
    let received = || batches.iter().flat_map(|batch| &batch.received);
    let (words, length): (Vec<Word>, _) = match half {
        Half::Encoder => {
            (batches.iter().flat_map(|batch| batch.messages.clone()).collect(), code.k())
        }
        Half::Decoder => (received().map(|word| word.symbols.clone()).collect(), code.n()),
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
