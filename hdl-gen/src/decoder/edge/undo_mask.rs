//! Undoes the inversion and the mask that the symbols were sent with.

use super::Received;
use crate::circuit::{Module, Timed};
use crate::logic::keep_lanes;
use crate::spec::Frames;

const PURPOSE: &str = "Gives the symbols as the code means them. It takes no clock.";

pub(crate) fn undo_mask(
    m: &mut Module,
    codes: &Frames,
    received: Timed<Received>,
) -> Timed<Received> {
    if !codes.any(|own| own.inverted || own.mask.is_some()) {
        return received;
    }
    m.stage("undo_mask", "Takes the mask and the inversion off the symbols.");
    m.child("undo_mask", PURPOSE, &received, |m, received| {
        received.map(|(mut beats, mut lanes)| {
            let code = &beats.tag.code;
            if codes.any(|own| own.inverted) {
                m.section("The code stores every bit inverted.");
                let keep = lanes.keep.clone();
                let keep =
                    keep.unwrap_or_else(|| codes.lanes_of(m, code, |own| own.n, &beats.last));
                let inverted = codes.whether(m, "inverted", code, |own| own.inverted);
                let symbols = inverted.select(&!&beats.symbols, &beats.symbols);
                beats.symbols = m.wire("true_symbols", keep_lanes(&symbols, &keep));
            }
            m.section("The parity is sent with a mask.");
            let mask = lanes.mask.take().or_else(|| {
                let mask =
                    codes.pattern(m, "mask", (&beats.valid, code), |own| own.mask.clone())?;
                Some(lanes.keep.as_ref().map_or(mask.clone(), |keep| keep_lanes(&mask, keep)))
            });
            if let Some(mask) = mask {
                beats.symbols = m.wire("unmasked_symbols", beats.symbols ^ mask);
            }
            (beats, lanes)
        })
    })
}
