//! Moves a large piece of a module, such as a matrix, into a module of its own.
//!
//! The piece is described in place, and moves only when the module is finished. So constants are
//! folded and unused rows are dropped as if it had stayed, and the logic is the same either way.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::liveness::references;
use super::names::Names;
use super::{Circuit, Description, Direction, Item, Module, Net, Port, Signal};

/// A piece with fewer operands than this is about a screen of Verilog, and reads better in place.
const LEAST_OPERANDS: usize = 100;

/// What a piece is called and what it says of itself, if it becomes a module.
pub(crate) struct Header {
    /// The name of the instance. That of the module has the name of its parent in front.
    pub name: String,
    /// The comment on top of the module. An indented line is a formula, and is not wrapped.
    pub purpose: String,
    /// The comment on each input that has no remark.
    pub inputs: &'static str,
    /// The comment on each output that has no remark.
    pub outputs: &'static str,
}

/// Some consecutive items of a module.
pub(super) struct Piece {
    header: Header,
    items: Range<usize>,
}

impl Module {
    /// The logic of `body`, which becomes a module of its own if it is large. Its ports are the nets
    /// that it shares with the rest. `body` must drive exactly the nets that it declares, and add
    /// no port, and no further piece.
    pub fn module_if_large<T>(&mut self, header: Header, body: impl FnOnce(&mut Module) -> T) -> T {
        let (first, pieces) = (self.description.items.len(), self.pieces.len());
        let result = body(self);
        if !self.is_sketch() {
            assert_eq!(self.pieces.len(), pieces, "{} has a piece inside it", header.name);
            self.pieces.push(Piece { header, items: first..self.description.items.len() });
        }
        result
    }

    /// Replaces each large piece by an instance. `kept` says which items have survived pruning.
    pub(super) fn extract_pieces(&mut self, kept: &[bool]) {
        if self.pieces.is_empty() {
            return;
        }
        let place = |item: usize| kept[..item].iter().filter(|&&kept| kept).count();
        let all_reads = reads(&self.description.items);
        let (mut rest, mut done) = (std::mem::take(&mut self.description.items).into_iter(), 0);
        for Piece { header, items } in std::mem::take(&mut self.pieces) {
            let (first, end) = (place(items.start), place(items.end));
            self.description.items.extend(rest.by_ref().take(first - done));
            let items: Vec<_> = rest.by_ref().take(end - first).collect();
            done = end;
            match reads(&items).values().sum() {
                ..LEAST_OPERANDS => self.description.items.extend(items),
                _ => self.instantiate(header, items, &all_reads),
            }
        }
        self.description.items.extend(rest);
    }

    fn instantiate(&mut self, header: Header, items: Vec<Item>, all_reads: &Reads) {
        let (own_reads, parent) = (reads(&items), &self.description);
        let declared: BTreeSet<_> = items.iter().flat_map(Item::targets).collect();
        let inputs: Vec<_> =
            own_reads.keys().copied().filter(|id| !declared.contains(id)).collect();
        let is_read_outside = |id: &usize| all_reads.get(id) > own_reads.get(id);
        let outputs: Vec<_> = declared.iter().copied().filter(is_read_outside).collect();

        // The reset is the first net of every module.
        let ids: BTreeSet<_> = [0].iter().chain(&inputs).chain(&declared).copied().collect();
        let inner: BTreeMap<_, _> = ids.iter().copied().zip(0..).collect();
        let mut names = Names::default();
        let net = |&id: &usize| {
            let Net { name, width, remark, .. } = &parent.nets[id];
            Net { name: names.fresh(name, ""), width: *width, remark: remark.clone(), stage: 0 }
        };
        let mut child = Description {
            purpose: header.purpose,
            nets: ids.iter().map(net).collect(),
            clocked: items.iter().any(Item::is_clocked),
            items: items.into_iter().map(|item| item.renumbered(&|id| inner[&id])).collect(),
            reset: parent.reset,
            ..Default::default()
        };
        for &id in &inputs {
            let port = parent.port_nets.iter().position(|&net| net == id);
            let meaning = port.map_or(header.inputs, |port| &parent.ports[port].meaning);
            child.add_port(inner[&id], Direction::Input, meaning);
        }
        for id in &outputs {
            let port = child.output_net(inner[id], &mut names);
            child.add_port(port, Direction::Output, header.outputs);
        }

        let wire = |&id: &usize| Signal::net(id, parent.nets[id].width);
        let connections = inputs.iter().chain(&outputs).map(wire).collect();
        let name = self.unique(&format!("u_{}", header.name), "");
        child.name = format!("{}{}", self.description.name, &name[1..]);
        self.push(Item::Instance { name, circuit: Circuit(Arc::new(child)), connections });
    }
}

/// How often each net is an operand.
type Reads = BTreeMap<usize, usize>;

fn reads(items: &[Item]) -> Reads {
    let mut reads = Reads::new();
    for source in items.iter().flat_map(Item::sources) {
        references(source, &mut |id, _, _| *reads.entry(id).or_default() += 1);
    }
    reads
}

impl Description {
    /// Makes a net a port. Its comment is its remark, or else `meaning`.
    fn add_port(&mut self, id: usize, direction: Direction, meaning: &str) {
        let Net { name, width, remark, .. } = &self.nets[id];
        let meaning = if remark.is_empty() { meaning } else { remark }.into();
        self.ports.push(Port { name: name.clone(), width: *width, direction, meaning });
        self.port_nets.push(id);
    }

    /// A net with the value of `id` that nothing declares, so that it can be an output.
    fn output_net(&mut self, id: usize, names: &mut Names) -> usize {
        for item in &mut self.items {
            if let Item::Wire(own, value) = item
                && *own == id
            {
                *item = Item::Assign(id, value.clone());
                return id;
            }
        }
        let Net { name, width, remark, .. } = &self.nets[id];
        let name = match name.strip_suffix("_q") {
            Some(stem) => names.fresh(stem, ""),
            None => names.fresh(name, "_out"),
        };
        self.items.push(Item::Assign(self.nets.len(), Signal::net(id, *width)));
        self.nets.push(Net { name, width: *width, remark: remark.clone(), stage: 0 });
        self.nets.len() - 1
    }
}

impl Item {
    /// The same item in a module that has other numbers for its nets.
    fn renumbered(self, new: &impl Fn(usize) -> usize) -> Self {
        match self {
            Item::Section(_) => self,
            Item::Parameter(id, value) => Item::Parameter(new(id), value),
            Item::DeclareWire(id) => Item::DeclareWire(new(id)),
            Item::DeclareRegister(id) => Item::DeclareRegister(new(id)),
            Item::Wire(id, value) => Item::Wire(new(id), value.renumbered(new)),
            Item::Assign(id, value) => Item::Assign(new(id), value.renumbered(new)),
            Item::Update(id, cases) => {
                let case = |(when, value): &(Signal, Signal)| {
                    (when.renumbered(new), value.renumbered(new))
                };
                Item::Update(new(id), cases.iter().map(case).collect())
            }
            Item::Instance { name, circuit, connections } => {
                let connections = connections.iter().map(|signal| signal.renumbered(new)).collect();
                Item::Instance { name, circuit, connections }
            }
            Item::Matrix(_) => unreachable!("a sketch has no pieces"),
            Item::Memory(_) | Item::Primitive(_) => unreachable!("a memory is a module"),
        }
    }
}
