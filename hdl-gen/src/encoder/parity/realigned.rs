//! Long division of a message of any length, with one matrix in the loop.

use super::Spec;
use super::generator::Generator;
use crate::circuit::{Gate, Module, Signal, Timed, bits_for, ports};
use crate::encoder::Open;
use crate::gf::{Sum, dense_sums};
use crate::logic::{LUT_INPUTS, keep_lanes, one_of};
use crate::plan::Framing;
use crate::stream::Beat;

pub(super) const PURPOSE: &str = "\
Divides the message by the generator polynomial, a whole beat at a time. The closing beat is the \
first that is not full of message. A beat of parity always follows it, and in that spare clock its \
message lanes move to the end of the beat, so that the same matrix can divide them. What they leave \
is moved back, and added to the part of the dividend that stood behind them.";

/// The sums that a remainder is held in. With the beat that enters, they fill one LUT.
const PARTS: usize = LUT_INPUTS - 1;

ports! {
    /// Where a beat stands to the end of the message.
    struct Place {
        /// it is the closing beat
        closing: Signal as strobe,
        /// from that beat on: how many of its lanes had no message, less one
        gap: Signal,
    }
}

/// The dividend of the next step, and the whole remainder of the latest.
struct Dividend {
    leading: Signal,
    rest: Signal,
    reduced: Signal,
}

pub(super) fn realigned(
    m: &mut Module,
    framing: &Framing,
    spec: &Spec,
    open: &Timed<Open>,
    go: &Signal,
) -> Timed<Beat> {
    let (width, beat_bits) = (framing.width, framing.beat_bits());
    m.section("The beat that is in the dividend, and where the message ends.");
    let step = m.wire("step", &open.valid & go);
    let in_message = m.flag("in_message", true, "the closing beat has not passed");
    let closes = m.wire("closes", &open.valid & &in_message & !open.message.top_bit());
    m.update(&in_message, [(step.clone(), &open.last | (&in_message & !&closes))]);
    let closing = m.flag("closing", false, "the dividend holds the closing beat");
    m.update(&closing, [(go.clone(), closes.clone())]);
    let gap = m.hold("gap", &(go & in_message), &gap(&open.message));
    let place = open.after(1, Place { closing, gap });
    let beat = m.pipe_if("divided", go, open);
    let Dividend { leading, rest, reduced } = divide(m, spec, open, [go, &closes], &place);

    m.section("What stands behind the message in the dividend is the first part of the parity.");
    let behind = m.state("behind", Signal::zeros(rest.width()));
    let [now, later] = behind.resize(beat_bits + rest.width()).split([beat_bits, rest.width()]);
    m.update(&behind, [(go.clone(), place.closing.select(&rest, &later))]);
    let free = m.wire("free_lanes", (!&beat.message).gated(&place.closing));
    let symbols = &beat.symbols | now | keep_lanes(&leading, &free);
    let beat = beat.map(|beat| Open { symbols, ..beat });
    let late = m.pipe_if("moved", go, &beat.zip(place));
    let late = m.pipe_if("parted", go, &late);

    m.section("The second part is the remainder of the message lanes. It leaves a beat at a time.");
    let remainder = m.register("remainder", reduced.width());
    let [now, later] =
        remainder.resize(beat_bits + reduced.width()).split([beat_bits, reduced.width()]);
    m.update(&remainder, [(go.clone(), late.1.closing.select(&reduced, &later))]);
    let before = m.hold("remainder_before", go, &now.slice(width, beat_bits - width));
    let late = m.pipe_if("reduced", go, &late);

    m.section("It moves back, to start in the first lane that has no message.");
    let (beat, place) = &*late;
    let lanes = Signal::concat([before, now]).chunks(width);
    let placed = skip(m, "placed", lanes, &place.gap, framing.lanes);
    let placed = m.pipe_if("placed", go, &late.with(Signal::concat(placed)));
    let parity = m.pipe_if("parity_lanes", go, &late.with(&beat.keep & !&beat.message));
    let beat = m.pipe_if("placed", go, &late.with(beat.clone()));
    beat.zip(placed.zip(parity)).map(
        |(Open { valid, symbols, keep, last, code, .. }, (placed, parity))| Beat {
            code,
            valid,
            symbols: symbols ^ keep_lanes(&placed, &parity),
            keep: Some(keep),
            last,
        },
    )
}

/// The loop. `closes` is set with the closing beat, and `place` follows a clock later.
///
/// Its registers stand before the last LUT of the matrix. They clear for free there, and the lanes
/// of each part need to reach only that part's gates.
fn divide(
    m: &mut Module,
    spec: &Spec,
    open: &Open,
    [go, closes]: [&Signal; 2],
    place: &Place,
) -> Dividend {
    let (lanes, width, generator) =
        (spec.columns.lanes, spec.columns.width(), Generator::new(spec));
    let (beat_bits, bits) = (lanes * width, generator.degree() * width);
    let restart = m.flag("restart", true, "the next step carries no remainder over");
    m.update(&restart, [(&open.valid & go, closes | &place.closing)]);
    let step = m.wire("dividing", go & (&open.valid | &restart));
    m.remark(&step, "the last step of a word does not wait for the next word");
    let restarted = m.hold("restarted", &step, &restart);

    m.section(
        "The remainder of the latest step, in parts, and what it carries into the next beat.",
    );
    let count = PARTS.min(lanes);
    let parts: Vec<_> = (0..count).map(|i| m.register(&format!("part_{i}"), bits)).collect();
    let carried: Vec<_> =
        (0..count).map(|i| m.register(&format!("carried_{i}"), beat_bits)).collect();
    let entered = m.register("entered", beat_bits);

    m.section("The dividend from the latest beat on, its highest coefficient lowest.");
    let reduced = m.wire("reduced", Signal::combine(Gate::Xor, bits, parts.clone()));
    let leading = &entered ^ Signal::combine(Gate::Xor, beat_bits, carried.clone());
    let leading = m.wire("leading", leading);
    let rest = m.wire("rest", reduced.slice(beat_bits, bits - beat_bits).gated(&!restarted));

    let (factors, multiples) = (leading.chunks(width), generator.reduced_powers(lanes));
    let before = rest.resize(bits).chunks(width);
    for (i, (part, carried)) in parts.iter().zip(&carried).enumerate() {
        let own = i * lanes / count..(i + 1) * lanes / count;
        m.section(format!(
            "What lanes {} to {} leave as they are divided.",
            own.start,
            own.end - 1
        ));
        let coefficient = |(at, before): (usize, &Signal)| {
            let mut sum = Sum::new(format!("part_{i}_coefficient_{at}"), width);
            if i + 1 == count {
                sum = sum.plus(before, spec.times(1));
            }
            let factor = |lane: usize| spec.times(multiples[lane][lanes + at]);
            own.clone().fold(sum, |sum, lane| sum.plus(&factors[lane], factor(lane)))
        };
        let next = before.iter().enumerate().map(coefficient).collect();
        let next = Signal::concat(dense_sums(m, &format!("part_{i}"), next));
        let cleared = (&step & &restart, Signal::zeros(beat_bits));
        m.update(carried, [cleared, (step.clone(), next.slice(0, beat_bits))]);
        m.update(part, [(step.clone(), next)]);
    }

    m.section("The message lanes of the closing beat, moved to its end.");
    // With a bit for each distance this has no more levels than the matrix.
    let first_free = first_free(&open.message).slice(1, lanes - 1).gated(closes);
    let ends = m.hold("message_ends", go, &first_free);
    m.remark(&ends, "the last lane of the message, if the dividend holds the closing beat");
    let moved = |lane: usize| {
        let from =
            |distance: usize| (ends.bit(lanes - 1 - distance), factors[lane - distance].clone());
        m.wire(&format!("moved_{lane}"), one_of(width, (1..=lane).map(from)))
    };
    let moved = Signal::concat((0..lanes).map(moved).collect::<Vec<_>>());
    m.update(&entered, [(step, &open.symbols | moved)]);
    Dividend { leading, rest, reduced }
}

/// A bit for the first lane without `message`. Those are the highest of a beat.
fn first_free(message: &Signal) -> Signal {
    message.shifted_in(&Signal::flag(true)) & !message
}

/// The lanes without `message`, less one, of a beat that has some.
fn gap(message: &Signal) -> Signal {
    let (lanes, first_free) = (message.width(), first_free(message));
    let bit = |bit: usize| {
        let set = (0..lanes).filter(|lane| (lanes - 1 - lane) >> bit & 1 == 1);
        Signal::combine(Gate::Or, 1, set.map(|lane| first_free.bit(lane)))
    };
    Signal::concat((0..bits_for(lanes - 1)).map(bit))
}

/// `count` of the `lanes`, from number `first` on. Those past the end are zero.
fn skip(
    m: &mut Module,
    name: &str,
    mut lanes: Vec<Signal>,
    first: &Signal,
    count: usize,
) -> Vec<Signal> {
    let width = lanes[0].width();
    for bit in (0..first.width()).rev() {
        let distance = 1 << bit;
        let needed = lanes.len().min(count + distance - 1);
        let from =
            |lane: usize| Signal::concat(lanes.iter().skip(lane).cloned()).resize(needed * width);
        let chosen = first.bit(bit).select(&from(distance), &from(0));
        lanes = m.wire(&format!("{name}_by_{distance}"), chosen).chunks(width);
    }
    lanes
}
