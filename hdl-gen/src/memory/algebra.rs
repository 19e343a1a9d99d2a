//! Arithmetic in the field within a clock, as steps that stages may cut between.

use alternant_ref_model::Element;

use super::stages::{Stages, Value};
use crate::circuit::{Gate, Module, Signal};
use crate::gf::{Gf, Sum, coordinates, image, sums};
use crate::logic::{by_number, mapped_alone};

pub(super) struct Algebra<'a> {
    pub m: &'a mut Module,
    pub stages: &'a mut Stages,
    pub gf: &'a Gf,
}

impl Algebra<'_> {
    /// The levels of LUTs in a product of two bytes, which stands for any product.
    pub fn product_levels(&self) -> usize {
        self.m.technology().levels(8 * 8)
    }

    pub fn get(&mut self, value: &Value) -> Signal {
        self.stages.get(self.m, value)
    }

    pub fn put(&mut self, name: &str, signal: Signal) -> Value {
        self.stages.put(self.m, name, signal)
    }

    pub fn end(&mut self, name: &str, signal: Signal, levels: usize) -> Value {
        self.stages.end(self.m, name, signal, levels)
    }

    /// The sum of the products of `pairs`, within the current step.
    pub fn dot(&mut self, name: &str, pairs: &[(&Value, &Value)]) -> Signal {
        let product = |(index, (a, b)): (usize, &(&Value, &Value))| {
            let (a, b, name) = (self.get(a), self.get(b), format!("{name}_{index}"));
            match a == b {
                true => self.gf.square(self.m, &name, &a, 1),
                false => self.gf.multiply(self.m, &name, &a, &b),
            }
        };
        let products: Vec<_> = pairs.iter().enumerate().map(product).collect();
        Signal::combine(Gate::Xor, self.gf.bits, products)
    }

    /// `a` times `b` to the power 2^`squarings`, as a step of its own.
    pub fn product(&mut self, name: &str, a: &Value, b: &Value, squarings: usize) -> Value {
        let (a, b) = (self.get(a), self.get(b));
        let b = self.gf.square(self.m, &format!("{name}_factor"), &b, squarings);
        let product = self.gf.multiply(self.m, name, &a, &b);
        self.end(name, product, self.product_levels() + usize::from(squarings > 0))
    }

    /// The cube of `a` plus `b`, within the current step.
    pub fn cube_plus(&mut self, name: &str, a: &Value, b: &Value) -> Signal {
        let (terms, gf) = (vec![self.get(a), self.get(b)], self.gf);
        let purpose = || gf.purpose("The cube of one element u, plus another element v.");
        let ports = [["operands", "u in the lower half, and v in the upper"], ["sum", "u^3 + v"]];
        mapped_alone(self.m, [name, "cube"], purpose, ports, terms, |m, terms| {
            cube(m, gf, &terms[0]) ^ &terms[1]
        })
    }

    /// `a` over `b`, or zero if `b` is. The product of the other conjugates of `b` over a small subfield
    /// takes it into that field, where an inverse is one LUT a bit.
    pub fn quotient(&mut self, name: &str, a: &Value, b: &Value) -> Value {
        let gf = self.gf;
        let small = (1..=self.m.lut_inputs())
            .rev()
            .find(|&small| gf.bits.is_multiple_of(small))
            .unwrap_or(1);
        let (mut numerator, mut norm) = (a.clone(), b.clone());
        if small < gf.bits {
            let first = self.conjugates(name, b, gf.bits / small - 1, small);
            let first = self.get(&first);
            let others = gf.square(self.m, &format!("{name}_conjugates"), &first, small);
            let others = self.end(&format!("{name}_conjugates"), others, 1);
            let (over, under) =
                (self.dot("numerator", &[(&others, a)]), self.dot("norm", &[(&others, b)]));
            numerator = self.put(&format!("{name}_numerator"), over);
            if small == 1 {
                self.stages.step(self.product_levels());
                return numerator;
            }
            norm = self.end(&format!("{name}_norm"), under, self.product_levels());
        }
        let generator = gf.pow(gf.field.primitive(), ((1 << gf.bits) - 1) / ((1 << small) - 1));
        let basis: Vec<_> = (0..small).map(|i| gf.pow(generator, i)).collect();
        let norm = self.get(&norm);
        let index = gf.map(self.m, &format!("{name}_index"), &norm, coordinates(&basis, gf.bits));
        let inverses =
            (0..1 << small).map(|z| (z, gf.constant(gf.field.inv(image(&basis, z as Element)))));
        let inverse = by_number(&Some(index.slice(0, small)), inverses);
        let inverse = self.end(&format!("{name}_inverse"), inverse, 2);
        self.product(name, &numerator, &inverse, 0)
    }

    /// The product of the first `count` conjugates of `b` over the field of 2^`small` elements.
    fn conjugates(&mut self, name: &str, b: &Value, count: usize, small: usize) -> Value {
        let own = format!("{name}_of_{count}");
        match count {
            1 => b.clone(),
            _ if count % 2 == 1 => {
                let fewer = self.conjugates(name, b, count - 1, small);
                self.product(&own, b, &fewer, small)
            }
            _ => {
                let half = self.conjugates(name, b, count / 2, small);
                self.product(&own, &half, &half, count / 2 * small)
            }
        }
    }
}

/// It is a quadratic form, with half the terms of a product.
fn cube(m: &mut Module, gf: &Gf, a: &Signal) -> Signal {
    let cube = |z: Element| gf.pow(z, 3);
    let row = |i: usize| {
        // Bit i of a, times a linear map of the bits from i down.
        let term = |j: usize| match i == j {
            true => cube(1 << i),
            false => cube(1 << i | 1 << j) ^ cube(1 << i) ^ cube(1 << j),
        };
        Sum::new(format!("by_{i}"), gf.bits).plus(&a.slice(0, i + 1), (0..=i).map(term).collect())
    };
    let rows = sums(m, "cube", (0..gf.bits).map(row).collect());
    Signal::combine(Gate::Xor, gf.bits, rows.iter().zip(a.bits()).map(|(row, bit)| row.gated(&bit)))
}
