//! The hardware options that several commands share.

use alternant_hdl_gen::{
    Algorithm, LaneOrder, LinkUnit, Options, Plan, RamStyle, ResetStyle, Target, Unit,
};
use alternant_ref_model::Code;
use clap::ValueEnum;

use crate::error::Result;
use crate::hardware::Hardware;
use crate::output::note;

#[derive(clap::Args)]
#[command(next_help_heading = "Hardware options")]
pub struct HwArgs {
    /// What the name of every module starts with [default: from the code's name]
    #[arg(long)]
    pub name: Option<String>,
    /// Symbols a clock, 1 to n [default: 1]
    #[arg(long, value_name = "P")]
    pub parallel: Option<usize>,
    /// Bits of tdata on both sides, in place of --parallel; words then follow each other without a gap
    #[arg(long, value_name = "BITS", conflicts_with = "parallel")]
    pub bus: Option<usize>,
    /// One unit as a module of its own, in place of the cores
    #[arg(long)]
    unit: Option<UnitArg>,
    /// Correct while searching; the symbols of a failed word are then unspecified
    #[arg(long)]
    low_latency: bool,
    /// Solve the key equation within N clocks: more area, less latency
    #[arg(long, value_name = "N")]
    solver_cycles: Option<usize>,
    /// The smallest decoder whose latency is at most N clocks
    #[arg(long, value_name = "N")]
    max_latency: Option<usize>,
    /// The smallest encoder whose latency is at most N clocks
    #[arg(long, value_name = "N")]
    max_encoder_latency: Option<usize>,
    /// Take an erasure flag with each symbol, on s_axis_tuser
    #[arg(long)]
    erasures: bool,
    /// Take each word's shortened length from tlast and tkeep
    #[arg(long)]
    variable_length: bool,
    /// Keep locators and multipliers in RAM, behind the table port
    #[arg(long)]
    pub programmable: bool,
    /// Which end of a beat holds the earliest symbol [default: lsb-first]
    #[arg(long, value_name = "ORDER")]
    lane_order: Option<LaneOrderArg>,
    /// Give only the k message symbols of a decoded word
    #[arg(long)]
    message_only: bool,
    /// Also give the errors on m_axis_error, and the status on every beat
    #[arg(long)]
    report: bool,
    /// Keep no word, and give the position and the value of each error
    #[arg(long)]
    errors_only: bool,
    /// How the decoder finds the errors [default: berlekamp]
    #[arg(long)]
    algorithm: Option<AlgorithmArg>,
    /// The technology that the choices among datapaths are made for [default: ecp5]
    #[arg(long)]
    target: Option<TargetArg>,
    /// Take these variants, whatever they cost; `info` lists the stages
    #[arg(long, value_name = "STAGE=NAME", value_delimiter = ',')]
    variant: Vec<String>,
    /// What the block memories are made of [default: portable]
    #[arg(long, value_name = "STYLE")]
    ram: Option<RamArg>,
    /// Carry the bytes of --format raw on the streams, with a bit of tkeep for each
    #[arg(long)]
    bytes: bool,
    /// Give each symbol whole bytes, with tkeep and tuser by bytes, as standard AXI parts expect
    #[arg(long)]
    byte_lanes: bool,
    /// How the cores are reset [default: sync-low]
    #[arg(long, value_name = "STYLE")]
    reset: Option<ResetArg>,
    /// Cores for a memory's data path: a whole word at once, and no handshake
    #[arg(long)]
    memory: bool,
    /// With --memory: the pipeline registers [default: 0, which is combinational]
    #[arg(long, value_name = "N", requires = "memory")]
    stages: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TargetArg {
    /// Lattice ECP5
    Ecp5,
    /// Lattice iCE40
    Ice40,
    /// AMD 7 series
    Xc7,
    /// Standard cells
    Asic,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RamArg {
    /// Plain Verilog, for any tool and device
    Portable,
    /// The ECP5's DP16KD with its output register, for a faster clock
    Ecp5,
}

#[derive(Clone, Copy, ValueEnum)]
enum ResetArg {
    /// At a clock edge with aresetn low
    SyncLow,
    /// At a clock edge with areset high
    SyncHigh,
    /// As soon as aresetn is low
    AsyncLow,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum UnitArg {
    Multiplier,
    Syndrome,
    KeyEquation,
    Chien,
    Position,
    Randomizer,
    Derandomizer,
    #[value(alias = "descrambler")]
    Scrambler,
    SyncInserter,
    Synchronizer,
    Interleaver,
    Deinterleaver,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LaneOrderArg {
    LsbFirst,
    MsbFirst,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum AlgorithmArg {
    Berlekamp,
    StepByStep,
}

impl HwArgs {
    pub fn plan(&self, codes: &[Code]) -> Result<Plan> {
        let plan = Plan::of_set(codes, &self.options())?;
        self.warn();
        Ok(plan)
    }

    pub fn hardware(&self, codes: &[Code]) -> Result<Hardware> {
        Hardware::new(codes, &self.options()).inspect(|_| self.warn())
    }

    /// Names the options that were given and have no effect.
    fn warn(&self) {
        self.options().notes().iter().for_each(|text| note(format!("warning: {text}")));
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.name.clone_from(&self.name);
        options.parallel = self.parallel.unwrap_or(1);
        options.bus = self.bus;
        match self.unit {
            None => {}
            Some(UnitArg::Multiplier) => options.unit = Some(Unit::Multiplier),
            Some(UnitArg::Syndrome) => options.unit = Some(Unit::Syndrome),
            Some(UnitArg::KeyEquation) => options.unit = Some(Unit::KeyEquation),
            Some(UnitArg::Chien) => options.unit = Some(Unit::Chien),
            Some(UnitArg::Position) => options.unit = Some(Unit::Position),
            Some(UnitArg::Randomizer) => options.link_unit = Some(LinkUnit::Randomizer),
            Some(UnitArg::Derandomizer) => options.link_unit = Some(LinkUnit::Derandomizer),
            Some(UnitArg::Scrambler) => options.link_unit = Some(LinkUnit::Scrambler),
            Some(UnitArg::SyncInserter) => options.link_unit = Some(LinkUnit::SyncInserter),
            Some(UnitArg::Synchronizer) => options.link_unit = Some(LinkUnit::Synchronizer),
            Some(UnitArg::Interleaver) => options.link_unit = Some(LinkUnit::Interleaver),
            Some(UnitArg::Deinterleaver) => options.link_unit = Some(LinkUnit::Deinterleaver),
        }
        options.low_latency = self.low_latency;
        options.solver_cycles = self.solver_cycles;
        options.max_latency = self.max_latency;
        options.max_encoder_latency = self.max_encoder_latency;
        options.erasures = self.erasures;
        options.variable_length = self.variable_length;
        options.programmable = self.programmable;
        if self.lane_order == Some(LaneOrderArg::MsbFirst) {
            options.lane_order = LaneOrder::MsbFirst;
        }
        options.message_only = self.message_only;
        (options.report, options.errors_only) = (self.report, self.errors_only);
        (options.bytes, options.byte_lanes) = (self.bytes, self.byte_lanes);
        options.reset = match self.reset {
            None | Some(ResetArg::SyncLow) => ResetStyle::SyncLow,
            Some(ResetArg::SyncHigh) => ResetStyle::SyncHigh,
            Some(ResetArg::AsyncLow) => ResetStyle::AsyncLow,
        };
        options.target = match self.target {
            None | Some(TargetArg::Ecp5) => Target::Ecp5,
            Some(TargetArg::Ice40) => Target::Ice40,
            Some(TargetArg::Xc7) => Target::Xc7,
            Some(TargetArg::Asic) => Target::Asic,
        };
        options.variants.clone_from(&self.variant);
        (options.memory, options.stages) = (self.memory, self.stages.unwrap_or(0));
        if self.algorithm == Some(AlgorithmArg::StepByStep) {
            options.algorithm = Algorithm::StepByStep;
        }
        if self.ram == Some(RamArg::Ecp5) {
            options.ram = RamStyle::Ecp5;
        }
        options
    }
}
