//! The figures of each target. They are those of Yosys and nextpnr, and for the ECP5 of routed cores.

use super::{Gates, LutRam, Memories, Prices, Technology, Wiring};

const WIRING: Wiring = Wiring {
    routable_matrix: 128 * 128,
    local_matrix_ones: 4096,
    local_rows: 32,
    local_luts: 800,
    local_fanout: 4,
};

/// The aspect ratios of a block RAM of 18 kbit.
const SHAPES_18K: &[(usize, usize)] = &[(14, 1), (13, 2), (12, 4), (11, 9), (10, 18), (9, 36)];

/// The Lattice ECP5. An inferred block RAM takes 4.3 ns to give its word, so there is time for six
/// levels of LUTs elsewhere.
pub(super) const ECP5: Technology = Technology {
    lut_inputs: 4,
    lut_overhead: 0.98,
    gates: Gates { xor: 1.0, enable: 0.0, clear: 0.0 },
    long_path_saving: 0.03,
    shortest_carry_chain: Some(5),
    keeps_hierarchy: true,
    gate_levels: 12,
    wiring: WIRING,
    memories: Memories {
        primitives: false,
        block_shapes: SHAPES_18K,
        two_port_width: 18,
        byte: 9,
        block_table_depth: 128,
        block_cost: 256,
        // It takes four LUTs, and two more for its write port.
        lut_ram: Some(LutRam { words: 16, width: 4, luts: 6, cost: 8 }),
        fewest_words: 16,
        register_words: 3,
    },
    // The largest device has 83,640 LUTs, as many registers, and 208 block RAMs.
    prices: Prices {
        register: 1.0,
        block_ram: 402.0,
        plentiful_weight: 0.05,
        needless_switching: 1.0,
        // The placer then puts the output register of a block RAM further from it.
        common_enable: 1.035,
    },
};

/// The same with the output register inside each block RAM. The logic then sets the clock, and four
/// levels of LUTs reach about 260 MHz.
pub(super) const ECP5_WITH_PRIMITIVES: Technology =
    Technology { gate_levels: 8, memories: Memories { primitives: true, ..ECP5.memories }, ..ECP5 };

/// The Lattice iCE40, which has no LUT RAM.
pub(super) const ICE40: Technology = Technology {
    memories: Memories {
        block_shapes: &[(11, 2), (10, 4), (9, 8), (8, 16)],
        two_port_width: 0,
        byte: 1,
        block_cost: 128,
        lut_ram: None,
        register_words: 8,
        ..ECP5.memories
    },
    // The HX8K has 7,680 LUTs, as many registers, and 32 block RAMs.
    prices: Prices { block_ram: 240.0, ..ECP5.prices },
    ..ECP5
};

/// AMD's 7 series. Its block RAMs count in halves of 18 kbit.
pub(super) const XC7: Technology = Technology {
    lut_inputs: 6,
    lut_overhead: 1.15,
    memories: Memories {
        block_cost: 258,
        lut_ram: Some(LutRam { words: 32, width: 6, luts: 4, cost: 16 }),
        fewest_words: 32,
        ..ECP5.memories
    },
    // A slice has two registers for each LUT, but a dense design can seldom use the second. The devices
    // have from about 160 to 470 LUTs for each block RAM.
    prices: Prices { block_ram: 300.0, ..ECP5.prices },
    ..ECP5
};

/// Standard cells. A flip-flop has the area of four NAND gates, and its enable is a multiplexer until a
/// tool gates the clock. A RAM macro of a few kbit with two ports has that of several thousand.
pub(super) const ASIC: Technology = Technology {
    lut_inputs: 2,
    lut_overhead: 1.0,
    gates: Gates { xor: 2.3, enable: 2.0, clear: 1.0 },
    long_path_saving: 0.0,
    shortest_carry_chain: None,
    keeps_hierarchy: false,
    gate_levels: 8,
    wiring: Wiring { routable_matrix: 256 * 256, ..WIRING },
    memories: Memories {
        primitives: false,
        block_shapes: &[(16, 16), (14, 32), (12, 64), (10, 128), (8, 512)],
        two_port_width: 0,
        byte: 1,
        block_table_depth: 4096,
        block_cost: 1024,
        lut_ram: None,
        fewest_words: 16,
        register_words: 16,
    },
    prices: Prices {
        register: 4.0,
        block_ram: 5000.0,
        plentiful_weight: 1.0,
        needless_switching: 1.5,
        common_enable: 1.0,
    },
};
