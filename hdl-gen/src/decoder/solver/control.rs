//! The decisions of Berlekamp-Massey: when theta changes, and the length.

use super::erasure_queue::{Next, Request, erasure_queue};
use super::erasure_ram::erasure_ram;
use super::schedule::Schedule;
use super::{Spec, spare};
use crate::circuit::{Module, Ports, Signal, always, bits_for};
use crate::decoder::links::{ExpectedRoots, Syndromes};

pub(super) struct Control {
    /// The length changes in this iteration, and theta takes the old delta.
    pub swap: Signal,
    /// This pass loads, or takes in an erasure; theta follows the new delta.
    pub preparing: Signal,
    /// If words can have erasures, the one that the next iteration takes in.
    pub erasure: Option<Next>,
    /// The iterations so far less twice the length, in two's complement. Erasures count for
    /// neither. Where iterations are passed over, it is half of that.
    slack: Signal,
    erasing: Signal,
    /// That erasure, or that of this iteration, only stands for an iteration to spare.
    pub idle_next: Signal,
    idling: Signal,
}

impl Control {
    pub fn declare<T>(
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        word: &Syndromes<T>,
    ) -> Self {
        let (mut erasing, has_erasures) = (Signal::flag(false), spec.columns.erasures);
        let [idle_next, idling] = match word.spare.as_ref().filter(|_| has_erasures) {
            Some(spare) => spare::leading(m, schedule, spare),
            None => [Signal::flag(false), Signal::flag(false)],
        };
        let erasure = has_erasures.then(|| {
            m.section(
                "Each erasure takes one iteration, which multiplies the array by x + its locator.",
            );
            erasing = m.register("erasing", 1);
            m.remark(&erasing, "this iteration takes in an erasure");
            let pop = m.forward("pop", 1);
            let request = Request { load: word.start.clone(), pop: pop.clone() };
            let next = match (&word.erased, &word.beat) {
                (Some(list), _) => erasure_queue(m, &spec.columns, request, list),
                (None, Some(beat)) => {
                    erasure_ram(m, &spec.columns, request, beat, &word.scale.erasure)
                }
                (None, None) => unreachable!("the erasures come in one way or the other"),
            };
            m.drive(
                &pop,
                &(schedule.at_turn() & !&schedule.last_pass & &next.pending & !&idle_next),
            );
            m.update(&erasing, [(schedule.at_turn(), pop | &idle_next)]);
            // The iteration must only move the array. A solver that divides has the factor of theta here.
            let idle = spec.columns.gf.constant((!spec.divides).into());
            let locator = idle_next.select(&idle, &next.locator);
            Next { pending: next.pending | &idle_next, locator }
        });
        m.section("The state of the algorithm.");
        let slack = m.register("slack", bits_for(spec.folding.iterations) + 1);
        m.remark(&slack, "signed: the length may change unless this is negative");
        let preparing = m.wire("preparing", &schedule.loading | &erasing);
        let swap =
            if spec.folding.slots == 1 { m.forward("swap", 1) } else { m.register("swap", 1) };
        m.remark(&swap, "the length changes in this iteration");
        Self { swap, preparing, erasure, slack, erasing, idle_next, idling }
    }

    /// `discrepancy` is that of this iteration if a pass has one slot. Else it is that of the next,
    /// in the last slot. Returns the outcome, which is valid after the first slot of the last pass.
    ///
    /// `spare` has the iterations to spare: before the pass that loads, in that pass, and in the later ones.
    pub fn run(
        &self,
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        discrepancy: &Signal,
        spare: Option<[Signal; 3]>,
    ) -> ExpectedRoots<()> {
        let Self { swap, preparing, slack, .. } = self;
        m.section("The slack changes in the first slot of a pass.");
        let [coming, early, late] = spare.map_or([None, None, None], |spare| spare.map(Some));
        let preloaded = Signal::flag(spec.folding.is_preloaded());
        let allowed = discrepancy.any() & !slack.top_bit();
        if spec.folding.slots == 1 {
            m.drive(swap, &(allowed & !&self.erasing));
        } else {
            let erasing =
                self.erasure.as_ref().map_or(Signal::flag(false), |next| next.pending.clone());
            let decided = (schedule.at_turn(), allowed & !erasing);
            let at_once = &preloaded & discrepancy.any() & !coming.pack().any();
            m.update(swap, [(schedule.at_begin(), at_once), decided]);
        }

        let (width, first) = (slack.width(), schedule.at_first());
        // The slack becomes its complement, or where iterations are passed over its negative.
        let next = match spec.columns.odd_syndromes {
            true => m.wire("signed_slack", slack ^ swap.repeat(width)).plus_bit(&always()),
            false => swap.select(&!slack, &slack.plus_bit(&always())),
        };
        // At the locator zero an error shows in the last syndrome alone, and adds one to the length.
        let at_zero = Signal::flag(spec.columns.zero_locator) & &schedule.last_pass & swap;
        let next = at_zero.select(&slack.minus(&Signal::constant(width, 1)), &next);
        let owed = early.filter(|_| self.erasure.is_none() && !spec.columns.odd_syndromes);
        let initial = preloaded.resize(width).minus(&owed.pack().resize(width));
        let initial = (preloaded & swap).select(&Signal::ones(width), &initial);
        m.update(slack, [(&first & preparing, initial), (first, next)]);
        self.outcome(m, spec, schedule, &late.pack().resize(width))
    }

    fn outcome(
        &self,
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        spare: &Signal,
    ) -> ExpectedRoots<()> {
        m.section("The length follows from the slack.");
        let (length_bits, errors_bits) = (spec.length_bits(), bits_for(spec.columns.checks / 2));
        let (first, width) = (schedule.at_first(), self.slack.width());
        let mut erasures = Signal::zeros(width);
        let mut overload = self.slack.top_bit();
        if let Some(next) = &self.erasure {
            erasures = m.register("erasure_count", width);
            let counted = (&first & &self.erasing & !&self.idling, erasures.incremented());
            m.update(&erasures, [(&first & &schedule.loading, Signal::zeros(width)), counted]);
            overload = overload | m.hold("too_many_erasures", &first, &next.pending);
        }
        let iterations = Signal::constant(width, spec.folding.iterations);
        let spent = m
            .parameter("iterations", iterations, "the passes that solve one key equation")
            .minus(&erasures)
            .minus(&self.slack);
        let errors = match spec.columns.odd_syndromes {
            true => {
                overload = m.wire("own_slack", self.slack.minus(spare)).top_bit();
                m.wire("error_count", spent)
            }
            false => m.wire("twice_errors", spent.minus(spare)).slice(1, width - 1),
        };
        let length = errors.resize(length_bits).plus(&erasures.resize(length_bits));
        let errors = self.erasure.as_ref().map(|_| errors.resize(errors_bits));
        ExpectedRoots { length, errors, overload, tag: () }
    }
}
