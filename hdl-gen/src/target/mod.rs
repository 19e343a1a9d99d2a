//! What a core is built for, as data. No other file knows the size of a LUT or the price of a RAM.

mod technologies;
mod tiling;

pub(crate) use self::tiling::{Shape, Tiling};
use crate::{RamStyle, Target};

/// The area of a circuit, as far as it can be told without a synthesis tool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// LUTs, with those that carry chains and LUT RAM take. For a chip, this is the area of
    /// the logic in NAND gates of two inputs.
    pub luts: usize,
    /// Flip-flops. For a chip, the bits of its small memories are among them.
    pub registers: usize,
    /// Block RAMs. For a chip, these are the memories that are large enough for a macro.
    pub block_rams: usize,
    /// The RAMs that are written as LUT RAM, with no output register, but that synthesis makes of block RAM.
    pub(crate) slow_rams: usize,
}

/// A block RAM and the logic that follows it in the same clock take as long as so many levels of gates.
const SLOW_RAM_LEVELS: usize = 15;

/// A family of devices, or a cell library.
#[derive(Debug)]
pub(crate) struct Technology {
    /// The inputs of a LUT. The gates of a chip count as LUTs of two inputs.
    pub lut_inputs: usize,
    /// The LUTs that synthesis gives for each one that the estimate counts.
    pub lut_overhead: f64,
    pub gates: Gates,
    /// The share of those that it saves if one path is longer than all others and cannot be shortened.
    pub long_path_saving: f64,
    /// Synthesis makes a carry chain of a sum with so many bits or more.
    pub shortest_carry_chain: Option<usize>,
    /// Synthesis can be told to map a module alone, which keeps a level of LUTs as it is.
    pub keeps_hierarchy: bool,
    /// The levels of two-input gates that fit into a clock.
    pub gate_levels: usize,
    pub wiring: Wiring,
    pub memories: Memories,
    pub prices: Prices,
}

/// What some logic takes, where an AND of two inputs takes 1.
#[derive(Debug)]
pub(crate) struct Gates {
    pub xor: f64,
    /// The enable and the synchronous clear of a flip-flop.
    pub enable: f64,
    pub clear: f64,
}

/// How far a signal can be shared before its wires cost more than the gates that they save.
#[derive(Debug)]
pub(crate) struct Wiring {
    /// A GF(2) matrix with more entries than this is hard to route.
    pub routable_matrix: usize,
    /// In a matrix with more ones than this, terms are shared among `local_rows` rows only. Sharing
    /// them further saves a few LUTs in a hundred, and makes too many long wires.
    pub local_matrix_ones: usize,
    pub local_rows: usize,
    /// The LUTs that stand near enough to each other to share their inputs at full speed.
    pub local_luts: usize,
    /// The LUTs that one register can drive from nearby.
    pub local_fanout: usize,
}

/// What memories are made of.
#[derive(Debug)]
pub(crate) struct Memories {
    /// Block RAMs are written as the device's primitives, and are not left to be inferred.
    pub primitives: bool,
    /// The address bits and the width of each aspect ratio of a block RAM.
    pub block_shapes: &'static [(usize, usize)],
    /// The widest of those that can be read through two ports.
    pub two_port_width: usize,
    /// The bits of a block RAM under one write enable.
    pub byte: usize,
    /// From this depth on, a table is cheaper in a block RAM than in logic.
    pub block_table_depth: usize,
    /// What a block RAM costs to Yosys, in half bits of a RAM made of flip-flops. Its measure decides
    /// here too, so the same memories become block RAMs.
    pub block_cost: usize,
    pub lut_ram: Option<LutRam>,
    /// The words of the smallest RAM that is worth its addresses. A power of two.
    pub fewest_words: usize,
    /// Up to so many words, a delay is cheaper in registers than in a RAM, or in a RAM twice as large.
    pub register_words: usize,
}

/// The smallest RAM that LUTs can be.
#[derive(Debug)]
pub(crate) struct LutRam {
    pub words: usize,
    pub width: usize,
    pub luts: usize,
    /// In the measure of [`Memories::block_cost`].
    pub cost: usize,
}

/// What each resource costs, in LUTs.
#[derive(Debug)]
pub(crate) struct Prices {
    pub register: f64,
    pub block_ram: f64,
    /// An FPGA is full when one resource runs out, so its scarcest resource counts in full, and the
    /// others with this weight. On a chip all count alike.
    pub plentiful_weight: f64,
    /// The factor on the cost of a decoder that spends power on words without errors.
    pub needless_switching: f64,
    /// The factor by which one enable on all registers lengthens the clock.
    pub common_enable: f64,
}

impl Technology {
    pub fn of(target: Target, ram: RamStyle) -> &'static Self {
        match (target, ram) {
            (Target::Ecp5, RamStyle::Portable) => &technologies::ECP5,
            (Target::Ecp5, RamStyle::Ecp5) => &technologies::ECP5_WITH_PRIMITIVES,
            (Target::Ice40, _) => &technologies::ICE40,
            (Target::Xc7, _) => &technologies::XC7,
            (Target::Asic, _) => &technologies::ASIC,
        }
    }

    /// The area as one number, in LUTs, as the plan compares it. A longer clock counts as more area.
    pub fn price(&self, area: Estimate) -> f64 {
        let slowdown = if area.slow_rams > 0 { self.slowdown(SLOW_RAM_LEVELS) } else { 1.0 };
        self.weighed(area, self.prices.plentiful_weight) * slowdown
    }

    /// The same as users count it. A resource that does not count in full does not count.
    pub fn cells(&self, area: Estimate) -> f64 {
        self.weighed(area, self.prices.plentiful_weight.floor())
    }

    fn weighed(&self, area: Estimate, plentiful_weight: f64) -> f64 {
        let shares = [
            area.luts as f64,
            area.registers as f64 * self.prices.register,
            area.block_rams as f64 * self.prices.block_ram,
        ];
        let scarcest = shares.into_iter().fold(0.0, f64::max);
        scarcest + plentiful_weight * (shares.iter().sum::<f64>() - scarcest)
    }

    /// The factor by which a path of so many levels of two-input gates lengthens the clock.
    pub fn slowdown(&self, gate_levels: usize) -> f64 {
        (gate_levels as f64 / self.gate_levels as f64).max(1.0)
    }

    /// The same for the wires across a GF(2) matrix with so many entries. Their length grows with the
    /// side of the square that the matrix fills.
    pub fn congestion(&self, entries: usize) -> f64 {
        (entries as f64 / self.wiring.routable_matrix as f64).sqrt().max(1.0)
    }

    /// The levels of LUTs that join so many `inputs`.
    pub fn levels(&self, inputs: usize) -> usize {
        let reaches = |&levels: &u32| self.lut_inputs.pow(levels) >= inputs;
        (0..).find(reaches).expect("the levels never end") as usize
    }
}
