//! The three simulators, behind one call.

mod builtin;
mod cache;
mod compile;
mod icarus;
mod ports;
mod sources;
mod tool;
mod verilator;

use std::fmt;
use std::path::Path;

use alternant_hdl_gen::SourceFile;
use alternant_testbench::{Channel, Layout};

use crate::Error;
use crate::step::{Drive, Observe};

/// What runs the cores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Verilator, which compiles the printed Verilog.
    Verilator,
    /// This project's own evaluator of the circuit that the Verilog is printed from.
    Builtin,
    /// Icarus Verilog, which interprets the printed Verilog. It is slow, and it alone has unknown
    /// (X and Z) values.
    Icarus,
}

impl Simulator {
    /// Verilator if version 5 or later and a C++ compiler are installed, else Icarus Verilog if that is
    /// installed, else the built-in simulator.
    pub fn detect() -> Self {
        match compile::Toolchain::find() {
            Ok(_) => Self::Verilator,
            Err(_) if icarus::find().is_ok() => Self::Icarus,
            Err(_) => Self::Builtin,
        }
    }

    /// Whether it runs the printed Verilog, and so notices a fault in the files.
    pub fn reads_verilog(self) -> bool {
        self != Self::Builtin
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Verilator => "Verilator",
            Self::Builtin => "the built-in simulator",
            Self::Icarus => "Icarus Verilog",
        })
    }
}

/// One simulation of one circuit.
pub(crate) struct Run<'a> {
    pub simulator: Simulator,
    pub layout: &'a Layout,
    /// The output stream, if the circuit has one.
    pub sink: Option<Channel>,
    /// Verilog to simulate in place of the circuit's own.
    pub rtl: Option<&'a [SourceFile]>,
    pub seed: u64,
    pub trace: Option<&'a Path>,
    /// About how long the run is, which decides whether optimizing the model pays.
    pub clocks: u64,
}

impl Run<'_> {
    /// Plays a stimulus from a random or unknown initial state, and shows every clock to `observe`.
    pub fn play(
        &self,
        stimulus: impl FnOnce(Drive) -> Result<(), Error> + Send,
        observe: Observe,
    ) -> Result<(), Error> {
        match self.simulator {
            Simulator::Verilator => verilator::play(self, stimulus, observe),
            Simulator::Builtin => builtin::play(self, stimulus, observe),
            Simulator::Icarus => icarus::play(self, stimulus, observe),
        }
    }
}
