//! Hands the erasures of a word to the solver one at a time.

use crate::Plan;
use crate::circuit::{Circuit, Signal};
use crate::decoder::syndrome::erasures::ErasureList;
use crate::logic::one_of;

pub(super) fn erasure_queue(plan: &Plan) -> Circuit {
    let (gf, lanes, shape) = (&plan.gf, plan.lanes, ErasureList::new(plan));
    let purpose = "Gives the locators of the erasures of a word, one at a time. The list has an \
                   entry for each beat with erasures: its flags, and the locators of its lanes.";
    let mut m = plan.module("erasure_queue", purpose);
    let load = m.input("load", 1, "take a new list");
    let list = m.input("list", shape.bits(), "the flags of all entries, then their locators");
    let pop = m.input("pop", 1, "go on to the next erasure");

    m.section("The lowest flag of the first entry is the current erasure.");
    let [flag_bits, locator_bits] = shape.widths();
    let [new_flags, new_locators] = list.split(shape.widths());
    let first = m.register("first_flags", lanes);
    let later = m.register("later_flags", flag_bits - lanes);
    let locators = m.register("locators", locator_bits);
    let lowest = (0..lanes).map(|lane| first.bit(lane) & !first.slice(0, lane).any());
    let lowest = m.wire("lowest", Signal::concat(lowest));
    let others = if lanes == 1 { Signal::zeros(1) } else { m.wire("others", &first & !&lowest) };
    let next_entry = m.wire("next_entry", &pop & !others.any());

    let [new_first, new_later] = new_flags.split([lanes, later.width()]);
    let [second, rest] = later.resize(flag_bits).split([lanes, later.width()]);
    let [current, following] =
        locators.split([shape.locator_bits, locator_bits - shape.locator_bits]);
    m.update(&first, [(load.clone(), new_first), (next_entry.clone(), second), (pop, others)]);
    m.update(&later, [(load.clone(), new_later), (next_entry.clone(), rest)]);
    m.update(&locators, [(load, new_locators), (next_entry, following.resize(locator_bits))]);

    m.section("The locator of each lane of that entry.");
    let mut candidates = match plan.columns.locator_ratio {
        Some(ratio) => (0..lanes as i64)
            .map(|lane| (lane, gf.pow(ratio, lane - plan.middle_lane())))
            .map(|(lane, factor)| gf.scale(&mut m, &format!("lane_{lane}"), &current, factor))
            .collect(),
        None => current.chunks(gf.bits),
    };
    let locator = match lanes {
        1 => candidates.remove(0),
        _ => one_of(gf.bits, lowest.bits().into_iter().zip(candidates)),
    };
    m.output("pending", &first.any(), "an erasure is left");
    m.output("locator", &locator, "its locator");
    m.finish()
}
