//! The builder that describes one module.
//!
//! It panics on a description that is malformed, such as unequal widths: that is a mistake in
//! this crate, never in what a user asked for.

use std::collections::HashSet;
use std::sync::Arc;

use super::signal::Op;
use super::{Circuit, Description, Direction, Item, Net, Port, RESET, Signal, bits_for, liveness};

/// The condition of a case that always applies.
pub(crate) fn always() -> Signal {
    Signal::flag(true)
}

/// The two ports of a memory. Reading the address that is being written gives an undefined value.
#[derive(Debug)]
pub(crate) struct RamPorts {
    pub write: Signal,
    pub write_address: Signal,
    pub write_data: Signal,
    pub read: Signal,
    pub read_address: Signal,
}

/// The outputs of an instance.
pub(crate) struct Outputs(Vec<(String, Signal)>);

impl Outputs {
    pub fn get(&self, port: &str) -> Signal {
        let found = self.0.iter().find(|(name, _)| name == port);
        found.unwrap_or_else(|| panic!("no output {port}")).1.clone()
    }
}

/// A module under construction. What no output depends on is left out of the finished circuit.
pub(crate) struct Module {
    description: Description,
    names: HashSet<String>,
    aresetn: Signal,
    /// Registers that wait for their `update`, and their reset values.
    open: Vec<(usize, Option<Signal>)>,
}

impl Module {
    /// `purpose` becomes the comment on top of the module. Its line breaks are kept.
    pub fn new(name: impl Into<String>, purpose: impl Into<String>) -> Self {
        let description =
            Description { name: name.into(), purpose: purpose.into(), ..Default::default() };
        let mut module =
            Self { description, names: HashSet::new(), aresetn: Signal::empty(), open: Vec::new() };
        module.aresetn = module.input(RESET, 1, "synchronous reset, active low");
        module
    }

    fn unique(&mut self, stem: &str, suffix: &str) -> String {
        let numbered = (2..).map(|i| format!("{stem}_v{i}{suffix}"));
        let mut candidates = std::iter::once(format!("{stem}{suffix}")).chain(numbered);
        candidates.find(|name| self.names.insert(name.clone())).expect("endless candidates")
    }

    fn net(&mut self, stem: &str, suffix: &str, width: usize) -> (usize, Signal) {
        let name = self.unique(stem, suffix);
        let id = self.description.nets.len();
        self.description.nets.push(Net { name, width, remark: String::new() });
        (id, Signal::net(id, width))
    }

    fn whole_net(&self, signal: &Signal) -> Option<usize> {
        match *signal.op() {
            Op::Net { id, .. } if self.description.nets[id].width == signal.width() => Some(id),
            _ => None,
        }
    }

    fn push(&mut self, item: Item) {
        self.description.items.push(item);
    }

    fn port(&mut self, name: &str, width: usize, direction: Direction, meaning: &str) -> Signal {
        if width == 0 {
            self.description.absent_ports.push(name.into());
            return Signal::empty();
        }
        // A port keeps its name; an inner net that had taken it gives way.
        if self.names.contains(name) {
            let renamed = self.unique(name, "_d");
            let holder = self.description.nets.iter().position(|net| net.name == name);
            let holder = holder.filter(|id| !self.description.port_nets.contains(id));
            self.description.nets[holder.expect("a port is declared once")].name = renamed;
            self.names.remove(name);
        }
        let (id, signal) = self.net(name, "", width);
        let port = Port { name: name.into(), width, direction, meaning: meaning.into() };
        self.description.ports.push(port);
        self.description.port_nets.push(id);
        signal
    }

    pub fn input(&mut self, name: &str, width: usize, meaning: &str) -> Signal {
        self.port(name, width, Direction::Input, meaning)
    }

    pub fn output(&mut self, name: &str, value: &Signal, meaning: &str) {
        let port = self.port(name, value.width(), Direction::Output, meaning);
        self.drive(&port, value);
    }

    /// Starts a paragraph of the Verilog with a comment.
    pub fn section(&mut self, comment: impl Into<String>) {
        self.push(Item::Section(comment.into()));
    }

    /// Puts a comment beside the declaration of a net.
    pub fn remark(&mut self, net: &Signal, remark: impl Into<String>) {
        if let Some(id) = self.whole_net(net) {
            self.description.nets[id].remark = remark.into();
        }
    }

    /// Names a value. A constant, or what has a name already, stays as it is.
    pub fn wire(&mut self, name: &str, value: Signal) -> Signal {
        if value.is_constant() || self.whole_net(&value).is_some() {
            return value;
        }
        let (id, signal) = self.net(name, "", value.width());
        self.push(Item::Wire(id, value));
        signal
    }

    /// A wire that is read before `drive` gives it its value.
    pub fn forward(&mut self, name: &str, width: usize) -> Signal {
        let (id, signal) = self.net(name, "", width);
        self.push(Item::DeclareWire(id));
        signal
    }

    pub fn drive(&mut self, wire: &Signal, value: &Signal) {
        assert_eq!(wire.width(), value.width(), "widths differ");
        if let Some(id) = self.whole_net(wire) {
            self.push(Item::Assign(id, value.clone()));
        }
    }

    fn declare(&mut self, name: &str, width: usize, reset: Option<Signal>) -> Signal {
        if width == 0 {
            return Signal::empty();
        }
        let (id, signal) = self.net(name, "_q", width);
        self.push(Item::DeclareRegister(id));
        self.open.push((id, reset));
        signal
    }

    /// A register that reset does not touch. It needs one `update`.
    pub fn register(&mut self, name: &str, width: usize) -> Signal {
        self.declare(name, width, None)
    }

    /// A register that reset sets to `initial`. It needs one `update`.
    pub fn state(&mut self, name: &str, initial: Signal) -> Signal {
        self.declare(name, initial.width(), Some(initial))
    }

    /// At each clock `register` takes the value of the first case whose condition is set, and
    /// keeps its value if there is none.
    pub fn update(&mut self, register: &Signal, cases: impl IntoIterator<Item = (Signal, Signal)>) {
        let Some(id) = self.whole_net(register) else {
            return assert_eq!(register.width(), 0, "not a register");
        };
        let place = self.open.iter().rposition(|(open, _)| *open == id);
        let (_, initial) = self.open.remove(place.expect("a register is updated once"));
        let reset = initial.map(|value| (!&self.aresetn, value));
        let mut reachable = Vec::new();
        for (condition, value) in reset.into_iter().chain(cases) {
            assert_eq!((condition.width(), value.width()), (1, register.width()), "widths differ");
            let certain = condition.is_all(true);
            if !condition.is_all(false) {
                reachable.push((condition, value));
            }
            if certain {
                break;
            }
        }
        self.push(Item::Update(id, reachable));
    }

    /// A register that takes `value` whenever `enable` is set.
    pub fn hold(&mut self, name: &str, enable: &Signal, value: &Signal) -> Signal {
        if value.is_constant() {
            return value.clone();
        }
        let register = self.register(name, value.width());
        self.update(&register, [(enable.clone(), value.clone())]);
        register
    }

    /// `value` one clock later.
    pub fn stage(&mut self, name: &str, value: &Signal) -> Signal {
        self.hold(name, &always(), value)
    }

    /// `value` one clock later, and zero after reset: for valid bits and other control pulses.
    pub fn strobe(&mut self, name: &str, value: &Signal) -> Signal {
        let register = self.state(name, Signal::zeros(value.width()));
        self.update(&register, [(always(), value.clone())]);
        register
    }

    /// `value` some clocks later.
    pub fn delay(&mut self, name: &str, value: &Signal, clocks: usize) -> Signal {
        if clocks == 0 || value.is_constant() {
            return value.clone();
        }
        let line = self.register(name, clocks * value.width());
        self.shift(&line, value)
    }

    /// Like `delay`, but reset empties the line.
    pub fn delay_strobe(&mut self, name: &str, value: &Signal, clocks: usize) -> Signal {
        if clocks == 0 {
            return value.clone();
        }
        let line = self.state(name, Signal::zeros(clocks * value.width()));
        self.shift(&line, value)
    }

    fn shift(&mut self, line: &Signal, value: &Signal) -> Signal {
        self.update(line, [(always(), line.shifted_in(value))]);
        line.slice(line.width() - value.width(), value.width())
    }

    /// `words[address]`, one clock later. The words are constants of one width.
    pub fn rom(&mut self, name: &str, address: &Signal, words: Vec<Signal>) -> Signal {
        /// From this depth on a table is cheaper in a block RAM than in logic.
        const BLOCK_DEPTH: usize = 128;
        assert!(words.iter().all(Signal::is_constant));
        assert!(bits_for(words.len() - 1) <= address.width(), "the address is too narrow");
        if words.iter().all(|word| *word == words[0]) {
            return words[0].clone();
        }
        let (output, signal) = self.net(name, "_q", words[0].width());
        let block = words.len() >= BLOCK_DEPTH;
        self.push(Item::Rom { output, address: address.clone(), words, block });
        signal
    }

    /// A memory of `depth` words. Returns the word read, one clock after `read`.
    pub fn ram(&mut self, name: &str, depth: usize, ports: RamPorts) -> Signal {
        let widths = [&ports.write_address, &ports.read_address].map(Signal::width);
        assert_eq!(widths, [bits_for(depth - 1); 2], "the addresses do not fit the depth");
        let (output, signal) = self.net(name, "_q", ports.write_data.width());
        let name = self.unique(name, "_ram");
        self.push(Item::Ram { name, output, depth, ports });
        signal
    }

    /// Instantiates `circuit`. Clock and reset connect by themselves, and an input that the
    /// circuit declared but does not read is passed over.
    pub fn instance(
        &mut self,
        name: &str,
        circuit: &Circuit,
        inputs: &[(&str, &Signal)],
    ) -> Outputs {
        let absent = &circuit.0.absent_ports;
        for (port, _) in inputs {
            let exists = circuit.ports().iter().any(|known| known.name == *port);
            assert!(exists || absent.iter().any(|known| known == port), "no input {port}");
        }
        let mut outputs: Vec<_> =
            absent.iter().map(|port| (port.clone(), Signal::empty())).collect();
        let mut connections = Vec::new();
        for port in circuit.ports() {
            let signal = if port.direction == Direction::Output {
                let (_, wire) = self.net(&format!("{name}_{}", port.name), "", port.width);
                outputs.push((port.name.clone(), wire.clone()));
                wire
            } else if port.name == RESET {
                self.aresetn.clone()
            } else {
                let given = inputs.iter().find(|(given, _)| *given == port.name);
                given.unwrap_or_else(|| panic!("{name}.{} is open", port.name)).1.clone()
            };
            assert_eq!(signal.width(), port.width, "width of {name}.{}", port.name);
            connections.push(signal);
        }
        let name = self.unique(&format!("u_{name}"), "");
        self.push(Item::Instance { name, circuit: circuit.clone(), connections });
        Outputs(outputs)
    }

    /// Finishes an inner module: inputs that it does not read are dropped.
    pub fn finish(self) -> Circuit {
        self.close(false)
    }

    /// Finishes a module whose ports are a promise: all stay, and so do clock and reset.
    pub fn finish_top(self) -> Circuit {
        self.close(true)
    }

    fn close(mut self, keep_ports: bool) -> Circuit {
        assert!(self.open.is_empty(), "a register of {} has no update", self.description.name);
        liveness::prune(&mut self.description, keep_ports);
        Circuit(Arc::new(self.description))
    }
}
