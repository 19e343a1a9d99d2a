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
    if !framing.any(|own| own.inverted || own.mask.is_some()) {
        return received;
    }
    m.section("The symbols as the code means them.");
    m.child("located", PURPOSE, &received, |m, received| {
        received.map(|(mut beats, lanes)| {
            let code = &beats.tag.code;
            if framing.any(|own| own.inverted) {
                m.section("The code stores every bit inverted.");
                let keep = lanes.keep.clone();
                let keep =
                    keep.unwrap_or_else(|| framing.lanes_of(m, code, |own| own.n, &beats.last));
                let inverted = framing.whether(m, "inverted", code, |own| own.inverted);
                let symbols = inverted.select(&!&beats.symbols, &beats.symbols);
                beats.symbols = m.wire("true_symbols", keep_lanes(&symbols, &keep));
            }
            m.section("The parity is sent with a mask.");
            if let Some(mask) =
                framing.pattern(m, "mask", (&beats.valid, code), |own| own.mask.clone())
            {
                beats.symbols = m.wire("unmasked_symbols", beats.symbols ^ mask);
            }
            (beats, lanes)
        })
    })
}
