//! The software model of alternant codes.
//!
//! An alternant code over GF(q) is all words c with Σ c_i y_i x_i^j = 0 for j = 0 .. r-1, where
//! the locators x_i are distinct elements of an extension of GF(q) and the multipliers y_i are not
//! zero. Reed-Solomon, BCH, Goppa, Srivastava and the other [`Family`] members are choices of x, y
//! and r, and one decoder serves them all. The crate does no input or output.
//!
//! ```
//! use alternant_ref_model::Code;
//!
//! let code: Code = "rs:n=15,k=11".parse()?;
//! let codeword = code.encode(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11])?;
//!
//! let mut received = codeword.clone();
//! received[3] ^= 5;
//! received[7] = 0;
//! received[8] = 0;
//! let decoded = code.decode(&received, &[7, 8])?.expect("one error and two erasures");
//! assert_eq!(decoded.codeword, codeword);
//! assert_eq!(decoded.changed, 1);
//! # Ok::<(), alternant_ref_model::Error>(())
//! ```

mod algebra;
mod analysis;
mod code;
mod decode;
mod description;
mod encode;
mod error;
pub mod error_rate;
mod families;
mod fast;
mod formats;
mod frame;
pub mod identify;
pub mod limits;
mod link;

pub use algebra::field::Field;
pub use analysis::{Analysis, Bounds, Method};
pub use code::Code;
pub use code::alternant::Alternant;
pub use code::presets::{Preset, presets, presets_by_use};
pub use decode::Decoded;
pub use decode::berlekamp::{Correction, KeyEquation};
pub use decode::mceliece::McElieceKey;
pub use decode::step_by_step::StepByStep;
pub use error::{Error, Result};
pub use families::Family;
pub use families::random::random_goppa_polynomial;
pub use fast::Engine;
pub use formats::bytes::ByteCodec;
pub use formats::notation::Notation;
pub use formats::pages::PageCodec;
pub use formats::words::{Received, VectorCase, format_received, format_word};
pub use formats::words::{
    parse_message, parse_set_vectors, parse_vectors, parse_word, strip_comment,
};
pub use frame::Frame;
pub use frame::interleave::DecodedFrame;
pub use link::Link;
pub use link::receiver::{LinkEvent, ReceivedFrame, Receiver, Verdict};
pub use link::transmitter::Transmitter;

/// An element of a [`Field`]: digit i in base p is the coefficient of x^i.
pub type Element = u32;

/// A symbol of a word as it is stored or sent: a number below [`Code::alphabet_size`].
pub type Symbol = u32;
