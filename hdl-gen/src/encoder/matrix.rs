//! The parity of any linear code: the message times the systematic check matrix, from a table.

use alternant_ref_model::Element;

use super::{ParityPorts, times};
use crate::Plan;
use crate::circuit::{Circuit, Gate, Module, Signal};
use crate::gf::{Sum, sums};
use crate::logic::{beat_table, keep_lanes, lane_mask};

const PURPOSE: &str = "\
Each parity symbol is a sum of earlier message symbols, times coefficients from a table. The sums \
stand in a ring that turns by one beat at each step, and the table is turned with it. So a sum \
reaches its lane just when it is due, and no multiplexer has to pick it.";

pub(super) fn matrix(plan: &Plan) -> Circuit {
    let (lanes, width) = (plan.lanes, plan.width);
    let parity = plan.code.parity_positions();
    let slots = ring_size(&parity);
    let mut m = plan.module("parity", PURPOSE);
    let ports = ParityPorts::declare(&mut m, plan);

    m.section(format!(
        "For each lane, lane 0 lowest, a coefficient for each of the {slots} slots of the ring."
    ));
    let (columns, _) = beat_table(&mut m, "columns", &ports.step, table(plan, &parity, slots));

    m.section(format!("In beat b the sum for position p is in slot (p - {lanes} b) mod {slots}."));
    let ring = m.state("ring", Signal::zeros(slots * width));
    let mut terms = vec![ring.clone()];
    let symbols = ports.symbols.chunks(width);
    for (lane, (symbol, column)) in symbols.iter().zip(columns.chunks(ring.width())).enumerate() {
        if !column.is_all(false) {
            terms.push(scaled(&mut m, plan, &format!("lane_{lane}"), symbol, &column));
        }
    }
    let total = m.wire("total", Signal::combine(Gate::Xor, ring.width(), terms)).chunks(width);
    let from = |first: usize, count: usize| {
        Signal::concat(total.iter().cycle().skip(first).take(count).cloned())
    };
    let cleared = (&ports.step & &ports.last, Signal::zeros(ring.width()));
    m.update(&ring, [cleared, (ports.step.clone(), from(lanes, slots))]);
    let inside = lane_mask(lanes, plan.last_lanes(plan.code.n()), &ports.last);
    let word = ports.merge(&keep_lanes(&from(0, lanes), &inside));
    ParityPorts::finish(m, &word)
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
fn table(plan: &Plan, parity: &[usize], slots: usize) -> Vec<Signal> {
    let (lanes, width) = (plan.lanes, plan.width);
    let alternant = plan.alternant();
    let mut words = vec![vec![false; lanes * slots * width]; plan.beats];
    for (row, due) in plan.code.parity_checks().into_iter().zip(parity) {
        for &position in plan.code.message_positions().iter().filter(|&&i| row[i] != 0) {
            let (beat, lane) = (position / lanes, position % lanes);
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
fn scaled(m: &mut Module, plan: &Plan, name: &str, symbol: &Signal, column: &Signal) -> Signal {
    let width = plan.width;
    if width == 1 {
        return m.wire(name, column.gated(symbol));
    }
    m.section("Each bit of a coefficient selects one multiple of the symbol.");
    let multiple = |(bit, &basis): (usize, &Element)| {
        Sum::new(format!("{name}_bit_{bit}"), width).plus(symbol, times(plan, basis))
    };
    let multiples = plan.columns.symbol_basis.iter().enumerate().map(multiple).collect();
    let multiples = sums(m, name, multiples);
    let product = |(slot, coefficient): (usize, &Signal)| {
        let terms = multiples.iter().zip(coefficient.bits()).map(|(term, bit)| term.gated(&bit));
        m.wire(&format!("{name}_slot_{slot}"), Signal::combine(Gate::Xor, width, terms))
    };
    Signal::concat(column.chunks(width).iter().enumerate().map(product))
}
