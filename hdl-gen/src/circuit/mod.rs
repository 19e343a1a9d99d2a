//! Circuits: how they are described, printed and evaluated. Nothing here knows of codes.

mod builder;
mod diagram;
mod ecp5;
mod estimate;
mod extract;
mod hierarchy;
mod inventory;
mod liveness;
mod lockstep;
mod memory;
mod names;
mod netlist;
mod paths;
mod pause;
mod ports;
mod rust_hdl;
mod signal;
#[cfg(test)]
mod tests;
mod timed;
mod verilog;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub use builder::Module;
pub(crate) use builder::always;
pub(crate) use estimate::Estimator;
pub(crate) use extract::Header;
pub use inventory::{Memory, MemoryKind};
pub(crate) use memory::{Ram, Read, Rom, Write};
pub use ports::Ports;
pub(crate) use ports::{Fields, Label, Replace, ports};
pub(crate) use rust_hdl::wrapper;
pub use rust_hdl::{CircuitBlock, Waveform};
pub use signal::Signal;
pub(crate) use signal::{Gate, bits_for};
pub(crate) use timed::Latency;
pub use timed::Timed;

use crate::ResetStyle;

const CLOCK: &str = "aclk";

/// Which way a port carries its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the circuit.
    Input,
    /// Out of the circuit.
    Output,
}

/// A port of a circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Its number of bits.
    pub width: usize,
    /// Which way it carries its value.
    pub direction: Direction,
    /// What it means, in one line.
    pub meaning: String,
}

/// A text file and its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    /// The file's name, or in a bundle its relative path.
    pub name: String,
    /// The whole content.
    pub text: String,
}

/// A finished module with everything it instantiates. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Circuit(Arc<Description>);

#[derive(Debug, Default)]
struct Description {
    name: String,
    purpose: String,
    /// The bytes of `purpose` that come before its block diagram.
    prose_bytes: usize,
    ports: Vec<Port>,
    /// The net of each port.
    port_nets: Vec<usize>,
    nets: Vec<Net>,
    items: Vec<Item>,
    /// The names of the blocks of its diagram.
    stages: Vec<String>,
    clocked: bool,
    mapped_alone: bool,
    /// The RAM or ROM that the module is.
    memory: Option<Memory>,
    reset: ResetStyle,
    digest: OnceLock<estimate::Digest>,
}

impl Description {
    /// The condition of the reset, whose port is the first net.
    fn resetting(&self) -> Signal {
        let port = Signal::net(0, 1);
        if self.reset == ResetStyle::SyncHigh { port } else { !port }
    }

    /// Whether the first of a register's `cases` does not wait for the clock.
    fn is_asynchronous(&self, cases: &[(Signal, Signal)]) -> bool {
        self.reset == ResetStyle::AsyncLow
            && cases.first().is_some_and(|case| case.0 == self.resetting())
    }
}

#[derive(Debug)]
struct Net {
    name: String,
    width: usize,
    remark: String,
    /// The number of the stage that declared it, from 1; 0 before the first.
    stage: usize,
}

/// A GF(2) matrix in a sketch, which leaves out the search for the gates that its rows can share.
#[derive(Debug)]
struct Matrix {
    inputs: Signal,
    /// For each bit of the net `output`, the bits of `inputs` that sum to it.
    rows: Vec<Vec<usize>>,
    output: usize,
    /// The share of its gates that is expected to be left after that search.
    gate_share: f64,
}

/// One statement of a module. Numbers are indices of nets.
#[derive(Debug)]
enum Item {
    /// Starts a paragraph with this comment.
    Section(String),
    /// A constant with a name.
    Parameter(usize, Signal),
    DeclareWire(usize),
    DeclareRegister(usize),
    /// Declares a wire and drives it.
    Wire(usize, Signal),
    Assign(usize, Signal),
    /// At a clock edge the register takes the value of the first case whose condition holds.
    Update(usize, Vec<(Signal, Signal)>),
    Matrix(Matrix),
    Memory(memory::Array),
    Primitive(ecp5::Primitive),
    /// `connections` has a signal for each port of the circuit; those of outputs are whole nets.
    Instance {
        name: String,
        circuit: Circuit,
        connections: Vec<Signal>,
    },
}

impl Circuit {
    /// The name of the Verilog module.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What the module does, as in the comment on top of it. That of a core has a block diagram.
    pub fn purpose(&self) -> &str {
        &self.0.purpose
    }

    /// The same without the block diagram, which [`diagram`](Self::diagram) gives.
    pub fn summary(&self) -> &str {
        &self.0.purpose[..self.0.prose_bytes]
    }

    /// Every port but the clock `aclk`.
    pub fn ports(&self) -> &[Port] {
        &self.0.ports
    }

    /// Whether it has the port `aclk`.
    pub fn is_clocked(&self) -> bool {
        self.0.clocked
    }

    /// How it is reset, if it has a port for that.
    pub fn reset(&self) -> Option<ResetStyle> {
        Some(self.0.reset).filter(|reset| self.ports().iter().any(|port| port.name == reset.port()))
    }

    /// The Verilog of this module and of all below it, one module a file, sorted by name.
    pub fn files(&self) -> Vec<SourceFile> {
        Self::files_of(std::slice::from_ref(self), "")
    }

    /// The files of several circuits, each module once, with `header` as a comment on top.
    pub(crate) fn files_of(tops: &[Circuit], header: &str) -> Vec<SourceFile> {
        let mut modules = BTreeMap::new();
        for top in tops {
            top.collect(&mut modules);
        }
        let file = |(name, circuit): (&str, &Circuit)| SourceFile {
            name: format!("{name}.v"),
            text: verilog::print(&circuit.0, header),
        };
        modules.into_iter().map(file).collect()
    }

    fn collect<'a>(&'a self, modules: &mut BTreeMap<&'a str, &'a Circuit>) {
        if let Some(known) = modules.insert(self.name(), self) {
            if Arc::ptr_eq(&known.0, &self.0) {
                return;
            }
            // Two that read the same may still differ in a module below them.
            assert!(
                verilog::print(&known.0, "") == verilog::print(&self.0, ""),
                "two different modules are named {}",
                self.name()
            );
        }
        for item in &self.0.items {
            if let Item::Instance { circuit, .. } = item {
                circuit.collect(modules);
            }
        }
    }
}
