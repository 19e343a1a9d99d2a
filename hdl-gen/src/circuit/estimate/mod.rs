//! Estimates the area of a circuit, by doing roughly and quickly what synthesis does.
//!
//! | file | job |
//! |---|---|
//! | `digest` | recognizes a large module that has been counted before |
//! | `lower` | flattens the circuit into a graph of single bits |
//! | `simplify` | folds constants, merges equal gates and registers, and drops what is not read |
//! | `count` | packs the gates into LUTs, and maps the memories |

mod count;
mod digest;
mod lower;
mod simplify;

use rustc_hash::FxHashMap;

pub(super) use self::digest::Digest;
use super::{Circuit, Item, Memory};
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
    Xor,
    /// An XOR gate of a matrix in a sketch. It stands for so many hundredths of one, which allows for
    /// sharing, and so is never merged with another.
    MatrixXor {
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

/// Estimates circuits that have much in common, such as the candidates for one core.
pub(crate) struct Estimator {
    technology: &'static Technology,
    /// The area of each large module that has been counted, by its digest.
    large: FxHashMap<u64, Estimate>,
    /// The work so far, in gates that have been counted. Sketching a net takes as long as forty do.
    pub effort: usize,
}

/// A module of so many gates is counted alone, and only once. What synthesis saves across its ports
/// is then too little to matter.
const LARGE_MODULE: usize = 8000;

impl Estimator {
    pub fn new(technology: &'static Technology) -> Self {
        Self { technology, large: FxHashMap::default(), effort: 0 }
    }

    pub fn estimate(&mut self, circuit: &Circuit) -> Estimate {
        self.effort += sketching_effort(circuit, &mut Vec::new());
        self.flattened(circuit)
    }

    fn flattened(&mut self, circuit: &Circuit) -> Estimate {
        let lower::Lowered { graph, memories, large } = lower::lower(circuit, self.technology);
        self.effort += graph.nodes.len();
        let mut total = count::count(&simplify::simplify(&graph), &memories, self.technology);
        for module in large {
            let hash = module.digest().hash;
            let own = self.large.get(&hash).copied().unwrap_or_else(|| self.flattened(&module));
            self.large.insert(hash, own);
            total.luts += own.luts;
            total.registers += own.registers;
            total.block_rams += own.block_rams;
            total.slow_rams += own.slow_rams;
        }
        total
    }
}

/// The work that it took to describe the modules of `circuit` that have not been `seen`.
fn sketching_effort(circuit: &Circuit, seen: &mut Vec<u64>) -> usize {
    let digest = circuit.digest();
    if seen.contains(&digest.hash) {
        return 0;
    }
    seen.push(digest.hash);
    let inner = |item: &Item| match item {
        Item::Instance { circuit, .. } => sketching_effort(circuit, seen),
        _ => 0,
    };
    40 * circuit.0.nets.len()
        + digest.own_gates / 4
        + circuit.0.items.iter().map(inner).sum::<usize>()
}
