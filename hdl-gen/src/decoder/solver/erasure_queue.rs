//! Hands the erasures of a word to the solver one at a time.

use alternant_ref_model::Element;

use crate::circuit::{Module, Ports, Signal, ports};
use crate::decoder::links::Erasures;
use crate::logic::one_of;
use crate::spec::Columns;

const PURPOSE: &str = "\
Gives the locators of the erasures of a word, one at a time. The list has an entry for each beat \
with erasures: its flags, and the locators of its lanes.";

ports! {
    pub(super) struct Request {
        /// take a new list
        load: Signal,
        /// go on to the next erasure
        pop: Signal,
    }

    struct List {
        /// the new list
        list: Erasures,
    }

    pub(super) struct Next {
        /// an erasure is left
        pending: Signal,
        /// the locator of that erasure's position, or for a solver that divides its inverse
        locator: Signal,
    }
}

pub(super) fn erasure_queue(
    m: &mut Module,
    columns: &Columns,
    request: Request,
    list: &Erasures,
) -> Next {
    let inputs = (request, List { list: list.clone() });
    m.child("erasure_queue", PURPOSE, &inputs, |m, (request, List { list })| {
        body(m, columns, request, list)
    })
}

/// The lowest of `flags` that is set, and the others.
pub(super) fn lowest_flag(m: &mut Module, flags: &Signal) -> [Signal; 2] {
    let lowest = (0..flags.width()).map(|lane| flags.bit(lane) & !flags.slice(0, lane).any());
    let lowest = m.wire("lowest", Signal::concat(lowest));
    let others =
        if flags.width() == 1 { Signal::zeros(1) } else { m.wire("others", flags & !&lowest) };
    [lowest, others]
}

/// `middle` times the power of `ratio` for the lane whose bit is set in `chosen`.
pub(super) fn in_lane(
    m: &mut Module,
    columns: &Columns,
    chosen: &Signal,
    (middle, ratio): (&Signal, Element),
) -> Signal {
    let gf = &columns.gf;
    let own = |lane: i64| {
        gf.scale(m, &format!("lane_{lane}"), middle, gf.pow(ratio, lane - columns.reference_lane))
    };
    one_lane(chosen, (0..columns.lanes as i64).map(own).collect())
}

fn one_lane(chosen: &Signal, mut lanes: Vec<Signal>) -> Signal {
    match lanes.len() {
        1 => lanes.remove(0),
        _ => one_of(lanes[0].width(), chosen.bits().into_iter().zip(lanes)),
    }
}

fn body(m: &mut Module, columns: &Columns, Request { load, pop }: Request, list: Erasures) -> Next {
    let (gf, lanes) = (&columns.gf, columns.lanes);
    m.section("The lowest flag of the first entry is the current erasure.");
    let (new_flags, new_locators) = (list.flags.pack(), list.locators.pack());
    let (flag_bits, locator_bits) = (new_flags.width(), new_locators.width());
    let entry_bits = list.locators[0].width();
    let first = m.register("first_flags", lanes);
    let later = m.register("later_flags", flag_bits - lanes);
    let locators = m.register("locators", locator_bits);
    let [lowest, others] = lowest_flag(m, &first);
    let next_entry = m.wire("next_entry", &pop & !others.any());

    let [new_first, new_later] = new_flags.split([lanes, later.width()]);
    let [second, rest] = later.resize(flag_bits).split([lanes, later.width()]);
    let [current, following] = locators.split([entry_bits, locator_bits - entry_bits]);
    m.update(&first, [(load.clone(), new_first), (next_entry.clone(), second), (pop, others)]);
    m.update(&later, [(load.clone(), new_later), (next_entry.clone(), rest)]);
    m.update(&locators, [(load, new_locators), (next_entry, following.resize(locator_bits))]);

    m.section("The locator of each lane of that entry.");
    let locator = match columns.locator_ratio {
        Some(ratio) => in_lane(m, columns, &lowest, (&current, ratio)),
        None => one_lane(&lowest, current.chunks(gf.bits)),
    };
    Next { pending: first.any(), locator }
}
