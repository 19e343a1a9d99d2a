//! Finds what the outputs of a module depend on, and removes the rest.

use std::collections::BTreeSet;

use super::memory::{Array, Content};
use super::signal::Op;
use super::{Description, Direction, Item, Signal};

/// Calls `visit` with the net, lowest bit and width of every net reference in `signal`.
pub(super) fn references(signal: &Signal, visit: &mut impl FnMut(usize, usize, usize)) {
    if let Op::Net { id, low } = *signal.op() {
        visit(id, low, signal.width());
    }
    for operand in signal.operands() {
        references(operand, visit);
    }
}

impl Array {
    fn targets(&self) -> Vec<usize> {
        self.reads.iter().map(|port| port.output).collect()
    }

    fn sources(&self) -> Vec<&Signal> {
        let reads = self
            .reads
            .iter()
            .flat_map(|port| [&port.enable, &port.address].into_iter().chain(&port.clear));
        match &self.content {
            Content::Written { enable, address, data } => {
                reads.chain([enable, address, data]).collect()
            }
            Content::Fixed { .. } => reads.collect(),
        }
    }
}

impl Item {
    /// The nets that this item declares or drives.
    pub(super) fn targets(&self) -> Vec<usize> {
        match self {
            Item::Section(_) => Vec::new(),
            Item::Parameter(id, _)
            | Item::DeclareWire(id)
            | Item::DeclareRegister(id)
            | Item::Wire(id, _)
            | Item::Assign(id, _)
            | Item::Update(id, _) => vec![*id],
            Item::Matrix(matrix) => vec![matrix.output],
            Item::Memory(array) => array.targets(),
            Item::Primitive(primitive) => primitive.lanes[0].targets(),
            Item::Instance { .. } => {
                let mut nets = Vec::new();
                for output in self.connections(Direction::Output) {
                    references(output, &mut |id, _, _| nets.push(id));
                }
                nets
            }
        }
    }

    pub(super) fn sources(&self) -> Vec<&Signal> {
        match self {
            Item::Section(_)
            | Item::Parameter(..)
            | Item::DeclareWire(_)
            | Item::DeclareRegister(_) => Vec::new(),
            Item::Wire(_, value) | Item::Assign(_, value) => vec![value],
            Item::Update(_, cases) => {
                cases.iter().flat_map(|(when, value)| [when, value]).collect()
            }
            Item::Matrix(matrix) => vec![&matrix.inputs],
            Item::Memory(array) => array.sources(),
            Item::Primitive(primitive) => primitive.lanes.iter().flat_map(Array::sources).collect(),
            Item::Instance { .. } => self.connections(Direction::Input),
        }
    }

    /// What the ports of one direction connect to, if this is an instance.
    fn connections(&self, direction: Direction) -> Vec<&Signal> {
        let Item::Instance { circuit, connections, .. } = self else { return Vec::new() };
        let pairs = circuit.ports().iter().zip(connections);
        pairs.filter(|(port, _)| port.direction == direction).map(|(_, signal)| signal).collect()
    }

    pub(super) fn is_clocked(&self) -> bool {
        match self {
            Item::Update(..) | Item::Memory(_) | Item::Primitive(_) => true,
            Item::Instance { circuit, .. } => circuit.0.clocked,
            _ => false,
        }
    }
}

fn port_nets(module: &Description, direction: Direction) -> impl Iterator<Item = usize> {
    let pairs = module.ports.iter().zip(&module.port_nets);
    pairs.filter(move |(port, _)| port.direction == direction).map(|(_, &id)| id)
}

/// Returns for each item whether it has stayed.
pub(super) fn prune(module: &mut Description, keep_ports: bool) -> Vec<bool> {
    let mut drivers = vec![Vec::new(); module.nets.len()];
    for (index, item) in module.items.iter().enumerate() {
        for id in item.targets() {
            drivers[id].push(index);
        }
    }
    let mut live_net = vec![false; module.nets.len()];
    let is_section = |item: &Item| matches!(item, Item::Section(_));
    let mut live_item: Vec<_> = module.items.iter().map(is_section).collect();
    let mut pending: Vec<usize> = port_nets(module, Direction::Output).collect();
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut live_net[id], true) {
            continue;
        }
        for &index in &drivers[id] {
            live_item[index] = true;
            for source in module.items[index].sources() {
                references(source, &mut |id, _, _| pending.push(id));
            }
        }
    }
    let mut live = live_item.iter();
    module.items.retain(|_| live.next() == Some(&true));
    module.clocked = keep_ports || module.items.iter().any(Item::is_clocked);

    let ports = std::mem::take(&mut module.ports);
    for (port, id) in ports.into_iter().zip(std::mem::take(&mut module.port_nets)) {
        if keep_ports || live_net[id] {
            module.ports.push(port);
            module.port_nets.push(id);
        }
    }
    live_item
}

/// The nets that are left after pruning, the ports among them.
pub(super) fn declared_nets(module: &Description) -> BTreeSet<usize> {
    let inner = module.items.iter().flat_map(Item::targets);
    inner.chain(port_nets(module, Direction::Input)).collect()
}

/// The bits of inputs and inner nets that nothing reads, such as the padding of a byte lane.
pub(super) fn unread_bits(module: &Description) -> Signal {
    let mut unread = vec![Vec::new(); module.nets.len()];
    for id in declared_nets(module) {
        unread[id] = vec![true; module.nets[id].width];
    }
    for id in port_nets(module, Direction::Output) {
        unread[id].fill(false);
    }
    for source in module.items.iter().flat_map(Item::sources) {
        references(source, &mut |id, low, width| unread[id][low..low + width].fill(false));
    }
    Signal::concat(unread.iter().enumerate().flat_map(|(id, bits)| {
        let net = Signal::net(id, bits.len());
        (0..bits.len()).filter(|&i| bits[i]).map(move |i| net.bit(i))
    }))
}
