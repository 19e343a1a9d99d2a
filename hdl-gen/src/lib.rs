//! Synthesizable Verilog for the encoder and decoder of an alternant code.
//!
//! A [`Plan`] turns a code and [`Options`] into sizes and latencies, and then into [`Circuit`]s.
//! A [`MemoryPlan`] does the same for cores that take a whole word at once.
//! A [`LinePlan`] does it for cores on a bus of any width, and for whole links.
//! A [`StreamTop`] is a circuit with its packets, its timing and its model.
//! A circuit prints as Verilog-2001, and runs in rust-hdl as a [`CircuitBlock`].
//!
//! ```
//! use alternant_hdl_gen::{Options, Plan};
//!
//! let mut options = Options::default();
//! options.name = Some("dvb".into());
//! options.parallel = 4;
//! let plan = Plan::new(&"dvb-rs-204-188".parse()?, &options)?;
//!
//! assert_eq!(plan.cycles_per_word(), 51);
//! assert!(plan.rtl().iter().any(|file| file.name == "dvb_decoder.v"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(private_interfaces, reason = "`unstable` exports the builder without all that it takes")]

#[cfg(test)]
mod bench;
pub mod blocks;
mod circuit;
mod compose;
mod decoder;
mod encoder;
mod error;
mod gf;
mod line;
mod logic;
mod memory;
mod options;
mod plan;
mod spec;
mod stream;
mod target;
mod top;
#[doc(hidden)]
pub mod unstable;

pub use circuit::{
    Circuit, CircuitBlock, Direction, Memory, MemoryKind, Port, SourceFile, Waveform,
};
pub use compose::{
    Bus, Contents, Format, Guarantees, Model, ModelError, Packet, StreamTop, Verdict,
};
pub use error::Error;
pub use options::{Algorithm, LaneOrder, LinkUnit, Options, RamStyle, ResetStyle, Target, Unit};
pub use plan::{Choice, LinePlan, LockRule, Member, MemoryPlan, Plan};
pub use target::Estimate;
