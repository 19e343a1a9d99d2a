//! How many block RAMs a memory takes and in which shape, and whether it is worth them.

use super::Memories;

/// One aspect ratio of a block RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub address_bits: usize,
    pub width: usize,
}

impl Shape {
    pub fn depth(self) -> usize {
        1 << self.address_bits
    }
}

/// A memory is cut into banks as deep as the shape. The words that the banks have at one address
/// stand side by side in a row, and the row is cut into block RAMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiling {
    pub shape: Shape,
    pub banks: usize,
    /// The bits from one bank's word to the next in a row.
    pub stride: usize,
    /// A ROM with two ports is there twice, if the shape has only one.
    copies: usize,
}

impl Tiling {
    /// The number of block RAMs.
    pub fn blocks(self) -> usize {
        self.copies * (self.banks * self.stride).div_ceil(self.shape.width)
    }
}

impl Memories {
    /// The tiling of a RAM, unless it is cheaper in LUTs or in flip-flops.
    pub fn ram_tiling(&self, depth: usize, width: usize) -> Option<Tiling> {
        // Two banks cannot share a write enable.
        let stride = |shape: Shape| width.next_multiple_of(shape.width.min(self.byte));
        let tiling = self.smallest(depth, 1, stride);
        let in_logic = self.lut_ram.as_ref().map_or(2 * depth * width, |ram| {
            let banks = depth.div_ceil(ram.words);
            ram.cost * banks * width.div_ceil(ram.width) + selection_cost(banks, width)
        });
        let in_blocks = self.block_cost * tiling.blocks() + selection_cost(tiling.banks, width);
        // Yosys keeps to logic where the two are all but equal.
        (in_blocks + 2 < in_logic).then_some(tiling)
    }

    /// The tiling of a ROM with one or two `ports`, unless it is cheaper as logic. Its address
    /// reaches so many `addresses`, of which the first `depth` have a word.
    pub fn rom_tiling(
        &self,
        [depth, addresses]: [usize; 2],
        width: usize,
        ports: usize,
    ) -> Option<Tiling> {
        let tiling = self.smallest(depth, ports, |_| width);
        let beats_logic = 8 * self.block_cost * tiling.blocks() < addresses * width;
        (width > 0 && (depth >= self.block_table_depth || beats_logic)).then_some(tiling)
    }

    /// The fewest block RAMs, and of those the fewest copies and banks.
    fn smallest(&self, depth: usize, ports: usize, stride: impl Fn(Shape) -> usize) -> Tiling {
        let tilings = self.block_shapes.iter().map(|&(address_bits, width)| {
            let shape = Shape { address_bits, width };
            let copies = if width <= self.two_port_width { 1 } else { ports };
            Tiling { shape, banks: depth.div_ceil(shape.depth()), stride: stride(shape), copies }
        });
        let smallest = tilings.min_by_key(|tiling| (tiling.blocks(), tiling.copies, tiling.banks));
        smallest.expect("a block RAM has a shape")
    }
}

/// The multiplexer after the banks of a RAM, and their write enables.
fn selection_cost(banks: usize, width: usize) -> usize {
    if banks == 1 { 0 } else { (banks - 1) * width + banks }
}
