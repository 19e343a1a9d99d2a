//! The datapath of the solver: two multipliers and two shift registers for each lane.

use super::control::{Control, digit};
use super::layout::Initial;
use super::schedule::Schedule;
use crate::Plan;
use crate::circuit::{Gate, Module, Signal, always};
use crate::gf::Factor;

pub(super) struct Array {
    /// For each lane a shift register, the newest entry lowest. It gives back each entry a pass later.
    delta: Vec<Signal>,
    bits: usize,
}

impl Array {
    pub fn declare(m: &mut Module, plan: &Plan) -> Self {
        m.section(
            "Delta: a shift register for each lane, which gives an entry back one pass later.",
        );
        let (solver, bits) = (&plan.solver, plan.gf.bits);
        let line = |lane| {
            // Lane 0 feeds the top lane of the slot before, and so is read a step early.
            let early = lane == 0 && solver.slots > 1 && !plan.columns.zero_locator;
            m.register(&format!("delta_{lane}"), (solver.slots - usize::from(early)) * bits)
        };
        Self { delta: (0..solver.lanes).map(line).collect(), bits }
    }

    /// The entry of `lane` that was computed `age` steps ago.
    fn entry(&self, lane: usize, age: usize) -> Signal {
        self.delta[lane].slice((age - 1) * self.bits, self.bits)
    }

    /// Describes the iteration, and returns the new `delta[0]` as it is in the last slot.
    pub fn run(
        &self,
        m: &mut Module,
        plan: &Plan,
        schedule: &Schedule,
        control: &Control,
        initial: Initial,
    ) -> Signal {
        let (lanes, slots) = (plan.solver.lanes, plan.solver.slots);
        let (step, zero) = (&schedule.step, plan.gf.constant(0));
        let [delta_feed, theta_feed] = feeds(m, plan, schedule, initial);

        m.section("What the top lane reads: lane 0 of the next slot, and zero above the last.");
        let wrapped = if slots == 1 { zero.clone() } else { m.register("wrapped", self.bits) };
        // The oldest entries of theta are cleared one step before the load passes through them.
        let clear = schedule.load.bit(0) | (&schedule.loading & !schedule.slot.top_bit());
        let clear = m.wire("clear_theta", Signal::flag(!plan.options.erasures) & clear & step);

        let mut results = Vec::new();
        for lane in 0..lanes {
            m.section(format!("Lane {lane}."));
            let above =
                if lane + 1 < lanes { self.entry(lane + 1, slots) } else { wrapped.clone() };
            let theta = m.register(&format!("theta_{lane}"), self.bits);
            let waiting = m.register(&format!("theta_{lane}_line"), (slots - 1) * self.bits);
            let products = products(m, plan, schedule, control, lane, [&above, &theta]);
            let delta = m.wire(&format!("delta_{lane}_d"), products ^ &delta_feed[lane]);
            let mut next = control.swap.select(&above, &theta) | &theta_feed[lane];
            if plan.options.erasures {
                next = control.preparing.select(&delta, &next);
            }
            let next = m.wire(&format!("theta_{lane}_d"), next);
            let [line, oldest] =
                Signal::concat([next, waiting.clone()]).split([waiting.width(), self.bits]);
            m.update(&waiting, [(step.clone(), line)]);
            m.update(&theta, [(clear.clone(), zero.clone()), (step.clone(), oldest)]);
            m.update(&self.delta[lane], [(step.clone(), self.delta[lane].shifted_in(&delta))]);
            results.push(delta);
        }
        if slots == 1 {
            return results.remove(0);
        }
        let next = if slots == 2 { results.remove(0) } else { self.entry(0, slots - 2) };
        m.update(&wrapped, [(schedule.slot.bit(slots - 2) & step, zero), (step.clone(), next)]);
        self.entry(0, slots - 1)
    }

    /// Collects the entries of the result during the last pass. They stay until the next one.
    pub fn unload(
        &self,
        m: &mut Module,
        plan: &Plan,
        schedule: &Schedule,
        control: &Control,
        scales: &[Factor],
    ) -> Vec<Signal> {
        let (solver, step) = (&plan.solver, &schedule.step);
        m.section("The result is collected one step behind the last pass.");
        let last_slot = (solver.result.end - 1) / solver.lanes;
        let unloading = m.register("unloading", 1);
        let mut wanted = schedule.last_pass.clone();
        if last_slot + 1 < solver.slots {
            wanted =
                wanted & (schedule.slot.bit(0) | (&unloading & !schedule.slot.bit(last_slot + 1)));
        }
        m.update(&unloading, [(step.clone(), wanted)]);
        let at_zero = Signal::flag(plan.columns.zero_locator) & &control.swap;
        let at_zero = m.hold("error_at_zero", step, &at_zero);
        m.remark(&at_zero, "the last iteration is left out, which multiplies the locator by x");

        let depth = last_slot + 1 - solver.result.start / solver.lanes;
        let mut collected = Vec::new();
        for (lane, scale) in scales.iter().enumerate() {
            let mut entry = self.entry(lane, 1);
            if plan.columns.zero_locator {
                let before =
                    m.hold(&format!("before_{lane}"), step, &self.entry(lane, solver.slots));
                entry = at_zero.select(&before, &entry);
            }
            let entry = plan.gf.apply(m, &format!("scaled_{lane}"), &entry, scale);
            let line = m.register(&format!("result_{lane}"), depth * self.bits);
            m.update(&line, [(&unloading & step, line.shifted_in(&entry))]);
            collected.push(line.chunks(self.bits));
        }
        let entry = |at: usize| collected[at % solver.lanes][last_slot - at / solver.lanes].clone();
        solver.result.clone().map(entry).collect()
    }
}

/// For delta and theta, and each lane: the initial entry of the slot being loaded, or zero.
fn feeds(m: &mut Module, plan: &Plan, schedule: &Schedule, initial: Initial) -> [Vec<Signal>; 2] {
    m.section(
        "Each initial entry passes a register that is clear except in its slot. A flip-flop clears \
         for free, so choosing among them takes OR gates only.",
    );
    let (lanes, bits) = (plan.solver.lanes, plan.gf.bits);
    let mut feed = |name: &str, entries: Vec<(usize, Signal)>| {
        let mut terms = vec![Vec::new(); lanes];
        for (at, value) in entries {
            let slot = at / lanes;
            terms[at % lanes].push(if value.is_constant() {
                value.gated(&schedule.load.bit(slot + 1))
            } else {
                let gate = m.register(&format!("initial_{name}_{at}"), bits);
                let closed = !schedule.load.bit(slot) & &schedule.step;
                m.update(&gate, [(closed, Signal::zeros(bits)), (schedule.step.clone(), value)]);
                gate
            });
        }
        let merged = terms.into_iter().map(|terms| Signal::combine(Gate::Or, bits, terms));
        merged.enumerate().map(|(lane, sum)| m.wire(&format!("{name}_{lane}_feed"), sum)).collect()
    };
    let [delta, theta] = initial;
    [feed("delta", delta), feed("theta", theta)]
}

/// gamma * above + discrepancy * theta, valid in the last clock of a step.
fn products(
    m: &mut Module,
    plan: &Plan,
    schedule: &Schedule,
    control: &Control,
    lane: usize,
    [above, theta]: [&Signal; 2],
) -> Signal {
    let (gf, phases) = (&plan.gf, plan.solver.phases);
    let terms = [("gamma", &control.gamma, above), ("discrepancy", &control.discrepancy, theta)];
    if phases == 1 {
        let [a, b] = terms.map(|(name, factor, entry)| {
            gf.multiply_by(m, &format!("{name}_{lane}"), factor, entry)
        });
        return a ^ b;
    }
    // Horner's rule over the digits of the factors, the highest first.
    let digit_bits = gf.bits.div_ceil(phases);
    let [a, b] = terms.map(|(name, factor, entry)| {
        gf.multiply(m, &format!("{name}_{lane}"), entry, &digit(plan, factor))
    });
    let partial = m.register("partial", gf.bits);
    let shifted = gf.scale(m, "partial_shifted", &partial, 1 << digit_bits);
    let sum = m.wire("partial_d", shifted ^ a ^ b);
    m.update(&partial, [(schedule.step.clone(), gf.constant(0)), (always(), sum.clone())]);
    sum
}
