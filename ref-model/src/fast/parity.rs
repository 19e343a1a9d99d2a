//! The parity of a message, packed into bytes with its first symbol on top.
//!
//! A division waits for each step. Here each piece of the message is multiplied by its own power of x
//! modulo the generator, and all products are independent.

use super::Engine;
use super::matrix::ByteMatrix;
use super::vector::carryless_dot;
use crate::Symbol;
use crate::algebra::alphabet::Alphabet;
use crate::encode::divider::{Divider, pieces};
use crate::encode::generator::Generator;
use crate::formats::packing::unpack;

/// A larger table of powers would not stay in the cache.
const MOST_POWERS: usize = 1 << 16;

pub(super) enum Powers {
    /// For each word of the parity, that word for each 64 bits of the message.
    Bits(Vec<Vec<u64>>),
    /// The parity of each position.
    Bytes(ByteMatrix),
    None,
}

pub(super) struct Parity<'a> {
    pub engine: Engine,
    pub powers: &'a Powers,
    pub divider: &'a Divider,
    pub symbol_bits: usize,
}

impl Powers {
    pub fn new(alphabet: &Alphabet, generator: &Generator, divider: &Divider, k: usize) -> Self {
        let (field, degree, count) = (alphabet.field(), generator.degree(), k.div_ceil(64));
        match (alphabet.size(), field.size()) {
            (2, _) if count * degree.div_ceil(64) <= MOST_POWERS => {
                let mut parity = divider.start();
                let mut words = vec![vec![0; count]; degree.div_ceil(64)];
                for piece in (0..count).rev() {
                    divider.step(&mut parity, (piece + 1 == count).into());
                    words.iter_mut().zip(&parity).for_each(|(own, &word)| own[piece] = word);
                }
                Self::Bits(words)
            }
            (256, 256) => {
                let checks = generator.check_rows(field, k + degree);
                let product =
                    |symbol, entry| alphabet.symbol(field.mul(alphabet.embed(symbol), entry));
                Self::Bytes(ByteMatrix::new([k, degree], 256, |at, row| checks[row][at], product))
            }
            _ => Self::None,
        }
    }
}

impl Parity<'_> {
    /// Zeros may follow the parity.
    pub fn of_symbols(&self, message: &[Symbol]) -> Vec<u8> {
        let byte = |bits: &[Symbol]| bits.iter().fold(0, |byte, &bit| byte << 1 | bit) as u8;
        let bytes: Vec<u8> = match self.symbol_bits {
            1 => {
                let (head, body) = message.as_rchunks::<8>();
                (!head.is_empty())
                    .then(|| byte(head))
                    .into_iter()
                    .chain(body.iter().map(|bits| byte(bits)))
                    .collect()
            }
            8 => message.iter().map(|&symbol| symbol as u8).collect(),
            _ => return self.divider.packed_parity(message),
        };
        self.of_bytes(&bytes)
    }

    /// The same for a message that is zeros and then these bits.
    pub fn of_bytes(&self, message: &[u8]) -> Vec<u8> {
        let quick = match self.powers {
            _ if self.engine <= Engine::Portable => None,
            Powers::Bits(words) => self.fold(words, message),
            Powers::Bytes(matrix) => {
                matrix.apply(self.engine, matrix.rows - message.len(), message)
            }
            Powers::None => None,
        };
        quick.or_else(|| self.divider.parity_bytes(message)).unwrap_or_else(|| {
            let lead = (8 * message.len()).next_multiple_of(self.symbol_bits) - 8 * message.len();
            self.divider.packed_parity(&unpack(message, self.symbol_bits, lead).collect::<Vec<_>>())
        })
    }

    /// The sum of the products is a word longer than the parity, which is one step of the division.
    fn fold(&self, words: &[Vec<u64>], message: &[u8]) -> Option<Vec<u8>> {
        let (pieces, mut sum) = (pieces(message).collect::<Vec<_>>(), self.divider.start());
        for (index, powers) in words.iter().enumerate() {
            let product =
                carryless_dot(self.engine, &pieces, &powers[powers.len() - pieces.len()..])?;
            sum[index] ^= (product >> 64) as u64;
            sum[index + 1] = product as u64;
        }
        self.divider.step(&mut sum, 0);
        Some(self.divider.bytes(&sum))
    }
}
