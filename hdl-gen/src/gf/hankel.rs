//! A multiplier whose first factor is a sequence of 2m - 1 bits.
//!
//! In a [`Window`], all multiples of an element by powers of x are parts of one such sequence. That
//! is fewer bits than the multiples have in the field's own basis, unless its polynomial is a
//! trinomial. The product comes in the window's basis.

use alternant_ref_model::Element;

use super::{Gf, Window};
use crate::circuit::{Module, Signal};

const X: Element = 2;

pub(crate) struct Hankel<'a> {
    gf: &'a Gf,
    window: Window,
}

impl<'a> Hankel<'a> {
    /// Whether a sequence fits into the number that holds an element.
    pub fn exists(gf: &Gf) -> bool {
        2 * gf.bits - 1 <= Element::BITS as usize && gf.bits > 1
    }

    pub fn new(gf: &'a Gf) -> Self {
        Self { gf, window: Window::new(gf, X) }
    }

    /// The bits of a sequence.
    pub fn width(&self) -> usize {
        2 * self.gf.bits - 1
    }

    /// What a sequence is, for a comment.
    pub fn describe(&self, element: &str) -> String {
        format!("bit {} of {element} times 1, x, x^2 and so on", self.window.bit)
    }

    /// The sequence of `z`. Its first m bits are `z` in the [`basis`](Self::basis).
    pub fn sequence(&self, z: Element) -> Element {
        let bit = |i| self.gf.field.mul(z, self.gf.pow(X, i)) >> self.window.bit & 1;
        (0..self.width()).map(|i| bit(i) << i).sum()
    }

    /// The elements that the bits of a product stand for.
    pub fn basis(&self) -> Vec<Element> {
        self.window.basis(self.gf)
    }

    /// `b` times the element whose `sequence` is given, in the [`basis`](Self::basis).
    pub fn multiply(&self, m: &mut Module, name: &str, sequence: &Signal, b: &Signal) -> Signal {
        let multiples = (0..self.gf.bits).map(|i| sequence.slice(i, self.gf.bits));
        self.gf.multiply_by(m, name, &Signal::concat(multiples), b)
    }
}
