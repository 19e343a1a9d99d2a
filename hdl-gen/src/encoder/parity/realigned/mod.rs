//! Long division of a message of any length, with one matrix in the loop.

mod divider;

use self::divider::{Dividend, divide};
use super::Spec;
use crate::circuit::{Module, Signal, Timed, ports};
use crate::encoder::Open;
use crate::logic::{gap, keep_lanes, skip};
use crate::spec::{Layout, Variant};
use crate::stream::Beat;

/// It has one matrix in its loop, laid out in few levels of LUTs, and five clocks more latency. Moving
/// the lanes costs more than the second matrix of plain division up to about eight lanes.
pub(super) const REALIGNED: Variant<Spec> = Variant {
    name: "realigned",
    summary: "long division with one matrix, which moves the last message symbols to the end of a beat",
    possible: |spec| {
        let columns = &spec.columns;
        let spare_clock = (2..columns.checks).contains(&columns.lanes);
        let plain = columns.width() == columns.gf.bits && spec.code.frame().interleave() == 1;
        spec.is_one_remainder() && !columns.one_length && plain && spare_clock
    },
    apply: |spec| {
        spec.fill = |m, codes, specs, inputs| {
            m.child("parity", PURPOSE, &inputs, |m, (open, go)| {
                realigned(m, codes.longest(), &specs[0], &open, &go.go)
            })
        }
    },
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
Divides the message by the generator polynomial, a whole beat at a time. The closing beat is the \
first that is not full of message. A beat of parity always follows it, and in that spare clock its \
message lanes move to the end of the beat, so that the same matrix can divide them. What they leave \
is moved back, and added to the part of the dividend that stood behind them.";

ports! {
    /// Where a beat stands to the end of the message.
    struct Place {
        /// it is the closing beat
        closing: Signal as strobe,
        /// from that beat on: how many of its lanes had no message, less one
        gap: Signal,
    }
}

fn realigned(
    m: &mut Module,
    layout: &Layout,
    spec: &Spec,
    open: &Timed<Open>,
    go: &Signal,
) -> Timed<Beat> {
    let (width, beat_bits) = (layout.width, layout.beat_bits());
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
    let placed = skip(m, "placed", lanes, &place.gap, layout.lanes);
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
