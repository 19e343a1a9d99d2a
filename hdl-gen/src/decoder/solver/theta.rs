//! Theta in a RAM with an address for each slot. It changes only with the length, so the write
//! enable does the work of a multiplexer in every lane.

use super::Spec;
use super::schedule::Schedule;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, ports};
use crate::logic::Lfsr;

ports! {
    struct Steps {
        /// the last clock of a step
        step: Signal,
        /// that of the step before the last slot
        wraps: Signal,
    }

    struct Addresses {
        /// that of the next slot
        read_address: Signal,
        /// that of this one
        write_address: Signal,
    }
}

/// theta[i] for each lane. It takes `above` in a pass with `swap`.
pub(super) fn addressed(
    m: &mut Module,
    spec: &Spec,
    schedule: &Schedule,
    swap: &Signal,
    above: &[Signal],
) -> Vec<Signal> {
    let (slots, step) = (spec.folding.slots, &schedule.step);
    m.section("Theta has an address for each slot, and is written only when the length changes.");
    let lfsr = Lfsr::compact(slots);
    let wraps = schedule.before_turn();
    let steps = Steps { step: step.clone(), wraps: wraps.clone() };
    let count = |m: &mut Module, Steps { step, wraps }| {
        let read_address = m.register("next_slot", lfsr.bits);
        m.remark(&read_address, "counts the slots as an LFSR, a step ahead");
        m.update(&read_address, [(wraps, lfsr.state(0)), (step.clone(), lfsr.next(&read_address))]);
        Addresses { write_address: m.hold("this_slot", &step, &read_address), read_address }
    };
    let Addresses { read_address, write_address } = m.common(
        ["theta_slot", "Counts the slots of a pass, for the RAMs of theta."],
        &steps,
        count,
    );

    // In a solver that divides, the factor of theta is zero instead.
    let clear = (!spec.divides).then(|| {
        let empty = m.register("theta_empty", 1);
        m.remark(&empty, "the length has not changed yet, so theta counts as zero");
        let written = (wraps & swap, Signal::flag(false));
        m.update(&empty, [(schedule.at_begin(), Signal::flag(true)), written]);
        empty & step
    });
    let write = Write { write: swap & step, write_address, write_data: above.to_vec().pack() };
    let read = Timed::start(Read { read: step.clone(), read_address, clear });
    m.ram("theta", (Ram::Lut, 1 << lfsr.bits), write, read).chunks(spec.columns.gf.bits)
}
