//! When the solver does what. The schedule is the same for every word.

use super::{Spec, Unload};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::logic::Lfsr;

const PURPOSE: &str = "When the solvers do what. The schedule is the same for every word.";

ports! {
    struct Start {
        /// a word is complete
        start: Signal,
    }

    /// Every signal but `step` and `phase` lasts a whole step.
    pub(super) struct Schedule {
        /// the last clock of a step
        step: Signal,
        /// one bit for each clock of a step, if it has several
        phase: Option<Signal>,
        /// bit s is set one step before slot s is loaded; bit 0 starts a word
        load: Signal,
        /// the clock before a word is loaded
        at_begin: Signal,
        /// the last clock of a pass
        at_turn: Signal,
        /// one bit for each slot of a pass
        slot: Signal,
        /// some slot is set
        active: Signal,
        /// one will be in the next step
        active_next: Signal,
        /// the pass that loads the array
        loading: Signal,
        /// the pass before the last
        before_last: Signal,
        /// the last iteration
        last_pass: Signal,
        /// the last clock of the step after the result is computed
        finish: Timed<Signal>,
    }
}

impl Schedule {
    pub fn new(m: &mut Module, spec: &Spec, start: &Timed<Signal>) -> Self {
        let start = start.clone().map(|start| Start { start });
        m.common(["schedule", PURPOSE], &start, |m, given| {
            Self::describe(m, spec, &given.map(|given| given.start))
        })
    }

    fn describe(m: &mut Module, spec: &Spec, start: &Timed<Signal>) -> Self {
        let solver = &spec.folding;
        let (off, on) = (Signal::flag(false), Signal::flag(true));
        let (mut step, mut begin) = (always(), (**start).clone());
        let (mut before_step, mut phases) = (None, None);
        m.section("The solver rests between words.");
        let active = m.flag("active", false, "the array is being loaded or updated");
        if solver.phases > 1 {
            m.section(format!("A step takes {} clocks, one for each digit.", solver.phases));
            let first = Signal::constant(solver.phases, 1);
            let phase = m.state("phase", Signal::zeros(solver.phases));
            m.remark(&phase, "one bit for each clock of a step; none at rest");
            (step, phases) = (phase.top_bit(), Some(phase.clone()));
            before_step = Some(phase.bit(solver.phases - 2));
            begin = m.flag("starting", false, "the step before a word is loaded");
            m.update(&begin, [((**start).clone(), on.clone()), (step.clone(), off.clone())]);
            let rotated = phase.shifted_in(&(&step & (&begin | &active)));
            m.update(&phase, [((**start).clone(), first), (always(), rotated)]);
        }

        m.section("The schedule: a token walks through the slots, once in every pass.");
        let unloaded = m.state("load_n", Signal::ones(solver.slots));
        m.remark(
            &unloaded,
            "the token of the pass that loads; low, as its absence clears registers",
        );
        let slot = m.state("slot", Signal::zeros(solver.slots));
        m.remark(&slot, "one bit for each slot; none while idle");
        let loading = m.flag("loading", false, "the pass that loads the array");
        let before_last = m.register("before_last", 1);
        m.remark(&before_last, "the pass before the last");
        let last_pass = m.flag("last_pass", false, "the last iteration");
        let finishing = m.flag("finishing", false, "the result has just been computed");
        let lfsr = Lfsr::with_states(solver.passes);
        let pass = m.register("pass", lfsr.bits);
        m.remark(&pass, "counts the passes as an LFSR");

        let turn = slot.top_bit();
        // These reach many registers, so where a step has clocks to spare they are registers too.
        let mut ending = |name, signal: &Signal| match &before_step {
            Some(before) => m.follow(name, &(signal & before), "the last clock of that step"),
            None => signal.clone(),
        };
        let (at_begin, at_turn) = (ending("at_begin", &begin), ending("at_turn", &turn));
        m.update(&unloaded, [(step.clone(), unloaded.shifted_in(&!&begin))]);
        m.update(&slot, [(step.clone(), slot.shifted_in(&(&begin | (&turn & !&last_pass))))]);
        let active_next = m.wire("active_d", &begin | (&active & !(&turn & &last_pass)));
        m.update(&active, [(step.clone(), active_next.clone())]);
        m.update(&loading, [(at_begin.clone(), on), (at_turn.clone(), off)]);
        let earlier = solver.passes.checked_sub(3).map(|pass| lfsr.named(m, "pass", pass));
        let nearly = earlier.map_or(Signal::flag(false), |earlier| pass.equals(&earlier));
        let only_one = Signal::flag(solver.passes == 2);
        m.update(&before_last, [(at_begin.clone(), only_one), (at_turn.clone(), nearly)]);
        m.update(&last_pass, [(at_turn.clone(), before_last.clone())]);
        let last_slot = match spec.unload {
            Unload::Collected => solver.slots - 1,
            Unload::InPlace => solver.last_slot(),
            Unload::Streamed => solver.first_slot(),
        };
        m.update(&finishing, [(step.clone(), slot.bit(last_slot) & &last_pass)]);
        m.update(&pass, [(at_begin.clone(), lfsr.state(0)), (at_turn.clone(), lfsr.next(&pass))]);
        let load = m.wire("load", Signal::concat([begin, !unloaded]));
        // Digits come a clock after `start`, and their first and last steps are part of `cycles`.
        let clocks =
            solver.cycles() + usize::from(solver.phases == 1) - (solver.slots - 1 - last_slot);
        let finish = start.after(clocks, m.wire("finish", finishing & &step));
        Self {
            step,
            phase: phases,
            load,
            at_begin,
            at_turn,
            slot,
            active,
            active_next,
            loading,
            before_last,
            last_pass,
            finish,
        }
    }

    /// The clock before a word is loaded. The word before may be in its very last step.
    pub fn at_begin(&self) -> Signal {
        self.at_begin.clone()
    }

    /// The enable of the delay lines. Steps of several clocks end by themselves.
    pub fn moving(&self) -> &Signal {
        if self.phase.is_some() { &self.step } else { &self.active }
    }

    /// The last clock of the first slot of a pass.
    pub fn at_first(&self) -> Signal {
        self.slot.bit(0) & &self.step
    }

    /// The last clock before the last slot of a pass.
    pub fn before_turn(&self) -> Signal {
        self.slot.bit(self.slot.width() - 2) & &self.step
    }

    /// The last clock of a pass.
    pub fn at_turn(&self) -> Signal {
        self.at_turn.clone()
    }
}
