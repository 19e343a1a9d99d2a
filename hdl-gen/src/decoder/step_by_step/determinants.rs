//! The determinant circuit: which of Δ_1 .. Δ_μ are not zero.

use std::collections::HashMap;

use super::form::Form;
use crate::circuit::{Gate, Header, Module, Signal, Timed, ports};
use crate::gf::{Gf, Sum, sums};

const PURPOSE: &str = "\
The determinants of Omidyar and Helgert, in the small field. Determinant v is zero exactly when the \
first v columns of a symmetric matrix M are dependent, that is, when every principal minor that has \
those columns is zero. The entries of M are affine in the syndrome. In characteristic 2 a principal \
minor on the indices I, of which i is one, is

  D(I) = M(i,i) D(I - i) + the sum over the other j in I of M(i,j)^2 D(I - i - j).

Each clock gives the minors of the next size.";

/// A set of indices of the matrix, a bit for each.
type Indices = usize;

ports! {
    struct Syndrome {
        /// the first column of M
        syndrome: Signal,
    }

    struct Flags {
        /// bit v - 1: determinant v is not zero
        nonzero: Signal,
    }
}

/// Bit v - 1 says that determinant v of `syndrome` is not zero.
pub(super) fn determinants(
    m: &mut Module,
    name: &str,
    form: &Form,
    syndrome: &Timed<Signal>,
) -> Timed<Signal> {
    let inputs = syndrome.with(Syndrome { syndrome: (**syndrome).clone() });
    let body = |m: &mut Module, inputs: Timed<Syndrome>| {
        body(m, form, &inputs.map(|inputs| inputs.syndrome))
    };
    m.shared([name, "determinants"], || PURPOSE.into(), &inputs, body).map(|flags| flags.nonzero)
}

fn body(m: &mut Module, form: &Form, syndrome: &Timed<Signal>) -> Timed<Flags> {
    let mu = form.mu();
    m.section("The diagonal of M, which is the minors of size 1, and the squares of the rest.");
    let mut minors = Minors { gf: &form.spec.columns.gf, known: entries(m, form, syndrome) };
    m.section("The larger minors.");
    let largest = minors.at(m, Value::Minor((1 << mu) - 1), mu);
    let mut nonzero = vec![Signal::empty(); mu];
    let mut larger = Vec::new();
    for v in (2..=mu).rev() {
        // The sets that have the first v indices, but not the next: the others are in `larger`.
        let first: Indices = (1 << v) - 1;
        for set in (first..1 << mu).filter(|set| set & (2 * first + 1) == first) {
            let size = set.count_ones() as usize;
            let minor = minors.at(m, Value::Minor(set), size);
            let name = format!("nonzero_{}", label(set));
            larger.push(m.align(&name, &minor.with(minor.any()), largest.clock()).into_inner());
        }
        nonzero[v - 1] = Signal::combine(Gate::Or, 1, larger.iter().cloned());
    }
    m.section("The first determinant is zero only with the syndrome.");
    nonzero[0] = m.align("any_error", &syndrome.with(syndrome.any()), largest.clock()).into_inner();
    m.pipe("", &largest.with(Flags { nonzero: Signal::concat(nonzero) }))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Minor(Indices),
    /// The square of the entry at these two indices.
    Square(Indices),
}

impl Value {
    fn name(self) -> String {
        match self {
            Self::Minor(set) => format!("minor_{}", label(set)),
            Self::Square(pair) => format!("square_{}", label(pair)),
        }
    }
}

fn members(set: Indices) -> impl Iterator<Item = usize> {
    (0..Indices::BITS as usize).filter(move |i| set >> i & 1 == 1)
}

fn label(set: Indices) -> String {
    members(set).map(|i| i.to_string()).collect()
}

/// The registers of the first clock.
fn entries(
    m: &mut Module,
    form: &Form,
    syndrome: &Timed<Signal>,
) -> HashMap<(Value, usize), Timed<Signal>> {
    let gf = &form.spec.columns.gf;
    let (mut values, mut list) = (Vec::new(), Vec::new());
    for (row, column) in (0..form.mu()).flat_map(|a| (a..form.mu()).map(move |i| (a, i))) {
        let (value, power) = match 1 << row | 1 << column {
            set if row == column => (Value::Minor(set), 1),
            pair => (Value::Square(pair), 2),
        };
        let (matrix, constant) = form.entry(row, column);
        let matrix = matrix.into_iter().map(|image| gf.pow(image, power)).collect();
        list.push(Sum::new(format!("{}_linear", value.name()), gf.bits).plus(syndrome, matrix));
        values.push((value, gf.constant(gf.pow(constant, power))));
    }
    let header = Header {
        name: "entry_matrix".into(),
        purpose: gf.purpose(
            "Each entry of the matrix whose determinant is tested is an affine function of the \
             syndrome S. This gives the linear part L of each:\n\n  \
             on the diagonal:  L(S)\n  off the diagonal: L(S)^2",
        ),
        inputs: "the syndrome S",
        outputs: "an entry without its constant",
    };
    let linear = m.module_if_large(header, |m| sums(m, "entry", list));
    let register = |((value, constant), linear): ((Value, Signal), Signal)| {
        ((value, 1), m.pipe(&value.name(), &syndrome.with(linear ^ constant)))
    };
    values.into_iter().zip(linear).map(register).collect()
}

/// The registers of the pipeline, each made when it is first asked for.
struct Minors<'a> {
    gf: &'a Gf,
    known: HashMap<(Value, usize), Timed<Signal>>,
}

impl Minors<'_> {
    /// `value`, in the registers that have the minors of size `clock`.
    fn at(&mut self, m: &mut Module, value: Value, clock: usize) -> Timed<Signal> {
        if let Some(known) = self.known.get(&(value, clock)) {
            return known.clone();
        }
        let (name, next) = match value {
            Value::Minor(set) if set.count_ones() as usize == clock => {
                (value.name(), self.expand(m, set, clock - 1))
            }
            _ => (format!("{}_clock_{clock}", value.name()), self.at(m, value, clock - 1)),
        };
        let register = m.pipe(&name, &next);
        self.known.insert((value, clock), register.clone());
        register
    }

    /// The minor of `set`, expanded along its highest index so that the leading minors recur.
    fn expand(&mut self, m: &mut Module, set: Indices, clock: usize) -> Timed<Signal> {
        let top = set.ilog2() as usize;
        let mut terms = Vec::new();
        for index in members(set) {
            let used = 1 << top | 1 << index;
            let entry = if index == top { Value::Minor(used) } else { Value::Square(used) };
            let mut term = self.at(m, entry, clock);
            if used != set {
                let rest = self.at(m, Value::Minor(set ^ used), clock);
                let name = format!("minor_{}_term_{index}", label(set));
                term = rest.zip(term).map(|(rest, term)| self.gf.multiply(m, &name, &rest, &term));
            }
            terms.push(term);
        }
        Timed::from_iter(terms).map(|terms| Signal::combine(Gate::Xor, self.gf.bits, terms))
    }
}
