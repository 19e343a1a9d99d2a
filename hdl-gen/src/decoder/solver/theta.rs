//! Theta in a RAM with an address for each slot. It changes only with the length, so the write
//! enable does the work of a multiplexer in every lane.

use super::Spec;
use super::control::Control;
use super::schedule::Schedule;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, ports};
use crate::logic::Lfsr;

ports! {
    struct Steps {
        /// the last clock of a step
        step: Signal,
        /// that of a step before one with a slot
        advance: Signal,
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

/// theta[i] for each lane. It takes `above` in a pass with `swap`, and the `new_delta` until all
/// erasures are in.
pub(super) fn addressed(
    m: &mut Module,
    spec: &Spec,
    (schedule, Control { swap, preparing, .. }): (&Schedule, &Control),
    [above, new_delta]: [&[Signal]; 2],
) -> Vec<Signal> {
    let (slots, step) = (spec.folding.slots, &schedule.step);
    m.section("Theta has an address for each slot, and is written only when the length changes.");
    let lfsr = Lfsr::compact(slots);
    let wraps = schedule.before_turn();
    let steps =
        Steps { step: step.clone(), advance: step & &schedule.active_next, wraps: wraps.clone() };
    let count = |m: &mut Module, Steps { step, advance, wraps }| {
        let read_address = m.state("next_slot", lfsr.state(0));
        m.remark(&read_address, "counts the slots as an LFSR, a step ahead");
        m.update(&read_address, [(wraps, lfsr.state(0)), (advance, lfsr.next(&read_address))]);
        Addresses { write_address: m.hold("this_slot", &step, &read_address), read_address }
    };
    let Addresses { read_address, write_address } = m.common(
        ["theta_slot", "Counts the slots of a pass, for the RAMs of theta."],
        &steps,
        count,
    );

    // In a solver that divides, the factor of theta is zero instead. With erasures, theta is loaded.
    let erasures = spec.columns.erasures;
    let clear = (!spec.divides && !erasures).then(|| {
        let empty = m.register("theta_empty", 1);
        m.remark(&empty, "the length has not changed yet, so theta counts as zero");
        let written = (wraps & swap, Signal::flag(false));
        m.update(&empty, [(schedule.at_begin(), Signal::flag(true)), written]);
        empty & step
    });
    let follows = Signal::flag(erasures) & preparing;
    let write_data = follows.select(&new_delta.to_vec().pack(), &above.to_vec().pack());
    let write = Write { write: (swap | follows) & step, write_address, write_data };
    let read = Timed::start(Read { read: step.clone(), read_address, clear });
    m.ram("theta", (Ram::Lut, 1 << lfsr.bits), write, read).chunks(spec.columns.gf.bits)
}
