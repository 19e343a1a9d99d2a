//! What the builder promises about clocks and names.

mod memory;
mod names;
mod timed;
