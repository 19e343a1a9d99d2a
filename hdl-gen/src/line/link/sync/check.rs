//! Counts the errors in the marker that the flywheel expects. Its registers never wait.

use super::Hunt;
use crate::circuit::{Module, Signal, Timed, always, bits_for, ports};
use crate::line::gearbox::{Shifter, Window, window};
use crate::logic::staged_count;

/// The most clocks that a check takes: a shifter of 13 levels, and a count of up to 4096 bits.
pub(super) const MOST_CLOCKS: usize = 20;

ports! {
    pub(super) struct Expected {
        /// a marker should end in this beat
        due: Signal as strobe,
        /// a marker ends in it, and it is near the end or the start of a frame
        stray: Signal as strobe,
        /// it is in the middle of a frame, and has a symbol that is not the one before
        alive: Signal as strobe,
        /// there is a beat
        moving: Signal as strobe,
        /// with due: the lock begins here
        opens_lock: Signal,
        /// with due: a frame follows
        begins_frame: Signal,
        /// the line is complemented
        inverted: Signal,
        /// where in the window the marker starts
        offset: Signal,
        /// the latest bits
        window: Signal,
    }

    /// What is known of a beat of the line, and of a marker that is due in it.
    pub(in crate::line) struct Sighting {
        /// a marker was due
        valid: Signal as strobe,
        /// with valid: it had few errors
        seen: Signal,
        /// with valid: its complement had few
        opposite: Signal,
        /// with valid: the lock begins here
        opens_lock: Signal,
        /// with valid: a frame follows
        begins_frame: Signal,
        /// a marker stood near the end or the start of a frame
        stray: Signal as strobe,
        /// the line changed in the middle of a frame
        alive: Signal as strobe,
        /// a beat has come
        moving: Signal as strobe,
    }
}

pub(super) fn check(m: &mut Module, hunt: &Hunt, expected: Timed<Expected>) -> Sighting {
    m.section("The errors in the marker that is due.");
    let (length, start) = (hunt.marker.len(), expected.clock());
    let expected = m.pipe("expected", &expected);
    let shape = Window {
        unit: 1,
        most: expected.window.width() - length,
        width: length,
        shifter: Shifter::TwoWay,
    };
    let rest = Expected { offset: Signal::empty(), window: Signal::empty(), ..(*expected).clone() };
    let rest = expected.with(rest);
    let received = window(m, &shape, [&expected.window, &expected.offset], &rest, &always());
    let marker = m.parameter(
        "marker",
        Signal::from_bits(hunt.marker.iter().copied()),
        "the earliest bit is lowest",
    );
    let wrong = received.with(&received.0 ^ marker ^ received.1.inverted.repeat(length));
    let wrong = m.pipe("wrong_bits", &wrong);
    let errors = staged_count(m, "errors", &wrong, bits_for(length));
    let rest = m.align("checking", &received.map(|(_, rest)| rest), errors.clock());
    let sighting = rest.zip(errors).map(|(own, errors)| Sighting {
        valid: own.due,
        seen: errors.below(hunt.tolerance() + 1),
        opposite: !errors.below(length - hunt.tolerance()),
        opens_lock: own.opens_lock,
        begins_frame: own.begins_frame,
        stray: own.stray,
        alive: own.alive,
        moving: own.moving,
    });
    let sighting = m.pipe("sighting", &sighting);
    assert!(sighting.clock() - start <= MOST_CLOCKS);
    sighting.into_inner()
}
