//! Lists the erasures of a word for the solver.
//!
//! An entry of the list is a beat with erasures: its flags, and its locators. Of geometric
//! locators that of the middle lane is enough, counted from 1 in the first beat.

use crate::Plan;
use crate::circuit::{Module, Signal};
use crate::plan::TABLE_DELAY;

/// The shape of the list. On a bus all flags come first, the newest entry lowest, then all locators.
pub(in crate::decoder) struct ErasureList {
    pub entries: usize,
    /// The bits of the locators of one entry.
    pub locator_bits: usize,
    lanes: usize,
}

impl ErasureList {
    pub fn new(plan: &Plan) -> Self {
        // One more than can be corrected, so that the solver sees when there are too many.
        let entries = plan.beats.min(plan.columns.checks + 1);
        let locators = if plan.columns.locator_ratio.is_some() { 1 } else { plan.lanes };
        Self {
            entries: if plan.options.erasures { entries } else { 0 },
            locator_bits: locators * plan.gf.bits,
            lanes: plan.lanes,
        }
    }

    /// The bits of all flags and of all locators.
    pub fn widths(&self) -> [usize; 2] {
        [self.entries * self.lanes, self.entries * self.locator_bits]
    }

    pub fn bits(&self) -> usize {
        self.widths().iter().sum()
    }
}

/// The list of the word that ended one clock before `start`, valid in that clock alone.
pub(super) fn collect(
    m: &mut Module,
    plan: &Plan,
    [erased, locators]: [&Signal; 2],
    [valid, closing, start]: [&Signal; 3],
) -> Signal {
    if !plan.options.erasures {
        return Signal::empty();
    }
    m.section("A stack of the beats that have erasures. It empties as the solver takes it.");
    let (gf, delay) = (&plan.gf, plan.terms_delay());
    let erased = m.delay("erased", erased, delay);
    let locators = if let Some(ratio) = plan.columns.locator_ratio {
        let locator = m.state("beat_locator", gf.constant(1));
        let next = gf.scale(m, "beat_locator_d", &locator, gf.pow(ratio, plan.lanes));
        m.update(&locator, [(closing.clone(), gf.constant(1)), (valid.clone(), next)]);
        locator
    } else {
        m.delay("erased_locators", locators, delay - TABLE_DELAY)
    };
    let [flag_bits, locator_bits] = ErasureList::new(plan).widths();
    let push = m.wire("push", valid & erased.any());
    let newest = m.state("newest_flags", Signal::zeros(plan.lanes));
    let older = m.state("older_flags", Signal::zeros(flag_bits - plan.lanes));
    let stack = m.register("stacked_locators", locator_bits);
    let emptied = |flags: &Signal| (start.clone(), Signal::zeros(flags.width()));
    m.update(&newest, [(push.clone(), erased), emptied(&newest)]);
    m.update(&older, [emptied(&older), (push.clone(), older.shifted_in(&newest))]);
    m.update(&stack, [(push, stack.shifted_in(&locators))]);
    Signal::concat([newest, older, stack])
}
