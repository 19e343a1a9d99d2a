//! What the tests of all releases share.

#[macro_use]
pub mod api;
pub mod lists;
pub mod transcript;
