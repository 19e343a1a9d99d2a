//! The zeros of the locator polynomial, at all positions at once.

use alternant_ref_model::Element;

use super::algebra::Algebra;
use super::locator::Locator;
use super::stages::Value;
use crate::circuit::{Gate, Header, Module, Signal};
use crate::gf::transposed;
use crate::logic::{equal_level, gate_level, mapped_alone, xor_tree};
use crate::spec::Columns;

/// The positions at which `locator` is zero; none if it has no degree.
pub(super) fn roots(algebra: &mut Algebra, columns: &Columns, locator: &Locator) -> Value {
    let (gf, count) = (algebra.gf, columns.locators.len());
    algebra.m.section("At each position, the terms are linear maps of their coefficients. At a root they sum to the constant.");
    // Each coefficient, and its map at each position.
    let mut maps: Vec<(Signal, Vec<Vec<Element>>)> = Vec::new();
    for (value, squarings, power) in &locator.terms {
        let coefficient = algebra.get(value);
        if maps.last().is_none_or(|(known, _)| *known != coefficient) {
            maps.push((coefficient, vec![vec![0; gf.bits]; count]));
        }
        let (_, matrices) = maps.last_mut().expect("it was added");
        for (sum, &x) in matrices.iter_mut().zip(columns.locators.iter()) {
            let own = gf.matrix(|z| gf.field.mul(gf.pow(z, 1 << squarings), gf.pow(x, *power)));
            sum.iter_mut().zip(own).for_each(|(sum, own)| *sum ^= own);
        }
    }
    let (constant, any) = (algebra.get(&locator.constant), algebra.get(&locator.nonzero));
    let m = &mut *algebra.m;
    let lut_inputs = m.lut_inputs();
    let term = |(index, (coefficient, matrices)): (usize, &(_, Vec<_>))| {
        planes(m, &format!("forms_{index}"), coefficient, matrices)
    };
    let terms: Vec<_> = maps.iter().enumerate().map(term).collect();

    // Each bit of `holds` is for one position.
    let mut holds = Vec::new();
    if let [only] = &terms[..] {
        let mut pairs: Vec<_> = only
            .iter()
            .zip(constant.bits())
            .map(|(own, bit)| [own.clone(), bit.repeat(count)])
            .collect();
        pairs.extend((!any.is_constant()).then(|| [any.repeat(count), Signal::ones(count)]));
        let equal =
            |(index, pairs)| equal_level(m, &format!("bits_{}", lut_inputs / 2 * index), pairs);
        holds.extend(pairs.chunks(lut_inputs / 2).enumerate().map(equal));
    } else {
        for (bit, constant) in constant.bits().iter().enumerate() {
            let own =
                terms.iter().map(|planes| planes[bit].clone()).chain([(!constant).repeat(count)]);
            holds.push(gate_level(m, &format!("bit_{bit}_is_zero"), Gate::Xor, own.collect()));
        }
        holds.extend((!any.is_constant()).then(|| any.repeat(count)));
    }
    let depth = m.technology().levels(gf.bits) + 1 + m.technology().levels(holds.len());
    while holds.len() > 1 {
        let all = |some: &[Signal]| gate_level(m, "all_bits", Gate::And, some.to_vec());
        holds = holds.chunks(lut_inputs).map(all).collect();
    }
    algebra.end("roots", holds.remove(0), depth)
}

/// For each bit, that bit of many maps of one `element`. It has few bits, so most rows are alike.
fn planes(m: &mut Module, name: &str, element: &Signal, matrices: &[Vec<Element>]) -> Vec<Signal> {
    let rows: Vec<_> = matrices.iter().map(|matrix| transposed(matrix, element.width())).collect();
    let mut distinct = rows.concat();
    distinct.sort_unstable();
    distinct.dedup();
    let half = element.width().div_ceil(2);
    let halves = [0, half].map(|low| ((1 << half) - 1) << low);
    let purpose = || {
        "Each sum of the bits of an element that some position needs. For constant masks:\n\n  \
         sums[i] = XOR of the bits of (coefficient & mask_i)"
            .into()
    };
    let ports = [
        ["coefficient", "an element: one coefficient of the locator"],
        ["sums", "XORs of its bits, that with the least mask lowest"],
    ];
    let forms =
        mapped_alone(m, [name, name], purpose, ports, vec![element.clone()], |m, element| {
            let bits = element[0].bits();
            let sum = |mask: usize| {
                xor_tree(
                    (0..bits.len())
                        .filter(|bit| mask >> bit & 1 == 1)
                        .map(|bit| bits[bit].clone())
                        .collect(),
                    m.lut_inputs(),
                )
            };
            let form =
                |&row: &usize| Signal::combine(Gate::Xor, 1, halves.map(|half| sum(row & half)));
            Signal::concat(distinct.iter().map(form))
        });
    let form = |row: &usize| forms.bit(distinct.binary_search(row).expect("it is listed"));
    let header = Header {
        name: format!("{name}_wiring"),
        purpose:
            "Wires only. They give each position the sums of bits that make up its term of the \
                  locator:\n\n  bit_b[i] = bit b of the term at position i"
                .into(),
        inputs: "each XOR of the coefficient's bits that some position needs",
        outputs: "one bit of the term at every position, position 0 lowest",
    };
    m.module_if_large(header, |m| {
        let plane = |bit: usize| {
            let plane = Signal::concat(rows.iter().map(|rows| form(&rows[bit])));
            m.wire(&format!("{name}_bit_{bit}"), plane)
        };
        (0..element.width()).map(plane).collect()
    })
}
