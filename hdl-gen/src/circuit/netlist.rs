//! A circuit flattened to single bits, and its evaluation.

use std::sync::Arc;

use super::ecp5::Primitive;
use super::memory::{Array, Content};
use super::signal::{Arithmetic, Op};
use super::{Circuit, Direction, Gate, Item, Signal};

/// The index of one bit in [`Netlist::values`].
pub(super) type Node = u32;

const ZERO: Node = 0;
const ONE: Node = 1;

// Truth tables over (a, b, c), with a as the lowest bit of the index.
const COPY: u8 = 0xaa;
const NOT: u8 = 0x55;
const AND: u8 = 0x80;
const OR: u8 = 0xfe;
const XOR: u8 = 0x96;
const MAJORITY: u8 = 0xe8;
/// `c ? b : a`
const SELECT: u8 = 0xca;

#[derive(Clone, Copy)]
struct Cell {
    output: Node,
    inputs: [Node; 3],
    table: u8,
}

/// A RAM, or with `write` tied to zero one port of a ROM.
struct Memory {
    words: Vec<u8>,
    write: Node,
    write_address: Vec<Node>,
    write_data: Vec<Node>,
    read: Node,
    read_address: Vec<Node>,
    clear: Node,
    /// Holds the word read until all registers change together.
    fetched: Vec<Node>,
}

/// The named nets of one instance, for waveforms.
pub(super) struct Scope {
    pub name: String,
    pub circuit: Circuit,
    pub nets: Vec<Vec<Node>>,
    pub children: Vec<Scope>,
}

pub(super) struct Netlist {
    pub values: Vec<u8>,
    pub top: Arc<Scope>,
    /// In an order in which every cell comes after those it reads.
    cells: Vec<Cell>,
    /// Those of `cells` that depend on an input port.
    input_cells: Vec<Cell>,
    /// A register bit and its next value.
    registers: Vec<(Node, Node)>,
    memories: Vec<Memory>,
    next: Vec<u8>,
}

struct Flattener<'a> {
    nodes: Node,
    cells: Vec<Cell>,
    registers: Vec<(Node, Node)>,
    memories: Vec<Memory>,
    random_bit: &'a mut dyn FnMut() -> bool,
}

impl Flattener<'_> {
    fn allocate(&mut self, width: usize) -> Vec<Node> {
        let first = self.nodes;
        self.nodes += width as Node;
        (first..self.nodes).collect()
    }

    fn cell(&mut self, table: u8, inputs: [Node; 3]) -> Node {
        let output = self.nodes;
        self.nodes += 1;
        self.cells.push(Cell { output, inputs, table });
        output
    }

    fn connect(&mut self, targets: &[Node], sources: &[Node]) {
        let copy = |(&output, &source)| Cell { output, inputs: [source; 3], table: COPY };
        self.cells.extend(targets.iter().zip(sources).map(copy));
    }

    fn reduce(&mut self, gate: Gate, bits: &[Node]) -> Node {
        let (table, identity) = match gate {
            Gate::And => (AND, ONE),
            Gate::Or => (OR, ZERO),
            Gate::Xor => (XOR, ZERO),
        };
        bits[1..].chunks(2).fold(bits[0], |sum, pair| {
            self.cell(table, [sum, pair[0], pair.get(1).copied().unwrap_or(identity)])
        })
    }

    fn invert(&mut self, bits: &[Node]) -> Vec<Node> {
        bits.iter().map(|&bit| self.cell(NOT, [bit; 3])).collect()
    }

    fn select(&mut self, condition: Node, set: &[Node], clear: &[Node]) -> Vec<Node> {
        set.iter()
            .zip(clear)
            .map(|(&set, &clear)| self.cell(SELECT, [clear, set, condition]))
            .collect()
    }

    /// The sum and the carry out.
    fn add(&mut self, a: &[Node], b: &[Node], mut carry: Node) -> (Vec<Node>, Node) {
        let mut sum = Vec::new();
        for (&a, &b) in a.iter().zip(b) {
            sum.push(self.cell(XOR, [a, b, carry]));
            carry = self.cell(MAJORITY, [a, b, carry]);
        }
        (sum, carry)
    }

    fn signal(&mut self, nets: &[Vec<Node>], signal: &Signal) -> Vec<Node> {
        let args: Vec<_> = signal.operands().iter().map(|arg| self.signal(nets, arg)).collect();
        match signal.op() {
            Op::Constant(bits) => bits.iter().map(|&bit| Node::from(bit)).collect(),
            &Op::Net { id, low } => nets[id][low..low + signal.width()].to_vec(),
            Op::Concat(_) => args.concat(),
            Op::Repeat(_) => args[0].repeat(signal.width()),
            Op::Not(_) => self.invert(&args[0]),
            Op::Bitwise(gate, _) => (0..signal.width())
                .map(|i| self.reduce(*gate, &args.iter().map(|arg| arg[i]).collect::<Vec<_>>()))
                .collect(),
            Op::Reduce(gate, _) => vec![self.reduce(*gate, &args[0])],
            Op::Select(_) => self.select(args[0][0], &args[1], &args[2]),
            Op::Arithmetic(Arithmetic::Add, _) => self.add(&args[0], &args[1], ZERO).0,
            Op::Arithmetic(operator, _) => {
                let complement = self.invert(&args[1]);
                let (difference, no_borrow) = self.add(&args[0], &complement, ONE);
                match operator {
                    Arithmetic::Less => self.invert(&[no_borrow]),
                    Arithmetic::Equal => {
                        let differs = self.reduce(Gate::Or, &difference);
                        self.invert(&[differs])
                    }
                    _ => difference,
                }
            }
        }
    }

    fn register(&mut self, bits: &[Node], next: &[Node]) {
        self.registers.extend(bits.iter().copied().zip(next.iter().copied()));
    }

    /// Each lane is a memory, and then an output register.
    fn primitive(&mut self, nets: &[Vec<Node>], Primitive { shape, lanes, .. }: &Primitive) {
        let width = shape.width / lanes.len();
        for (i, lane) in lanes.iter().enumerate() {
            let words: Vec<_> = lane.reads.iter().map(|_| self.allocate(width)).collect();
            self.memory(nets, lane, &words);
            for (port, word) in lane.reads.iter().zip(&words) {
                let output = &nets[port.output][i * width..][..width];
                let enable = self.signal(nets, &port.enable)[0];
                let next = self.select(enable, word, output);
                self.register(output, &next);
            }
        }
    }

    /// `outputs` has the register of each read port.
    fn memory(&mut self, nets: &[Vec<Node>], array: &Array, outputs: &[Vec<Node>]) {
        for (port, output) in array.reads.iter().zip(outputs) {
            let mut memory = Memory {
                words: Vec::new(),
                write: ZERO,
                write_address: Vec::new(),
                write_data: Vec::new(),
                read: self.signal(nets, &port.enable)[0],
                read_address: self.signal(nets, &port.address),
                clear: port.clear.as_ref().map_or(ZERO, |clear| self.signal(nets, clear)[0]),
                fetched: self.allocate(output.len()),
            };
            match &array.content {
                Content::Fixed { words, .. } => {
                    let bits = words.iter().flat_map(|word| self.signal(nets, word));
                    memory.words = bits.map(|bit| u8::from(bit == ONE)).collect();
                }
                Content::Written { enable, address, data } => {
                    let bits = 0..array.depth * output.len();
                    memory.words = bits.map(|_| u8::from((self.random_bit)())).collect();
                    memory.write = self.signal(nets, enable)[0];
                    memory.write_address = self.signal(nets, address);
                    memory.write_data = self.signal(nets, data);
                }
            }
            self.register(output, &memory.fetched);
            self.memories.push(memory);
        }
    }

    fn scope(&mut self, name: &str, circuit: &Circuit) -> Scope {
        let nets: Vec<_> = circuit.0.nets.iter().map(|net| self.allocate(net.width)).collect();
        let mut children = Vec::new();
        for item in &circuit.0.items {
            match item {
                Item::Section(_) | Item::DeclareWire(_) | Item::DeclareRegister(_) => {}
                Item::Parameter(id, value) | Item::Wire(id, value) | Item::Assign(id, value) => {
                    let value = self.signal(&nets, value);
                    self.connect(&nets[*id], &value);
                }
                Item::Update(id, cases) => {
                    let mut next = nets[*id].clone();
                    for (condition, value) in cases.iter().rev() {
                        let value = self.signal(&nets, value);
                        next = match self.signal(&nets, condition)[0] {
                            ONE => value,
                            condition => self.select(condition, &value, &next),
                        };
                    }
                    let mut stored = nets[*id].clone();
                    if circuit.0.is_asynchronous(cases) {
                        let [reset, value] =
                            [&cases[0].0, &cases[0].1].map(|own| self.signal(&nets, own));
                        stored = self.allocate(next.len());
                        let shown = self.select(reset[0], &value, &stored);
                        self.connect(&nets[*id], &shown);
                    }
                    self.register(&stored, &next);
                }
                Item::Matrix(_) => unreachable!("a sketch is not simulated"),
                Item::Memory(array) => {
                    let outputs = array.reads.iter().map(|port| nets[port.output].clone());
                    self.memory(&nets, array, &outputs.collect::<Vec<_>>());
                }
                Item::Primitive(primitive) => self.primitive(&nets, primitive),
                Item::Instance { name, circuit, connections } => {
                    let child = self.scope(name, circuit);
                    for (index, connection) in connections.iter().enumerate() {
                        let outside = self.signal(&nets, connection);
                        match circuit.ports()[index].direction {
                            Direction::Input => self.connect(child.port(index), &outside),
                            Direction::Output => self.connect(&outside, child.port(index)),
                        }
                    }
                    children.push(child);
                }
            }
        }
        Scope { name: name.into(), circuit: circuit.clone(), nets, children }
    }
}

impl Scope {
    pub fn port(&self, index: usize) -> &[Node] {
        &self.nets[self.circuit.0.port_nets[index]]
    }

    fn rename(&mut self, source: &[Node]) {
        self.nets.iter_mut().for_each(|net| rename(net, source));
        self.children.iter_mut().for_each(|child| child.rename(source));
    }
}

fn rename(nodes: &mut [Node], source: &[Node]) {
    nodes.iter_mut().for_each(|node| *node = source[*node as usize]);
}

/// Sorts `cells` by dependence and drops the copies. Also returns the node that stands for each.
fn schedule(cells: &[Cell], nodes: usize) -> (Vec<Cell>, Vec<Node>) {
    let mut driver = vec![None; nodes];
    for cell in cells {
        driver[cell.output as usize] = Some(*cell);
    }
    let mut source: Vec<Node> = (0..nodes as Node).collect();
    let mut sorted = Vec::new();
    for root in cells {
        let mut path = vec![root.output];
        while let Some(&node) = path.last() {
            assert!(path.len() <= nodes, "a combinational loop");
            let Some(mut cell) = driver[node as usize] else { break };
            if let Some(&input) = cell.inputs.iter().find(|&&i| driver[i as usize].is_some()) {
                path.push(input);
                continue;
            }
            rename(&mut cell.inputs, &source);
            match cell.table {
                COPY => source[node as usize] = cell.inputs[0],
                _ => sorted.push(cell),
            }
            driver[node as usize] = None;
            path.pop();
        }
    }
    (sorted, source)
}

fn evaluate(cells: &[Cell], values: &mut [u8]) {
    for cell in cells {
        let [a, b, c] = cell.inputs;
        let index = values[a as usize] | values[b as usize] << 1 | values[c as usize] << 2;
        values[cell.output as usize] = cell.table >> (index & 7) & 1;
    }
}

impl Netlist {
    /// Registers and RAMs start with bits from `random_bit`, inputs at zero.
    pub fn new(circuit: &Circuit, random_bit: &mut dyn FnMut() -> bool) -> Self {
        let (cells, registers, memories) = Default::default();
        let mut flat = Flattener { nodes: 2, cells, registers, memories, random_bit };
        let mut top = flat.scope(circuit.name(), circuit);
        let Flattener { nodes, cells, mut registers, mut memories, random_bit } = flat;

        let (cells, source) = schedule(&cells, nodes as usize);
        top.rename(&source);
        let mut values = vec![0; nodes as usize];
        values[ONE as usize] = 1;
        for (bit, next) in &mut registers {
            *next = source[*next as usize];
            values[*bit as usize] = u8::from(random_bit());
        }
        for memory in &mut memories {
            for bus in [&mut memory.write_address, &mut memory.write_data, &mut memory.read_address]
            {
                rename(bus, &source);
            }
            memory.write = source[memory.write as usize];
            memory.clear = source[memory.clear as usize];
            memory.read = source[memory.read as usize];
        }

        let mut follows_input = vec![false; values.len()];
        for (index, port) in circuit.ports().iter().enumerate() {
            if port.direction == Direction::Input {
                top.port(index).iter().for_each(|&node| follows_input[node as usize] = true);
            }
        }
        let mut input_cells = cells.clone();
        input_cells.retain(|cell| {
            let follows = cell.inputs.iter().any(|&node| follows_input[node as usize]);
            follows_input[cell.output as usize] = follows;
            follows
        });
        evaluate(&cells, &mut values);
        let next = vec![0; registers.len()];
        Self { values, top: Arc::new(top), cells, input_cells, registers, memories, next }
    }

    /// Follows a change of the inputs.
    pub fn settle(&mut self) {
        evaluate(&self.input_cells, &mut self.values);
    }

    /// One rising edge of the clock.
    pub fn tick(&mut self) {
        let values = &mut self.values;
        for memory in &mut self.memories {
            let width = memory.fetched.len();
            let offset = |address: &[Node], values: &[u8]| {
                let bits = address.iter().rev().map(|&node| usize::from(values[node as usize]));
                width * bits.fold(0, |address, bit| address << 1 | bit)
            };
            let read = offset(&memory.read_address, values);
            let write = offset(&memory.write_address, values);
            let writing = values[memory.write as usize] == 1 && write < memory.words.len();
            if values[memory.clear as usize] == 1 {
                memory.fetched.iter().for_each(|&node| values[node as usize] = 0);
            } else if values[memory.read as usize] == 1 {
                // A read that meets a write is undefined; the complement exposes any use of it.
                let spoiled = u8::from(writing && read == write);
                for (i, &node) in memory.fetched.iter().enumerate() {
                    values[node as usize] = memory.words.get(read + i).unwrap_or(&0) ^ spoiled;
                }
            }
            if writing {
                for (i, &node) in memory.write_data.iter().enumerate() {
                    memory.words[write + i] = values[node as usize];
                }
            }
        }
        for (next, &(_, node)) in self.next.iter_mut().zip(&self.registers) {
            *next = values[node as usize];
        }
        for (&next, &(node, _)) in self.next.iter().zip(&self.registers) {
            values[node as usize] = next;
        }
        evaluate(&self.cells, values);
    }
}
