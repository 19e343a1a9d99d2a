//! The words that the plan and the stages share. They are plain data, and build no hardware.

mod code_set;
mod columns;
mod folding;
mod interleave;
mod layout;
mod packing;
mod variant;

pub(crate) use self::code_set::{CodeSet, Frames, StreamOptions, Words};
pub(crate) use self::columns::{Columns, Values};
pub(crate) use self::folding::Folding;
pub(crate) use self::interleave::Interleave;
pub(crate) use self::layout::{DatapathShare, FrameLayout, Layout, Length, WordLayout};
pub(crate) use self::packing::Packing;
pub(crate) use self::variant::{Decision, Variant};
