//! Linear maps in the loop of a register, which share their last LUT with what else the loop holds.

use alternant_ref_model::Element;

use super::{Gf, Sum, transposed};
use crate::circuit::{Module, Signal};
use crate::logic::{COVER_INPUTS, Row, cover, sketched_cover, xor_tree};

/// The terms of a sum that fit into a LUT beside a multiplexer's select and its other input.
pub(crate) fn room_beside_load(lut_inputs: usize) -> usize {
    (lut_inputs - 2).max(1)
}

impl Gf {
    /// [`scale`](Self::scale), for a product that only a load multiplexer reads.
    pub fn scale_beside_load(
        &self,
        m: &mut Module,
        name: &str,
        value: &Signal,
        factor: Element,
    ) -> Signal {
        if self.bits > COVER_INPUTS || factor == 1 {
            return self.scale(m, name, value, factor);
        }
        let (rows, lut_inputs) = (transposed(&self.times(factor), self.bits), m.lut_inputs());
        if m.is_sketch() {
            return sketched_cover(m, value, &rows);
        }
        let room = room_beside_load(lut_inputs);
        let rows: Vec<_> = rows.into_iter().map(|inputs| Row { inputs, room }).collect();
        let bits = cover(m, name, &value.bits(), &rows).into_iter();
        let product = m.wire(name, Signal::concat(bits.map(|terms| xor_tree(terms, lut_inputs))));
        m.remark(&product, format!("times {}", self.name(factor)));
        product
    }
}

/// For each bit of each of `list`, a few terms that sum to it. They fill half a LUT at the most, and
/// leave the rest to a running sum. All of `list` are sums of the same few bits.
pub(crate) fn beat_terms(m: &mut Module, name: &str, list: &[Sum]) -> Vec<Vec<Signal>> {
    let inputs = Signal::concat(list[0].terms.iter().map(|(signal, _)| signal.clone()));
    let rows = |sum: &Sum| {
        let matrix: Vec<_> = sum.terms.iter().flat_map(|(_, matrix)| matrix.clone()).collect();
        transposed(&matrix, sum.width)
    };
    let (rows, room) = (list.iter().flat_map(rows), m.lut_inputs() / 2);
    if m.is_sketch() {
        let sums = sketched_cover(m, &inputs, &rows.collect::<Vec<_>>());
        return sums.bits().into_iter().map(|sum| vec![sum]).collect();
    }
    cover(m, name, &inputs.bits(), &rows.map(|inputs| Row { inputs, room }).collect::<Vec<_>>())
}

/// Each of `list`, which has a register as its one term, plus its [`beat_terms`]. Most bits take
/// one LUT.
pub(crate) fn running_sums(m: &mut Module, list: Vec<Sum>, beat: Vec<Vec<Signal>>) -> Vec<Signal> {
    let (mut added, lut_inputs) = (beat.into_iter(), m.lut_inputs());
    let next = |sum: &Sum| {
        let (register, matrix) = &sum.terms[0];
        let added: Vec<_> = added.by_ref().take(sum.width).collect();
        let rows = transposed(matrix, sum.width);
        if m.is_sketch() {
            return sketched_cover(m, register, &rows) ^ Signal::concat(added.concat());
        }
        let row = |(inputs, added): (usize, &Vec<Signal>)| Row {
            inputs,
            room: lut_inputs - added.len().max(1),
        };
        let rows: Vec<_> = rows.into_iter().zip(&added).map(row).collect();
        let carried = cover(m, &sum.name, &register.bits(), &rows);
        let bits = carried.into_iter().zip(added).map(|(own, added)| [own, added].concat());
        sum.wire(m, Signal::concat(bits.map(|terms| xor_tree(terms, lut_inputs))))
    };
    list.iter().map(next).collect()
}
