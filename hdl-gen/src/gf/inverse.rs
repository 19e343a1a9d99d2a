//! Inverters: a table, or a chain of multipliers. Each gives zero for zero.

use super::{Gf, Hankel};
use crate::circuit::{Module, Rom, Signal, Timed, ports};

ports! {
    pub(super) struct Operand {
        /// an element
        a: Signal,
    }

    pub(super) struct Inverse {
        /// 1 / a, or 0 for 0
        inverse: Signal,
    }
}

/// A table has two ports, and so serves two of `values`.
fn look_up(m: &mut Module, rom: &Rom, values: &Timed<Vec<Signal>>) -> Timed<Vec<Signal>> {
    let table = |(i, pair): (usize, &[Signal])| {
        m.rom(&format!("inverse_{i}"), rom, &values.with(pair.to_vec()))
    };
    values.chunks(2).enumerate().map(table).collect::<Timed<Vec<_>>>().map(|pairs| pairs.concat())
}

impl Gf {
    /// The inverse of each of `values`, from tables.
    pub fn look_up_inverses(
        &self,
        m: &mut Module,
        values: &Timed<Vec<Signal>>,
    ) -> Timed<Vec<Signal>> {
        let rom = Rom {
            kind: "gf_inverse_rom",
            purpose: &self.purpose("The inverse of each element, and 0 for 0."),
            depth: 1 << self.bits,
            width: self.bits,
            word: &|element| self.constant(self.field.inv(element as u32)),
            registered: true,
        };
        look_up(m, &rom, values)
    }

    /// The same with each inverse as a sequence.
    pub fn look_up_inverse_sequences(
        &self,
        m: &mut Module,
        hankel: &Hankel,
        values: &Timed<Vec<Signal>>,
    ) -> Timed<Vec<Signal>> {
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
        look_up(m, &rom, values)
    }

    /// The inverse of each of `values`, from a pipeline of multipliers.
    pub fn compute_inverses(
        &self,
        m: &mut Module,
        values: &Timed<Vec<Signal>>,
    ) -> Timed<Vec<Signal>> {
        self.each_inverse(
            m,
            values,
            ["gf_inv", "Inverter. It takes an element on every clock."],
            |m, a| {
                let power = self.itoh_tsujii(m, a.map(|operand| operand.a));
                m.section("The inverse is a^(2^m - 2).");
                let inverse = power.with(Inverse { inverse: self.square(m, "squared", &power, 1) });
                m.pipe("", &inverse)
            },
        )
    }

    /// An instance of the inverter `kind` for each of `values`.
    pub(super) fn each_inverse(
        &self,
        m: &mut Module,
        values: &Timed<Vec<Signal>>,
        [kind, purpose]: [&str; 2],
        body: impl Fn(&mut Module, Timed<Operand>) -> Timed<Inverse>,
    ) -> Timed<Vec<Signal>> {
        let inverter = |(i, a): (usize, &Signal)| {
            let (name, operand) = (format!("inverse_{i}"), values.with(Operand { a: a.clone() }));
            m.shared([&name, kind], || self.purpose(purpose), &operand, &body)
                .map(|own| own.inverse)
        };
        values.iter().enumerate().map(inverter).collect()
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
