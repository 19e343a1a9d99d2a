//! The roots of a word, one on each clock.

use alternant_ref_model::Element;

use super::{Column, Place, Searched};
use crate::circuit::{
    Gate, Module, Ports, Ram, Read, Signal, Timed, Write, always, bits_for, ports,
};
use crate::logic::{Lfsr, staged_count};
use crate::spec::Columns;

const PURPOSE: &str = "\
Queues the beats that have roots. Once their word has been searched, it gives those roots in order, \
one on each clock, each with its column.";

ports! {
    struct Entry {
        /// the lanes with a root
        roots: Signal,
        /// how many they are
        count: Signal,
        /// the column of the middle lane
        middle: Column,
    }
}

/// The first root of a word that has no more than `most`. The others follow without a gap.
pub(super) fn pick(
    m: &mut Module,
    columns: &Columns,
    most: usize,
    beats: &Timed<Searched>,
) -> (Timed<Place>, Timed<Column>) {
    m.section("The roots, one at a time.");
    m.child("picker", PURPOSE, beats, |m, beats| {
        m.section("The roots of each beat are counted.");
        let count = staged_count(m, "roots", &beats.with(beats.roots.clone()), bits_for(most));
        let beats = m.align("counted", &beats, count.clock());
        let middle = middle(m, columns, &beats);
        let entry = Entry { roots: beats.roots.clone(), count: count.into_inner(), middle };
        let take = m.forward("take", 1);
        m.remark(&take, "no root of the current beat is left after this clock");
        let oldest = queue(m, columns, most, &beats, &entry, &take);
        let (filled, entry) = &*oldest;

        m.section("The current beat loses its lowest root on every clock.");
        let left = m.state("left", Signal::zeros(entry.count.width()));
        m.remark(&left, "the number of its roots");
        m.drive(&take, &!left.slice(1, left.width() - 1).any());
        let fewer = left.minus(&Signal::constant(left.width(), 1));
        m.update(&left, [(take.clone(), entry.count.gated(filled)), (always(), fewer)]);
        let roots = m.register("current", columns.lanes);
        let borrowed = m.wire("borrowed", roots.minus(&Signal::constant(columns.lanes, 1)));
        m.update(&roots, [(take.clone(), entry.roots.clone()), (always(), &roots & &borrowed)]);
        let middle = oldest.after(1, m.hold("current", &take, &entry.middle));
        let opens = m.hold("opens", &always(), &take);

        m.section("That root: its lane as one bit among all, and then as a number.");
        let place = Place { opens, closes: left.is(1), lane: roots & !borrowed };
        let place = m.pipe("lowest", &middle.with(place));
        let column = column(m, columns, &place.with(place.lane.clone()), &middle);
        let bits = bits_for(columns.lanes - 1);
        let place = place.map(|place| Place {
            lane: by_lane(&place.lane, |lane| Signal::constant(bits, lane)),
            ..place
        });
        (m.pipe("place", &place), column)
    })
}

/// The column of the middle lane of each beat. The beats of a word have no gaps.
fn middle(m: &mut Module, columns: &Columns, beats: &Searched) -> Column {
    let gf = &columns.gf;
    m.section("The column of the middle lane steps from beat to beat.");
    let restart = &beats.ending | !&beats.valid;
    let mut walk = |name: &str, ratio: Element| {
        let factor = m.register(name, gf.bits);
        let next = gf.scale(m, &format!("{name}_d"), &factor, gf.pow(ratio, columns.lanes));
        m.update(&factor, [(restart.clone(), gf.constant(1)), (always(), next)]);
        factor
    };
    let y = columns.multiplier_ratio.filter(|&y| y != 1).map(|y| walk("middle_y", y));
    Column { x: walk("middle_x", columns.locator_ratio.unwrap_or(1)), y }
}

/// The oldest entry of the words that have been searched, and whether there is one.
///
/// An entry comes in only on a clock in which a root of the word before leaves, if it has any left.
/// So `most` entries are in use, and one more is being written.
fn queue(
    m: &mut Module,
    columns: &Columns,
    most: usize,
    beats: &Timed<Searched>,
    entry: &Entry,
    take: &Signal,
) -> Timed<(Signal, Entry)> {
    m.section("The beats that have roots wait for the end of their word.");
    let lfsr = Lfsr::complete(bits_for(most).max(2));
    let [head, tail, limit] = ["head", "tail", "limit"].map(|name| m.state(name, lfsr.state(0)));
    m.remark(&limit, "the tail at the end of the latest word");
    let next_tail = m.wire("tail_d", beats.dirty.select(&lfsr.next(&tail), &tail));
    m.update(&tail, [(always(), next_tail.clone())]);
    m.update(&limit, [(beats.ending.clone(), next_tail)]);

    let filled = m.flag("filled", false, "the queue's read register holds an entry");
    let refill = m.wire("refill", !&filled | take);
    let waiting = m.wire("waiting", !head.equals(&limit));
    m.update(&head, [(&refill & &waiting, lfsr.next(&head))]);
    m.update(&filled, [(refill.clone(), waiting)]);
    let write = Write { write: beats.dirty.clone(), write_address: tail, write_data: entry.pack() };
    let read = beats.after(columns.beats, Read { read: refill, read_address: head, clear: None });
    let bus = m.ram("queue", (Ram::Lut, 1 << lfsr.bits), write, read);
    bus.map(|bus| (filled, m.unpack("oldest", entry, &bus)))
}

/// The column of the lane whose bit is set.
fn column(
    m: &mut Module,
    columns: &Columns,
    lane: &Timed<Signal>,
    middle: &Timed<Column>,
) -> Timed<Column> {
    let gf = &columns.gf;
    m.section("Its column is that of the middle lane times that of its own.");
    let offset = |ratio: Option<Element>| {
        let power = |lane: usize| gf.pow(ratio.unwrap_or(1), lane as i64 - columns.reference_lane);
        by_lane(lane, |lane| gf.constant(power(lane)))
    };
    let y = middle.y.as_ref().map(|_| offset(columns.multiplier_ratio));
    let offset = m.pipe("offset", &lane.with(Column { x: offset(columns.locator_ratio), y }));
    let column = m.join(("middle", middle), ("", &offset)).map(|(middle, offset)| Column {
        x: gf.multiply(m, "x", &middle.x, &offset.x),
        y: middle.y.zip(offset.y).map(|(middle, offset)| gf.multiply(m, "y", &middle, &offset)),
    });
    m.pipe("root", &column)
}

/// The constant of the lane whose bit is set.
fn by_lane(lanes: &Signal, constant: impl Fn(usize) -> Signal) -> Signal {
    let bit = |bit: usize| {
        let set = (0..lanes.width()).filter(|&lane| constant(lane).bit(bit).is_all(true));
        Signal::combine(Gate::Or, 1, set.map(|lane| lanes.bit(lane)))
    };
    Signal::concat((0..constant(0).width()).map(bit))
}
