//! Tops with an input stream and an output stream, each with its model.
//!
//! | file | job |
//! |---|---|
//! | `description` | what a test bench needs to know of a top |
//! | `model` | the packet that must come out for each packet that goes in |
//! | `cores` | the encoder and the decoder of a plan as such tops |
//! | `stage` | a stage that the caller describes |
//! | `chain` | cores and stages in a row, as one top |

mod chain;
mod cores;
mod description;
mod model;
mod stage;

pub use self::chain::Chain;
pub use self::description::{Bus, Contents, Format, Guarantees, StreamTop};
pub use self::model::{Model, ModelError, Packet, Verdict, oracle};
pub use self::stage::{Sideband, Stage};
