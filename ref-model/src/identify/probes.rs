//! Words that lie near codewords if a reading is right.

use std::sync::LazyLock;

use super::Samples;
use super::reading::Reading;
use super::spectrum::Transform;
use crate::algebra::alphabet::Alphabet;
use crate::families::cyclic::CCSDS_POLY;
use crate::{Element, Field, Symbol};

/// The words that the search looks at. The other samples only judge what it finds.
pub(super) const WORDS: usize = 8;

/// The sum of two words, by their spectra.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a>(&'a [Element], &'a [Element]);

impl Probe<'_> {
    #[inline]
    pub(super) fn at(self, exponent: usize) -> Element {
        self.0[exponent] ^ self.1[exponent]
    }

    pub(super) fn zero_count(self) -> usize {
        self.0.iter().zip(self.1).map(|(a, b)| u32::from(a == b)).sum::<u32>() as usize
    }
}

/// The first words of the samples in one reading, with elements for symbols.
pub(super) struct Words {
    pub words: Vec<Vec<Element>>,
    /// What is commonly added to a codeword: all ones, and ones in the parity.
    offsets: [Vec<Element>; 2],
}

impl Words {
    pub(super) fn new(samples: &Samples, reading: &Reading) -> Self {
        static DUAL: LazyLock<Alphabet> = LazyLock::new(|| {
            Alphabet::ccsds_dual(&Field::new(2, 8, CCSDS_POLY).expect("it is irreducible"))
        });
        let embed = |word: Vec<Symbol>| match reading.dual_basis {
            true => word.into_iter().map(|symbol| DUAL.embed(symbol)).collect(),
            false => word,
        };
        let ones = embed(reading.ones(samples));
        let parity = ones[reading.k..].to_vec();
        let words = reading.words(samples).take(WORDS).map(embed).collect();
        Self { words, offsets: [ones, parity] }
    }

    /// The values at every element.
    pub(super) fn spectra(&self, field: &Field) -> Spectra {
        let transform = Transform::new(field, self.offsets[0].len());
        self.values(|word| transform.spectrum(word))
    }

    /// The values at these exponents alone, by Horner's rule. No other may be read.
    pub(super) fn spectra_at(&self, field: &Field, exponents: &[usize]) -> Spectra {
        let power = |&exponent: &usize| field.pow(field.primitive(), exponent as i64);
        let points: Vec<_> = exponents.iter().map(|e| field.factor(power(e))).collect();
        self.values(|word| {
            let mut values = vec![0; points.len()];
            for &symbol in word {
                for (value, &point) in values.iter_mut().zip(&points) {
                    *value = field.scale(*value, point) ^ symbol;
                }
            }
            let mut spectrum = vec![0; exponents.iter().max().map_or(0, |last| last + 1)];
            exponents.iter().zip(values).for_each(|(&exponent, value)| spectrum[exponent] = value);
            spectrum
        })
    }

    fn values(&self, of: impl Fn(&[Element]) -> Vec<Element>) -> Spectra {
        let [ones, parity] = self.offsets.each_ref().map(|offset| of(offset));
        let words = self.words.iter().map(|word| of(word)).collect();
        Spectra { words, offsets: [vec![0; ones.len()], ones, parity] }
    }
}

/// The spectra of the words in one field.
pub(super) struct Spectra {
    words: Vec<Vec<Element>>,
    /// Of nothing, and of each common offset.
    offsets: [Vec<Element>; 3],
}

impl Spectra {
    /// Four groups: the words less each offset, and the differences of words, in which any mask
    /// cancels. The first differences share no word.
    pub(super) fn probes(&self) -> Vec<Vec<Probe<'_>>> {
        let less = |offset| self.words.iter().map(|word| Probe(word, offset)).collect();
        let count = self.words.len();
        let mut pairs: Vec<_> = (0..count).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
        pairs.sort_by_key(|(i, j)| i ^ j);
        let differences = pairs.iter().map(|&(i, j)| Probe(&self.words[i], &self.words[j]));
        self.offsets.iter().map(|offset| less(offset)).chain([differences.collect()]).collect()
    }
}
