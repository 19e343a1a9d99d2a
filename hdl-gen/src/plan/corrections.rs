//! Chooses where the corrections wait: in a block RAM, or in a queue that costs LUTs instead.

use super::{Berlekamp, Framing, Length, Values};
use crate::decoder::edge::buffer::{Size, Spec};

/// An FPGA has about this many LUTs for each block RAM, which holds so many bits, in words of up to
/// so many.
const LUTS_A_RAM: usize = 400;
const RAM_BITS: usize = 18 * 1024;
const RAM_WIDTH: usize = 36;

/// The queue if block RAM would be the scarcer resource without it. `size` is the buffer's.
pub(super) fn choose(framing: &Framing, paths: &[&Berlekamp], size: impl Fn(Spec) -> Size) -> Spec {
    if framing.interleave.words() > 1 {
        return Spec::in_ram(framing.interleave.channels);
    }
    // A locator polynomial that is not zero has no more roots than its degree.
    let tabled = paths.iter().any(|stages| stages.solver.columns.locator_ratio.is_none());
    if framing.length != Length::Fixed || framing.erasures || tabled {
        return Spec::Ram;
    }
    let dirty = paths.iter().map(|Berlekamp { solver, .. }| {
        (solver.folding.degree + usize::from(solver.columns.parity_symbol))
            .min(solver.columns.beats)
    });
    let dirty = dirty.fold(0, usize::max);
    let size = size(Spec::Queue { dirty });
    let (bits, address_bits) = (framing.beat_bits(), size.addresses.bits);
    let buffer_rams = (bits << address_bits).div_ceil(RAM_BITS).max(bits.div_ceil(RAM_WIDTH));
    let sum = |of: fn(&Berlekamp) -> usize| paths.iter().map(|stages| of(stages)).sum::<usize>();

    // A LUT RAM of 16 words takes 1.5 LUTs a bit, and a multiplexer joins several.
    let queue = (bits + address_bits) * 2 * (size.words * dirty).div_ceil(16).next_power_of_two();
    let pays = queue < buffer_rams * LUTS_A_RAM / 2
        && (2 * buffer_rams + sum(tables)) * LUTS_A_RAM > sum(rough_luts) + queue;
    if pays { Spec::Queue { dirty } } else { Spec::Ram }
}

/// The block RAMs that hold inverses.
fn tables(Berlekamp { solver, search, .. }: &Berlekamp) -> usize {
    let columns = &solver.columns;
    let tabled = columns.gf.has_inverse_table() && columns.values == Values::Symbol;
    let units = if search.shared { 1 } else { columns.lanes };
    usize::from(tabled) * (units + usize::from(solver.divides)).div_ceil(2)
}

/// The 4-input LUTs of a decoder with geometric locators, to within a fifth or so.
fn rough_luts(stages: &Berlekamp) -> usize {
    const EDGES: usize = 200;
    let (columns, solver) = (&stages.solver.columns, &stages.solver);
    let bits = columns.gf.bits;
    let constant_multipliers = columns.computed_syndromes().len() + solver.folding.result.len();
    let general = solver.multipliers() * bits * bits * 5 / 4 / solver.folding.phases;
    EDGES + constant_multipliers * bits * (columns.lanes + 2) / 2 + general
}
