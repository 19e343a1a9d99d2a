//! Lists the erasures of a word for the solver.
//!
//! An entry of the list is a beat with erasures: its flags, and its locators. Of geometric
//! locators that of the reference lane is enough, counted from 1 in the first beat.

use super::places::Places;
use crate::circuit::{Module, Ports, Signal, Timed};
use crate::decoder::links::{Beats, Erasures};
use crate::spec::Columns;

/// The list of the word that ended one clock before `start`, valid in that clock alone.
/// `locators` are those of the beat, if they come from a table.
pub(super) fn collect<T>(
    m: &mut Module,
    columns: &Columns,
    (beat, locators): (&Timed<Beats<T>>, &[Signal]),
    start: &Signal,
    places: &mut Option<Places>,
) -> Option<Erasures> {
    let erased = beat.erased.as_ref()?;
    m.section("A stack of the beats that have erasures. It empties as the solver takes it.");
    let (lanes, locators) = (columns.lanes, locators_of(m, columns, beat, locators));
    // One more than can be corrected, so that the solver sees when there are too many.
    let entries = columns.beats.min(columns.checks + 1);
    let widths = [entries * lanes, entries * locators.width()];
    let push = m.wire("push", &beat.valid & erased.any());
    let [flags, stack] = if let Some(places) = places {
        let [kept, next] = places.state(m, "erasures", widths.iter().sum(), beat.clock());
        let [flags, stack] = kept.split(widths);
        let pushed = (flags.shifted_in(erased), stack.shifted_in(&locators)).pack();
        m.drive(&next, &push.select(&pushed, &kept));
        m.hold("list", &beat.last, &next).split(widths)
    } else {
        let newest = m.state("newest_flags", Signal::zeros(lanes));
        let older = m.state("older_flags", Signal::zeros((entries - 1) * lanes));
        let stack = m.register("stacked_locators", widths[1]);
        let emptied = |flags: &Signal| (start.clone(), Signal::zeros(flags.width()));
        m.update(&newest, [(push.clone(), erased.clone()), emptied(&newest)]);
        m.update(&older, [emptied(&older), (push.clone(), older.shifted_in(&newest))]);
        m.update(&stack, [(push, stack.shifted_in(&locators))]);
        [Signal::concat([newest, older]), stack]
    };
    Some(Erasures { flags: flags.chunks(lanes), locators: stack.chunks(locators.width()) })
}

fn locators_of<T>(m: &mut Module, columns: &Columns, beat: &Beats<T>, table: &[Signal]) -> Signal {
    let (gf, Some(ratio)) = (&columns.gf, columns.locator_ratio) else {
        return table.to_vec().pack();
    };
    let step = gf.pow(ratio, columns.lanes);
    let locator = m.state("beat_locator", gf.constant(1));
    let next = gf.scale(m, "beat_locator_d", &locator, step);
    let walk = beat.walk();
    m.update(&locator, [(&walk.advance & &walk.last, gf.constant(1)), (walk.advance, next)]);
    let Some(ending) = walk.ending else { return locator };
    m.wire("locator", ending.select(&gf.constant(gf.pow(step, columns.beats - 1)), &locator))
}
