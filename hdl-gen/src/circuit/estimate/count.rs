//! Packs gates into LUTs, and maps memories to what the target has.
//!
//! A LUT of k inputs takes k - 1 more signals into a tree of gates. So a tree with n leaves takes
//! (n - 1) / (k - 1) LUTs, rounded up. A tree ends at a register, and at a gate that so many others
//! read that it is cheaper to make once.

use std::collections::BTreeSet;

use super::{Graph, Kind, Storage, index};
use crate::circuit::MemoryKind;
use crate::target::{Estimate, Technology};

#[derive(Default)]
struct Area {
    /// The LUTs of logic, and those that synthesis has no say in.
    logic: f64,
    fixed_luts: usize,
    registers: usize,
    block_rams: usize,
    slow_rams: usize,
}

/// Who reads a node.
#[derive(Clone, Copy, Default)]
struct Readers {
    gates: u32,
    /// A register, a memory, a carry chain or an output.
    pin: bool,
}

fn is_gate(kind: Kind) -> bool {
    matches!(kind, Kind::And | Kind::Xor | Kind::MatrixXor { .. } | Kind::Select)
}

fn readers(graph: &Graph) -> Vec<Readers> {
    let mut readers = vec![Readers::default(); graph.nodes.len()];
    let mut pending: Vec<_> = graph.outputs.iter().map(|&bit| (index(bit), false)).collect();
    while let Some((at, by_gate)) = pending.pop() {
        let (own, node) = (&mut readers[at], &graph.nodes[at]);
        if own.gates == 0 && !own.pin {
            let operands = node.operands.into_iter().map(index).filter(|&operand| operand > 0);
            pending.extend(operands.map(|operand| (operand, is_gate(node.kind))));
        }
        own.gates += u32::from(by_gate);
        own.pin |= !by_gate;
    }
    readers
}

pub(super) fn count(graph: &Graph, memories: &[Storage], technology: &Technology) -> Estimate {
    let (mut area, per_lut) = (Area::default(), (technology.lut_inputs - 1) as f64);
    let (gates, mut columns) = (&technology.gates, vec![BTreeSet::new(); memories.len()]);
    // For each gate whose tree goes on: the leaves of that tree so far, less one.
    let mut terms = vec![0.0; graph.nodes.len()];
    for (at, (node, readers)) in graph.nodes.iter().zip(readers(graph)).enumerate() {
        let own = match node.kind {
            _ if readers.gates == 0 && !readers.pin => continue,
            Kind::And => 1.0,
            Kind::Xor => gates.xor,
            Kind::MatrixXor { percent } => gates.xor * f64::from(percent) / 100.0,
            Kind::Select => 2.0,
            Kind::Register => {
                let [_, enable, clear] = node.operands.map(|bit| f64::from(index(bit) > 0));
                area.logic += enable * gates.enable + clear * gates.clear;
                area.registers += 1;
                continue;
            }
            other => {
                area.fixed_luts += usize::from(other == Kind::Carry);
                if let Kind::Column { memory, column } = other {
                    columns[memory as usize].insert(column as usize);
                }
                continue;
            }
        };
        let tree = own + node.operands.iter().map(|&bit| terms[index(bit)]).sum::<f64>();
        // A gate of a chip has no inputs to waste.
        let luts = if per_lut > 1.0 { (tree / per_lut).ceil() } else { tree };
        if readers.pin || f64::from(readers.gates - 1) * tree >= per_lut {
            area.logic += luts;
        } else {
            terms[at] = tree;
        }
    }
    for (storage, columns) in memories.iter().zip(columns) {
        area.add_memory(storage, &columns, technology);
    }
    Estimate {
        luts: (area.logic * technology.lut_overhead) as usize + area.fixed_luts,
        registers: area.registers,
        block_rams: area.block_rams,
        slow_rams: area.slow_rams,
    }
}

impl Area {
    /// Synthesis drops the `columns` of a memory that nothing reads.
    fn add_memory(
        &mut self,
        storage: &Storage,
        columns: &BTreeSet<usize>,
        technology: &Technology,
    ) {
        let (memory, memories, bits) = (&storage.memory, &technology.memories, columns.len());
        let width = columns.iter().map(|bit| bit % memory.width).collect::<BTreeSet<_>>().len();
        let tiling = match memory.kind {
            _ if bits == 0 => return,
            MemoryKind::Rom => {
                memories.rom_tiling([memory.depth, storage.addresses], width, memory.read_ports)
            }
            _ => memories.ram_tiling(memory.depth, width),
        };
        // The LUTs that choose one of so many words.
        let choice = |words: usize| (2 * (words - 1)).div_ceil(technology.lut_inputs - 1) * bits;
        // A block RAM has the first read register inside, and as a primitive the second too.
        let inside = tiling.map_or(0, |_| if memories.primitives { memory.latency } else { 1 });
        self.registers += (memory.latency - inside) * bits;
        match (tiling, memory.kind, &memories.lut_ram) {
            (Some(tiling), kind, lut_ram) => {
                self.slow_rams += usize::from(kind == MemoryKind::LutRam && lut_ram.is_some());
                self.block_rams += tiling.blocks();
                self.logic += choice(tiling.banks) as f64;
            }
            (None, MemoryKind::Rom, _) => {
                let parts = memory.depth.div_ceil(1 << technology.lut_inputs);
                self.logic += (parts * bits) as f64;
            }
            (None, _, Some(ram)) => {
                let banks = memory.depth.div_ceil(ram.words);
                self.fixed_luts += ram.luts * banks * width.div_ceil(ram.width);
                self.logic += (choice(banks) + banks - 1) as f64;
            }
            (None, _, None) => {
                self.registers += memory.depth * width;
                self.logic += (memory.depth * width) as f64 * technology.gates.enable;
                self.logic += (choice(memory.depth) + memory.depth) as f64;
            }
        }
    }
}
