//! Prints a signal as a Verilog expression.

use super::rows::merged_parts;
use crate::circuit::signal::{Arithmetic, Op};
use crate::circuit::{Gate, Net, Signal};

/// Gives the text for some bits of a net, from its number, the lowest bit and the width.
pub(super) type Spelling<'a> = &'a dyn Fn(usize, usize, usize) -> String;

/// `signal` with no parentheses around the whole.
pub(super) fn expression(nets: Spelling, signal: &Signal) -> String {
    let inner = |signal| operand(nets, signal);
    let width = signal.width();
    match signal.op() {
        Op::Constant(bits) => literal(bits),
        &Op::Net { id, low } => nets(id, low, width),
        Op::Concat(parts) => {
            let parts: Vec<_> =
                merged_parts(parts).iter().rev().map(|part| expression(nets, part)).collect();
            format!("{{{}}}", parts.join(", "))
        }
        Op::Repeat(bit) => format!("{{{width}{{{}}}}}", expression(nets, bit)),
        Op::Not(a) => match a.op() {
            Op::Arithmetic(Arithmetic::Equal, [a, b]) => format!("{} != {}", inner(a), inner(b)),
            Op::Reduce(gate, a) => format!("~{}{}", symbol(*gate), primary(nets, a)),
            _ => format!("{}{}", if width == 1 { '!' } else { '~' }, inner(a)),
        },
        Op::Bitwise(gate, terms) => {
            let terms: Vec<_> = terms.iter().map(inner).collect();
            terms.join(&format!(" {} ", symbol(*gate)))
        }
        Op::Reduce(gate, a) => format!("{}{}", symbol(*gate), primary(nets, a)),
        Op::Select([condition, a, b]) => {
            format!("{} ? {} : {}", inner(condition), inner(a), inner(b))
        }
        Op::Arithmetic(operator, [a, b]) => {
            let operator = match operator {
                Arithmetic::Add => "+",
                Arithmetic::Subtract => "-",
                Arithmetic::Equal => "==",
                Arithmetic::Less => "<",
            };
            format!("{} {operator} {}", inner(a), inner(b))
        }
    }
}

fn is_primary(signal: &Signal) -> bool {
    matches!(signal.op(), Op::Constant(_) | Op::Net { .. } | Op::Concat(_) | Op::Repeat(_))
}

/// `signal` in a form that a unary operator can take.
fn primary(nets: Spelling, signal: &Signal) -> String {
    let text = expression(nets, signal);
    if is_primary(signal) { text } else { format!("({text})") }
}

/// `signal` in a form that a binary operator can take.
fn operand(nets: Spelling, signal: &Signal) -> String {
    match signal.op() {
        Op::Not(inner) if is_primary(inner) => expression(nets, signal),
        _ => primary(nets, signal),
    }
}

fn symbol(gate: Gate) -> char {
    match gate {
        Gate::And => '&',
        Gate::Or => '|',
        Gate::Xor => '^',
    }
}

pub(super) fn bit_range(net: &Net, low: usize, width: usize) -> String {
    match width {
        _ if width == net.width => net.name.clone(),
        1 => format!("{}[{low}]", net.name),
        _ => format!("{}[{}:{low}]", net.name, low + width - 1),
    }
}

fn literal(bits: &[bool]) -> String {
    /// Tools limit the length of one number, so a longer one is written in parts.
    const LONGEST: usize = 1024;
    if let [bit] = bits {
        return format!("1'b{}", u8::from(*bit));
    }
    if !bits.contains(&true) {
        return format!("{}'h0", bits.len());
    }
    if bits.len() > LONGEST {
        let parts: Vec<_> = bits.chunks(LONGEST).rev().map(literal).collect();
        return format!("{{{}}}", parts.join(", "));
    }
    let digit = |nibble: &[bool]| {
        let value = nibble.iter().rev().fold(0, |value, &bit| value << 1 | usize::from(bit));
        char::from(b"0123456789abcdef"[value])
    };
    format!("{}'h{}", bits.len(), bits.chunks(4).rev().map(digit).collect::<String>())
}
