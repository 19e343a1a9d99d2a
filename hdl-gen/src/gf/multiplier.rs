//! The general multiplier, after Mastrovito: a times b is the sum of those multiples a x^i for
//! which bit i of b is set.

use super::Gf;
use crate::circuit::{Gate, Module, Signal};

impl Gf {
    /// `a` times `b`, within the clock. `b` may have fewer bits than an element.
    ///
    /// Where several products have a factor in common, make it `a`: synthesis then shares its
    /// multiples.
    pub fn multiply(&self, m: &mut Module, name: &str, a: &Signal, b: &Signal) -> Signal {
        let suffix = match b.width() {
            1 => return m.wire(name, a.gated(b)),
            width if width == self.bits => "mul".into(),
            width => format!("mul_{width}"),
        };
        let purpose = "Multiplier: the sum of those multiples a x^i for which bit i of b is set.";
        let circuit = self.module(&suffix, purpose, |m| {
            let a = m.input("a", self.bits, "a factor");
            let multiples = self.shift_and_reduce(m, a, b.width());
            self.select_and_sum(m, &multiples);
        });
        m.instance(name, &circuit, &[("a", a), ("b", b)]).get("product")
    }

    /// The first half of a multiplier: a, a x, .. a x^(m-1). A factor that seldom changes can be
    /// held in this form, which takes the reduction out of the path of every product.
    pub fn multiples(&self, m: &mut Module, name: &str, a: &Signal) -> Signal {
        let circuit = self.module("multiples", "The first half of a multiplier.", |m| {
            let a = m.input("a", self.bits, "a factor");
            let multiples = Signal::concat(self.shift_and_reduce(m, a, self.bits));
            m.output("multiples", &multiples, "a lowest, then a x, a x^2 and so on");
        });
        m.instance(name, &circuit, &[("a", a)]).get("multiples")
    }

    /// The `multiples` of `a`, a clock later.
    pub fn staged_multiples(&self, m: &mut Module, name: &str, a: &Signal) -> Signal {
        let multiples = self.multiples(m, name, a);
        m.stage(name, &multiples)
    }

    /// The second half: `b` times the element whose `multiples` are given.
    pub fn multiply_by(
        &self,
        m: &mut Module,
        name: &str,
        multiples: &Signal,
        b: &Signal,
    ) -> Signal {
        let purpose = "The second half of a multiplier: sums the multiples that b selects.";
        let circuit = self.module("select", purpose, |m| {
            let multiples = m.input("multiples", multiples.width(), "a lowest, then a x and so on");
            self.select_and_sum(m, &multiples.chunks(self.bits));
        });
        m.instance(name, &circuit, &[("multiples", multiples), ("b", b)]).get("product")
    }

    fn shift_and_reduce(&self, m: &mut Module, a: Signal, count: usize) -> Vec<Signal> {
        m.section("Each multiple is the one before shifted up, and reduced if it overflows.");
        let reduction = self.constant((self.field.poly() ^ 1 << self.bits) as u32);
        let mut multiples = vec![a];
        for i in 1..count {
            let before = &multiples[i - 1];
            let next = before.shifted_in(&Signal::flag(false)) ^ reduction.gated(&before.top_bit());
            multiples.push(m.wire(&format!("a_x{i}"), next));
        }
        multiples
    }

    /// Declares `b` and `product`.
    fn select_and_sum(&self, m: &mut Module, multiples: &[Signal]) {
        let b = m.input("b", multiples.len(), "the other factor");
        m.section("Two terms fill one 4-input LUT for each bit.");
        let terms: Vec<_> = multiples.iter().zip(b.bits()).map(|(a, bit)| a.gated(&bit)).collect();
        let mut pairs = Vec::new();
        for (i, pair) in terms.chunks(2).enumerate() {
            let sum = Signal::combine(Gate::Xor, self.bits, pair.iter().cloned());
            pairs.push(m.wire(&format!("pair_{i}"), sum));
        }
        m.output("product", &Signal::combine(Gate::Xor, self.bits, pairs), "a times b");
    }
}
