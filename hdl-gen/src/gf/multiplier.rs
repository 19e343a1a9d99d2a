//! The general multiplier.

use super::Gf;
use crate::circuit::{Circuit, Gate, Module, Signal};

impl Gf {
    /// `a` times `b`, within the clock. `b` may have fewer bits than an element.
    ///
    /// Where several products have a factor in common, make it `a`: synthesis then shares the
    /// reduction, which depends on `a` alone.
    pub fn multiply(&self, m: &mut Module, name: &str, a: &Signal, b: &Signal) -> Signal {
        let circuit = match b.width() {
            1 => return m.wire(name, a.gated(b)),
            width if width == self.bits => {
                self.multiplier.get_or_init(|| self.multiplier("mul", width)).clone()
            }
            width => self.multiplier(&format!("mul_{width}"), width),
        };
        m.instance(name, &circuit, &[("a", a), ("b", b)]).get("product")
    }

    fn multiplier(&self, suffix: &str, b_bits: usize) -> Circuit {
        let mut m = Module::new(
            format!("{}_{suffix}", self.prefix),
            format!(
                "Multiplier for {}, after Mastrovito: the product is the sum of those multiples \
                 a x^i for which bit i of b is set.",
                self.describe()
            ),
        );
        let a = m.input("a", self.bits, "a factor");
        let b = m.input("b", b_bits, "the other factor");

        m.section("Each multiple is the one before shifted up, and reduced if it overflows.");
        let reduction = self.field.poly() ^ 1 << self.bits;
        let mut multiples = vec![a];
        for i in 1..b_bits {
            let before = &multiples[i - 1];
            let shifted = before.shifted_in(&Signal::flag(false));
            let reduced = (0..self.bits).map(|bit| match reduction >> bit & 1 {
                1 => shifted.bit(bit) ^ before.top_bit(),
                _ => shifted.bit(bit),
            });
            multiples.push(m.wire(&format!("a_x{i}"), Signal::concat(reduced)));
        }

        m.section("Two terms fill one 4-input LUT for each bit.");
        let terms: Vec<_> = multiples.iter().zip(b.bits()).map(|(a, bit)| a.gated(&bit)).collect();
        let mut pairs = Vec::new();
        for (i, pair) in terms.chunks(2).enumerate() {
            let sum = Signal::combine(Gate::Xor, self.bits, pair.iter().cloned());
            pairs.push(m.wire(&format!("pair_{i}"), sum));
        }
        m.output("product", &Signal::combine(Gate::Xor, self.bits, pairs), "a times b");
        m.finish()
    }
}
