//! A program that uses every public item that release 2 added to the three libraries.
//!
//! Most of it is checked by compiling. The new enums, and the new structs with public fields, are
//! all `#[non_exhaustive]`, so they may grow.

#![allow(clippy::type_complexity, reason = "signatures are spelled out")]

/// The enum has this variant with these fields. Users can match it but not build it.
macro_rules! variant {
    ($enum:ident::$variant:ident { $($field:ident: $type:ty),+ }) => {
        const _: fn($enum) -> Option<($($type,)+)> = |value| match value {
            $enum::$variant { $($field,)+ .. } => Some(($($field,)+)),
            _ => None,
        };
    };
}

mod hdl_gen;
mod ref_model;
mod sim;
