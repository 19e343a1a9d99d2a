//! The lanes and the code of each beat of a word of variable length.

use crate::circuit::{Module, Signal};
use crate::decoder::edge::{Hinted, Hints};
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Link, Ready, Selector, Stream, kept_lanes};

const PURPOSE: &str = "\
Gives each beat the lanes that have a symbol, and the code of its word. A gap in tkeep or a number outside \
the set makes the word malformed. It takes no clock.";

/// In the result, `keep` and `code` can be trusted on every beat.
pub(super) fn lengths(m: &mut Module, codes: &Frames, input: Stream<Hinted>) -> Stream<Hinted> {
    m.stage("lengths", "Finds the lanes that have a symbol.");
    let inputs = (input.forward, input.back.clone());
    let forward = m.child("lengths", PURPOSE, &inputs, |m, (input, Ready { ready })| {
        input.map(|(beat, (marks, _))| {
            let selector = Selector::new(m, codes, &beat.code);
            let step = &beat.valid & ready;
            selector.run(m, &step, &(&step & &beat.last));

            m.section("What counts ends at the first gap.");
            let tkeep = codes.marks(beat.keep.as_ref().expect("the length is variable"));
            let counted = m.wire("counted", kept_lanes(&tkeep, &beat.last));
            let malformed = Some(!counted.equals(&tkeep) | &selector.unknown);
            // The lanes that fill up the last byte have no symbol.
            let per_byte = codes.lanes_a_mark();
            let fill = codes.choose(m, "fill_lanes", &selector.code, |_, own: &FrameLayout| {
                let used = (own.n - 1) % per_byte + 1;
                Signal::from_bits((0..own.lanes).map(|lane| lane % per_byte >= used))
            });
            let followed = Signal::concat([counted.slice(1, counted.width() - 1), !&beat.last]);
            let keep = codes.marked_lanes(&counted) & (!fill | codes.marked_lanes(&followed));
            let beat = Beat { keep: Some(m.wire("used_lanes", keep)), code: selector.code, ..beat };
            (beat, (marks, Hints { malformed, ..Hints::default() }))
        })
    });
    Link { forward, back: input.back }
}
