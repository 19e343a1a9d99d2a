//! The pictures of a datasheet.

mod blocks;
mod stages;
mod svg;
mod timing;

pub(super) use self::blocks::blocks;
pub(super) use self::timing::{Cell, Timing};

/// Where a picture stands in the bundle.
pub(super) fn path(name: &str) -> String {
    format!("diagrams/{name}.svg")
}
