//! What the simulators of `alternant-sim` and the test benches of `alternant-bundle` share: the ports of a
//! top as bits of a frame, and the words that a top is given. It does no I/O.
//!
//! **This crate is outside the promise of stability.** It serves those two crates alone.

#![allow(missing_docs, reason = "the crate has no public interface")]

mod chance;
mod core;
mod frame;
pub mod line;
pub mod memory;
mod patterns;
mod stream;
pub mod unit;

pub use self::chance::log_decodable_share;
pub use self::core::{Core, TablePort, flagged};
pub use self::frame::{Layout, Pin, Reset};
pub use self::patterns::Patterns;
pub use self::stream::{Channel, STATUS_BITS, Stream, status_bits, status_words};

/// Why a circuit cannot be given its words.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{module} has no port {port}")]
    MissingPort { module: String, port: String },
    #[error(transparent)]
    Model(#[from] alternant_ref_model::Error),
}
