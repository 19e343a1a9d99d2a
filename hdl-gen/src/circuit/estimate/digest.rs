//! Tells whether two modules have the same logic, without flattening them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::circuit::signal::Op;
use crate::circuit::{Circuit, Description, Item, Signal};

#[derive(Clone, Copy, Debug)]
pub(in crate::circuit) struct Digest {
    /// Of the logic, and not of its names. Two that collide would only spoil an estimate.
    pub hash: u64,
    /// About how many gates it has in all, and how many of them are not in its instances.
    pub gates: usize,
    pub own_gates: usize,
}

impl Circuit {
    pub(super) fn digest(&self) -> Digest {
        *self.0.digest.get_or_init(|| digest(&self.0))
    }
}

fn gates(signal: &Signal) -> usize {
    let own = match signal.op() {
        Op::Bitwise(_, terms) => signal.width() * (terms.len() - 1),
        Op::Select(_) | Op::Arithmetic(..) | Op::Reduce(..) => {
            signal.operands().last().map_or(0, Signal::width)
        }
        _ => 0,
    };
    own + signal.operands().iter().map(gates).sum::<usize>()
}

fn digest(module: &Description) -> Digest {
    let (mut hasher, mut own_gates, mut inner_gates) = (FxHasher::default(), 0, 0);
    let shape = module.memory.as_ref().map(|own| (own.kind, own.depth, own.width, own.latency));
    (&module.port_nets, module.mapped_alone, shape).hash(&mut hasher);
    for item in &module.items {
        let (targets, sources) = (item.targets(), item.sources());
        (std::mem::discriminant(item), &targets, &sources).hash(&mut hasher);
        own_gates += sources.into_iter().map(gates).sum::<usize>();
        match item {
            Item::Update(id, cases) => own_gates += module.nets[*id].width * cases.len(),
            Item::Matrix(matrix) => {
                matrix.rows.hash(&mut hasher);
                own_gates += matrix.rows.iter().map(Vec::len).sum::<usize>();
            }
            Item::Instance { circuit, .. } => {
                circuit.digest().hash.hash(&mut hasher);
                inner_gates += circuit.digest().gates;
            }
            _ => {}
        }
    }
    Digest { hash: hasher.finish(), gates: own_gates + inner_gates, own_gates }
}
