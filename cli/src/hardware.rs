//! The three kinds of cores, where a command treats them alike.

use alternant_hdl_gen::{Circuit, LinePlan, MemoryPlan, Options, Plan, SourceFile};
use alternant_ref_model::Code;
use alternant_sim::{self as sim, Report, Settings};

use crate::error::Result;

pub enum Hardware {
    Streams(Box<Plan>),
    Memory(Box<MemoryPlan>),
    /// The cores on a bus, or those of a link.
    Line(Box<LinePlan>),
}

/// A number of clocks in JSON. It is an integer, unless words begin anywhere in a beat.
pub fn clocks_json(clocks: f64) -> serde_json::Value {
    if clocks.fract() == 0.0 { (clocks as u64).into() } else { clocks.into() }
}

impl Hardware {
    pub fn new(codes: &[Code], options: &Options) -> Result<Self> {
        Ok(match codes {
            [code] if options.memory => Self::Memory(MemoryPlan::new(code, options)?.into()),
            [code] if LinePlan::applies(code, options) => {
                Self::Line(LinePlan::new(code, options)?.into())
            }
            _ => Self::Streams(Plan::of_set(codes, options)?.into()),
        })
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Streams(plan) => plan.name(),
            Self::Memory(plan) => plan.name(),
            Self::Line(plan) => plan.name(),
        }
    }

    pub fn options(&self) -> &Options {
        match self {
            Self::Streams(plan) => plan.options(),
            Self::Memory(plan) => plan.options(),
            Self::Line(plan) => plan.options(),
        }
    }

    pub fn tops(&self) -> Vec<Circuit> {
        match self {
            Self::Streams(plan) => plan.tops(),
            Self::Memory(plan) => vec![plan.encoder(), plan.decoder()],
            Self::Line(plan) => plan.tops(),
        }
    }

    pub fn rtl(&self) -> Vec<SourceFile> {
        match self {
            Self::Streams(plan) => plan.rtl(),
            Self::Memory(plan) => plan.rtl(),
            Self::Line(plan) => plan.rtl(),
        }
    }

    pub fn bundle(&self) -> Result<Vec<SourceFile>, sim::Error> {
        match self {
            Self::Streams(plan) => sim::bundle(plan),
            Self::Memory(plan) => sim::memory_bundle(plan),
            Self::Line(plan) => sim::line_bundle(plan),
        }
    }

    pub fn verify(
        &self,
        settings: &Settings,
        progress: impl FnMut(&Report),
    ) -> Result<Vec<Report>, sim::Error> {
        match self {
            Self::Streams(plan) => sim::verify(plan, settings, progress),
            Self::Memory(plan) => sim::verify_memory(plan, settings, progress),
            Self::Line(plan) => sim::verify_line(plan, settings, progress),
        }
    }
}
