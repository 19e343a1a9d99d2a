//! The functions of `alternant-bundle`, with the errors of this crate.

use alternant_hdl_gen::{LinePlan, MemoryPlan, Plan, SourceFile};

use crate::Error;

/// The files of a bundle, each named by its path in it. See [`alternant_bundle::bundle`].
pub fn bundle(plan: &Plan) -> Result<Vec<SourceFile>, Error> {
    Ok(alternant_bundle::bundle(plan)?)
}

/// As [`bundle`], for the cores on a bus and for a link. See [`alternant_bundle::line_bundle`].
pub fn line_bundle(plan: &LinePlan) -> Result<Vec<SourceFile>, Error> {
    Ok(alternant_bundle::line_bundle(plan)?)
}

/// As [`bundle`], for the cores of a memory. See [`alternant_bundle::memory_bundle`].
pub fn memory_bundle(plan: &MemoryPlan) -> Result<Vec<SourceFile>, Error> {
    Ok(alternant_bundle::memory_bundle(plan)?)
}
