//! The open FPGA flow: Yosys, then nextpnr.

pub mod asic;
mod capacity;
mod clock_limit;
mod reports;
mod tool;

use std::path::Path;

use alternant_hdl_gen::{Options, Target};

use self::capacity::{Capacity, Share};
use self::clock_limit::ClockLimit;
use self::reports::{Area, Timing};
pub use self::tool::Tool;
use crate::error::{Error, Result};
use crate::sources;

/// An FPGA that the open tools can build for.
#[derive(Clone, Copy)]
pub enum Device {
    /// Lattice ECP5-85k, speed grade 8, out of context
    Ecp5,
    /// Lattice iCE40 HX8K, with every port on a pin
    Ice40,
    /// AMD 7 series: cell counts only
    Xc7,
}

/// Cell types by the start of their name, and how much of a resource each takes.
type Weights = &'static [(&'static str, u64)];

/// All that differs between targets.
struct Flow {
    device: &'static str,
    synthesis: &'static str,
    luts: Weights,
    registers: Weights,
    block_rams: Weights,
    dsps: Weights,
    /// A family has none; only a device does.
    capacity: Option<Capacity>,
    placer: Option<Placer>,
}

struct Placer {
    tool: &'static str,
    arguments: &'static str,
    /// The resource in its report that is counted as a LUT.
    lut: &'static str,
    clock_limits: &'static [ClockLimit],
}

const ECP5: Flow = Flow {
    device: "ECP5-85k, speed grade 8",
    synthesis: "synth_ecp5",
    // A LUT RAM takes four LUTs, and two more for its write port.
    luts: &[("LUT4", 1), ("CCU2C", 2), ("TRELLIS_DPR16X4", 6)],
    registers: &[("TRELLIS_FF", 1)],
    block_rams: &[("DP16KD", 1), ("PDPW16KD", 1)],
    dsps: &[("MULT18X18", 1)],
    capacity: Some(Capacity { luts: 83_640, registers: 83_640, block_rams: 208 }),
    placer: Some(Placer {
        tool: "nextpnr-ecp5",
        arguments: "--85k --speed 8 --out-of-context --freq 300",
        lut: "TRELLIS_COMB",
        clock_limits: clock_limit::ECP5,
    }),
};

const ICE40: Flow = Flow {
    device: "iCE40 HX8K, CT256",
    synthesis: "synth_ice40",
    luts: &[("SB_LUT4", 1)],
    registers: &[("SB_DFF", 1)],
    block_rams: &[("SB_RAM40", 1)],
    dsps: &[("SB_MAC16", 1)],
    capacity: Some(Capacity { luts: 7680, registers: 7680, block_rams: 32 }),
    placer: Some(Placer {
        tool: "nextpnr-ice40",
        arguments: "--hx8k --package ct256 --freq 200",
        lut: "ICESTORM_LC",
        clock_limits: clock_limit::ICE40,
    }),
};

const XC7: Flow = Flow {
    device: "7 series",
    synthesis: "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf",
    luts: &[
        ("LUT", 1),
        ("INV", 1),
        ("SRL", 1),
        ("RAM32M", 4),
        ("RAM64M", 4),
        ("RAM32X1S", 1),
        ("RAM32X1D", 2),
        ("RAM64X1S", 1),
        ("RAM64X1D", 2),
        ("RAM128X1S", 2),
        ("RAM128X1D", 4),
        ("RAM256X1S", 4),
    ],
    registers: &[("FD", 1)],
    // In blocks of 18 kbit.
    block_rams: &[("RAMB18", 1), ("RAMB36", 2)],
    dsps: &[("DSP48", 1)],
    capacity: None,
    placer: None,
};

impl Device {
    fn flow(self) -> &'static Flow {
        match self {
            Self::Ecp5 => &ECP5,
            Self::Ice40 => &ICE40,
            Self::Xc7 => &XC7,
        }
    }

    pub fn name(self) -> &'static str {
        self.flow().device
    }

    /// The flow for the target of these options.
    pub fn of(options: &Options) -> Result<Self> {
        match options.target {
            Target::Ecp5 => Ok(Self::Ecp5),
            Target::Ice40 => Ok(Self::Ice40),
            Target::Xc7 => Ok(Self::Xc7),
            other => Err(Error::Input(format!(
                "--target {} needs a cell library; give --liberty FILE",
                other.name()
            ))),
        }
    }
}

pub struct Measurement {
    pub area: Area,
    /// Only a target that is one device has it.
    pub share: Option<Share>,
    /// Only a routed circuit with a path between two registers has one.
    pub timing: Option<Timing>,
    /// The limit of the device, if that is below the rate which `timing` allows.
    pub clock_limit: Option<ClockLimit>,
    /// The name and version of each tool that ran.
    pub tools: Vec<String>,
}

/// Synthesizes `folder/rtl/*.v`. With a seed it is placed and routed too, if the target allows.
pub fn measure(folder: &Path, top: &str, device: Device, seed: Option<u32>) -> Result<Measurement> {
    let flow = device.flow();
    for written in ["top.json", "cells.json", "report.json"] {
        sources::protect(&folder.join(written))?;
    }
    let yosys = Tool::find("yosys")?;
    let placer = flow
        .placer
        .as_ref()
        .zip(seed)
        .map(|(placer, seed)| Tool::find(placer.tool).map(|tool| (placer, tool, seed)))
        .transpose()?;

    // Paths are relative because the WebAssembly builds see only the folder that they run in.
    let netlist = if flow.placer.is_some() { " -json top.json" } else { "" };
    let script = format!(
        "read_verilog rtl/*.v; {} -top {top}{netlist}; tee -q -o cells.json stat -json",
        flow.synthesis
    );
    yosys.run(folder, ["-p", &script])?;
    let mut area = Area::from_yosys(&folder.join("cells.json"), flow)?;
    let mut tools = vec![yosys.version()?];
    let (mut timing, mut clock_limit) = (None, None);
    if let Some((placer, tool, seed)) = placer {
        let arguments = format!(
            "{} --timing-allow-fail --seed {seed} --json top.json --report report.json",
            placer.arguments
        );
        tool.run(folder, arguments.split(' '))?;
        (area.luts, timing) = reports::from_nextpnr(&folder.join("report.json"), placer.lut)?;
        clock_limit = timing
            .as_ref()
            .and_then(|timing| clock_limit::below(placer.clock_limits, &area, timing.mhz));
        tools.push(tool.version()?);
    }
    let share = flow.capacity.as_ref().map(|capacity| capacity.share(&area));
    Ok(Measurement { area, share, timing, clock_limit, tools })
}
