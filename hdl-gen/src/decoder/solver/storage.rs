//! The ways in which a solver spends LUTs to save registers.
//!
//! The scarcer of the two is what a core costs. At one symbol a clock, a decoder has far more registers
//! than LUTs unless its solver saves them. Each further lane adds mostly LUTs.

use super::{Load, Spec, Unload};
use crate::decoder::scales::LocatorScaling;
use crate::spec::{Decision, Variant};

fn has_a_loop(spec: &Spec) -> bool {
    spec.folding.has_a_loop()
}

/// Whether the result may leave the array in one clock, or in one for each slot.
fn may_pass_on(spec: &Spec) -> bool {
    spec.result_is_ready() && spec.folding.phases == 1
}

pub(super) const OUTPUT: Decision<Spec> = Decision {
    stage: "solver_output",
    applies: has_a_loop,
    variants: &[
        // It takes nothing at all, but delta has to be in registers.
        Variant {
            name: "in-place",
            summary: "the search takes the polynomials from where they stand in the array",
            possible: |spec| {
                // The next word must not reach them before the last is computed. If the solver divides,
                // it clears the ends of the lines a clock before that word comes.
                let folding = &spec.folding;
                let is_short = folding.slots <= 2 && !spec.divides;
                may_pass_on(spec) && (is_short || folding.slots >= folding.last_slot() + 2)
            },
            apply: |spec| spec.unload = Unload::InPlace,
            ..Variant::PLAIN
        },
        // It lets delta be in a RAM. The search needs a register in each lane for each slot.
        Variant {
            name: "streamed",
            summary: "the polynomials leave a slot at a time, and the later Chien terms run that much later",
            possible: |spec| may_pass_on(spec) && spec.may_stream && spec.folding.slots > 2,
            apply: |spec| spec.unload = Unload::Streamed,
            ..Variant::PLAIN
        },
        Variant {
            name: "collected",
            summary: "registers collect the polynomials, and hold them for the search",
            // In a fully parallel solver, a scaler for each entry then stands among the lanes. That lengthens
            // the wires of the loop, which already sets the clock.
            penalty: |spec, technology| {
                let is_crowded = spec.folding.slots == 1 && spec.scaling == LocatorScaling::Solver;
                technology.slowdown(if is_crowded { 9 } else { 0 })
            },
            ..Variant::PLAIN
        },
    ],
};

fn may_load_at_once(spec: &Spec) -> bool {
    spec.divides && spec.unload == Unload::InPlace && spec.folding.slots > 2
}

/// Whether the stage before may give some syndromes later than `start`.
fn may_lag(spec: &Spec) -> bool {
    !spec.needs_whole_words
}

pub(super) const INPUT: Decision<Spec> = Decision {
    stage: "solver_input",
    applies: has_a_loop,
    variants: &[
        // It has the fewest registers, and a multiplexer before each bit of delta.
        Variant {
            name: "parallel",
            summary: "the syndromes go straight from their sums into the array, all at once",
            possible: |spec| {
                may_load_at_once(spec) && (may_lag(spec) || !spec.folding.is_preloaded())
            },
            apply: |spec| spec.load = Load::Parallel { gated: 0 },
            ..Variant::PLAIN
        },
        // A lane's adder has room for two more terms, each of which saves a multiplexer. That suits
        // datapaths side by side, which share their control and so have registers to spare.
        Variant {
            name: "mostly-parallel",
            summary: "two slots of syndromes come one after the other, and the rest all at once",
            possible: |spec| may_load_at_once(spec) && may_lag(spec),
            apply: |spec| spec.load = Load::Parallel { gated: 2 },
            ..Variant::PLAIN
        },
        // It saves the registers that hold the syndromes, but delays the beat once for each slot. So
        // it pays for narrow beats and several lanes of the solver.
        Variant {
            name: "staggered",
            summary: "the syndromes come a slot at a time, and the sums of later slots run that much later",
            possible: |spec @ Spec { columns, folding, .. }| {
                // Nothing but one lane may need each sum, and only Horner's rule can run late.
                let read_once = !columns.odd_syndromes && !columns.standalone;
                // A list of erasures is handed over with syndromes that are held.
                let passes = may_lag(spec) && (!columns.erasures || spec.lists_erasures());
                read_once && passes && columns.locator_ratio.is_some() && folding.phases == 1
            },
            apply: |spec| spec.load = Load::Staggered,
            ..Variant::PLAIN
        },
        Variant {
            name: "multiplexer",
            summary: "registers hold the syndromes, and a multiplexer gives each lane its own",
            possible: |spec| spec.folding.slots > 1,
            apply: |spec| spec.load = Load::Multiplexer,
            ..Variant::PLAIN
        },
        // A flip-flop clears for nothing, so this has a register more for each syndrome and fewer LUTs.
        Variant {
            name: "gates",
            summary: "registers hold the syndromes, and each passes one that is clear but in its slot",
            ..Variant::PLAIN
        },
    ],
};

/// Whether a line is long enough to be written and read a step apart, besides its register at each end.
fn fits_a_ram(spec: &Spec) -> bool {
    spec.folding.slots > 3
}

/// A line of about seven slots saves enough registers for the LUTs of its RAM. Where theta changes only
/// with the length, the write enable also saves a multiplexer, and a shorter one may do.
pub(super) const THETA: Decision<Spec> = Decision {
    stage: "solver_theta",
    applies: has_a_loop,
    variants: &[
        Variant {
            name: "ram",
            summary: "the auxiliary polynomial is in a RAM",
            possible: fits_a_ram,
            apply: |spec| spec.theta_in_ram = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "registers",
            summary: "the auxiliary polynomial is in registers",
            ..Variant::PLAIN
        },
    ],
};

/// The line of delta has a register at each end anyway, so it has to be two slots longer to pay.
pub(super) const DELTA: Decision<Spec> = Decision {
    stage: "solver_delta",
    applies: has_a_loop,
    variants: &[
        Variant {
            name: "ram",
            summary: "the array is in a RAM",
            possible: |spec| fits_a_ram(spec) && spec.unload != Unload::InPlace,
            apply: |spec| spec.delta_in_ram = true,
            ..Variant::PLAIN
        },
        Variant { name: "registers", summary: "the array is in registers", ..Variant::PLAIN },
    ],
};
