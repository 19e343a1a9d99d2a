//! Checks generated encoders and decoders against the software model, clock by clock.
//!
//! A stimulus drives the ports of a core in Verilator, in Icarus Verilog or in the built-in simulator.
//! A checker that sees only those ports compares every word with the model, and holds the core to the
//! rules of AXI4-Stream and to the rate and latency of its plan. [`bundle`] gives the Verilog with a
//! test bench, a datasheet and the files that tools need. [`verify_top`] checks any top that comes with
//! its model.
//!
//! ```
//! use alternant_hdl_gen::{Options, Plan};
//! use alternant_sim::{Settings, verify};
//!
//! let plan = Plan::new(&"rs:n=15,k=11".parse()?, &Options::default())?;
//! for report in verify(&plan, &Settings::default(), |_| {})? {
//!     assert_eq!(report.cycles_per_word, Some(15));
//! }
//! # Ok::<(), alternant_sim::Error>(())
//! ```

mod backend;
mod bundle;
mod check;
mod effort;
mod error;
mod line;
mod memory;
mod settings;
mod step;
mod stimulus;
mod unit;
mod verify;

pub use backend::Simulator;
pub use bundle::{bundle, line_bundle, memory_bundle};
pub use error::{Difference, Error, Mismatch};
pub use line::verify_line;
pub use memory::verify_memory;
pub use settings::{Batch, Settings, Stimulus};
pub use verify::{Report, verify, verify_top};
