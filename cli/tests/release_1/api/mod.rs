//! A program that uses every public item of the three libraries as release 1 declared it.
//!
//! Most of it is checked by compiling. An enum or struct that users can match or build whole is
//! matched or built whole, so that a new variant or field is an error here as it is for them.

#![allow(clippy::type_complexity, reason = "signatures are spelled out")]

use crate::frozen::api::{Auto, Data};

mod hdl_gen;
mod ref_model;
mod sim;
