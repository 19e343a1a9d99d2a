//! Division by a generator polynomial in characteristic 2, up to 64 bits a step, as CRCs do it.

use crate::Symbol;
use crate::formats::packing::{pack, unpack};

/// The parity is linear over GF(2) in the message. So one step adds the top of the parity so far
/// to the next piece of message, and looks up the parity of that sum byte by byte.
pub(crate) struct Divider {
    symbol_bits: usize,
    /// Symbols of a step.
    step: usize,
    /// The 64-bit words that hold the parity, first symbol at the top of the first word.
    words: usize,
    /// For each byte of a step, lowest first, and each value of it: its parity.
    table: Vec<u64>,
}

impl Divider {
    /// Tabulates `parity`, which gives the parity symbols of a message of any length.
    pub(crate) fn new(symbol_bits: usize, parity: impl Fn(&[Symbol]) -> Vec<Symbol>) -> Self {
        let step = 64 / symbol_bits;
        let parity_of_bit = |bit: usize| {
            let mut message = vec![0; step];
            if bit < step * symbol_bits {
                message[step - 1 - bit / symbol_bits] = 1 << (bit % symbol_bits);
            }
            let mut bytes = pack(&parity(&message), symbol_bits, 0);
            bytes.resize(bytes.len().next_multiple_of(8), 0);
            bytes.chunks(8).map(big_endian).collect::<Vec<u64>>()
        };
        let words = parity_of_bit(0).len();
        let mut table = Vec::with_capacity(8 * 256 * words);
        for byte in 0..8 {
            let start = table.len();
            table.resize(start + words, 0);
            for bit in 0..8 {
                let row = parity_of_bit(8 * byte + bit);
                for i in 0..words << bit {
                    table.push(table[start + i] ^ row[i % words]);
                }
            }
        }
        Self { symbol_bits, step, words, table }
    }

    /// The first `count` parity symbols.
    pub(crate) fn parity(&self, message: &[Symbol], count: usize) -> Vec<Symbol> {
        unpack(&self.packed_parity(message), self.symbol_bits, 0).take(count).collect()
    }

    /// The packed parity, then zeros.
    pub(crate) fn packed_parity(&self, message: &[Symbol]) -> Vec<u8> {
        let join = |symbols: &[Symbol]| {
            symbols.iter().fold(0, |piece, &symbol| piece << self.symbol_bits | u64::from(symbol))
        };
        // Leading zeros change nothing, so the short piece comes first.
        self.divide(message.rchunks(self.step).rev().map(join))
    }

    /// The same of a packed message. Nothing unless a step is eight whole bytes.
    pub(crate) fn parity_bytes(&self, message: &[u8]) -> Option<Vec<u8>> {
        (self.step * self.symbol_bits == 64).then(|| self.divide(pieces(message)))
    }

    fn divide(&self, pieces: impl Iterator<Item = u64>) -> Vec<u8> {
        let mut parity = self.start();
        pieces.for_each(|piece| self.step(&mut parity, piece));
        self.bytes(&parity)
    }

    /// The words of the parity of no message, and one more that a step shifts in.
    pub(crate) fn start(&self) -> Vec<u64> {
        vec![0; self.words + 1]
    }

    #[inline]
    pub(crate) fn step(&self, parity: &mut [u64], piece: u64) {
        let spare = 64 - self.step * self.symbol_bits;
        let feedback = (parity[0] >> spare ^ piece).to_le_bytes();
        let rows: [&[u64]; 8] = std::array::from_fn(|byte| {
            &self.table[(256 * byte + usize::from(feedback[byte])) * self.words..][..self.words]
        });
        for i in 0..self.words {
            let shifted =
                ((u128::from(parity[i]) << 64 | u128::from(parity[i + 1])) >> spare) as u64;
            parity[i] = rows.iter().fold(shifted, |sum, row| sum ^ row[i]);
        }
    }

    pub(crate) fn bytes(&self, parity: &[u64]) -> Vec<u8> {
        parity[..self.words].iter().flat_map(|word| word.to_be_bytes()).collect()
    }
}

/// A packed message in pieces of 64 bits, the short one first.
pub(crate) fn pieces(message: &[u8]) -> impl Iterator<Item = u64> {
    let (head, body) = message.as_rchunks();
    let head = (!head.is_empty()).then(|| big_endian(head));
    head.into_iter().chain(body.iter().map(|&bytes| u64::from_be_bytes(bytes)))
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
}
