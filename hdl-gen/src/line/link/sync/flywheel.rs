//! Counts from marker to marker, whether or not they are seen.

use super::check::Expected;
use super::finder::{Found, Searched};
use super::{Feedback, Hunt};
use crate::circuit::{Module, Signal, Timed, always, bits_for};
use crate::line::beat;
use crate::line::gearbox::unpack::Start;
use crate::logic::one_of;
use crate::stream::Beat;

/// The beats with the starts of the frames, the markers to check, and whether it is locked. Some clocks
/// later each marker has been `checked`, and has been `seen` or not.
pub(super) fn run(
    m: &mut Module,
    hunt: &Hunt,
    input: &Timed<(Searched, Found)>,
    ([checked, seen], feedback): (&[Signal; 2], &Feedback),
    advance: &Signal,
) -> (Timed<(Beat, Start)>, Timed<Expected>, Signal) {
    let (searched, found) = &**input;
    let (bits, length) = (searched.hits.width(), hunt.marker.len());
    m.section("Where the next marker ends.");
    let step = m.wire("step", &searched.valid & advance);
    let locked = m.flag("locked", false, "the frames have been found");
    let due = m.flag("due", false, "a marker should end in this beat");
    let left = m.register("left", bits_for(hunt.period));
    m.remark(&left, "the bits from the start of this beat to the last of the next marker");
    let locks = m.wire("locks", !&locked & &found.any);
    let offset = m.wire("offset", locked.select(&left.resize(found.offset.width()), &found.offset));
    let at_marker = m.wire("at_marker", &due | &locks);
    let constant = |value: usize| Signal::constant(left.width(), value);
    let next = at_marker.select(
        &offset.resize(left.width()).plus(&constant(hunt.period - bits)),
        &left.minus(&constant(bits)),
    );
    m.update(&left, [(step.clone(), next)]);
    m.update(&due, [(step.clone(), &locked & !&due & left.below(2 * bits))]);
    let was_inverted = m.hold("inverted", &!&locked, &found.inverted);
    let inverted = m.wire("is_inverted", locked.select(&was_inverted, &found.inverted));

    m.section("When to let go. A slip shows as markers that are missed here and found elsewhere.");
    let misses = m.state("misses", Signal::zeros(bits_for(hunt.misses())));
    m.remark(&misses, "the markers in a row that have been missed");
    let lost = m.wire("lost", misses.is(hunt.misses()));
    let none = Signal::zeros(misses.width());
    let counting = [(!&locked | (checked & seen), none), (checked & !&lost, misses.incremented())];
    m.update(&misses, counting);
    let elsewhere =
        m.flag("elsewhere", false, "the finder has reported another place since the last marker");
    let is_own = &due & found.offset.equals(&offset) & !(&found.inverted ^ &inverted);
    let is_other = m.wire("is_other", &locked & &found.any & !is_own);
    m.update(&elsewhere, [(step.clone(), (&elsewhere & !&due) | &is_other)]);
    let exact =
        m.wire("exact", &searched.hits & !(searched.polarities(hunt) ^ inverted.repeat(bits)));
    let is_here = one_of(1, (0..bits).map(|end| (offset.is(end), exact.bit(end))));
    let mut moved = misses.any() & !m.wire("is_here", is_here);
    if !hunt.in_groups {
        let doubted = m.flag("doubted", false, "no frame of this lock has been good");
        let cleared = (!&locked | &feedback.accepted, Signal::flag(false));
        m.update(&doubted, [cleared, (feedback.rejected.clone(), always())]);
        moved = moved | doubted;
    }
    let lets_go = m.wire("lets_go", &due & (lost | ((elsewhere | is_other) & moved)));
    let begun = m.wire("begun", &at_marker & !&lets_go);
    m.update(&locked, [(&step & &at_marker, begun.clone())]);

    let latest = bits - 1 + if hunt.in_frame { length } else { 0 };
    let width = bits_for(latest).max(offset.width());
    let frame_bits = Signal::constant(width, latest).minus(&offset.resize(width));
    let start = Start { begun: &searched.valid & &begun, frame_bits, inverted: inverted.clone() };
    let line =
        beat(searched.valid.clone(), searched.window.slice(length - 1, bits), Signal::flag(false));

    m.section("What tells a slip or a dead line from a marker that a burst has hit.");
    let reach = hunt.edge();
    let is_near =
        m.wire("is_near", left.below(reach + bits) | !left.below(hunt.period - reach - bits));
    let last_symbol = m.state("last_symbol", Signal::zeros(hunt.symbol_bits));
    let recent = Signal::concat([last_symbol.clone(), line.symbols.clone()]);
    let [symbol_earlier, newest] = recent.split([bits, hunt.symbol_bits]);
    m.update(&last_symbol, [(step.clone(), newest)]);
    let changes = m.wire("symbol_changes", !line.symbols.equals(&symbol_earlier));
    let expected = Expected {
        due: &step & at_marker,
        stray: &step & &locked & &is_near & searched.hits.any(),
        alive: &step & &locked & !is_near & changes,
        moving: step,
        opens_lock: locks,
        begins_frame: begun,
        inverted,
        offset,
        window: searched.window.clone(),
    };
    (input.with((line, start)), input.with(expected), locked)
}
