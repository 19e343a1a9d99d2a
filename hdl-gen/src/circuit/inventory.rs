//! Lists the memories of a circuit.

use super::{Circuit, Item};

/// What a memory is for. Synthesis may still put a small block RAM or ROM into LUTs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MemoryKind {
    /// A RAM of few words. A word comes out one clock after its address.
    LutRam,
    /// A RAM of many words, with an output register. A word comes out two clocks after its address.
    BlockRam,
    /// A table of constants.
    Rom,
}

/// One RAM or ROM in a circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// The names of the instances from the top module down to it, with dots between them.
    pub path: String,
    /// The name of its module.
    pub module: String,
    /// What it is for.
    pub kind: MemoryKind,
    /// Its number of words.
    pub depth: usize,
    /// The bits of a word.
    pub width: usize,
    /// Its number of read ports. A RAM also has one write port.
    pub read_ports: usize,
    /// The clocks from an address to its word.
    pub(super) latency: usize,
}

impl Memory {
    /// The memory that a module is, before that has a name or a place.
    pub(super) fn new(kind: MemoryKind, shape: [usize; 3], latency: usize) -> Self {
        let ([depth, width, read_ports], path, module) = (shape, String::new(), String::new());
        Self { path, module, kind, depth, width, read_ports, latency }
    }
}

impl Circuit {
    /// Every RAM and ROM in it, in the order of the Verilog.
    pub fn memories(&self) -> Vec<Memory> {
        if let Some(memory) = &self.0.memory {
            return vec![Memory { module: self.name().into(), ..memory.clone() }];
        }
        let mut memories = Vec::new();
        for item in &self.0.items {
            let Item::Instance { name, circuit, .. } = item else { continue };
            memories.extend(circuit.memories().into_iter().map(|memory| {
                let dot = if memory.path.is_empty() { "" } else { "." };
                Memory { path: format!("{name}{dot}{}", memory.path), ..memory }
            }));
        }
        memories
    }
}
