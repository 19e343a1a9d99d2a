//! Corrections that never have to wait, because the whole decoder pauses when its output does.
//!
//! One enable then reaches every register from the framer to the buffer. It comes from a register, and the
//! beat that is under way when the output stops is caught in a second output register.

use super::{Correction, Judged, Spec, Waiting};
use crate::circuit::Module;
use crate::decoder::buffer::size::FETCHED;
use crate::spec::Variant;

/// It saves the memory of the corrections, that of the verdicts, and up to three clocks of latency. On a chip,
/// its enable can be one clock gate. But the input waits as soon as the output does, and in a wide decoder
/// the enable has far to go.
pub(super) const PAUSING: Variant<Spec> = Variant {
    name: "pausing",
    summary: "nowhere: the whole decoder pauses while its output waits",
    // A table may be written at any time, so its port cannot pause.
    possible: |spec| spec.low_latency && !spec.come_by_word && !spec.programmable && !spec.geared,
    apply: |spec| (spec.build, spec.pauses) = (in_step, true),
    // The enable adds a gate to every path of the control logic.
    penalty: |spec, technology| {
        let longer = technology.congestion(spec.extent).max(technology.slowdown(9));
        longer.max(technology.prices.common_enable)
    },
};

fn in_step(m: &mut Module, _: &Spec, Waiting { fix, reader, .. }: &Waiting) -> Correction {
    m.section("The corrections and the verdict meet their beat as it comes out of the RAM.");
    m.align("met", &fix.with(Judged::of(fix)), reader.clock() + FETCHED).into_inner().correction()
}
