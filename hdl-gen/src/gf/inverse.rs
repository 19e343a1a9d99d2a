//! The inverter: a table for small fields, a chain of multipliers for large ones.

use super::Gf;
use crate::circuit::{Module, Signal};

/// Up to here the table fits one 18 kbit block RAM.
const LARGEST_TABLE: usize = 10;

impl Gf {
    /// The inverse of `value`, or zero for zero, `inverse_latency` clocks later.
    pub fn invert(&self, m: &mut Module, name: &str, value: &Signal) -> Signal {
        let circuit = self
            .module("inv", "Inverter. It takes an element on every clock.", |m| self.inverter(m));
        m.instance(name, &circuit, &[("a", value)]).get("inverse")
    }

    pub fn inverse_latency(&self) -> usize {
        if self.bits <= LARGEST_TABLE { 2 } else { 2 * self.chain().len() + 1 }
    }

    /// The steps from 1 to m - 1: doubling (true), or adding one (false).
    fn chain(&self) -> Vec<bool> {
        let goal = self.bits - 1;
        let steps = |bit: u32| [true, false].into_iter().take(1 + (goal >> bit & 1));
        (0..goal.ilog2()).rev().flat_map(steps).collect()
    }

    fn inverter(&self, m: &mut Module) {
        let a = m.input("a", self.bits, "an element");
        let inverse = if self.bits <= LARGEST_TABLE {
            m.section("A block RAM is slow to give its word, so a register follows it at once.");
            let words = (0..self.field.size()).map(|e| self.constant(self.field.inv(e))).collect();
            m.rom("table", &a, words)
        } else {
            let power = self.itoh_tsujii(m, a);
            m.section("The inverse is a^(2^m - 2).");
            self.square(m, "squared", &power, 1)
        };
        let inverse = m.stage("inverse", &inverse);
        let meaning = format!("1 / a, or 0 for 0, {} clocks later", self.inverse_latency());
        m.output("inverse", &inverse, &meaning);
    }

    /// a^(2^(m-1) - 1), by the method of Itoh and Tsujii.
    fn itoh_tsujii(&self, m: &mut Module, mut a: Signal) -> Signal {
        let (mut power, mut ones) = (a.clone(), 1);
        for doubling in self.chain() {
            let added = if doubling { ones } else { 1 };
            ones += added;
            m.section(format!("a^(2^{ones} - 1)"));
            let raised = self.square(m, &format!("raised_{ones}"), &power, added);
            let raised = m.stage(&format!("raised_{ones}"), &raised);
            let factor = m.stage(&format!("factor_{ones}"), if doubling { &power } else { &a });
            let product = self.multiply(m, &format!("power_{ones}"), &raised, &factor);
            power = m.stage(&format!("power_{ones}"), &product);
            a = m.delay(&format!("a_{ones}"), &a, 2);
        }
        power
    }
}
