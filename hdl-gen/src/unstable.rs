//! The circuit builder, and chains of cores and stages that are described with it.
//!
//! **This module is outside the promise of stability.** Any release may change or remove any of it.

pub use crate::circuit::{Module, Ports, Signal, Timed};
pub use crate::compose::{Chain, Sideband, Stage, oracle};
pub use crate::stream::{Beat, Link, Ready, Status, Stream};
