//! The parity of any linear code: the message times the systematic check matrix, from a table.

use std::cell::LazyCell;

use alternant_ref_model::Element;

use super::{Inputs, Message, Spec, Word, at_once};
use crate::circuit::{Gate, Header, Module, Rom, Signal, Timed};
use crate::gf::{Sum, sums};
use crate::logic::{Channels, beat_table, keep_lanes};
use crate::spec::{Layout, Variant, Words};
use crate::stream::Beat;

/// Its table has a coefficient for each pair of a message and a parity symbol, so it is for codes that
/// have no generator polynomial to divide by.
pub(super) const MATRIX: Variant<Spec> = Variant {
    name: "matrix",
    summary: "the message times the systematic check matrix, from a table",
    possible: |spec| !spec.cyclic,
    apply: |spec| spec.fill = fill,
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
Each parity symbol is a sum of earlier message symbols, times coefficients from a table. The sums \
stand in a ring that turns by one beat at each step, and the table is turned with it. So a sum \
reaches its lane just when it is due, and no multiplexer has to pick it.";

pub(super) fn fill(m: &mut Module, codes: &Words, specs: &[Spec], inputs: Inputs) -> Timed<Beat> {
    let layout = codes.longest();
    at_once(m, inputs, PURPOSE, |m, beat| matrix(m, layout, &specs[layout.number], beat))
}

fn matrix(m: &mut Module, layout: &Layout, spec: &Spec, ports: &Message) -> Word {
    let (lanes, width) = (layout.lanes, layout.width);
    let mut parity = spec.code.parity_positions();
    if layout.early_parity {
        parity = (layout.k..layout.n).collect();
    }
    let mut channels = Channels::new(m, spec.columns.channels, &ports.step, &ports.last);
    let slots = ring_size(&parity);

    m.section("The coefficients of the beat.");
    let words = LazyCell::new(|| table(layout, spec, &parity, slots));
    let rom = Rom {
        kind: "parity_rom",
        purpose: &format!(
            "For each beat and lane, lane 0 lowest, a coefficient for each of the {slots} slots of the ring."
        ),
        depth: layout.beats,
        width: lanes * slots * width,
        word: &|beat| words[beat].clone(),
        registered: false,
    };
    let (columns, _) = beat_table(m, "columns", &(&ports.step & &channels.ends_round), &rom);

    m.section(format!("In beat b the sum for position p is in slot (p - {lanes} b) mod {slots}."));
    let carried = channels.carry(m, "ring", slots * width);
    let ring = carried.value.clone();
    let mut terms = vec![ring.clone()];
    let symbols = ports.symbols.chunks(width);
    for (lane, (symbol, column)) in symbols.iter().zip(columns.chunks(ring.width())).enumerate() {
        if !column.is_all(false) {
            terms.push(scaled(m, spec, &format!("lane_{lane}"), symbol, &column));
        }
    }
    let total = m.wire("total", Signal::combine(Gate::Xor, ring.width(), terms)).chunks(width);
    let from = |first: usize, count: usize| {
        Signal::concat(total.iter().cycle().skip(first).take(count).cloned())
    };
    channels.close(m, carried, from(lanes, slots), false);
    let inside = layout.lanes_below(layout.n, &ports.last);
    Word { word: ports.merge(&keep_lanes(&from(0, lanes), &inside)) }
}

/// The fewest slots in which no two of the `parity` positions meet.
fn ring_size(parity: &[usize]) -> usize {
    let apart = |&slots: &usize| {
        let mut taken = vec![false; slots];
        parity.iter().all(|position| !std::mem::replace(&mut taken[position % slots], true))
    };
    (parity.len()..).find(apart).expect("a ring as long as the word will do")
}

/// For each beat, the columns of the check matrix at its message positions.
fn table(layout: &Layout, spec: &Spec, parity: &[usize], slots: usize) -> Vec<Signal> {
    let (lanes, width) = (layout.lanes, layout.width);
    let alternant = spec.alternant();
    let mut words = vec![vec![false; lanes * slots * width]; layout.beats];
    for (row, due) in spec.code.parity_checks().into_iter().zip(parity) {
        let message = spec.code.message_positions().iter().enumerate();
        for (index, &position) in message.filter(|&(_, &i)| row[i] != 0) {
            // Where the parity is moved ahead later, the message is still packed here.
            let place = if layout.early_parity { index } else { position };
            let (beat, lane) = (place / lanes, place % lanes);
            let coefficient = alternant.project(row[position]).expect("checks are symbols");
            let first = (lane * slots + (due - beat * lanes) % slots) * width;
            for bit in 0..width {
                words[beat][first + bit] = coefficient >> bit & 1 == 1;
            }
        }
    }
    words.into_iter().map(Signal::from_bits).collect()
}

/// `symbol` times each of the symbols of `column`.
fn scaled(m: &mut Module, spec: &Spec, name: &str, symbol: &Signal, column: &Signal) -> Signal {
    let width = spec.columns.width();
    if width == 1 {
        return m.wire(name, column.gated(symbol));
    }
    m.section("Each bit of a coefficient selects one multiple of the symbol.");
    let multiple = |(bit, &basis): (usize, &Element)| {
        Sum::new(format!("{name}_bit_{bit}"), width).plus(symbol, spec.times(basis))
    };
    let multiples = spec.columns.symbol_basis.iter().enumerate().map(multiple).collect();
    let header = Header {
        name: format!("{name}_multiples"),
        purpose: "The multiples of a symbol that the bits of a coefficient select:\n\n  \
                  bit[i] = symbol * (the symbol that has only bit i set)"
            .into(),
        inputs: "the message symbols of the beat",
        outputs: "the multiple that this bit of a coefficient selects",
    };
    let multiples = m.module_if_large(header, |m| sums(m, name, multiples));
    let product = |(slot, coefficient): (usize, &Signal)| {
        let terms = multiples.iter().zip(coefficient.bits()).map(|(term, bit)| term.gated(&bit));
        m.wire(&format!("{name}_slot_{slot}"), Signal::combine(Gate::Xor, width, terms))
    };
    Signal::concat(column.chunks(width).iter().enumerate().map(product))
}
