//! A circuit as a rust-hdl block. Every use of rust-hdl's traits is in this module.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rust_hdl_core::ast::{Verilog, VerilogLiteral, Wrapper};
use rust_hdl_core::atom::{Atom, AtomKind};
use rust_hdl_core::block::Block;
use rust_hdl_core::constraint::PinConstraint;
use rust_hdl_core::logic::Logic;
use rust_hdl_core::probe::Probe;
use rust_hdl_core::signal::get_signal_id;
use rust_hdl_core::simulate::simulate;
use rust_hdl_core::synth::VCDValue;
use rust_hdl_core::type_descriptor::{TypeDescriptor, TypeKind};
use rust_hdl_core::vcd_probe::{VCDProbe, write_vcd_change, write_vcd_header};

use super::netlist::{Netlist, Node, Scope};
use super::{CLOCK, Circuit, Direction, SourceFile, liveness};

/// A circuit with state, which rust-hdl can step, trace and print. Its gates are evaluated by this
/// crate, not by rust-hdl.
///
/// Ports are numbered as in [`Circuit::ports`], and their values are 32-bit words, the least
/// significant first.
///
/// ```
/// use alternant_hdl_gen::{CircuitBlock, Options, Plan, Unit};
///
/// let mut options = Options::default();
/// options.unit = Some(Unit::Multiplier);
/// let circuit = Plan::new(&"rs:n=255,k=239".parse()?, &options)?.unit().unwrap();
/// let port = |name| circuit.ports().iter().position(|port| port.name == name).unwrap();
///
/// let mut block = CircuitBlock::new(&circuit, 1);
/// block.set(port("a"), &[0x80]);
/// block.set(port("b"), &[0x02]);
/// block.tick();
/// assert_eq!(block.get(port("product")), [0x1d]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct CircuitBlock {
    netlist: Netlist,
    /// rust-hdl's identity for the clock and then for each traced net, in the order of a visit.
    ids: Vec<usize>,
    clock: bool,
    rising: bool,
    changed: bool,
}

impl CircuitBlock {
    /// Starts with every input at zero, and registers and memories random from `seed`.
    pub fn new(circuit: &Circuit, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let netlist = Netlist::new(circuit, &mut || rng.random());
        let ids = (0..=count_nets(&netlist.top)).map(|_| get_signal_id()).collect();
        Self { netlist, ids, clock: false, rising: false, changed: false }
    }

    /// Drives an input. Missing words count as zero, and bits past the width are ignored.
    ///
    /// # Panics
    ///
    /// If `port` is not the index of an input.
    pub fn set(&mut self, port: usize, value: &[u32]) {
        let Netlist { top, values, .. } = &mut self.netlist;
        assert_eq!(top.circuit.ports()[port].direction, Direction::Input, "not an input");
        for (i, &node) in top.port(port).iter().enumerate() {
            values[node as usize] =
                value.get(i / 32).map_or(0, |word| (word >> (i % 32) & 1) as u8);
        }
    }

    /// The value of a port.
    ///
    /// # Panics
    ///
    /// If `port` is not the index of a port.
    pub fn get(&self, port: usize) -> Vec<u32> {
        let bit = |node: &Node| u32::from(self.netlist.values[*node as usize]);
        let word = |nodes: &[Node]| nodes.iter().rev().fold(0, |word, node| word << 1 | bit(node));
        self.netlist.top.port(port).chunks(32).map(word).collect()
    }

    /// Lets the logic follow the inputs, with the clock low.
    pub fn settle(&mut self) {
        self.clock = false;
        self.run();
    }

    /// One rising edge of the clock. The logic settles before and after it.
    pub fn tick(&mut self) {
        (self.clock, self.rising) = (true, true);
        self.run();
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.netlist.top.circuit
    }

    fn run(&mut self) {
        // The netlist is sorted, so one pass takes the edge and a second finds no change.
        simulate(self, 2);
    }

    fn visit(&self, scope: &Scope, ids: &mut dyn Iterator<Item = usize>, probe: &mut dyn Probe) {
        let module = &scope.circuit.0;
        for id in liveness::declared_nets(module) {
            let port = module.port_nets.iter().position(|&net| net == id);
            let port = port.filter(|_| std::ptr::eq(scope, &*self.netlist.top));
            let bits = scope.nets[id].iter().map(|&node| self.netlist.values[node as usize] == 1);
            let atom = NetAtom {
                id: ids.next().expect("an identity for every net"),
                kind: match port.map(|port| module.ports[port].direction) {
                    Some(Direction::Input) => AtomKind::InputParameter,
                    Some(Direction::Output) => AtomKind::OutputParameter,
                    None => AtomKind::LocalSignal,
                },
                bits: bits.collect(),
            };
            probe.visit_atom(&module.nets[id].name, &atom);
        }
        for child in &scope.children {
            probe.visit_start_namespace(&child.name, self);
            self.visit(child, ids, probe);
            probe.visit_end_namespace(&child.name, self);
        }
    }
}

fn count_nets(scope: &Scope) -> usize {
    scope.nets.len() + scope.children.iter().map(count_nets).sum::<usize>()
}

/// An instance of `circuit` whose ports connect to the nets of the same names.
pub(crate) fn wrapper(circuit: &Circuit) -> Wrapper {
    let names = circuit.ports().iter().map(|port| port.name.as_str());
    let pins: Vec<_> =
        std::iter::once(CLOCK).chain(names).map(|name| format!(".{name}({name})")).collect();
    // rust-hdl prints the modules again for each block, so a guard keeps the first copy alone.
    let guarded = |file: SourceFile| {
        let guard = file.name.replace('.', "_");
        format!("`ifndef {guard}\n`define {guard}\n{}`endif\n", file.text)
    };
    Wrapper {
        code: format!("{} core ({});", circuit.name(), pins.join(", ")),
        cores: circuit.files().into_iter().map(guarded).collect(),
    }
}

impl Logic for CircuitBlock {
    fn update(&mut self) {
        if self.changed {
            self.changed = false;
            return;
        }
        self.netlist.settle();
        if std::mem::take(&mut self.rising) {
            self.netlist.tick();
            self.changed = true;
        }
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(wrapper(self.circuit()))
    }
}

impl Block for CircuitBlock {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.update();
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        let kind = AtomKind::InputParameter;
        probe.visit_atom(CLOCK, &NetAtom { id: self.ids[0], kind, bits: vec![self.clock] });
        self.visit(&self.netlist.top, &mut self.ids[1..].iter().copied(), probe);
        probe.visit_end_scope(name, self);
    }
}

/// The value of one net at the time of a visit.
struct NetAtom {
    id: usize,
    kind: AtomKind,
    bits: Vec<bool>,
}

impl Atom for NetAtom {
    fn bits(&self) -> usize {
        self.bits.len()
    }

    fn connected(&self) -> bool {
        true
    }

    fn changed(&self) -> bool {
        false
    }

    fn kind(&self) -> AtomKind {
        self.kind
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor {
            name: format!("Bits::<{}>", self.bits()),
            kind: TypeKind::Bits(self.bits()),
        }
    }

    fn vcd(&self) -> VCDValue {
        VCDValue::Vector(self.bits.iter().rev().map(|&bit| bit.into()).collect())
    }

    fn id(&self) -> usize {
        self.id
    }

    /// rust-hdl prints this only for constants, and a net is never one.
    fn verilog(&self) -> VerilogLiteral {
        false.into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}

/// rust-hdl's VCD writer panics on a failed write, so it writes here, where none fails.
#[derive(Clone, Default)]
struct Spool(Rc<RefCell<Vec<u8>>>);

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes every net of a [`CircuitBlock`] as a value change dump.
pub struct Waveform<W> {
    writer: W,
    spool: Spool,
    probe: Option<VCDProbe<Spool>>,
}

impl<W: Write> Waveform<W> {
    /// Nothing reaches `writer` before the first sample.
    pub fn new(writer: W, block: &CircuitBlock) -> Self {
        let spool = Spool::default();
        Self { writer, probe: Some(write_vcd_header(spool.clone(), block)), spool }
    }

    /// Records the values of `block` at `time`, in picoseconds.
    pub fn sample(&mut self, block: &CircuitBlock, time: u64) -> io::Result<()> {
        if let Some(mut probe) = self.probe.take() {
            probe.timestamp(time)?;
            self.probe = Some(write_vcd_change(probe, block));
        }
        self.writer.write_all(&self.spool.0.take())
    }
}
