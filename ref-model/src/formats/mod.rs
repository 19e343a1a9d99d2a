//! Words as they are stored: lines of text and blocks of bytes.

pub(crate) mod bit_order;
pub(crate) mod bytes;
pub(crate) mod notation;
pub(crate) mod packing;
pub(crate) mod pages;
pub(crate) mod words;
