//! Reads the figures from the JSON reports of Yosys and nextpnr.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fmt, fs};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Flow, Weights};
use crate::error::{Error, Result};

pub struct Area {
    pub luts: u64,
    pub registers: u64,
    pub block_rams: u64,
    pub dsps: u64,
    /// Yosys's count of each cell type.
    pub cells: BTreeMap<String, u64>,
}

pub struct Timing {
    pub mhz: f64,
    pub critical_path: CriticalPath,
}

/// The slowest path from one register to another.
#[derive(Serialize)]
pub struct CriticalPath {
    from: String,
    to: String,
    logic_ns: f64,
    routing_ns: f64,
    nets: Vec<String>,
}

impl fmt::Display for CriticalPath {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Yosys names a cell after a nearby net, and appends the cells that lie between.
        fn short(name: &str) -> &str {
            let marks = ["_TRELLIS_", "_LUT4_", "_PFUMX_", "_L6MUX21_", "_CCU2C_", "_SB_", "$"];
            let end = marks.iter().filter_map(|mark| name.find(mark)).filter(|&end| end > 0).min();
            &name[..end.unwrap_or(name.len())]
        }
        writeln!(f, "{:.2} ns in cells and {:.2} ns in routing", self.logic_ns, self.routing_ns)?;
        writeln!(f, "from {}", short(&self.from))?;
        self.nets.iter().try_for_each(|net| writeln!(f, "via  {}", short(net)))?;
        write!(f, "to   {}", short(&self.to))
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text =
        fs::read_to_string(path).map_err(|error| Error::io("read", path.display(), &error))?;
    serde_json::from_str(&text).map_err(|error| {
        Error::in_file(path.display(), format!("not the report that was expected: {error}"))
    })
}

#[derive(Deserialize)]
struct Statistics {
    design: Design,
}

#[derive(Deserialize)]
struct Design {
    num_cells_by_type: BTreeMap<String, u64>,
}

impl Area {
    pub(super) fn from_yosys(path: &Path, flow: &Flow) -> Result<Self> {
        let mut cells = read::<Statistics>(path)?.design.num_cells_by_type;
        cells.remove("$scopeinfo");
        let total = |weights: Weights| {
            let weight = |cell: &str| {
                weights
                    .iter()
                    .find(|(start, _)| cell.starts_with(start))
                    .map_or(0, |(_, weight)| *weight)
            };
            cells.iter().map(|(cell, count)| weight(cell) * count).sum()
        };
        Ok(Self {
            luts: total(flow.luts),
            registers: total(flow.registers),
            block_rams: total(flow.block_rams),
            dsps: total(flow.dsps),
            cells,
        })
    }
}

#[derive(Deserialize)]
struct Placement {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
    critical_paths: Vec<TimingPath>,
}

#[derive(Deserialize)]
struct Usage {
    used: u64,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct TimingPath {
    from: String,
    to: String,
    path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Segment {
    #[serde(rename = "type")]
    kind: String,
    delay: f64,
    to: End,
    net: Option<String>,
}

#[derive(Deserialize)]
struct End {
    cell: String,
}

/// The count of the resource `lut`, and the timing of the one clock.
pub(super) fn from_nextpnr(path: &Path, lut: &str) -> Result<(u64, Option<Timing>)> {
    let report: Placement = read(path)?;
    let usage = report
        .utilization
        .get(lut)
        .ok_or_else(|| Error::in_file(path.display(), format!("it has no count of {lut}")))?;
    let timing = || {
        let clocked = report
            .critical_paths
            .iter()
            .find(|path| path.from == path.to && path.from != "<async>")?;
        let segments = &clocked.path;
        let delay = |routing| {
            segments
                .iter()
                .filter(|segment| (segment.kind == "routing") == routing)
                .map(|segment| segment.delay)
                .sum()
        };
        let critical_path = CriticalPath {
            from: segments.first()?.to.cell.clone(),
            to: segments.last()?.to.cell.clone(),
            logic_ns: delay(false),
            routing_ns: delay(true),
            nets: segments.iter().filter_map(|segment| segment.net.clone()).collect(),
        };
        Some(Timing { mhz: report.fmax.values().next()?.achieved, critical_path })
    };
    Ok((usage.used, timing()))
}
