//! Decoding of whole words: what `invert` and `extended` add to the alternant decoder.

pub(crate) mod berlekamp;
pub(crate) mod lookup;
pub(crate) mod mceliece;
pub(crate) mod step_by_step;

use crate::encode::Parity;
use crate::{Alternant, Code, Correction, Error, Result, Symbol};

/// The codeword within reach of a received word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The whole codeword, parity included.
    pub codeword: Vec<Symbol>,
    /// Where it differs from the received word, by ascending position, erased ones included.
    pub corrections: Vec<Correction>,
    /// The number of corrections at positions that were not erased.
    pub changed: usize,
}

impl Code {
    /// Finds the codeword that differs from `word` in e positions beside the f `erasures`, with
    /// 2e + f below the designed distance and e at most the radius. `None` means that there is no
    /// such codeword.
    ///
    /// An erased position may hold any symbol.
    pub fn decode(&self, word: &[Symbol], erasures: &[usize]) -> Result<Option<Decoded>> {
        self.check_decoder()?;
        self.check_symbols("word", word, self.n())?;
        check_positions(erasures, self.n())?;
        let frame = self.frame();
        // More erasures than this are out of reach, and slow to place.
        if erasures.len() >= self.designed_distance() {
            return Ok(None);
        }
        let moved = erasures.iter().map(|&i| frame.unframed_position(i));
        let unknown: Vec<usize> = moved.chain(frame.punctured().iter().copied()).collect();
        let unframed = self.unframed_word(word);
        let plain = self.complement(&unframed);
        let corrections = match self.alternant() {
            Some(inner) if self.has_parity_symbol() => {
                self.extended_errors(inner, &plain, &unknown)
            }
            Some(alternant) => self.inner_errors(alternant, &plain, &unknown),
            None => {
                self.parts().lookup.as_ref().and_then(|table| table.find_errors(&plain, &unknown))
            }
        };
        Ok(corrections.and_then(|corrections| self.accept(word, corrections, erasures)))
    }

    /// Whether words can be decoded: all but `linear` codes and those with `expand_basis` can.
    pub fn has_decoder(&self) -> bool {
        self.parts().has_decoder()
    }

    pub(crate) fn check_decoder(&self) -> Result<()> {
        self.has_decoder().then_some(()).ok_or_else(|| {
            Error::Unsupported(format!(
                "{} has no decoder: `linear` codes and `expand_basis` are for `encode` and \
                 `analyze` only",
                self.name()
            ))
        })
    }

    pub(crate) fn corrected(
        &self,
        word: &[Symbol],
        corrections: Vec<Correction>,
        erasures: &[usize],
    ) -> Decoded {
        let field = self.encoder().alphabet.field();
        let mut codeword = word.to_vec();
        for &Correction { position, value } in &corrections {
            codeword[position] = field.sub(word[position], value);
        }
        let changed = unerased(&corrections, erasures);
        Decoded { codeword, corrections, changed }
    }

    fn inner_errors(
        &self,
        alternant: &Alternant,
        word: &[Symbol],
        erasures: &[usize],
    ) -> Option<Vec<Correction>> {
        if let Some(fast) = self.fast() {
            return fast.errors(word, erasures);
        }
        let power_sums = match &self.encoder().parity {
            // The word less the codeword of its message has the same sums, from n - k symbols.
            Parity::Cyclic(generator) if word.len() == self.encoder().inner_length => {
                let (message, parity) = word.split_at(self.k());
                let mut remainder = generator.parity(alternant.alphabet(), message);
                for (expected, &received) in remainder.iter_mut().zip(parity) {
                    *expected = alternant.field().sub(received, *expected);
                }
                alternant.power_sums_from(self.k(), &remainder)
            }
            _ => alternant.power_sums(word),
        };
        alternant.find_errors(&power_sums, erasures)
    }

    /// Decodes all but the parity symbol, then counts that symbol against the distance too.
    fn extended_errors(
        &self,
        alternant: &Alternant,
        word: &[Symbol],
        erasures: &[usize],
    ) -> Option<Vec<Correction>> {
        let field = alternant.field();
        let (last, distance) = (word.len() - 1, self.parts().designed_distance);
        let inner = &word[..last];
        let within_reach = |mut corrections: Vec<Correction>| {
            let sum = field.sum(word.iter().copied());
            let value = field.sub(sum, field.sum(corrections.iter().map(|c| c.value)));
            if value != 0 {
                corrections.push(Correction { position: last, value });
            }
            let cost = 2 * unerased(&corrections, erasures) + erasures.len();
            (cost < distance).then_some(corrections)
        };

        let inner_erasures: Vec<usize> = erasures.iter().copied().filter(|&i| i < last).collect();
        let distance_grew = distance > alternant.checks() + 1;
        match inner_erasures.split_first() {
            // The binary code reaches one erasure further than its inner code. Trying both values
            // of one erased bit makes up for that.
            Some((&guessed, others)) if distance_grew => [0, 1].into_iter().find_map(|flip| {
                let mut trial = inner.to_vec();
                trial[guessed] ^= flip;
                let mut corrections = self.inner_errors(alternant, &trial, others)?;
                let Err(place) = corrections.binary_search_by_key(&guessed, |c| c.position) else {
                    return None;
                };
                if flip == 1 {
                    corrections.insert(place, Correction { position: guessed, value: 1 });
                }
                within_reach(corrections)
            }),
            _ => within_reach(self.inner_errors(alternant, inner, &inner_erasures)?),
        }
    }
}

fn unerased(corrections: &[Correction], erasures: &[usize]) -> usize {
    corrections.iter().filter(|c| !erasures.contains(&c.position)).count()
}

/// Checks that the positions are distinct and lie in a word of `n` symbols.
pub(crate) fn check_positions(positions: &[usize], n: usize) -> Result<()> {
    let mut sorted = positions.to_vec();
    sorted.sort_unstable();
    if let Some(&position) = sorted.last().filter(|&&position| position >= n) {
        let problem = format!("position {position} is outside the word, which has 0 to {}", n - 1);
        return Err(Error::Word(problem));
    }
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::Word(format!("position {} is listed twice", pair[0]))),
        None => Ok(()),
    }
}
