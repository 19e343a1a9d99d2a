//! Cuts a vector into the rows that are printed on a line each.

use crate::circuit::Signal;
use crate::circuit::signal::Op;

/// The parts of `value` that get a line each, with the lowest bit of each.
pub(super) fn rows(value: &Signal) -> Vec<(usize, Signal)> {
    let parts = if is_listed(value) { merged_parts(value.operands()) } else { vec![value.clone()] };
    let mut end = 0;
    let place = |part: Signal| {
        end += part.width();
        (end - part.width(), part)
    };
    parts.into_iter().map(place).collect()
}

/// Whether `value` reads better with a line for each part, like the rows of an XOR matrix.
fn is_listed(value: &Signal) -> bool {
    let Op::Concat(parts) = value.op() else { return false };
    let gates = parts.iter().filter(|part| !part.operands().is_empty()).count();
    gates > usize::from(parts.len() == 2)
}

/// Joins the neighbours that apply the same gates to adjacent bits: `a[0] ^ b[3]` and `a[1] ^ b[4]`
/// become `a[1:0] ^ b[4:3]`. The gates stay the same, and a simulator has one operation to do.
pub(super) fn merged_parts(parts: &[Signal]) -> Vec<Signal> {
    let mut joined: Vec<Signal> = Vec::new();
    for part in parts {
        match joined.last_mut() {
            Some(last) if continues(last, part) => *last = merged(last, part),
            _ => joined.push(part.clone()),
        }
    }
    joined
}

fn continues(below: &Signal, above: &Signal) -> bool {
    match (below.op(), above.op()) {
        (&Op::Net { id, low }, next) => *next == Op::Net { id, low: low + below.width() },
        (Op::Not(a), Op::Not(b)) => continues(a, b),
        (Op::Bitwise(gate, a), Op::Bitwise(other, b)) => {
            gate == other && a.len() == b.len() && a.iter().zip(b).all(|(a, b)| continues(a, b))
        }
        _ => false,
    }
}

fn merged(below: &Signal, above: &Signal) -> Signal {
    let mut operands = below.operands().iter().zip(above.operands()).map(|(a, b)| merged(a, b));
    match below.op() {
        Op::Not(_) => !operands.next().expect("an inverter has an operand"),
        &Op::Bitwise(gate, _) => Signal::combine(gate, below.width() + above.width(), operands),
        _ => Signal::concat([below.clone(), above.clone()]),
    }
}
