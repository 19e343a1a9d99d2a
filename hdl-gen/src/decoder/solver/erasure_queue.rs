//! Hands the erasures of a word to the solver one at a time.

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
        /// the new list
        list: Erasures,
    }

    pub(super) struct Next {
        /// an erasure is left
        pending: Signal,
        /// the locator of that erasure's position
        locator: Signal,
    }
}

pub(super) fn erasure_queue(m: &mut Module, columns: &Columns, request: &Request) -> Next {
    m.child("erasure_queue", PURPOSE, request, |m, request| body(m, columns, request))
}

fn body(m: &mut Module, columns: &Columns, Request { load, pop, list }: Request) -> Next {
    let (gf, lanes) = (&columns.gf, columns.lanes);
    m.section("The lowest flag of the first entry is the current erasure.");
    let (new_flags, new_locators) = (list.flags.pack(), list.locators.pack());
    let (flag_bits, locator_bits) = (new_flags.width(), new_locators.width());
    let entry_bits = list.locators[0].width();
    let first = m.register("first_flags", lanes);
    let later = m.register("later_flags", flag_bits - lanes);
    let locators = m.register("locators", locator_bits);
    let lowest = (0..lanes).map(|lane| first.bit(lane) & !first.slice(0, lane).any());
    let lowest = m.wire("lowest", Signal::concat(lowest));
    let others = if lanes == 1 { Signal::zeros(1) } else { m.wire("others", &first & !&lowest) };
    let next_entry = m.wire("next_entry", &pop & !others.any());

    let [new_first, new_later] = new_flags.split([lanes, later.width()]);
    let [second, rest] = later.resize(flag_bits).split([lanes, later.width()]);
    let [current, following] = locators.split([entry_bits, locator_bits - entry_bits]);
    m.update(&first, [(load.clone(), new_first), (next_entry.clone(), second), (pop, others)]);
    m.update(&later, [(load.clone(), new_later), (next_entry.clone(), rest)]);
    m.update(&locators, [(load, new_locators), (next_entry, following.resize(locator_bits))]);

    m.section("The locator of each lane of that entry.");
    let mut candidates = match columns.locator_ratio {
        Some(ratio) => (0..lanes as i64)
            .map(|lane| (lane, gf.pow(ratio, lane - columns.reference_lane)))
            .map(|(lane, factor)| gf.scale(m, &format!("lane_{lane}"), &current, factor))
            .collect(),
        None => current.chunks(gf.bits),
    };
    let locator = match lanes {
        1 => candidates.remove(0),
        _ => one_of(gf.bits, lowest.bits().into_iter().zip(candidates)),
    };
    Next { pending: first.any(), locator }
}
