//! The fast path for RS and BCH codes in characteristic 2. It gives what the textbook gives.
//!
//! A word's remainder is its parity plus the parity of its message (`parity`). For a clean word that is
//! zero, and all. Else it has the power sums of the word, in far fewer symbols (`errors`). The roots of
//! the locator come from `factor` or from `planes`, whichever is quicker for their number.

mod engine;
mod errors;
mod factor;
mod matrix;
mod parity;
mod planes;
mod vector;

use std::sync::OnceLock;

pub use self::engine::Engine;
use self::errors::Finder;
use self::parity::{Parity, Powers};
use crate::encode::{self, divider::Divider, generator::Generator};
use crate::formats::packing::{pack, unpack};
use crate::{Alternant, Code, Correction, Symbol};

/// Parity bits times checks. The table of power sums has sixteen bytes for each.
const MOST_WORK: usize = 1 << 19;

/// Each is made at its first use.
#[derive(Default)]
pub(crate) struct Tables {
    powers: OnceLock<Powers>,
    finder: OnceLock<Finder>,
}

/// The inner word of a code that has the fast path: without its frame, `invert` and parity symbol.
pub(crate) struct Fast<'a> {
    code: &'a Code,
    alternant: &'a Alternant,
    generator: &'a Generator,
    divider: &'a Divider,
}

pub(crate) fn best() -> Engine {
    vector::best()
}

impl Code {
    pub(crate) fn fast(&self) -> Option<Fast<'_>> {
        let (encoder, alternant) = (self.encoder(), self.alternant()?);
        let encode::Parity::Cyclic(generator) = &encoder.parity else { return None };
        let suits = alternant.locators().len() == encoder.inner_length
            && generator.degree() * self.symbol_bits() * alternant.checks() <= MOST_WORK;
        (suits && self.engine() != Engine::Textbook).then_some(())?;
        Some(Fast {
            code: self,
            alternant,
            generator,
            divider: generator.divider(&encoder.alphabet)?,
        })
    }
}

impl Fast<'_> {
    fn parity_unit(&self) -> Parity<'_> {
        let (code, divider) = (self.code, self.divider);
        let powers = code.tables().powers.get_or_init(|| {
            Powers::new(self.alternant.alphabet(), self.generator, divider, code.k())
        });
        Parity { engine: code.engine(), powers, divider, symbol_bits: code.symbol_bits() }
    }

    pub fn parity(&self, message: &[Symbol]) -> Vec<Symbol> {
        let packed = self.parity_unit().of_symbols(message);
        unpack(&packed, self.code.symbol_bits(), 0).take(self.generator.degree()).collect()
    }

    /// The packed parity of a message that is zeros and then these bits. Zeros may follow it.
    pub fn parity_of_bytes(&self, message: &[u8]) -> Vec<u8> {
        self.parity_unit().of_bytes(message)
    }

    /// As [`Alternant::find_errors`], for a word.
    pub fn errors(&self, word: &[Symbol], erasures: &[usize]) -> Option<Vec<Correction>> {
        let (message, parity) = word.split_at(self.code.k());
        let mut remainder = self.parity_unit().of_symbols(message);
        match self.code.symbol_bits() {
            8 => remainder.iter_mut().zip(parity).for_each(|(sum, &symbol)| *sum ^= symbol as u8),
            bits => {
                remainder.iter_mut().zip(pack(parity, bits, 0)).for_each(|(sum, byte)| *sum ^= byte)
            }
        }
        self.errors_of_remainder(&remainder, erasures)
    }

    /// The same from its packed remainder, which only zeros may follow.
    pub fn errors_of_remainder(
        &self,
        remainder: &[u8],
        erasures: &[usize],
    ) -> Option<Vec<Correction>> {
        (erasures.len() <= self.alternant.checks()).then_some(())?;
        if remainder.iter().fold(0, |any, byte| any | byte) == 0 {
            return Some(Vec::new());
        }
        let finder = self
            .code
            .tables()
            .finder
            .get_or_init(|| Finder::new(self.alternant, self.generator.degree()));
        finder.find(self.code.engine(), self.alternant, remainder, erasures)
    }
}
