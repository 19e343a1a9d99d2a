//! The checks of a punctured code that its erasure polynomial loses.
//!
//! A word that passes the checks that are left gives each punctured position p one value,
//! Σ c_i y_i L(x_i) / (y_p L(x_p)), where L has its roots at the other punctured locators. Where the
//! symbols come from a subfield, the word is a codeword only if those values lie in it.

use alternant_ref_model::{Alternant, Code};

use crate::circuit::Signal;
use crate::gf::{coordinates, image};
use crate::spec::Columns;

/// For each position that is sent and each bit of its symbol, what that adds to those values outside
/// the alphabet. `whole` still has the punctured positions.
pub(super) fn residues(code: &Code, whole: &Alternant, columns: &Columns) -> Option<Vec<Signal>> {
    let (gf, width, punctured) = (&columns.gf, columns.width(), code.frame().punctured());
    if punctured.is_empty() || width == gf.bits {
        return None;
    }
    let (field, x) = (&gf.field, whole.locators());
    let weight = |i: usize, p: usize| {
        let others = punctured.iter().filter(|&&other| other != p);
        others.fold(whole.multipliers()[i], |y, &other| field.mul(y, x[i] ^ x[other]))
    };
    let into = &coordinates(&columns.symbol_basis, gf.bits);
    let column = |i: usize| {
        let factors: Vec<_> =
            punctured.iter().map(|&p| field.div(weight(i, p), weight(p, p))).collect();
        let values = columns.symbol_basis.iter().flat_map(|&bit| {
            factors.iter().map(move |&factor| image(into, field.mul(bit, factor)))
        });
        Signal::concat(
            values.map(|value| Signal::constant(gf.bits - width, value as usize >> width)),
        )
    };
    Some((0..code.n()).map(|sent| column(code.frame().unframed_position(sent))).collect())
}
