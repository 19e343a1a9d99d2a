//! Puts the errors of a word, which come one at a time, back into their beats.

use super::{Place, Searched};
use crate::circuit::{Module, Ram, Read, Signal, Timed, Write, always, bits_for, ports};
use crate::decoder::links::Found;
use crate::logic::Lfsr;
use crate::spec::Columns;

const PURPOSE: &str = "\
Puts each error into its lane, and queues the beats that have one. The first beat of a word leaves \
when the last error that the word can have is in the queue. A beat without a root gives zero.";

ports! {
    struct Due {
        /// the beat that leaves has a root
        dirty: Signal as strobe,
    }

    struct Lanes {
        /// the lane that takes the error
        chosen: Signal,
        /// the lanes that start again from zero
        cleared: Signal,
        /// the beat is then complete
        closes: Signal as strobe,
    }
}

/// The errors in each of `beats`, for words with no more than `most`.
///
/// A beat leaves on every clock, so when the next word has queued k beats, no more than `most` - k
/// of this one are left. One more entry is being written.
pub(super) fn gather(
    m: &mut Module,
    columns: &Columns,
    most: usize,
    beats: &Timed<Searched>,
    errors: (Timed<Place>, Timed<Found>),
) -> Timed<Found> {
    m.section("The errors go back to their beats.");
    let inputs = (beats.with(Due { dirty: beats.dirty.clone() }), errors);
    m.child("gather", PURPOSE, &inputs, |m, (due, (place, error))| {
        m.section("The lane of each error is decoded a clock ahead.");
        let lanes = m.align("place", &place, error.clock() - 1).map(|place| {
            let chosen = Signal::concat((0..columns.lanes).map(|lane| place.lane.is(lane)));
            let chosen = m.wire("lane_bits", chosen);
            Lanes { cleared: (!&chosen).gated(&place.opens), chosen, closes: place.closes }
        });
        let lanes = m.pipe("", &lanes);

        m.section("The beat so far.");
        let lane = |lane: usize| {
            let own = m.register(&format!("error_{lane}"), columns.width());
            let cleared = (lanes.cleared.bit(lane), Signal::zeros(own.width()));
            m.update(&own, [cleared, (lanes.chosen.bit(lane), error.values.clone())]);
            own
        };
        let beat = lanes.after(1, Signal::concat((0..columns.lanes).map(lane)));
        let complete = m.follow("complete", &lanes.closes, "the beat has all its errors");

        m.section("The queue.");
        let due = m.align("due", &due, beat.clock() + most);
        let lfsr = Lfsr::complete(bits_for(most).max(2));
        let (head, tail) =
            (lfsr.pointer(m, "head", &due.dirty), lfsr.pointer(m, "tail", &complete));
        let write = Write { write: complete, write_address: tail, write_data: beat.into_inner() };
        let read =
            due.map(|due| Read { read: always(), read_address: head, clear: Some(!due.dirty) });
        let values = m.ram("queue", (Ram::Lut, 1 << lfsr.bits), write, read);
        values.map(|values| Found { values, invalid: None })
    })
}
