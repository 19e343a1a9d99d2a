//! Moves a synchronizer on from a place behind which a second one finds no marker.
//!
//! Before a deinterleaver the receiver looks for one symbol of the marker. Data that is the same in every
//! frame has copies of that symbol, and only the whole marker behind the deinterleaver tells them from it.

use super::{Feedback, Hunt, Sighting};
use crate::circuit::{Module, Signal, always, bits_for, ports};

ports! {
    struct Watched {
        /// from the synchronizer before the deinterleaver
        outer: Sighting,
        /// the one behind it is locked
        inner_locked: Signal,
    }
}

/// Drives the `feedback` of the `outer` synchronizer.
pub(in crate::line) fn watchdog(
    m: &mut Module,
    [outer_hunt, inner_hunt]: [&Hunt; 2],
    (outer, inner_locked): (Sighting, Signal),
    feedback: &Feedback,
) {
    let periods = outer_hunt.trial_periods(inner_hunt);
    let purpose = format!(
        "Rejects a lock before the deinterleaver if the whole marker has not been found behind it for \
         {periods} periods."
    );
    m.section("Whether the branches are right.");
    let answer = m.child("watchdog", purpose, &Watched { outer, inner_locked }, |m, watched| {
        let Watched { outer, inner_locked } = watched;
        let waited = m.state("waited", Signal::zeros(bits_for(periods)));
        let is_over = m.wire("is_over", waited.is(periods));
        let restart = &inner_locked | (&outer.valid & outer.opens_lock) | &is_over;
        m.update(
            &waited,
            [(restart, Signal::zeros(waited.width())), (outer.valid, waited.incremented())],
        );
        Feedback { may_run: always(), rejected: is_over, accepted: inner_locked }
    });
    feedback.drive(m, &answer);
}
