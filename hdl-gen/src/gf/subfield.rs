//! An inverter for a field of even degree, which computes in its subfield of half that degree.
//!
//! With w outside the subfield, an element is a = a0 + a1 w. Its conjugate is a0 + a1 (w + T), where T is
//! the trace of w, and its norm is the product of the two. The norm lies in the subfield, so its inverse
//! comes from a small table, and 1 / a is the conjugate times that.

use alternant_ref_model::{Element, Field};

use super::inverse::{Inverse, Operand};
use super::{Gf, Sum, coordinates, image, sums};
use crate::circuit::{Module, Ports, Rom, Signal, Timed, ports};

/// So many elements are tried as the subfield's generator, and as w.
const CANDIDATES: usize = 32;

const PURPOSE: &str = "\
Inverter. It writes an element as a0 + a1 w, with a0 and a1 in the subfield of half the bits, and w' for \
the conjugate of w:

  norm    = (a0 + a1 w) (a0 + a1 w')
  inverse = (a0 + a1 w') / norm

The norm lies in the subfield too, and a table gives its inverse. It takes an element on every clock.";

ports! {
    struct Halves {
        /// a0, in the subfield
        low: Signal,
        /// a1, likewise
        high: Signal,
    }

    struct Squares {
        /// the part of the norm that is linear in the element
        squares: Signal,
    }
}

/// The subfield, and how the field is built on it.
struct Tower {
    subfield: Gf,
    /// The elements that the bits of the subfield stand for.
    basis: Vec<Element>,
    /// Its trace is 1, so its conjugate is w + 1.
    w: Element,
}

fn ones(matrix: &[Element]) -> u32 {
    matrix.iter().map(|image| image.count_ones()).sum()
}

impl Tower {
    /// One whose subfield has a sparse polynomial, and whose changes of basis are sparse.
    fn new(gf: &Gf) -> Self {
        let (half, field) = (gf.bits / 2, &gf.field);
        let conjugate = |z: Element| gf.pow(z, 1 << half);
        let root = gf.pow(field.primitive(), (1 << half) + 1);
        let described = |generator: Element| {
            let basis: Vec<_> = (0..half).map(|i| gf.pow(generator, i)).collect();
            let poly = image(&coordinates(&basis, gf.bits), gf.pow(generator, half)) | 1 << half;
            ((poly.count_ones(), ones(&basis)), poly, basis)
        };
        let generates = |&z: &Element| (1..half).all(|degree| gf.pow(z, 1 << degree) != z);
        let generators = (1..=CANDIDATES).map(|power| gf.pow(root, power)).filter(generates);
        let (_, poly, basis) =
            generators.map(described).min().expect("the root generates the subfield");
        let subfield =
            Gf::new(&Field::new(2, half as u32, poly.into()).expect("it is irreducible"));

        // Any element of trace 1, plus one of the subfield, has that trace too.
        let x: Element = 2;
        let first = field.div(x, x ^ conjugate(x));
        let towers = (0..CANDIDATES.min(1 << half) as Element).map(|offset| Self {
            subfield: subfield.clone(),
            basis: basis.clone(),
            w: first ^ image(&basis, offset),
        });
        let gates = |tower: &Self| {
            ones(&coordinates(&tower.whole(gf, tower.w), gf.bits))
                + ones(&tower.whole(gf, tower.w ^ 1))
        };
        towers.min_by_key(gates).expect("the subfield has elements")
    }

    /// The elements that the bits of a0 and a1 stand for in a0 + a1 `w`.
    fn whole(&self, gf: &Gf, w: Element) -> Vec<Element> {
        self.basis.iter().copied().chain(self.basis.iter().map(|&z| gf.field.mul(z, w))).collect()
    }

    fn inverse(
        &self,
        m: &mut Module,
        gf: &Gf,
        a: &Timed<Signal>,
        pipelined: bool,
    ) -> Timed<Signal> {
        let (subfield, half) = (&self.subfield, gf.bits / 2);
        m.section("The two halves, and the norm a0 a1 + a0^2 + a1^2 w w'.");
        let into = coordinates(&self.whole(gf, self.w), gf.bits);
        let halves = |z: Element| [image(&into, z) % (1 << half), image(&into, z) >> half];
        let norm_of_w = halves(gf.field.mul(self.w, self.w ^ 1))[0];
        let squares = |z: Element| {
            let [low, high] = halves(z).map(|own| subfield.field.mul(own, own));
            low ^ subfield.field.mul(high, norm_of_w)
        };
        let list = vec![
            Sum::new("halves", gf.bits).plus(a, into.clone()),
            Sum::new("squares", half).plus(a, gf.matrix(squares)),
        ];
        let mapped = sums(m, "halves", list);
        let [low, high] = mapped[0].split([half, half]);
        let mut terms = a.with((Halves { low, high }, Squares { squares: mapped[1].clone() }));
        if pipelined {
            terms = m.pipe("early", &terms);
        }
        let (halves, squares) = (terms.with(terms.0.clone()), &terms.1.squares);
        let norm =
            subfield.multiply_as(m, ["cross_term", "gf_subfield_mul"], &halves.low, &halves.high)
                ^ squares;
        let table = Rom {
            kind: "gf_subfield_inverse_rom",
            purpose: &subfield.purpose("The inverse of each element of the subfield, and 0 for 0."),
            depth: 1 << half,
            width: half,
            word: &|element| subfield.constant(subfield.field.inv(element as u32)),
            registered: false,
        };
        let norm = halves.with(Operand { a: m.wire("norm", norm) });
        // Merged with the gates before it, the table would become a few very wide LUTs for each bit.
        let look_up = |m: &mut Module, norm: Timed<Operand>| {
            m.map_alone();
            m.rom("table", &table, &norm.map(|norm| vec![norm.a]))
                .map(|words| Inverse { inverse: words.pack() })
        };
        let purpose = || "Inverts an element of the subfield, in one clock.".into();
        let factor = m.shared(["inverse_norm", "gf_subfield_table"], purpose, &norm, look_up);

        m.section("The conjugate over the norm.");
        let halves = m.align("", &halves, factor.clock());
        factor.zip(halves).map(|(factor, Halves { low, high })| {
            let scaled = [("scaled_low", low), ("scaled_high", high)].map(|(name, own)| {
                subfield.multiply_as(m, [name, "gf_subfield_mul"], &factor.inverse, &own)
            });
            gf.map(m, "inverse", &scaled.to_vec().pack(), self.whole(gf, self.w ^ 1))
        })
    }
}

impl Gf {
    /// Whether the field has a subfield of half its degree, with more than two elements.
    pub fn has_half_field(&self) -> bool {
        self.bits.is_multiple_of(2) && self.bits > 2
    }

    /// The inverse of each of `values`, two clocks later, or three if it is `pipelined`.
    pub fn invert_in_subfield(
        &self,
        m: &mut Module,
        values: &Timed<Vec<Signal>>,
        pipelined: bool,
    ) -> Timed<Vec<Signal>> {
        self.each_inverse(m, values, ["gf_subfield_inv", PURPOSE], |m, a: Timed<Operand>| {
            let inverse = Tower::new(self).inverse(m, self, &a.map(|operand| operand.a), pipelined);
            m.pipe("", &inverse.map(|inverse| Inverse { inverse }))
        })
    }
}
