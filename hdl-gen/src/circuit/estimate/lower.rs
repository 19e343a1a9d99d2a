//! Flattens a circuit into a graph of single bits.

use rustc_hash::FxHashMap;

use super::{Bit, Graph, Kind, LARGE_MODULE, Node, ONE, Storage, ZERO, index};
use crate::circuit::signal::{Arithmetic, Op};
use crate::circuit::{Circuit, Direction, Gate, Item, Matrix, Memory, MemoryKind, Signal};
use crate::target::Technology;

pub(super) struct Lowered {
    pub graph: Graph,
    pub memories: Vec<Storage>,
    /// The instances that are counted alone: the large ones, and those that synthesis maps alone.
    pub large: Vec<Circuit>,
}

struct Lowering<'a> {
    technology: &'a Technology,
    graph: Graph,
    memories: Vec<Storage>,
    large: Vec<Circuit>,
}

pub(super) fn lower(circuit: &Circuit, technology: &Technology) -> Lowered {
    let (graph, memories, large) = (Graph::new(), Vec::new(), Vec::new());
    let mut lowering = Lowering { technology, graph, memories, large };
    let inputs = lowering.sources(circuit, Direction::Input);
    let outputs = lowering.module(circuit, inputs);
    let Lowering { mut graph, memories, large, .. } = lowering;
    graph.outputs.extend(outputs.concat());
    Lowered { graph, memories, large }
}

impl Lowering<'_> {
    fn fresh(&mut self, kind: Kind, width: usize) -> Vec<Bit> {
        (0..width).map(|_| self.graph.push(kind, [ZERO; 3])).collect()
    }

    /// New bits for each port of one direction.
    fn sources(&mut self, circuit: &Circuit, direction: Direction) -> Vec<Vec<Bit>> {
        let ports = circuit.ports().iter().filter(|port| port.direction == direction);
        ports.map(|port| self.fresh(Kind::Source, port.width)).collect()
    }

    /// The bits of each output of an instance, given those of each input.
    fn instance(&mut self, circuit: &Circuit, inputs: Vec<Vec<Bit>>) -> Vec<Vec<Bit>> {
        if let Some(memory) = &circuit.0.memory {
            return vec![self.memory(circuit, memory, inputs)];
        }
        if !circuit.0.mapped_alone && circuit.digest().gates < LARGE_MODULE {
            return self.module(circuit, inputs);
        }
        // All of such a module is kept, whatever is connected to it.
        self.graph.outputs.extend(inputs.concat());
        self.large.push(circuit.clone());
        self.sources(circuit, Direction::Output)
    }

    fn module(&mut self, circuit: &Circuit, inputs: Vec<Vec<Bit>>) -> Vec<Vec<Bit>> {
        let module = &circuit.0;
        let ports = |direction| {
            let ports = module.ports.iter().zip(&module.port_nets);
            ports.filter(move |(port, _)| port.direction == direction).map(|(_, &id)| id)
        };
        let mut nets = vec![Vec::new(); module.nets.len()];
        ports(Direction::Input).zip(inputs).for_each(|(id, bits)| nets[id] = bits);
        for item in &module.items {
            match item {
                Item::Section(_) => {}
                &(Item::DeclareWire(id) | Item::DeclareRegister(id)) => {
                    nets[id] = self.fresh(Kind::Wire, module.nets[id].width);
                }
                Item::Parameter(id, value) | Item::Wire(id, value) | Item::Assign(id, value) => {
                    let bits = self.signal(&nets, value);
                    self.connect(&mut nets[*id], bits);
                }
                Item::Update(id, cases) => {
                    let bits = self.register(&nets, &nets[*id], cases);
                    self.connect(&mut nets[*id], bits);
                }
                Item::Matrix(matrix) => nets[matrix.output] = self.matrix(&nets, matrix),
                Item::Instance { circuit, connections, .. } => {
                    let pins = || circuit.ports().iter().zip(connections);
                    let inputs = pins().filter(|(port, _)| port.direction == Direction::Input);
                    let inputs = inputs.map(|(_, signal)| self.signal(&nets, signal)).collect();
                    let wires = pins().filter(|(port, _)| port.direction == Direction::Output);
                    for ((_, wire), bits) in wires.zip(self.instance(circuit, inputs)) {
                        if let Op::Net { id, .. } = *wire.op() {
                            nets[id] = bits;
                        }
                    }
                }
                Item::Memory(_) | Item::Primitive(_) => unreachable!("a memory is a module"),
            }
        }
        ports(Direction::Output).map(|id| std::mem::take(&mut nets[id])).collect()
    }

    /// Gives a net its value, also where it has been read before.
    fn connect(&mut self, net: &mut Vec<Bit>, value: Vec<Bit>) {
        for (&wire, &bit) in net.iter().zip(&value) {
            self.graph.nodes[index(wire)] = Node { kind: Kind::Wire, operands: [bit, ZERO, ZERO] };
        }
        *net = value;
    }

    fn gate(&mut self, gate: Gate, a: Bit, b: Bit) -> Bit {
        match gate {
            Gate::And => self.graph.push(Kind::And, [a, b, ZERO]),
            Gate::Or => self.graph.push(Kind::And, [a ^ 1, b ^ 1, ZERO]) ^ 1,
            Gate::Xor => self.graph.push(Kind::Xor, [a, b, ZERO]),
        }
    }

    fn reduce(&mut self, gate: Gate, bits: &[Bit]) -> Bit {
        let identity = if gate == Gate::And { ONE } else { ZERO };
        bits.iter().copied().reduce(|a, b| self.gate(gate, a, b)).unwrap_or(identity)
    }

    fn signal(&mut self, nets: &[Vec<Bit>], signal: &Signal) -> Vec<Bit> {
        let width = signal.width();
        let mut args: Vec<_> = signal.operands().iter().map(|arg| self.signal(nets, arg)).collect();
        match signal.op() {
            Op::Constant(bits) => bits.iter().map(|&bit| Bit::from(bit)).collect(),
            &Op::Net { id, low } => nets[id][low..low + width].to_vec(),
            Op::Concat(_) => args.concat(),
            Op::Repeat(_) => args[0].repeat(width),
            Op::Not(_) => args[0].iter().map(|bit| bit ^ 1).collect(),
            &Op::Bitwise(gate, _) => {
                let mut sum = args.remove(0);
                for term in args {
                    sum.iter_mut().zip(term).for_each(|(a, b)| *a = self.gate(gate, *a, b));
                }
                sum
            }
            &Op::Reduce(gate, _) => vec![self.reduce(gate, &args[0])],
            Op::Select(_) => (0..width)
                .map(|i| self.graph.push(Kind::Select, [args[0][0], args[1][i], args[2][i]]))
                .collect(),
            &Op::Arithmetic(operator, _) => self.arithmetic(operator, &args[0], &args[1]),
        }
    }

    fn arithmetic(&mut self, operator: Arithmetic, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let pairs = a.iter().copied().zip(b.iter().copied());
        if operator == Arithmetic::Equal {
            let differences: Vec<_> = pairs.map(|(a, b)| self.gate(Gate::Xor, a, b)).collect();
            return vec![self.reduce(Gate::Or, &differences) ^ 1];
        }
        let chained = self.technology.shortest_carry_chain.is_some_and(|bits| a.len() >= bits);
        let subtracts = Bit::from(operator != Arithmetic::Add);
        let (mut carry, mut sum) = (subtracts, Vec::new());
        for (a, b) in pairs.map(|(a, b)| (a, b ^ subtracts)) {
            if chained {
                carry = self.graph.push(Kind::Carry, [a, b, carry]);
                sum.push(carry);
            } else {
                let differs = self.gate(Gate::Xor, a, b);
                sum.push(self.gate(Gate::Xor, differs, carry));
                carry = self.graph.push(Kind::Select, [differs, carry, a]);
            }
        }
        if operator == Arithmetic::Less { vec![carry ^ 1] } else { sum }
    }

    /// A flip-flop has an enable and a synchronous clear or set for nothing. The leading cases that
    /// give a bit one constant take that pin, and the others take a multiplexer.
    fn register(&mut self, nets: &[Vec<Bit>], own: &[Bit], cases: &[(Signal, Signal)]) -> Vec<Bit> {
        let lowered = |(when, value): &(Signal, Signal)| {
            (self.signal(nets, when)[0], self.signal(nets, value))
        };
        let (conditions, values): (Vec<_>, Vec<_>) = cases.iter().map(lowered).unzip();
        let mut pins = vec![None; cases.len() + 1];
        let bit = |(i, &own): (usize, &Bit)| {
            let constant = values.first().map(|value| value[i]).filter(|&value| value <= ONE);
            let clears = values.iter().take_while(|value| Some(value[i]) == constant).count();
            let [clear, enable] = *pins[clears].get_or_insert_with(|| {
                let (clearing, loading) = conditions.split_at(clears);
                [clearing, loading].map(|conditions| self.reduce(Gate::Or, conditions))
            });
            let mut loads = conditions.iter().zip(&values).skip(clears).rev();
            let last = loads.next().map_or(own, |(_, value)| value[i]);
            let data = loads.fold(last, |otherwise, (&when, value)| {
                self.graph.push(Kind::Select, [when, value[i], otherwise])
            });
            let set = constant.unwrap_or(ZERO);
            self.graph.push(Kind::Register, [data ^ set, enable, clear]) ^ set
        };
        own.iter().enumerate().map(bit).collect()
    }

    fn matrix(&mut self, nets: &[Vec<Bit>], matrix: &Matrix) -> Vec<Bit> {
        let inputs = self.signal(nets, &matrix.inputs);
        let kind = Kind::MatrixXor { percent: (100.0 * matrix.gate_share) as u8 };
        let (mut known, mut sums) = (FxHashMap::default(), Vec::new());
        for row in &matrix.rows {
            let terms = row.iter().map(|&input| inputs[input]);
            let sum = || terms.reduce(|a, b| self.graph.push(kind, [a, b, ZERO])).unwrap_or(ZERO);
            sums.push(*known.entry(row).or_insert_with(sum));
        }
        sums
    }

    /// The bits that a memory gives: those of its first port, and then those of the second.
    fn memory(&mut self, circuit: &Circuit, memory: &Memory, inputs: Vec<Vec<Bit>>) -> Vec<Bit> {
        let names = circuit.ports().iter().filter(|port| port.direction == Direction::Input);
        let (mut written, mut pins, mut addresses) = (vec![ZERO; memory.width], ZERO, memory.depth);
        for (port, bits) in names.zip(inputs) {
            if port.name == "write_data" {
                written = bits;
                continue;
            }
            if memory.kind == MemoryKind::Rom {
                addresses = 1 << (bits.len() / memory.read_ports);
            }
            pins =
                bits.iter().fold(pins, |pins, &bit| self.graph.push(Kind::Pin, [bit, pins, ZERO]));
        }
        let number = self.memories.len() as u32;
        self.memories.push(Storage { memory: memory.clone(), addresses });
        let column = |column: usize| match written[column % memory.width] {
            constant @ (ZERO | ONE) if memory.kind != MemoryKind::Rom => constant,
            data => {
                let kind = Kind::Column { memory: number, column: column as u32 };
                self.graph.push(kind, [data, pins, ZERO])
            }
        };
        (0..memory.width * memory.read_ports).map(column).collect()
    }
}
