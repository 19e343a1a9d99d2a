//! Arithmetic in GF(2^m) as circuits. An element is its m coefficients, that of x^0 lowest.

mod feedback;
mod hankel;
mod inverse;
mod linear;
mod mesh;
mod multiplier;
mod subfield;
mod window;

use std::collections::{BTreeMap, BTreeSet};

use alternant_ref_model::{Element, Field};

pub(crate) use feedback::{beat_terms, room_beside_load, running_sums};
pub(crate) use hankel::Hankel;
pub(crate) use linear::{Sum, coordinates, dense_sums, image, sums, transposed};
pub(crate) use mesh::{Evaluated, Progression};
use window::Window;

use crate::circuit::{Label, Module, Ports, Replace, Signal, ports};
use crate::logic::by_number;

/// A field, and the modules that compute in it.
#[derive(Clone)]
pub(crate) struct Gf {
    pub field: Field,
    /// The bits of an element.
    pub bits: usize,
}

/// A factor that is fixed when the circuit is made, or only when it runs.
#[derive(Clone)]
pub(crate) enum Factor {
    Fixed(Element),
    Variable(Signal),
    /// One of a few `values`, by its `number`. It takes one `general` multiplier, or else a constant
    /// multiplier for each value.
    Chosen {
        number: Signal,
        values: Vec<(usize, Element)>,
        general: bool,
    },
}

ports! {
    struct Multiplicand {
        /// an element of the field, the coefficient of x^0 lowest
        value: Signal,
    }

    struct Scaled {
        /// that element times the constant
        product: Signal,
    }
}

impl Factor {
    /// Whether it takes a general multiplier.
    pub fn is_general(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::Chosen { general: true, .. })
    }
}

fn distinct(values: &[(usize, Element)]) -> BTreeSet<Element> {
    values.iter().map(|&(_, element)| element).collect()
}

/// Only what varies is a port.
impl Ports for Factor {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        match self {
            Self::Fixed(_) => self.clone(),
            Self::Variable(signal) => Self::Variable(with(label, signal)),
            Self::Chosen { number, values, general } => Self::Chosen {
                number: with(label, number),
                values: values.clone(),
                general: *general,
            },
        }
    }
}

impl Gf {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), bits: field.degree() as usize }
    }

    /// The comment on top of a module that computes in this field.
    pub fn purpose(&self, what: &str) -> String {
        // A formula is set off by an empty line.
        let gap =
            if what.lines().last().is_some_and(|line| line.starts_with(' ')) { "\n" } else { "" };
        let generator = if what.contains("a^") { ", and a is its root x" } else { "" };
        format!("{what}\n{gap}The field is {}{generator}.", self.describe())
    }

    pub fn constant(&self, element: Element) -> Signal {
        Signal::constant(self.bits, element as usize)
    }

    pub fn value(&self, factor: &Factor) -> Signal {
        match factor {
            Factor::Fixed(element) => self.constant(*element),
            Factor::Variable(signal) => signal.clone(),
            Factor::Chosen { number, values, .. } => {
                let cases = values.iter().map(|&(own, value)| (own, self.constant(value)));
                by_number(&Some(number.clone()), cases)
            }
        }
    }

    /// `base` to a power that may be negative.
    pub fn pow(&self, base: Element, exponent: impl TryInto<i64>) -> Element {
        self.field.pow(base, exponent.try_into().ok().expect("exponents are small"))
    }

    /// The field as a comment names it.
    pub fn describe(&self) -> String {
        format!("GF(2^{}) with the polynomial {:#x}", self.bits, self.field.poly())
    }

    /// An element as a comment names it: `a^5` where a = x generates the field.
    pub fn name(&self, element: Element) -> String {
        match self.field.log(element) {
            Some(log) if log > 0 && self.field.primitive() == 2 => format!("a^{log}"),
            _ if element < 2 => element.to_string(),
            _ => format!("{element:#x}"),
        }
    }

    /// `first` times `ratio` to the power `index`, as a comment writes it.
    pub fn name_progression(&self, first: Element, ratio: Element, index: &str) -> String {
        let power = format!("({})^{index}", self.name(ratio));
        if first == 1 { power } else { format!("{} * {power}", self.name(first)) }
    }

    /// Whether `element` lies in no smaller field, so that its first m powers are a basis.
    pub fn generates(&self, element: Element) -> bool {
        (1..self.bits).all(|degree| self.pow(element, 1 << degree) != element)
    }

    /// The images of the bits of an element under a map that is linear over GF(2).
    pub fn matrix(&self, map: impl Fn(Element) -> Element) -> Vec<Element> {
        (0..self.bits).map(|bit| map(1 << bit)).collect()
    }

    /// The matrix of the multiplication by `factor`.
    pub fn times(&self, factor: Element) -> Vec<Element> {
        self.matrix(|element| self.field.mul(element, factor))
    }

    /// A linear map of `value`: XOR gates only.
    pub fn map(&self, m: &mut Module, name: &str, value: &Signal, matrix: Vec<Element>) -> Signal {
        sums(m, name, vec![Sum::new(name, self.bits).plus(value, matrix)]).remove(0)
    }

    /// `value` to the power 2^`times`.
    pub fn square(&self, m: &mut Module, name: &str, value: &Signal, times: usize) -> Signal {
        let matrix = self.matrix(|element| (0..times).fold(element, |e, _| self.field.mul(e, e)));
        self.map(m, name, value, matrix)
    }

    /// `value` times a constant.
    pub fn scale(&self, m: &mut Module, name: &str, value: &Signal, factor: Element) -> Signal {
        // Constant bits would not be folded through a port.
        if m.is_sketch() || factor < 2 || value.bits().iter().any(Signal::is_constant) {
            return self.map(m, name, value, self.times(factor));
        }
        // An encoder and its decoder may compute in different fields.
        let constant = self.name(factor);
        let kind = format!("gf_{:x}_times_{}", self.field.poly(), constant.replace('^', ""));
        let purpose =
            || self.purpose(&format!("Constant multiplier:\n\n  product = value * {constant}"));
        let body = |m: &mut Module, Multiplicand { value }| Scaled {
            product: self.map(m, "product", &value, self.times(factor)),
        };
        m.cell([name, &kind], purpose, Multiplicand { value: value.clone() }, body).product
    }

    /// `value` times `factor`.
    pub fn apply(&self, m: &mut Module, name: &str, value: &Signal, factor: &Factor) -> Signal {
        match factor {
            Factor::Fixed(element) => self.scale(m, name, value, *element),
            Factor::Chosen { number, values, general: false } => {
                let scaled = |element| {
                    let name = format!("{name}_by_{}", self.name(element).replace('^', ""));
                    (element, self.scale(m, &name, value, element))
                };
                let products: BTreeMap<_, _> = distinct(values).into_iter().map(scaled).collect();
                let cases = values.iter().map(|(own, element)| (*own, products[element].clone()));
                m.wire(name, by_number(&Some(number.clone()), cases))
            }
            _ => {
                let factor = m.wire(&format!("{name}_factor"), self.value(factor));
                self.multiply(m, name, &factor, value)
            }
        }
    }
}
