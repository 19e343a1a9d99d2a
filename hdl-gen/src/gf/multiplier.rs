//! The general multiplier, after Mastrovito: a times b is the sum of those multiples a x^i for
//! which bit i of b is set.

use super::Gf;
use crate::circuit::{Gate, Module, Ports, Signal, Timed, ports};

ports! {
    struct Factors {
        /// the factor whose multiples are formed
        a: Signal,
        /// the factor whose bits select among the multiples
        b: Signal,
    }

    struct First {
        /// the factor whose multiples are formed
        a: Signal,
    }

    struct Multiples {
        /// a lowest, then a x, a x^2 and so on
        multiples: Vec<Signal>,
    }

    struct Second {
        /// the factor whose bits select among the multiples
        b: Signal,
    }

    struct Addends {
        /// elements to add
        addends: Vec<Signal>,
    }

    struct Product {
        /// a times b
        product: Signal,
    }
}

impl Gf {
    /// `a` times `b`, within the clock. `b` may have fewer bits than an element.
    ///
    /// Where several products have a factor in common, make it `a`: synthesis then shares its
    /// multiples.
    pub fn multiply(&self, m: &mut Module, name: &str, a: &Signal, b: &Signal) -> Signal {
        let kind = match b.width() {
            1 => return m.wire(name, a.gated(b)),
            width if width == self.bits => "gf_mul".into(),
            width => format!("gf_mul_{width}"),
        };
        self.multiply_as(m, [name, &kind], a, b)
    }

    /// The same in a module that synthesis maps alone. That is for a product with more logic in its clock:
    /// on so long a path, synthesis would spend wide LUTs on all of it.
    pub fn multiply_alone(&self, m: &mut Module, name: &str, a: &Signal, b: &Signal) -> Signal {
        let body = |m: &mut Module, Factors { a, b }| {
            m.map_alone();
            Product { product: self.multiply(m, "product", &a, &b) }
        };
        let purpose =
            || self.purpose("A multiplier that synthesis keeps apart from the logic around it.");
        m.cell([name, "gf_mul_apart"], purpose, Factors { a: a.clone(), b: b.clone() }, body)
            .product
    }

    /// The same with a name for its module too. Each field in a design needs one of its own.
    pub(super) fn multiply_as(
        &self,
        m: &mut Module,
        names: [&str; 2],
        a: &Signal,
        b: &Signal,
    ) -> Signal {
        let purpose = "Multiplier: the sum of those multiples a x^i for which bit i of b is set.";
        let factors = Factors { a: a.clone(), b: b.clone() };
        let body = |m: &mut Module, Factors { a, b }| {
            let multiples = self.shift_and_reduce(m, a, b.width());
            self.select_and_sum(m, &multiples, &b, &[])
        };
        m.cell(names, || self.purpose(purpose), factors, body).product
    }

    /// The first half of a multiplier: a, a x, .. a x^(m-1). A factor that seldom changes can be
    /// held in this form, which takes the reduction out of the path of every product.
    pub fn multiples(&self, m: &mut Module, name: &str, a: &Signal) -> Signal {
        let purpose = || self.purpose("The first half of a multiplier.");
        let body = |m: &mut Module, First { a }| Multiples {
            multiples: self.shift_and_reduce(m, a, self.bits),
        };
        m.cell([name, "gf_multiples"], purpose, First { a: a.clone() }, body).pack()
    }

    /// The `multiples` of `a`, from a register.
    pub fn staged_multiples(&self, m: &mut Module, name: &str, a: &Timed<Signal>) -> Timed<Signal> {
        let multiples = a.with(self.multiples(m, name, a));
        m.pipe(name, &multiples)
    }

    /// The second half: `b` times the element whose `multiples` are given.
    pub fn multiply_by(
        &self,
        m: &mut Module,
        name: &str,
        multiples: &Signal,
        b: &Signal,
    ) -> Signal {
        self.multiply_and_add(m, name, (multiples, b), &[])
    }

    /// The same, plus `addends`.
    pub fn multiply_and_add(
        &self,
        m: &mut Module,
        name: &str,
        (multiples, b): (&Signal, &Signal),
        addends: &[Signal],
    ) -> Signal {
        let (kind, more) = match addends.len() {
            0 => ("gf_select".into(), ""),
            count => (format!("gf_select_add_{count}"), ", and the addends"),
        };
        let purpose = || {
            self.purpose(&format!(
                "The second half of a multiplier: sums the multiples that b selects{more}."
            ))
        };
        let factors =
            (Multiples { multiples: multiples.chunks(self.bits) }, Second { b: b.clone() });
        let body = |m: &mut Module, ((a, second), more): ((Multiples, Second), Addends)| {
            self.select_and_sum(m, &a.multiples, &second.b, &more.addends)
        };
        m.cell([name, &kind], purpose, (factors, Addends { addends: addends.to_vec() }), body)
            .product
    }

    fn shift_and_reduce(&self, m: &mut Module, a: Signal, count: usize) -> Vec<Signal> {
        m.section("Each multiple is the one before shifted up, and reduced if it overflows.");
        let reduction = self.constant((self.field.poly() ^ 1 << self.bits) as u32);
        let reduction = m.parameter("reduction", reduction, "x^m, as an element");
        let mut multiples = vec![a];
        for i in 1..count {
            let before = &multiples[i - 1];
            let next = before.shifted_in(&Signal::flag(false)) ^ reduction.gated(&before.top_bit());
            multiples.push(m.wire(&format!("a_x{i}"), next));
        }
        multiples
    }

    fn select_and_sum(
        &self,
        m: &mut Module,
        multiples: &[Signal],
        b: &Signal,
        addends: &[Signal],
    ) -> Product {
        let per_lut = m.lut_inputs() / 2;
        m.section(match addends {
            [] => format!("The terms in groups of {per_lut}, which fill one LUT for each bit."),
            _ => format!("The terms in groups of {per_lut}; a wider LUT takes an addend too."),
        });
        let terms: Vec<_> = multiples.iter().zip(b.bits()).map(|(a, bit)| a.gated(&bit)).collect();
        let (mut groups, mut addends) = (Vec::new(), addends.iter().cloned());
        for (i, group) in terms.chunks(per_lut).enumerate() {
            let sum = group.iter().cloned().chain(addends.next());
            groups.push(m.wire(&format!("group_{i}"), Signal::combine(Gate::Xor, self.bits, sum)));
        }
        Product {
            product: Signal::combine(Gate::Xor, self.bits, groups.into_iter().chain(addends)),
        }
    }
}
