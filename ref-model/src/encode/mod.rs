//! Systematic encoding.

pub(crate) mod divider;
pub(crate) mod generator;
mod placed;
pub(crate) mod systematic;

use crate::algebra::alphabet::Alphabet;
use crate::algebra::matrix::Matrix;
use crate::encode::generator::Generator;
use crate::encode::placed::Split;
use crate::encode::systematic::{Systematic, other_positions};
use crate::{Element, Symbol};

/// How the parity follows from the message.
pub(crate) enum Parity {
    Cyclic(Generator),
    Split(Split),
    Matrix(Systematic),
}

/// A linear code as the map from messages to codewords.
pub(crate) struct Encoder {
    pub(crate) alphabet: Alphabet,
    pub(crate) parity: Parity,
    pub(crate) message_positions: Vec<usize>,
    /// The length before extension.
    pub(crate) inner_length: usize,
    /// Whether a last symbol makes the sum of all symbols zero.
    pub(crate) extended: bool,
}

impl Encoder {
    pub(crate) fn new(alphabet: Alphabet, parity: Parity, length: usize) -> Self {
        let message_positions = match &parity {
            Parity::Cyclic(generator) => (0..length - generator.degree()).collect(),
            Parity::Split(split) => other_positions(length, &split.parity_positions()),
            Parity::Matrix(matrix) => other_positions(length, matrix.parity_positions()),
        };
        Self { alphabet, parity, message_positions, inner_length: length, extended: false }
    }

    pub(crate) fn length(&self) -> usize {
        self.inner_length + usize::from(self.extended)
    }

    pub(crate) fn encode(&self, message: &[Symbol]) -> Vec<Symbol> {
        let word = match &self.parity {
            Parity::Cyclic(generator) => {
                [message, &generator.parity(&self.alphabet, message)].concat()
            }
            Parity::Split(split) => split.encode(&self.alphabet, message),
            Parity::Matrix(matrix) => {
                let mut word = vec![0; self.inner_length];
                for (&position, &symbol) in self.message_positions.iter().zip(message) {
                    word[position] = symbol;
                }
                matrix.fill_parity(&self.alphabet, &mut word);
                word
            }
        };
        self.extend(word)
    }

    /// Adds the overall parity symbol, if the code has one.
    pub(crate) fn extend(&self, mut word: Vec<Symbol>) -> Vec<Symbol> {
        if self.extended {
            word.push(self.overall_parity(&word));
        }
        word
    }

    /// Symbols add digit by digit as elements do, whatever the basis.
    pub(crate) fn overall_parity(&self, inner: &[Symbol]) -> Symbol {
        let field = self.alphabet.field();
        field.neg(field.sum(inner.iter().copied()))
    }

    pub(crate) fn check_rows(&self) -> Matrix {
        let field = self.alphabet.field();
        let mut rows = match &self.parity {
            Parity::Cyclic(generator) => generator.check_rows(field, self.inner_length),
            Parity::Split(split) => split.check_rows(field, self.inner_length),
            Parity::Matrix(matrix) => matrix.rows(),
        };
        if self.extended {
            // The all-ones check less every other row is zero at the other parity positions.
            let mut overall: Vec<Element> = vec![1; self.length()];
            for row in &mut rows {
                field.add_multiple(&mut overall, field.neg(1), row);
                row.push(0);
            }
            rows.push(overall);
        }
        rows
    }
}
