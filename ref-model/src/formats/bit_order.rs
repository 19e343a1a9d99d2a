//! Bytes as a string of bits, and symbols in that string, by `bit_order`.

use std::borrow::Cow;

use crate::formats::packing::{pack, unpack};
use crate::{Frame, Symbol};

/// Converts between stored bytes and the *stream*, whose bytes have their earliest bit on top.
#[derive(Clone, Debug)]
pub(crate) struct BitOrder {
    /// The stream's byte for each stored byte, and the reverse. Absent if they are the same.
    tables: Option<Box<[[u8; 256]; 2]>>,
    symbols_lsb_first: bool,
}

impl BitOrder {
    pub(crate) fn new(frame: &Frame) -> Self {
        let mut tables = Box::new([[0; 256]; 2]);
        for byte in 0..=u8::MAX {
            let streamed = frame.bit_order().iter().fold(0, |bits, i| bits << 1 | byte >> i & 1);
            tables[0][usize::from(byte)] = streamed;
            tables[1][usize::from(streamed)] = byte;
        }
        let tables = (!tables[0].is_sorted()).then_some(tables);
        Self { tables, symbols_lsb_first: frame.symbols_lsb_first() }
    }

    pub(crate) fn stream<'a>(&self, stored: &'a [u8]) -> Cow<'a, [u8]> {
        match &self.tables {
            Some(tables) => stored.iter().map(|&byte| tables[0][usize::from(byte)]).collect(),
            None => stored.into(),
        }
    }

    pub(crate) fn stored(&self, mut stream: Vec<u8>) -> Vec<u8> {
        if let Some(tables) = &self.tables {
            stream.iter_mut().for_each(|byte| *byte = tables[1][usize::from(*byte)]);
        }
        stream
    }

    /// The stream of `lead` zero bits (at most 7), the symbols, and zeros up to a whole byte.
    pub(crate) fn pack(&self, symbols: &[Symbol], bits: usize, lead: usize) -> Vec<u8> {
        let turned: Vec<Symbol> = symbols.iter().map(|&symbol| self.turned(symbol, bits)).collect();
        pack(&turned, bits, lead)
    }

    /// The whole symbols in `lead` zero bits followed by the stream.
    pub(crate) fn unpack(&self, stream: &[u8], bits: usize, lead: usize) -> Vec<Symbol> {
        unpack(stream, bits, lead).map(|symbol| self.turned(symbol, bits)).collect()
    }

    /// Converts between a symbol and its bits with the earliest on top, either way.
    pub(crate) fn turned(&self, symbol: Symbol, bits: usize) -> Symbol {
        match self.symbols_lsb_first {
            true => symbol.reverse_bits() >> (Symbol::BITS as usize - bits),
            false => symbol,
        }
    }
}
