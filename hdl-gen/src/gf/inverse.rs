//! The inverter: a table for small fields, a chain of multipliers for large ones.

use super::{Gf, Hankel};
use crate::circuit::{Module, Rom, Signal, Timed, ports};

/// Up to here the table fits one 18 kbit block RAM.
const LARGEST_TABLE: usize = 10;

/// The bits of each of the two ports of a block RAM.
const PORT_BITS: usize = 18;

ports! {
    struct Operand {
        /// an element
        a: Signal,
    }

    struct Inverse {
        /// 1 / a, or 0 for 0
        inverse: Signal,
    }
}

impl Gf {
    /// Whether an inverse is looked up.
    pub fn has_inverse_table(&self) -> bool {
        self.bits <= LARGEST_TABLE
    }

    /// The inverse of each of `values`, or zero for zero.
    pub fn invert(
        &self,
        m: &mut Module,
        name: &str,
        values: &Timed<Vec<Signal>>,
    ) -> Timed<Vec<Signal>> {
        let tabled = self.has_inverse_table();
        // A table has two ports.
        let inverter = |(i, group): (usize, &[Signal])| {
            let name = format!("{name}_{i}");
            match tabled {
                true => self.look_up(m, &name, &values.with(group.to_vec())),
                false => self.exponentiate(m, &name, values.with(group[0].clone())),
            }
        };
        let groups: Timed<Vec<_>> =
            values.chunks(if tabled { 2 } else { 1 }).enumerate().map(inverter).collect();
        groups.map(|groups| groups.concat())
    }

    /// The inverse of each of `values` as a sequence, if those fit a block RAM.
    pub fn invert_to_sequences(
        &self,
        m: &mut Module,
        name: &str,
        hankel: &Hankel,
        values: &Timed<Vec<Signal>>,
    ) -> Option<Timed<Vec<Signal>>> {
        let (width, what) = (hankel.width(), hankel.describe("its inverse"));
        let rom = Rom {
            kind: "gf_inverse_sequence_rom",
            purpose: &self.purpose(&format!(
                "For each element, {what}. Any {} of those in a row are one of these multiples, in \
                 another basis.",
                self.bits
            )),
            depth: 1 << self.bits,
            width,
            word: &|z| Signal::constant(width, hankel.sequence(self.field.inv(z as u32)) as usize),
            registered: true,
        };
        let table = |(i, pair): (usize, &[Signal])| {
            m.rom(&format!("{name}_{i}"), &rom, &values.with(pair.to_vec()))
        };
        let pairs = values.chunks(2).enumerate().map(table);
        (width <= PORT_BITS).then(|| pairs.collect::<Timed<Vec<_>>>().map(|pairs| pairs.concat()))
    }

    fn look_up(&self, m: &mut Module, name: &str, at: &Timed<Vec<Signal>>) -> Timed<Vec<Signal>> {
        let rom = Rom {
            kind: "gf_inverse_rom",
            purpose: &self.purpose("The inverse of each element, and 0 for 0."),
            depth: 1 << self.bits,
            width: self.bits,
            word: &|element| self.constant(self.field.inv(element as u32)),
            registered: true,
        };
        m.rom(name, &rom, at)
    }

    fn exponentiate(&self, m: &mut Module, name: &str, a: Timed<Signal>) -> Timed<Vec<Signal>> {
        let purpose = || self.purpose("Inverter. It takes an element on every clock.");
        let body = |m: &mut Module, operand: Timed<Operand>| {
            let power = self.itoh_tsujii(m, operand.map(|operand| operand.a));
            m.section("The inverse is a^(2^m - 2).");
            let inverse = power.with(Inverse { inverse: self.square(m, "squared", &power, 1) });
            m.pipe("", &inverse)
        };
        let inverse = m.shared([name, "gf_inv"], purpose, &a.map(|a| Operand { a }), body);
        inverse.map(|output| vec![output.inverse])
    }

    /// The steps from 1 to m - 1: doubling (true), or adding one (false).
    fn chain(&self) -> Vec<bool> {
        let goal = self.bits - 1;
        let steps = |bit: u32| [true, false].into_iter().take(1 + (goal >> bit & 1));
        (0..goal.ilog2()).rev().flat_map(steps).collect()
    }

    /// a^(2^(m-1) - 1), by the method of Itoh and Tsujii.
    fn itoh_tsujii(&self, m: &mut Module, mut a: Timed<Signal>) -> Timed<Signal> {
        let (mut power, mut ones) = (a.clone(), 1);
        for doubling in self.chain() {
            let added = if doubling { ones } else { 1 };
            ones += added;
            m.section(format!("a^(2^{ones} - 1)"));
            let raised = power.with(self.square(m, &format!("raised_{ones}"), &power, added));
            let raised = m.pipe(&format!("raised_{ones}"), &raised);
            a = m.align(&format!("a_{ones}"), &a, power.clock());
            let factor = if doubling { &power } else { &a };
            let factor = m.align(&format!("factor_{ones}"), factor, raised.clock());
            let product = self.multiply(m, &format!("power_{ones}"), &raised, &factor);
            power = m.pipe(&format!("power_{ones}"), &raised.with(product));
        }
        power
    }
}
