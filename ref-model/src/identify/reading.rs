//! The ways to cut a block into words of symbols.

use std::ops::RangeInclusive;

use super::Samples;
use crate::algebra::field::gcd;
use crate::formats::packing::unpack;
use crate::{Symbol, limits};

/// The widest field that is tried where a narrower one has room for the word.
const WIDEST: usize = 16;

const DEEPEST: usize = 16;

/// The order of the bits in a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// Bit i of a byte stands for bit i XOR this. 0 is `msb-first`, 4 swaps the halves of a byte,
    /// and 7 mirrors it.
    Swapped(u8),
    /// Mirrors the symbols as well.
    LsbFirst,
}

/// A guess at all that has to be known before a block is a polynomial.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    /// The degree of the field.
    pub m: usize,
    /// Bits of a symbol: 1 for `bch`, and m for `rs`.
    pub width: usize,
    /// Message symbols of a word.
    pub k: usize,
    /// The symbols after them. The last ones of a binary word may be fill bits or an overall
    /// parity bit: a factor x^i, which changes no root.
    pub tail: usize,
    /// How many of those symbols may be the parity.
    pub parity: RangeInclusive<usize>,
    pub depth: usize,
    pub order: Order,
    /// Whether each message symbol holds one byte.
    pub byte_symbols: bool,
    pub dual_basis: bool,
}

impl Reading {
    /// Every reading that suits the sizes of the samples.
    pub(super) fn all(samples: &Samples) -> Vec<Self> {
        let Samples { data, ecc, is_raw, .. } = *samples;
        let width = samples.width();
        let mut readings = Vec::new();
        if is_raw || width == 1 {
            let (k, tail) = (data * width, ecc * width);
            let least = tail.saturating_sub(width).max(1);
            let narrowest = (k + least).ilog2() as usize + 1;
            for m in narrowest..=narrowest.max(WIDEST).min(tail) {
                readings.push(Self { width: 1, parity: least..=tail, ..Self::rs(m, k, tail) });
            }
        }
        if is_raw {
            readings.extend((2..=WIDEST).flat_map(|m| Self::packed(m, data, ecc)));
        } else if width > 1 {
            readings.extend((width..=width + 1).map(|m| Self::rs(m, data, ecc)));
        }
        for depth in (2..=DEEPEST).filter(|i| width > 1 && data % i == 0 && ecc % i == 0) {
            readings.push(Self { depth, ..Self::rs(width, data / depth, ecc / depth) });
        }
        readings.retain(|reading| {
            reading.m <= limits::FIELD_SIZE.ilog2() as usize && reading.shortest() < 1 << reading.m
        });
        readings.iter().flat_map(|reading| reading.variants(is_raw)).collect()
    }

    fn rs(m: usize, k: usize, checks: usize) -> Self {
        Self {
            m,
            width: m,
            k,
            tail: checks,
            parity: checks..=checks,
            depth: 1,
            order: Order::Swapped(0),
            byte_symbols: false,
            dual_basis: false,
        }
    }

    /// The `rs` codes of m-bit symbols whose blocks have these bytes.
    fn packed(m: usize, data: usize, ecc: usize) -> impl Iterator<Item = Self> {
        let k = (8 * data).div_ceil(m);
        ((8 * ecc - 7).div_ceil(m)..=8 * ecc / m).flat_map(move |checks| {
            let dense = (k * m / 8 == data).then(|| Self::rs(m, k, checks));
            let sparse = (m > 8).then(|| Self { byte_symbols: true, ..Self::rs(m, data, checks) });
            dense.into_iter().chain(sparse)
        })
    }

    /// This reading in each bit order and basis.
    fn variants(&self, is_raw: bool) -> Vec<Self> {
        let mut orders: Vec<Order> = (0..if is_raw { 8 } else { 1 }).map(Order::Swapped).collect();
        match self.width {
            _ if !is_raw => {}
            1 => orders[7] = Order::LsbFirst,
            // Mirroring a byte twice changes nothing.
            8 => {}
            _ => orders.push(Order::LsbFirst),
        }
        let bases: &[bool] = if self.width == 8 { &[false, true] } else { &[false] };
        let variant = |order, dual_basis| Self { order, dual_basis, ..self.clone() };
        orders.into_iter().flat_map(|o| bases.iter().map(move |&dual| variant(o, dual))).collect()
    }

    pub(super) fn is_binary(&self) -> bool {
        self.width == 1
    }

    /// The fewest symbols that the code can have.
    pub(super) fn shortest(&self) -> usize {
        self.k + self.parity.start()
    }

    /// How many times rarer than the plainest reading this one is taken to be.
    pub(super) fn rarity(&self) -> f64 {
        let order = match self.order {
            Order::Swapped(0) => 1.0,
            Order::LsbFirst | Order::Swapped(7) => 2.0,
            Order::Swapped(_) => 32.0,
        };
        // Few codes have a wider field than they need, but for the sake of bytes.
        let needed = self.shortest().ilog2() as usize + 1;
        let spare = self.m.saturating_sub(needed.max(8)) * if self.is_binary() { 1 } else { 2 };
        // Symbols that fill the bytes exactly speak for their width: one size in `hint` allows it.
        let is_whole = [self.k, self.tail].iter().all(|n| (n * self.width).is_multiple_of(8));
        let hint = if is_whole && !self.byte_symbols { self.width / gcd(self.width, 8) } else { 1 };
        let rarity = order * ((1 << spare) / hint).max(1) as f64;
        let is_odd = !self.is_binary() && self.tail % 2 == 1;
        let oddities = [is_odd, self.byte_symbols, self.depth > 1];
        oddities.iter().fold(rarity, |rarity, &odd| if odd { 4.0 * rarity } else { rarity })
    }

    /// The words of the samples, in order.
    pub(super) fn words<'a>(&'a self, samples: &'a Samples) -> impl Iterator<Item = Vec<Symbol>> {
        samples.blocks.iter().flat_map(move |block| {
            (0..self.depth).map(move |lane| {
                let own: Vec<_> = block[lane..].iter().step_by(self.depth).copied().collect();
                if samples.is_raw { self.unpacked(&own, samples.data / self.depth) } else { own }
            })
        })
    }

    /// The word that has every stored bit set.
    pub(super) fn ones(&self, samples: &Samples) -> Vec<Symbol> {
        let (data, ecc) = (samples.data / self.depth, samples.ecc / self.depth);
        match samples.is_raw {
            true => self.unpacked(&vec![0xff; data + ecc], data),
            false => vec![(1 << self.width) - 1; data + ecc],
        }
    }

    fn unpacked(&self, block: &[Symbol], data: usize) -> Vec<Symbol> {
        let (swap, mirror) = match self.order {
            Order::Swapped(swap) => (swap, false),
            Order::LsbFirst => (7, true),
        };
        let reorder = |&byte: &Symbol| (0..8).map(|i| ((byte >> i & 1) as u8) << (i ^ swap)).sum();
        let bytes: Vec<u8> = block.iter().map(reorder).collect();
        let symbols = |bytes, bits: usize, lead| {
            let turn = move |s: Symbol| if mirror { s.reverse_bits() >> (32 - bits) } else { s };
            unpack(bytes, bits, lead).map(turn)
        };
        let bits = if self.byte_symbols { 8 } else { self.width };
        let message = symbols(&bytes[..data], bits, self.k * bits - 8 * data);
        message.chain(symbols(&bytes[data..], self.width, 0).take(self.tail)).collect()
    }
}
