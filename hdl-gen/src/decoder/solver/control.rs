//! The decisions of Berlekamp-Massey: the two factors of each iteration, and the length.

use super::erasure_queue::erasure_queue;
use super::result_widths;
use super::schedule::Schedule;
use crate::Plan;
use crate::circuit::{Module, Signal, always, bits_for};
use crate::gf::Factor;

pub(super) struct Control {
    /// The two factors of an iteration, as their multiples unless they are taken a digit at a time.
    pub gamma: Signal,
    pub discrepancy: Signal,
    /// The length changes in this iteration, and theta takes the old delta.
    pub swap: Signal,
    /// This pass loads, or takes in an erasure; theta follows the new delta.
    pub preparing: Signal,
    /// The iterations so far less twice the length, in two's complement. Erasures count for
    /// neither. Where iterations are passed over, it is half of that.
    slack: Signal,
    /// This is an iteration of Berlekamp-Massey, and its discrepancy is not zero.
    mismatch: Signal,
    erasing: Signal,
    /// An erasure is left to take in, whether it is taken now, and its locator.
    pending: Signal,
    pop: Signal,
    erased_locator: Signal,
}

impl Control {
    pub fn declare(
        m: &mut Module,
        plan: &Plan,
        schedule: &Schedule,
        start: &Signal,
        list: &Signal,
    ) -> Self {
        let off = Signal::flag(false);
        let (mut erasing, mut pending, mut pop) = (off.clone(), off.clone(), off);
        let mut erased_locator = plan.gf.constant(0);
        if plan.options.erasures {
            m.section(
                "Each erasure takes one iteration, which multiplies the array by x + its locator.",
            );
            erasing = m.register("erasing", 1);
            pop = m.forward("pop", 1);
            let pins = [("load", start), ("list", list), ("pop", &pop)];
            let queue = m.instance("queue", &erasure_queue(plan), &pins);
            (pending, erased_locator) = (queue.get("pending"), queue.get("locator"));
            m.drive(&pop, &(schedule.at_turn() & !&schedule.last_pass & &pending));
            m.update(&erasing, [(schedule.at_turn(), pop.clone())]);
        }
        m.section("The state of the algorithm. Both factors are zero while the array loads.");
        let bits = plan.gf.bits;
        let (width, form) = match plan.solver.phases {
            1 => (bits * bits, "; times 1, x, x^2 and so on"),
            phases => (phases * bits.div_ceil(phases), "; it rotates by a digit every clock"),
        };
        let gamma = m.register("gamma", width);
        m.remark(&gamma, format!("the discrepancy at the last change of length{form}"));
        let discrepancy = m.register("discrepancy", width);
        m.remark(&discrepancy, format!("that of this iteration{form}"));
        let slack = m.register("slack", bits_for(plan.solver.iterations) + 1);
        m.remark(&slack, "signed: the length may change unless this is negative");
        let preparing = m.wire("preparing", &schedule.loading | &erasing);
        // A folded solver knows its next discrepancy early, and can test it ahead of the pass.
        let mismatch = match plan.solver.slots {
            1 => value(plan, &discrepancy).any() & !&erasing,
            _ => m.register("mismatch", 1),
        };
        let swap = m.wire("swap", &mismatch & !slack.top_bit());
        Self {
            gamma,
            discrepancy,
            swap,
            mismatch,
            preparing,
            slack,
            erasing,
            pending,
            pop,
            erased_locator,
        }
    }

    /// Returns the length, the errors among it and the overload flag, valid while `finishing`.
    pub fn run(
        &self,
        m: &mut Module,
        plan: &Plan,
        schedule: &Schedule,
        next_discrepancy: &Signal,
        [erasure_scale, slot_scale]: [&Factor; 2],
    ) -> [Signal; 3] {
        let Self { gamma, discrepancy, swap, preparing, slack, pop, .. } = self;
        let (gf, turn) = (&plan.gf, schedule.at_turn());
        m.section(
            "The factors change between passes. In the last pass they also grow from slot to slot, \
             which scales the result for a search that starts at the first beat.",
        );
        let scaling = match slot_scale {
            Factor::Fixed(1) => Signal::flag(false),
            _ => schedule.last_pass.clone(),
        };
        let mut change = |name: &str,
                          factor: &Signal,
                          erasure: Signal,
                          when: Signal,
                          next: Signal| {
            let scaled = gf.apply(m, &format!("scaled_{name}"), &value(plan, factor), slot_scale);
            let next =
                m.wire(&format!("{name}_d"), pop.select(&erasure, &scaling.select(&scaled, &next)));
            let serial = plan.solver.phases > 1;
            let next =
                if serial { next.resize(factor.width()) } else { gf.multiples(m, name, &next) };
            let cleared = (schedule.at_begin(), Signal::zeros(factor.width()));
            let changed = (((&turn & when) | pop | &scaling) & &schedule.step, next);
            m.update(factor, [cleared, changed, (Signal::flag(serial), rotated(plan, factor))]);
        };
        let next_gamma = preparing.select(&gf.constant(1), &value(plan, discrepancy));
        change("gamma", gamma, self.erased_locator.clone(), preparing | swap, next_gamma);
        change(
            "discrepancy",
            discrepancy,
            gf.value(erasure_scale),
            always(),
            next_discrepancy.clone(),
        );

        if plan.solver.slots > 1 {
            let tested = (turn.clone(), next_discrepancy.any() & !pop);
            m.update(&self.mismatch, [(schedule.at_begin(), Signal::flag(false)), tested]);
        }

        let width = slack.width();
        let swapped =
            if plan.columns.odd_syndromes { Signal::zeros(width).minus(slack) } else { !slack };
        // At the locator zero an error shows in the last syndrome alone, and adds one to the length.
        let at_zero = Signal::flag(plan.columns.zero_locator) & &schedule.last_pass;
        let swapped = at_zero.select(&slack.minus(&Signal::constant(width, 1)), &swapped);
        let next = swap.select(&swapped, &slack.incremented());
        m.update(slack, [(&turn & preparing, Signal::zeros(width)), (turn, next)]);
        self.outcome(m, plan, schedule)
    }

    fn outcome(&self, m: &mut Module, plan: &Plan, schedule: &Schedule) -> [Signal; 3] {
        m.section("The length follows from the slack.");
        let [_, _, length_bits, errors_bits, ..] = result_widths(plan);
        let (turn, width) = (schedule.at_turn(), self.slack.width());
        let mut erasures = Signal::zeros(width);
        let mut overload = self.slack.top_bit();
        if plan.options.erasures {
            erasures = m.register("erasure_count", width);
            let counted = (&turn & &self.erasing, erasures.incremented());
            m.update(&erasures, [(&turn & &schedule.loading, Signal::zeros(width)), counted]);
            overload = overload | m.hold("too_many_erasures", &turn, &self.pending);
        }
        let spent =
            Signal::constant(width, plan.solver.iterations).minus(&erasures).minus(&self.slack);
        let errors = match plan.columns.odd_syndromes {
            true => m.wire("error_count", spent),
            false => m.wire("twice_errors", spent).slice(1, width - 1),
        };
        let length = errors.resize(length_bits).plus(&erasures.resize(length_bits));
        [length, errors.resize(errors_bits), overload]
    }
}

/// The digit of a factor that the multipliers take in this clock.
pub(super) fn digit(plan: &Plan, factor: &Signal) -> Signal {
    let bits = factor.width() / plan.solver.phases;
    factor.slice(factor.width() - bits, bits)
}

fn rotated(plan: &Plan, factor: &Signal) -> Signal {
    factor.shifted_in(&digit(plan, factor))
}

/// The element that the register of a factor holds, in the last clock of a step.
fn value(plan: &Plan, factor: &Signal) -> Signal {
    rotated(plan, factor).slice(0, plan.gf.bits)
}
