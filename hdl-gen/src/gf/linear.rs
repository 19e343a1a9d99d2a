//! Maps that are linear over GF(2): constant multipliers, squarers and changes of basis.

use std::collections::HashMap;

use alternant_ref_model::Element;

use crate::circuit::{Module, Signal};
use crate::logic::{sketched_network, xor_network, xor_table};

/// A named sum of signals, each through a matrix.
pub(crate) struct Sum {
    pub(super) name: String,
    pub(super) width: usize,
    remark: Option<String>,
    /// A signal, and what each of its bits adds to the sum.
    pub(super) terms: Vec<(Signal, Vec<Element>)>,
}

impl Sum {
    pub fn new(name: impl Into<String>, width: usize) -> Self {
        Self { name: name.into(), width, remark: None, terms: Vec::new() }
    }

    pub fn plus(mut self, signal: &Signal, matrix: Vec<Element>) -> Self {
        assert_eq!(signal.width(), matrix.len());
        self.terms.push((signal.clone(), matrix));
        self
    }

    pub fn remark(mut self, remark: impl Into<String>) -> Self {
        self.remark = Some(remark.into());
        self
    }

    /// Gives `value` the name and the remark of the sum.
    pub(super) fn wire(&self, m: &mut Module, value: Signal) -> Signal {
        if self.terms.iter().any(|(signal, _)| *signal == value) {
            return value;
        }
        let wire = m.wire(&self.name, value);
        if let Some(remark) = &self.remark {
            m.remark(&wire, remark);
        }
        wire
    }

    /// The sum in a basis that needs fewer terms. It is zero exactly when the sum is, and that is
    /// all that it can be used for.
    pub fn for_zero_test(mut self) -> Self {
        let mut images: Vec<_> = self.terms.iter_mut().flat_map(|(_, matrix)| matrix).collect();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (row, other) in (0..self.width).flat_map(|a| (0..self.width).map(move |b| (a, b))) {
                let affected = images.iter().filter(|image| ***image >> other & 1 == 1);
                let growth: i64 = affected.map(|image| 1 - 2 * i64::from(**image >> row & 1)).sum();
                if row != other && growth < 0 {
                    images.iter_mut().for_each(|image| **image ^= (**image >> other & 1) << row);
                    improved = true;
                }
            }
        }
        self
    }
}

/// Builds all of `list` as one matrix, so that they share XOR gates. `name` is for shared terms.
pub(crate) fn sums(m: &mut Module, name: &str, list: Vec<Sum>) -> Vec<Signal> {
    let (inputs, rows) = matrix_of(&list);
    let bits = match m.is_sketch() {
        true => sketched_network(m, inputs, rows),
        false => Signal::concat(xor_network(m, name, &inputs.bits(), &rows)),
    };
    named(m, &list, &bits)
}

/// The same for a dense matrix in a loop, whose depth sets the clock rate.
pub(crate) fn dense_sums(m: &mut Module, name: &str, list: Vec<Sum>) -> Vec<Signal> {
    let (inputs, rows) = matrix_of(&list);
    let bits = match m.is_sketch() {
        // A row takes one term from each group of inputs, where it has half of them.
        true => m.sketch_matrix(inputs, rows, 2.5 / m.lut_inputs() as f64),
        false => Signal::concat(xor_table(m, name, &inputs.bits(), &rows)),
    };
    named(m, &list, &bits)
}

/// The signals that `list` reads, each once, and for each bit of its sums the bits of those.
fn matrix_of(list: &[Sum]) -> (Signal, Vec<Vec<usize>>) {
    let (mut inputs, mut width, mut rows) = (Vec::new(), 0, Vec::new());
    let mut first_bit: HashMap<&Signal, usize> = HashMap::new();
    for sum in list {
        let first_row = rows.len();
        rows.resize(first_row + sum.width, Vec::new());
        for (signal, matrix) in &sum.terms {
            let first = *first_bit.entry(signal).or_insert_with(|| {
                inputs.push(signal.clone());
                width += signal.width();
                width - signal.width()
            });
            for (bit, image) in matrix.iter().enumerate() {
                let hit = (0..sum.width).filter(|row| image >> row & 1 == 1);
                hit.for_each(|row| rows[first_row + row].push(first + bit));
            }
        }
    }
    (Signal::concat(inputs), rows)
}

/// The part of `bits` for each of `list`, under its name.
fn named(m: &mut Module, list: &[Sum], bits: &Signal) -> Vec<Signal> {
    let parts = bits.parts(list.iter().map(|sum| sum.width));
    list.iter().zip(parts).map(|(sum, part)| sum.wire(m, part)).collect()
}

/// What `matrix` makes of `vector`.
pub(crate) fn image(matrix: &[Element], vector: Element) -> Element {
    (0..).zip(matrix).fold(0, |sum, (bit, image)| sum ^ ((vector >> bit & 1) * image))
}

/// For each of `width` output bits, the inputs that `matrix` adds to it, one bit for each.
pub(crate) fn transposed(matrix: &[Element], width: usize) -> Vec<usize> {
    let row = |bit| (0..).zip(matrix).map(|(i, image)| ((image >> bit & 1) as usize) << i).sum();
    (0..width).map(row).collect()
}

/// The matrix that gives the coordinates of a `bits`-bit vector in `basis`, extended to a basis of
/// the whole space. The coordinates past those of `basis` are zero exactly on its span.
pub(crate) fn coordinates(basis: &[Element], bits: usize) -> Vec<Element> {
    // Pairs of a vector and its coordinates, in echelon form.
    let mut known: Vec<(Element, Element)> = Vec::new();
    let reduce = |known: &[(Element, Element)], vector: Element| {
        known.iter().fold((vector, 0), |(rest, sum), &(row, coordinates)| {
            if rest ^ row < rest { (rest ^ row, sum ^ coordinates) } else { (rest, sum) }
        })
    };
    for vector in basis.iter().copied().chain((0..bits).map(|bit| 1 << bit)) {
        let (rest, sum) = reduce(&known, vector);
        if rest != 0 {
            known.push((rest, sum ^ 1 << known.len()));
        }
    }
    (0..bits).map(|bit| reduce(&known, 1 << bit).1).collect()
}
