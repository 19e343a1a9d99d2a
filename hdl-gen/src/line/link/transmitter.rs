//! The transmitter of a link. This file is its block diagram.

use super::dispersal::randomize;
use super::interleaver::{Direction, branches};
use super::marker::with_markers;
use super::scrambler::scramble;
use super::{Spec, line_out, regrouped};
use crate::circuit::Module;
use crate::encoder::{self, encoder};
use crate::line::bus::{UNEVEN_CLOCKS, from_bus, waits};
use crate::line::elastic::elastic;
use crate::line::gearbox::unpack::unpack;
use crate::line::{changed, ports, registered, rewired};

pub(super) const FRAME_END: &str = "a frame ends in this beat, before any interleaver";

/// The transmitter between its ports. Returns the most clocks from a message's first beat to the line's.
pub(crate) fn transmitter(m: &mut Module, spec: &Spec, core: &encoder::Spec) -> usize {
    let mut messages = ports::slave(m, &spec.message_side());
    if let Some(bits) = spec.bus {
        let (shape, input) =
            (from_bus(bits, &core.codes, spec.k), changed(messages, |beat, ()| (beat, None)));
        messages = changed(unpack(m, "message_gearbox", &shape, input), |beat, _| (beat, ()));
    }
    let messages = randomize(m, spec, messages);
    let frames = rewired(encoder(m, core, messages), |symbols| spec.symbols_in_time(symbols));
    let frames = scramble(m, "frame_scrambler", spec, frames);
    let branch_bits = spec.branches.map(|own| own.lanes * spec.width);
    let mut line = with_markers(m, spec, branch_bits.unwrap_or(spec.byte_bits()), frames);
    // The gaps of one gearbox and the stops of the next would add up, and cost the bus its rate.
    let is_regrouped =
        |bits| branch_bits.into_iter().chain([spec.byte_bits()]).any(|own| own != bits);
    let between = if spec.bus.is_some_and(is_regrouped) { UNEVEN_CLOCKS + 2 } else { 0 };
    if between > 0 {
        line = elastic(m, "frame_fifo", between, line);
    }
    if let Some(own) = &spec.branches {
        line = branches(m, own, Direction::Interleave, line);
        line = regrouped(m, "line_gearbox", spec, spec.byte_bits(), line);
    }
    let line = line_out(m, spec, line);

    // Each gearbox may wait for the bits of a whole beat.
    let widths = [spec.core_bits(), spec.byte_bits()].into_iter().chain(branch_bits);
    let uneven = widths.map(|bits| bits.div_ceil(spec.line_bits())).sum::<usize>() + UNEVEN_CLOCKS;
    let line = match spec.bus {
        Some(_) => elastic(m, "elastic_fifo", uneven + between, line),
        None => registered(m, "line_register", line),
    };
    let awaited = if core.codes.longest().early_parity { spec.k } else { spec.k.min(spec.lanes) };
    let filling = spec
        .byte_bits()
        .max(branch_bits.unwrap_or(0))
        .div_ceil(spec.core_bits().min(spec.line_bits()));
    ports::master(m, &spec.line_side(FRAME_END), line)
        + spec.bus.map_or(0, |bits| waits(bits, &core.codes, awaited))
        + filling
}
