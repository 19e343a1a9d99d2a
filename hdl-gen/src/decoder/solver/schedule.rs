//! When the solver does what. The schedule is the same for every word.

use crate::circuit::{Module, Signal, always};
use crate::logic::Lfsr;
use crate::plan::Solver;

/// Every signal but `step` lasts a whole step.
pub(super) struct Schedule {
    /// The last clock of a step: the enable of every register of the array.
    pub step: Signal,
    /// Bit s is set one step before slot s is loaded. Bit 0 starts a word.
    pub load: Signal,
    /// One bit for each slot of a pass.
    pub slot: Signal,
    /// The pass before the first iteration.
    pub loading: Signal,
    pub last_pass: Signal,
    /// The step after the last pass.
    pub finishing: Signal,
}

impl Schedule {
    pub fn new(m: &mut Module, solver: &Solver, start: &Signal) -> Self {
        let (off, on) = (Signal::flag(false), Signal::flag(true));
        let (mut step, mut begin) = (always(), start.clone());
        if solver.phases > 1 {
            m.section(format!("A step takes {} clocks, one for each digit.", solver.phases));
            let first = Signal::constant(solver.phases, 1);
            let phase = m.state("phase", first.clone());
            step = phase.top_bit();
            m.update(
                &phase,
                [(start.clone(), first), (always(), phase.shifted_in(&phase.top_bit()))],
            );
            begin = m.state("starting", off.clone());
            m.update(&begin, [(start.clone(), on.clone()), (step.clone(), off.clone())]);
        }

        m.section("The schedule: a token walks through the slots, once in every pass.");
        let load = m.state("load", Signal::zeros(solver.slots));
        let slot = m.state("slot", Signal::zeros(solver.slots));
        let loading = m.state("loading", off.clone());
        let last_pass = m.state("last_pass", off.clone());
        let finishing = m.state("finishing", off.clone());
        let lfsr = Lfsr::with_states(solver.iterations + 1);
        let pass = m.register("pass", lfsr.bits);
        m.remark(&pass, "counts the passes as an LFSR");

        let turn = slot.top_bit();
        let (at_begin, at_turn) = (&begin & &step, &turn & &step);
        m.update(&load, [(step.clone(), load.shifted_in(&begin))]);
        m.update(&slot, [(step.clone(), slot.shifted_in(&(&begin | (&turn & !&last_pass))))]);
        m.update(&loading, [(at_begin.clone(), on), (at_turn.clone(), off)]);
        m.update(&last_pass, [(at_turn.clone(), pass.equals(&lfsr.state(solver.iterations - 1)))]);
        m.update(&finishing, [(step.clone(), turn & &last_pass)]);
        m.update(&pass, [(at_begin, lfsr.state(0)), (at_turn, lfsr.next(&pass))]);
        let load = Signal::concat([begin, load]);
        Self { step, load, slot, loading, last_pass, finishing }
    }

    /// The clock before a word is loaded. The word before may be in its very last step.
    pub fn at_begin(&self) -> Signal {
        self.load.bit(0) & &self.step
    }

    /// The last clock of a pass.
    pub fn at_turn(&self) -> Signal {
        self.slot.top_bit() & &self.step
    }
}
