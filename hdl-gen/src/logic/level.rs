//! One level of LUTs that synthesis has to keep as it is.
//!
//! On the longest path it would join LUTs into wider ones, which doubles their number with each input
//! and gains next to nothing once they are routed.

use crate::circuit::{Fields, Gate, Module, Ports, Signal};

const TERMS: [&str; 2] = ["terms", "equally wide vectors side by side, the first lowest"];

/// The AND, OR or XOR of a few equally wide `terms`.
pub(crate) fn gate_level(m: &mut Module, name: &str, gate: Gate, terms: Vec<Signal>) -> Signal {
    let (kind, count, width) = (format!("{gate:?}"), terms.len(), terms[0].width());
    if count == 1 {
        return terms[0].clone();
    }
    let purpose = || format!("The {} of {count} terms of {width} bits.", kind.to_uppercase());
    let names = [name, &format!("{}_{count}x{width}", kind.to_lowercase())];
    let ports = [TERMS, ["total", "bit i is the gate's output for bit i of all vectors"]];
    mapped_alone(m, names, purpose, ports, terms, |_, terms| Signal::combine(gate, width, terms))
}

/// For each bit, whether it is equal within each of a few `pairs`.
pub(crate) fn equal_level(m: &mut Module, name: &str, pairs: &[[Signal; 2]]) -> Signal {
    let (count, width) = (pairs.len(), pairs[0][0].width());
    let purpose = || format!("For each of {width} bits, whether the terms are equal in pairs.");
    mapped_alone(
        m,
        [name, &format!("equal_{count}x{width}")],
        purpose,
        [TERMS, ["equal", "bit i is set if the two vectors of every pair agree in bit i"]],
        pairs.concat(),
        |_, terms| {
            Signal::combine(Gate::And, width, terms.chunks(2).map(|pair| !(&pair[0] ^ &pair[1])))
        },
    )
}

/// Any `logic` on `terms`, which synthesis maps without regard to what is around it. Its two
/// ports are each given as a name and a meaning.
pub(crate) fn mapped_alone(
    m: &mut Module,
    names: [&str; 2],
    purpose: impl FnOnce() -> String,
    [input, output]: [[&'static str; 2]; 2],
    terms: Vec<Signal>,
    logic: impl FnOnce(&mut Module, Vec<Signal>) -> Signal,
) -> Signal {
    let body = |m: &mut Module, bus: Fields| {
        m.map_alone();
        Fields::one(output, logic(m, bus.restore(&terms)))
    };
    m.cell(names, purpose, Fields::one(input, terms.pack()), body).pack()
}
