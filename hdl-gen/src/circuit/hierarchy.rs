//! Modules inside modules. A module is a function from a struct of inputs to a struct of outputs,
//! and takes the widths of its ports from the signals that it is given.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::lockstep::Lift;
use super::names::Names;
use super::pause;
use super::{Circuit, Direction, Item, Label, Module, Port, Ports, Signal, Timed};
use crate::ResetStyle;
use crate::target::Technology;

/// What the modules of one design have in common.
pub(super) struct Design {
    /// What the name of every module starts with.
    pub prefix: String,
    /// See [`Module::sketch`].
    pub sketch: bool,
    pub technology: &'static Technology,
    pub reset: ResetStyle,
    /// Instances are being made in [`lockstep`](Module::lockstep).
    pub lockstep: Cell<bool>,
    /// The `Part` of each shared module, by its name.
    parts: RefCell<HashMap<String, Rc<dyn Any>>>,
}

impl Design {
    pub fn new(
        prefix: &str,
        sketch: bool,
        technology: &'static Technology,
        reset: ResetStyle,
    ) -> Rc<Self> {
        let (prefix, lockstep, parts) = (prefix.into(), Cell::default(), RefCell::default());
        Rc::new(Self { prefix, sketch, technology, reset, lockstep, parts })
    }
}

/// A finished module, and the shape of its outputs.
pub(super) struct Part<O> {
    circuit: Circuit,
    /// The net inside it of each input, and the name of each output, in the order of their fields.
    inputs: Vec<usize>,
    output_names: Vec<String>,
    pub outputs: O,
    /// Its common logic, whose ports follow those.
    lifts: Vec<Lift>,
}

impl Module {
    /// Describes the module `name` by `body`, and makes its one instance. `purpose` becomes the
    /// comment on top of it. Clock and reset connect by themselves, and an input that is not read is
    /// no port.
    pub fn child<I: Ports, O: Ports>(
        &mut self,
        name: &str,
        purpose: impl Into<String>,
        inputs: &I,
        body: impl FnOnce(&mut Module, I) -> O,
    ) -> O {
        let part = self.define(name, purpose.into(), inputs, body);
        self.place(name, &part, inputs)
    }

    /// The same for a module that has all modules in it to itself: their names start with its own. So
    /// two of these may compute in different fields.
    pub fn apart<I: Ports, O: Ports>(
        &mut self,
        name: &str,
        purpose: impl Into<String>,
        inputs: &I,
        body: impl FnOnce(&mut Module, I) -> O,
    ) -> O {
        self.child(name, purpose, inputs, |m, inputs| {
            let prefix = format!("{}_{name}", m.design.prefix);
            m.design = Design::new(&prefix, m.is_sketch(), m.technology(), m.design.reset);
            body(m, inputs)
        })
    }

    /// An instance `name` of the module `kind`, which is described when it is first asked for.
    pub fn shared<I: Ports, O: Ports>(
        &mut self,
        [name, kind]: [&str; 2],
        purpose: impl FnOnce() -> String,
        inputs: &Timed<I>,
        body: impl FnOnce(&mut Module, Timed<I>) -> Timed<O>,
    ) -> Timed<O> {
        let known = self.design.parts.borrow().get(kind).cloned();
        let part = known.unwrap_or_else(|| {
            let part =
                Rc::new(self.define(kind, purpose(), &Timed::start((**inputs).clone()), body));
            self.design.parts.borrow_mut().insert(kind.into(), part.clone());
            part
        });
        let part: &Part<Timed<O>> = part.downcast_ref().expect("one name is one kind of module");
        let outputs = self.place(name, part, inputs);
        outputs.behind(inputs.latency())
    }

    /// The same where the caller counts no clocks: for logic, or for a part of a loop.
    pub fn cell<I: Ports, O: Ports>(
        &mut self,
        names: [&str; 2],
        purpose: impl FnOnce() -> String,
        inputs: I,
        body: impl FnOnce(&mut Module, I) -> O,
    ) -> O {
        let body = |m: &mut Module, inputs: Timed<I>| inputs.map(|inputs| body(m, inputs));
        self.shared(names, purpose, &Timed::start(inputs), body).into_inner()
    }

    /// An instance of a finished top module. `input` gives the signal for each of its inputs; the
    /// result has its outputs by name.
    pub fn instance(
        &mut self,
        name: &str,
        circuit: &Circuit,
        mut input: impl FnMut(&mut Module, &Port) -> Signal,
    ) -> HashMap<String, Signal> {
        let connect = |port: &Port| match port.direction {
            Direction::Input => input(self, port),
            Direction::Output => self.net(&format!("{name}_{}", port.name), "", port.width).1,
        };
        let connections: Vec<_> = circuit.ports().iter().map(connect).collect();
        let outputs = circuit
            .ports()
            .iter()
            .zip(&connections)
            .filter(|(port, _)| port.direction == Direction::Output);
        let outputs = outputs.map(|(port, wire)| (port.name.clone(), wire.clone())).collect();
        let name = self.unique(&format!("u_{name}"), "");
        self.push(Item::Instance { name, circuit: circuit.clone(), connections });
        outputs
    }

    /// What `body` gives in a [`sketch`](Self::sketch) that is then thrown away: for a circuit
    /// whose sizes depend on its own latency.
    pub fn rehearse<I: Ports, O>(&self, inputs: &I, body: impl FnOnce(&mut Module, I) -> O) -> O {
        let mut m = Module::sketch(self.technology());
        let inputs = inputs.replace(&Label::default(), &mut |label, signal| {
            m.forward(&label.name, signal.width())
        });
        body(&mut m, inputs)
    }

    pub(super) fn define<I: Ports, O: Ports>(
        &self,
        kind: &str,
        purpose: String,
        shape: &I,
        body: impl FnOnce(&mut Module, I) -> O,
    ) -> Part<O> {
        let mut m = Module::within(self.design.clone(), kind, Names::default());
        m.describe(purpose);
        m.pause_with(self);
        let mut nets = Vec::new();
        let inputs = shape.replace(&Label::default(), &mut |label, signal| {
            let port = m.input(&label.name, signal.width(), label.meaning);
            nets.extend(m.whole_net(&port));
            port
        });
        let mut output_names = Vec::new();
        let outputs = body(&mut m, inputs).replace(&Label::default(), &mut |label, signal| {
            m.output(&label.name, signal, label.meaning);
            output_names.push(label.name.clone());
            signal.clone()
        });
        let lifts = std::mem::take(&mut m.lifts);
        for lift in &lifts {
            nets.extend(lift.down.iter().filter_map(|(_, port)| m.whole_net(port)));
            for (label, signal) in &lift.up {
                m.output(&lift.port(label), signal, label.meaning);
            }
        }
        Part { circuit: m.close(false), inputs: nets, output_names, outputs, lifts }
    }

    pub(super) fn place<I: Ports, O: Ports>(
        &mut self,
        name: &str,
        part: &Part<O>,
        inputs: &I,
    ) -> O {
        let mut wires = Vec::new();
        for (port, signal) in part.output_names.iter().zip(part.outputs.signals()) {
            wires.push(self.net(&format!("{name}_{port}"), "", signal.width()).1);
        }
        let results = part.outputs.unpack(&Signal::concat(wires.clone()));
        let (mut given, circuit) = (inputs.signals(), &part.circuit);
        for inner in &part.lifts {
            let mut lift = inner.clone();
            for (label, signal) in &mut lift.up {
                *signal = self.net(&format!("{name}_{}", inner.port(label)), "", signal.width()).1;
                wires.push(signal.clone());
            }
            given.extend(self.lift(lift));
        }
        assert_eq!(given.len(), part.inputs.len(), "the inputs of {name}");
        let mut outputs = wires.iter();
        let mut connections = Vec::new();
        for (port, net) in circuit.ports().iter().zip(&circuit.0.port_nets) {
            let signal: &Signal = match port.direction {
                Direction::Output => outputs.next().expect("a wire for each output"),
                Direction::Input if port.name == self.design.reset.port() => &self.reset,
                Direction::Input if port.name == pause::PORT => &self.enable,
                Direction::Input => &given[part.inputs.binary_search(net).expect("an input")],
            };
            assert_eq!(signal.width(), port.width, "width of {name}.{}", port.name);
            connections.push(signal.clone());
        }
        let name = self.unique(&format!("u_{name}"), "");
        self.push(Item::Instance { name, circuit: circuit.clone(), connections });
        results
    }
}
