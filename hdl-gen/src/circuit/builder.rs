//! The builder that describes one module.
//!
//! It panics on a description that is malformed, such as unequal widths: that is a mistake in
//! this crate, never in what a user asked for.

use std::rc::Rc;
use std::sync::Arc;

use super::extract::Piece;
use super::hierarchy::Design;
use super::lockstep::Lift;
use super::names::{Names, module_name};
use super::signal::Op;
use super::{
    Circuit, Description, Direction, Item, Label, Matrix, Memory, Net, Port, Ports, Signal,
    diagram, liveness,
};
use crate::ResetStyle;
use crate::target::Technology;

/// The condition of a case that always applies.
pub(crate) fn always() -> Signal {
    Signal::flag(true)
}

/// A module under construction. What no output depends on is left out of the finished circuit.
#[doc(hidden)]
pub struct Module {
    pub(super) design: Rc<Design>,
    pub(super) description: Description,
    names: Names,
    /// The port.
    pub(super) reset: Signal,
    /// The registers change only while this is set.
    pub(super) enable: Signal,
    /// Registers that wait for their `update`, and their reset values.
    open: Vec<(usize, Option<Signal>)>,
    /// The common logic of this module and those in it.
    pub(super) lifts: Vec<Lift>,
    /// While instances are made in lockstep, how many of those the current one has had.
    pub(super) lifts_met: Option<usize>,
    /// What becomes a module of its own if it is large.
    pub(super) pieces: Vec<Piece>,
}

impl Module {
    /// The top module `prefix_kind` of a design.
    pub fn top(prefix: &str, kind: &str, technology: &'static Technology) -> Self {
        Self::with_reset(prefix, kind, technology, ResetStyle::default())
    }

    /// The same with any kind of reset.
    pub fn with_reset(
        prefix: &str,
        kind: &str,
        technology: &'static Technology,
        reset: ResetStyle,
    ) -> Self {
        Self::within(Design::new(prefix, false, technology, reset), kind, Names::of_top())
    }

    /// A top module that is built only to count its clocks and its area. It and those below it leave
    /// out what takes long to work out: the gates of their matrices and the contents of their tables.
    pub fn sketch(technology: &'static Technology) -> Self {
        let design = Design::new("", true, technology, ResetStyle::default());
        Self::within(design, "sketch", Names::default())
    }

    pub fn is_sketch(&self) -> bool {
        self.design.sketch
    }

    /// What the design is built for.
    pub fn technology(&self) -> &'static Technology {
        self.design.technology
    }

    /// The inputs of one of its LUTs.
    pub fn lut_inputs(&self) -> usize {
        self.technology().lut_inputs
    }

    pub(super) fn within(design: Rc<Design>, kind: &str, names: Names) -> Self {
        let (name, reset) = (module_name(&design.prefix, kind), design.reset);
        let mut module = Self {
            design,
            description: Description { name, reset, ..Default::default() },
            names,
            reset: Signal::empty(),
            enable: always(),
            open: Vec::new(),
            lifts: Vec::new(),
            lifts_met: None,
            pieces: Vec::new(),
        };
        let meaning = match reset {
            ResetStyle::SyncLow => "synchronous reset, active low",
            ResetStyle::SyncHigh => "synchronous reset, active high",
            ResetStyle::AsyncLow => "asynchronous reset, active low; release it with the clock",
        };
        module.reset = module.input(reset.port(), 1, meaning);
        module
    }

    /// Sets the comment on top of the module. Its line breaks are kept.
    pub fn describe(&mut self, purpose: impl Into<String>) {
        self.description.purpose = purpose.into();
    }

    /// Asks synthesis not to merge this module with the logic around it. Its paths are then as short
    /// as they can be, and not only as short as the longest in the design.
    pub fn map_alone(&mut self) {
        self.description.mapped_alone = self.technology().keeps_hierarchy;
    }

    /// Says that this module is a RAM or a ROM.
    pub(super) fn mark_as(&mut self, memory: Memory) {
        self.description.memory = Some(memory);
    }

    pub(super) fn unique(&mut self, stem: &str, suffix: &str) -> String {
        self.names.fresh(stem, suffix)
    }

    pub(super) fn net(&mut self, stem: &str, suffix: &str, width: usize) -> (usize, Signal) {
        let name = self.unique(stem, suffix);
        let id = self.description.nets.len();
        let stage = self.description.stages.len();
        self.description.nets.push(Net { name, width, remark: String::new(), stage });
        (id, Signal::net(id, width))
    }

    pub(super) fn whole_net(&self, signal: &Signal) -> Option<usize> {
        match *signal.op() {
            Op::Net { id, .. } if self.description.nets[id].width == signal.width() => Some(id),
            _ => None,
        }
    }

    pub(super) fn push(&mut self, item: Item) {
        self.description.items.push(item);
    }

    fn port(&mut self, name: &str, width: usize, direction: Direction, meaning: &str) -> Signal {
        assert!(width > 0, "the port {name} has no bits; an absent port is an `Option`");
        if self.names.contains(name) {
            self.release(name);
        }
        let (id, signal) = self.net(name, "", width);
        let name = self.description.nets[id].name.clone();
        let port = Port { name, width, direction, meaning: meaning.into() };
        self.description.ports.push(port);
        self.description.port_nets.push(id);
        signal
    }

    /// Frees `name` for a new port. An input that had it becomes `in_name`, an inner net `name_d`.
    fn release(&mut self, name: &str) {
        let Description { nets, port_nets, .. } = &self.description;
        let holder = nets.iter().position(|net| net.name == name).expect("a net has the name");
        let renamed = match port_nets.iter().position(|&id| id == holder) {
            Some(port) => {
                let renamed = self.unique(&format!("in_{name}"), "");
                let port = &mut self.description.ports[port];
                assert_eq!(port.direction, Direction::Input, "two outputs are named {name}");
                port.name.clone_from(&renamed);
                renamed
            }
            None => self.unique(name, "_d"),
        };
        self.description.nets[holder].name = renamed;
        self.names.remove(name);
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

    /// The fields of a `bus` that has the `shape` of a struct. Each gets a name that starts with `name`.
    pub fn unpack<T: Ports>(&mut self, name: &str, shape: &T, bus: &Signal) -> T {
        let mut field = |label: &Label, field: &Signal| self.wire(&label.name, field.clone());
        shape.unpack(bus).replace(&Label::named(name), &mut field)
    }

    /// In a sketch: for each of `rows`, the XOR of the bits of `inputs` that it lists. Sharing terms
    /// among the rows is expected to leave `gate_share` of the gates.
    pub fn sketch_matrix(
        &mut self,
        inputs: Signal,
        rows: Vec<Vec<usize>>,
        gate_share: f64,
    ) -> Signal {
        assert!(self.is_sketch());
        let (output, signal) =
            self.net(&format!("matrix_{}", self.description.nets.len()), "", rows.len());
        self.push(Item::Matrix(Matrix { inputs, rows, output, gate_share }));
        signal
    }

    /// Names a constant, as a `localparam`. Asking for it again gives the same one.
    pub fn parameter(&mut self, name: &str, value: Signal, remark: impl Into<String>) -> Signal {
        assert!(value.is_constant());
        let name = name.to_ascii_uppercase();
        let known = self.description.items.iter().find_map(|item| match item {
            Item::Parameter(id, known) if *known == value => {
                (self.description.nets[*id].name == name).then_some(*id)
            }
            _ => None,
        });
        if let Some(id) = known {
            return Signal::net(id, value.width());
        }
        let (id, signal) = self.net(&name, "", value.width());
        self.push(Item::Parameter(id, value));
        self.remark(&signal, remark);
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
        let reset = initial.map(|value| (self.description.resetting(), value));
        let mut reachable = Vec::from_iter(reset);
        for (condition, value) in cases {
            assert_eq!((condition.width(), value.width()), (1, register.width()), "widths differ");
            let certain = condition.is_all(true);
            if !condition.is_all(false) {
                reachable.push((&self.enable & condition, value));
            }
            if certain {
                break;
            }
        }
        self.push(Item::Update(id, reachable));
    }

    /// Registers that take `value` whenever `enable` is set. They are state: for a step of a
    /// pipeline see [`pipe`](Self::pipe).
    pub fn hold<T: Ports>(&mut self, name: &str, enable: &Signal, value: &T) -> T {
        value.replace(&Label::named(name), &mut |label, signal| {
            if signal.is_constant() {
                return signal.clone();
            }
            let register = self.register(&label.name, signal.width());
            self.update(&register, [(enable.clone(), signal.clone())]);
            register
        })
    }

    /// A flag of a state machine: `initial` after reset, and set while `meaning` is true.
    pub fn flag(&mut self, name: &str, initial: bool, meaning: &str) -> Signal {
        let flag = self.state(name, Signal::flag(initial));
        self.remark(&flag, meaning);
        flag
    }

    /// A flag that is clear after reset, and else `value` of the clock before.
    pub fn follow(&mut self, name: &str, value: &Signal, meaning: &str) -> Signal {
        let flag = self.flag(name, false, meaning);
        self.update(&flag, [(always(), value.clone())]);
        flag
    }

    /// Finishes a module whose ports are a promise: all stay, and so do clock and reset.
    pub fn finish_top(mut self, purpose: impl Into<String>) -> Circuit {
        self.describe(purpose);
        self.close(true)
    }

    /// Finishes a top module that has no reset, and a clock only if it has a register.
    pub fn finish_plain(mut self, purpose: impl Into<String>) -> Circuit {
        self.describe(purpose);
        self.close(false)
    }

    pub(super) fn close(mut self, keep_ports: bool) -> Circuit {
        assert!(self.open.is_empty(), "a register of {} has no update", self.description.name);
        let kept = liveness::prune(&mut self.description, keep_ports);
        self.description.prose_bytes = self.description.purpose.len();
        if let Some(diagram) =
            (!self.is_sketch()).then(|| diagram::as_text(&self.description)).flatten()
        {
            self.description.purpose += &format!("\n\n{diagram}");
        }
        self.extract_pieces(&kept);
        Circuit(Arc::new(self.description))
    }
}
