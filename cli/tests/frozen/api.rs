//! Macros and traits that state what a release's libraries declared, for the compiler to check.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Each item has this type. A function has this signature, elided lifetimes included.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// The struct has these public fields, and may have more.
macro_rules! fields {
    ($struct:ty { $($field:ident: $type:ty),* $(,)? }) => {
        $(const _: fn($struct) -> $type = |value| value.$field;)*
    };
}

/// Each type has these traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

/// The traits that the compiler gives and takes away unasked.
pub trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Auto for T {}

/// Plain data.
pub trait Data: Auto + Clone + Debug + Eq {}
impl<T: Auto + Clone + Debug + Eq> Data for T {}
