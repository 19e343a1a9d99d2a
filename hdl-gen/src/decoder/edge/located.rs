//! Undoes what the framing did to the symbols: inversion and a mask.

use super::Received;
use crate::circuit::{Module, Timed};
use crate::logic::keep_lanes;
use crate::plan::Framing;

const PURPOSE: &str = "Gives the symbols as the code means them. It takes no clock.";

pub(crate) fn located(
    m: &mut Module,
    framing: &Framing,
    received: Timed<Received>,
) -> Timed<Received> {
    if !framing.inverted && framing.mask.is_none() {
        return received;
    }
    m.section("The symbols as the code means them.");
    m.child("located", PURPOSE, &received, |m, received| {
        received.map(|(mut beats, lanes)| {
            if framing.inverted {
                m.section("The code stores every bit inverted.");
                let whole = || framing.lanes_below(framing.n, &beats.last);
                let keep = lanes.keep.clone().unwrap_or_else(whole);
                beats.symbols = m.wire("true_symbols", keep_lanes(&!beats.symbols, &keep));
            }
            if let Some(mask) = &framing.mask {
                m.section("The parity is sent with a mask.");
                let mask = framing.by_position(m, "mask", &beats.valid, mask);
                beats.symbols = m.wire("unmasked_symbols", beats.symbols ^ mask);
            }
            (beats, lanes)
        })
    })
}
