//! What a user can ask of the hardware.

/// One part of the decoder, as a module of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// The general multiplier of the field.
    Multiplier,
    /// Computes the syndromes of a word.
    Syndrome,
    /// Finds the locator and evaluator polynomials from the syndromes.
    KeyEquation,
    /// Finds the positions and values of the errors from those polynomials.
    Chien,
    /// The step-by-step decoder's test of one position.
    Position,
}

impl Unit {
    /// Its name on the command line.
    fn name(self) -> &'static str {
        match self {
            Self::Multiplier => "multiplier",
            Self::Syndrome => "syndrome",
            Self::KeyEquation => "key-equation",
            Self::Chien => "chien",
            Self::Position => "position",
        }
    }
}

/// One stage of a link, as a module of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkUnit {
    /// DVB's energy dispersal, which also inverts every eighth sync byte.
    Randomizer,
    /// Undoes the energy dispersal.
    Derandomizer,
    /// XORs each frame with the scrambler's sequence, so it is the descrambler too.
    Scrambler,
    /// Puts the marker before each frame.
    SyncInserter,
    /// Finds the frames in a line.
    Synchronizer,
    /// The convolutional interleaver.
    Interleaver,
    /// The convolutional deinterleaver.
    Deinterleaver,
}

impl LinkUnit {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Randomizer => "randomizer",
            Self::Derandomizer => "derandomizer",
            Self::Scrambler => "scrambler",
            Self::SyncInserter => "sync-inserter",
            Self::Synchronizer => "synchronizer",
            Self::Interleaver => "interleaver",
            Self::Deinterleaver => "deinterleaver",
        }
    }
}

/// Where in a beat its earliest symbol stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LaneOrder {
    /// In the lowest lane.
    #[default]
    LsbFirst,
    /// In the highest lane, as the bits of a byte in flash memory.
    MsbFirst,
}

/// How the decoder finds the errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Berlekamp-Massey and a root search: any alternant code.
    #[default]
    Berlekamp,
    /// The determinants of Omidyar and Helgert: binary Helgert codes of order 2.
    StepByStep,
}

/// What the block memories are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RamStyle {
    /// Plain Verilog, from which any tool infers its own memories.
    #[default]
    Portable,
    /// The block RAM of the Lattice ECP5, DP16KD, with its output register. To simulate the Verilog,
    /// add the [`models`](Self::models).
    Ecp5,
}

/// The technology that the choices among datapaths are made for. The Verilog is portable for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The Lattice ECP5.
    #[default]
    Ecp5,
    /// The Lattice iCE40.
    Ice40,
    /// AMD's 7 series.
    Xc7,
    /// A chip of standard cells.
    Asic,
}

impl Target {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ecp5 => "ecp5",
            Self::Ice40 => "ice40",
            Self::Xc7 => "xc7",
            Self::Asic => "asic",
        }
    }
}

/// How a core is reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResetStyle {
    /// By a clock edge at which `aresetn` is low.
    #[default]
    SyncLow,
    /// By a clock edge at which `areset` is high.
    SyncHigh,
    /// As soon as `aresetn` is low. It must rise in step with the clock.
    AsyncLow,
}

impl ResetStyle {
    /// The name of the port.
    pub fn port(self) -> &'static str {
        if self == Self::SyncHigh { "areset" } else { "aresetn" }
    }
}

/// The hardware options. The default is an encoder and a decoder of one symbol a clock.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The prefix of every module name. The default is made from the name of the code.
    pub name: Option<String>,
    /// Symbols a clock, from 1 to n.
    pub parallel: usize,
    /// Make this unit in place of the cores.
    pub unit: Option<Unit>,
    /// Correct during the search, so that the symbols of a failed word are unspecified.
    pub low_latency: bool,
    /// The most clocks that the key equation may take. Fewer cost more area.
    pub solver_cycles: Option<usize>,
    /// The decoder takes an erasure flag for each lane.
    pub erasures: bool,
    /// Each word has its own shortened length.
    pub variable_length: bool,
    /// Locators and multipliers are written at run time.
    pub programmable: bool,
    /// Where in a beat its earliest symbol stands.
    pub lane_order: LaneOrder,
    /// The decoder gives the k message symbols alone.
    pub message_only: bool,
    /// How the decoder finds the errors.
    pub algorithm: Algorithm,
    /// What the block memories are made of.
    pub ram: RamStyle,
    /// The streams carry the bytes of a raw image, with a bit of `tkeep` for each.
    pub bytes: bool,
    /// Cores for a memory's data path, which a [`MemoryPlan`](crate::MemoryPlan) makes.
    pub memory: bool,
    /// The pipeline registers of those.
    pub stages: usize,
    /// How a core is reset.
    pub reset: ResetStyle,
    /// Each symbol takes 1, 2 or 4 whole bytes of `tdata`, and `tkeep` and `tuser` go by bytes, as
    /// standard AXI4-Stream parts expect.
    pub byte_lanes: bool,
    /// The technology that the choices among datapaths are made for.
    pub target: Target,
    /// Variants to take whatever they cost, each as `STAGE=NAME` in the words of
    /// [`Plan::architecture`](crate::Plan::architecture). Those words may change between releases.
    pub variants: Vec<String>,
    /// The decoder is the smallest whose latency is at most so many clocks.
    pub max_latency: Option<usize>,
    /// The same for the encoder.
    pub max_encoder_latency: Option<usize>,
    /// The decoder also gives the errors that it corrected, and its status on every beat.
    pub report: bool,
    /// The decoder keeps no word, and gives a list of its errors.
    pub errors_only: bool,
    /// The bits of `tdata`, in place of `parallel`. Words then follow each other without a gap, and a
    /// [`LinePlan`](crate::LinePlan) makes the cores.
    pub bus: Option<usize>,
    /// Make this stage of a link in place of the cores.
    pub link_unit: Option<LinkUnit>,
    /// A gearbox takes the decoder's beats, and makes them wait now and then even at full rate.
    pub(crate) behind_gearbox: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            name: None,
            parallel: 1,
            unit: None,
            low_latency: false,
            solver_cycles: None,
            erasures: false,
            variable_length: false,
            programmable: false,
            lane_order: LaneOrder::default(),
            message_only: false,
            algorithm: Algorithm::default(),
            ram: RamStyle::default(),
            bytes: false,
            memory: false,
            stages: 0,
            reset: ResetStyle::default(),
            byte_lanes: false,
            target: Target::default(),
            variants: Vec::new(),
            max_latency: None,
            max_encoder_latency: None,
            report: false,
            errors_only: false,
            bus: None,
            link_unit: None,
            behind_gearbox: false,
        }
    }
}

impl Options {
    /// A sentence for each option that is given and has no part in the `unit`. They are not refused,
    /// so that one set of options can make all the units of a decoder.
    pub fn notes(&self) -> Vec<String> {
        let Some(unit) = self.unit else { return Vec::new() };
        let is_among = |units: &[Unit]| units.contains(&unit);
        let no_beats = is_among(&[Unit::Multiplier, Unit::Position]);
        let unused = [
            ("--parallel", self.parallel != 1 && no_beats, "it takes one input on every clock"),
            (
                "--lane-order",
                self.lane_order != LaneOrder::default() && (no_beats || unit == Unit::KeyEquation),
                "none of its ports has lanes",
            ),
            (
                "--solver-cycles",
                self.solver_cycles.is_some() && unit != Unit::KeyEquation,
                "it solves no key equation",
            ),
            (
                "--ram",
                self.ram != RamStyle::default() && is_among(&[Unit::Multiplier, Unit::Position]),
                "it has no block RAM",
            ),
            (
                "--reset",
                self.reset != ResetStyle::default() && unit == Unit::Multiplier,
                "it has no state, so its reset port is not connected to anything",
            ),
        ];
        let note = |(option, _, reason)| {
            format!("{option} has no effect on the logic of --unit {}: {reason}", unit.name())
        };
        unused.into_iter().filter(|&(_, applies, _)| applies).map(note).collect()
    }

    /// The arguments of the `alternant` command that ask for these options.
    pub fn arguments(&self) -> Vec<String> {
        let unit = self.unit.map(Unit::name).or(self.link_unit.map(LinkUnit::name));
        let reset = match self.reset {
            ResetStyle::SyncLow => None,
            ResetStyle::SyncHigh => Some("sync-high"),
            ResetStyle::AsyncLow => Some("async-low"),
        };
        let valued = [
            ("--name", self.name.clone()),
            ("--parallel", (self.parallel != 1).then(|| self.parallel.to_string())),
            ("--bus", self.bus.map(|bits| bits.to_string())),
            ("--unit", unit.map(String::from)),
            ("--solver-cycles", self.solver_cycles.map(|cycles| cycles.to_string())),
            ("--max-latency", self.max_latency.map(|clocks| clocks.to_string())),
            ("--max-encoder-latency", self.max_encoder_latency.map(|clocks| clocks.to_string())),
            ("--lane-order", (self.lane_order == LaneOrder::MsbFirst).then(|| "msb-first".into())),
            (
                "--algorithm",
                (self.algorithm == Algorithm::StepByStep).then(|| "step-by-step".into()),
            ),
            ("--stages", (self.stages > 0).then(|| self.stages.to_string())),
            ("--ram", (self.ram == RamStyle::Ecp5).then(|| "ecp5".into())),
            ("--reset", reset.map(String::from)),
            ("--target", (self.target != Target::default()).then(|| self.target.name().into())),
            ("--variant", (!self.variants.is_empty()).then(|| self.variants.join(","))),
        ];
        let switches = [
            ("--low-latency", self.low_latency),
            ("--erasures", self.erasures),
            ("--variable-length", self.variable_length),
            ("--programmable", self.programmable),
            ("--message-only", self.message_only),
            ("--report", self.report),
            ("--errors-only", self.errors_only),
            ("--bytes", self.bytes),
            ("--byte-lanes", self.byte_lanes),
            ("--memory", self.memory),
        ];
        let valued = valued.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        let switches = switches.into_iter().filter(|(_, on)| *on).map(|(flag, _)| flag.into());
        valued.flatten().chain(switches).collect()
    }
}
