//! Estimates the area of a circuit, by doing roughly and quickly what synthesis does.
//!
//! | file | job |
//! |---|---|
//! | `lower` | flattens the circuit into a graph of single bits |
//! | `simplify` | folds constants, merges equal gates and registers, and drops what is not read |
//! | `count` | packs the gates into LUTs, and maps the memories |

mod count;
mod lower;
mod simplify;

use super::{Circuit, Memory};
use crate::target::{Estimate, Technology};

/// A node of a graph, or its complement: twice the node's index, plus one if it is complemented.
type Bit = u32;

const ZERO: Bit = 0;
const ONE: Bit = 1;

fn index(bit: Bit) -> usize {
    bit as usize >> 1
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// An input port, or the constant zero.
    Source,
    /// The same bit as its first operand.
    Wire,
    And,
    /// A gate of a matrix that a sketch has left out stands for so many hundredths of one.
    Xor {
        percent: u8,
    },
    /// Condition, value if set, value if clear.
    Select,
    /// One bit of a carry chain: two terms, and the bit below.
    Carry,
    /// Data, enable and synchronous clear. It is cleared to zero; a register that is set is stored
    /// complemented.
    Register,
    /// One bit of the words of a memory: the bit that is written, and the pins that all bits share.
    Column {
        memory: u32,
        column: u32,
    },
    /// A pin of a memory or of a module that is mapped alone, which no LUT can look through. Its
    /// second operand leads to further pins.
    Pin,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    kind: Kind,
    /// Those that a kind has no use for are zero.
    operands: [Bit; 3],
}

struct Graph {
    /// The first is the constant zero.
    nodes: Vec<Node>,
    /// The bits that synthesis has to keep.
    outputs: Vec<Bit>,
}

impl Graph {
    fn new() -> Self {
        Self { nodes: vec![Node { kind: Kind::Source, operands: [ZERO; 3] }], outputs: Vec::new() }
    }

    fn push(&mut self, kind: Kind, operands: [Bit; 3]) -> Bit {
        self.nodes.push(Node { kind, operands });
        2 * (self.nodes.len() as Bit - 1)
    }
}

/// A RAM or ROM in the graph.
struct Storage {
    memory: Memory,
    /// The words that its address reaches.
    addresses: usize,
}

impl Circuit {
    /// The area of the circuit, and the gates that had to be looked at to find it.
    pub(crate) fn estimate(&self, technology: &Technology) -> (Estimate, usize) {
        let (graph, memories) = lower::lower(self, technology);
        (count::count(&simplify::simplify(&graph), &memories, technology), graph.nodes.len())
    }
}
