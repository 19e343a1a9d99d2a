//! Symbols, strings of bits and beats.

use alternant_hdl_gen::Packet;
use alternant_ref_model::{Code, Symbol};
use rand::Rng;

use super::{Given, Wanted};
use crate::status_bits;

/// The bits of `symbols` as they stand on a port, each symbol from its lowest bit up.
pub(super) fn on_port(code: &Code, symbols: &[Symbol]) -> Vec<bool> {
    let bits = |&symbol: &Symbol| (0..code.symbol_bits()).map(move |bit| symbol >> bit & 1 == 1);
    symbols.iter().flat_map(bits).collect()
}

/// Turns the bits of each symbol from the order of a port into the order of time, or back.
pub(super) fn in_time(code: &Code, mut bits: Vec<bool>) -> Vec<bool> {
    if !code.frame().symbols_lsb_first() {
        bits.chunks_mut(code.symbol_bits()).for_each(<[bool]>::reverse);
    }
    bits
}

/// The whole bytes of a `line`, each from its lowest bit up.
pub(super) fn line_bytes(code: &Code, line: &[bool]) -> Vec<bool> {
    let order = code.frame().bit_order();
    let time = |bit| order.iter().position(|&own| own == bit).expect("each bit has a time");
    line.chunks_exact(8).flat_map(|byte| (0..8).map(|bit| byte[time(bit)])).collect()
}

/// The marker of a link, in the order of time.
pub(super) fn marker(code: &Code) -> Vec<bool> {
    let (bytes, order) =
        (code.link().map_or(&[][..], |link| link.sync()), code.frame().bit_order());
    bytes.iter().flat_map(|byte| order.map(|bit| byte >> bit & 1 == 1)).collect()
}

pub(super) fn noise(count: usize, rng: &mut impl Rng) -> Vec<bool> {
    (0..count).map(|_| rng.random()).collect()
}

/// One packet in beats of `width` bits, with noise in the rest of the last.
pub(super) fn packet(bits: &[bool], width: usize, rng: &mut impl Rng) -> Vec<Given> {
    let count = bits.len().div_ceil(width);
    let beat = |(number, own): (usize, &[bool])| Given {
        bits: [own, &noise(width - own.len(), rng)].concat(),
        last: number + 1 == count,
    };
    bits.chunks(width).enumerate().map(beat).collect()
}

/// A word as it must come out.
pub(super) struct Answer {
    pub bits: Vec<Option<bool>>,
    pub status: Vec<Option<bool>>,
}

impl Answer {
    pub fn of_bits(bits: Vec<bool>) -> Self {
        Self { bits: bits.into_iter().map(Some).collect(), status: Vec::new() }
    }

    /// What the model of a core says.
    pub fn of_model(code: &Code, answer: &Packet) -> Self {
        let mut own = Self::of_bits(on_port(code, &answer.symbols));
        let width = code.symbol_bits();
        answer.unspecified.iter().for_each(|at| own.bits[at * width..][..width].fill(None));
        own.status = answer.verdict.iter().flat_map(status_bits).map(Some).collect();
        own
    }
}

/// One packet of `words` in beats of `width` bits.
pub(super) fn answers(words: &[Answer], width: usize) -> Vec<Wanted> {
    let bits: Vec<_> = words.iter().flat_map(|word| word.bits.iter().copied()).collect();
    let beat = |bits: &[Option<bool>]| Wanted { bits: bits.to_vec(), ..Wanted::default() };
    let mut beats: Vec<_> = bits.chunks(width).map(beat).collect();
    let mut end = 0;
    for word in words {
        end += word.bits.len();
        let beat = &mut beats[(end - 1) / width];
        (beat.word_end, beat.last, beat.status) = (true, end == bits.len(), word.status.clone());
    }
    beats
}
