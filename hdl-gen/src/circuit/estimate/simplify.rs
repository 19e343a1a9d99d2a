//! Folds constants, and merges equal gates and equal registers.

use rustc_hash::FxHashMap;

use super::{Bit, Graph, Kind, Node, ONE, ZERO, index};

/// What has become of a node of the old graph.
#[derive(Clone, Copy)]
enum State {
    Unseen,
    /// A register or a memory whose operands are being visited. It has a new node only if they have
    /// led back to it.
    Open(Option<Bit>),
    Done(Bit),
}

struct Simplifier {
    graph: Graph,
    known: FxHashMap<Node, Bit>,
}

/// The part of `old` that its outputs read. Each gate of the result comes after its operands.
pub(super) fn simplify(old: &Graph) -> Graph {
    let known = FxHashMap::with_capacity_and_hasher(old.nodes.len() / 2, Default::default());
    let mut new = Simplifier { graph: Graph::new(), known };
    let mut states = vec![State::Unseen; old.nodes.len()];
    states[0] = State::Done(ZERO);
    let translated = |states: &[State], bit: Bit| match states[index(bit)] {
        State::Done(new) | State::Open(Some(new)) => new ^ bit & 1,
        _ => unreachable!("a node is visited after its operands"),
    };
    // Each node is on the stack twice: before its operands, and after them. Every loop has a register
    // or a memory, and is cut there.
    let mut stack: Vec<_> = old.outputs.iter().map(|&bit| (index(bit), false)).collect();
    while let Some((at, visited)) = stack.pop() {
        let Node { kind, operands } = old.nodes[at];
        match (states[at], visited) {
            (State::Done(_), _) | (State::Open(Some(_)), false) => {}
            (State::Open(None), false) => {
                states[at] = State::Open(Some(new.graph.push(kind, [ZERO; 3])));
            }
            (State::Unseen, false) => {
                if matches!(kind, Kind::Register | Kind::Column { .. }) {
                    states[at] = State::Open(None);
                }
                stack.push((at, true));
                let open = |&bit: &Bit| !matches!(states[index(bit)], State::Done(_));
                stack.extend(operands.into_iter().filter(open).map(|bit| (index(bit), false)));
            }
            (state, true) => {
                let node = Node { kind, operands: operands.map(|bit| translated(&states, bit)) };
                states[at] = State::Done(match state {
                    State::Open(Some(reserved)) => new.complete(reserved, node),
                    _ => new.add(node),
                });
            }
        }
    }
    new.graph.outputs = old.outputs.iter().map(|&bit| translated(&states, bit)).collect();
    new.graph
}

impl Simplifier {
    /// Fills in a node that has been read already.
    fn complete(&mut self, reserved: Bit, node: Node) -> Bit {
        let bit = *self.known.entry(node).or_insert(reserved);
        let wire = Node { kind: Kind::Wire, operands: [bit, ZERO, ZERO] };
        self.graph.nodes[index(reserved)] = if bit == reserved { node } else { wire };
        bit
    }

    fn add(&mut self, Node { kind, operands: [a, b, c] }: Node) -> Bit {
        match kind {
            Kind::Source => self.graph.push(kind, [ZERO; 3]),
            Kind::Wire => a,
            Kind::And => self.and(a, b),
            Kind::MatrixXor { .. } if a > ONE && b > ONE => self.graph.push(kind, [a, b, ZERO]),
            Kind::Xor | Kind::MatrixXor { .. } => {
                let (low, high, inverted) = (a.min(b) & !1, a.max(b) & !1, (a ^ b) & 1);
                let plain = low == ZERO || low == high;
                inverted ^ if plain { low ^ high } else { self.unique(kind, [low, high, ZERO]) }
            }
            Kind::Select => match (a, b, c) {
                (ONE, ..) => b,
                (ZERO, ..) => c,
                _ if b == c => b,
                (_, ZERO | ONE, _) => self.and(a ^ 1, c ^ b) ^ b,
                (_, _, ZERO | ONE) => self.and(a, b ^ c) ^ c,
                _ => self.unique(kind, [a, b, c]),
            },
            // It can only ever hold one value.
            Kind::Register if a == ZERO || b == ZERO => ZERO,
            Kind::Register if a == ONE && c == ZERO => ONE,
            _ => self.unique(kind, [a, b, c]),
        }
    }

    fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (ZERO, _) => ZERO,
            (low, high) if low == ONE || low == high => high,
            (low, high) if low ^ 1 == high => ZERO,
            (low, high) => self.unique(Kind::And, [low, high, ZERO]),
        }
    }

    fn unique(&mut self, kind: Kind, operands: [Bit; 3]) -> Bit {
        let new = || self.graph.push(kind, operands);
        *self.known.entry(Node { kind, operands }).or_insert_with(new)
    }
}
