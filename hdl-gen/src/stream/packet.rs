//! A last beat with all of `tkeep` low, as DMA engines send it.

use super::{Beat, Link, Ready, Stream};
use crate::circuit::{Module, Ports, Signal};

const PURPOSE: &str = "\
A last beat with all of tkeep low ends the packet and adds nothing to it. So each beat waits here \
until the next shows whether it was the last.";

/// Moves the `tlast` of such a beat to the one before. `bytes` finds a `tkeep` that goes by bytes.
pub(crate) fn packet<U: Ports + Clone>(
    m: &mut Module,
    name: &str,
    input: Stream<U>,
    bytes: fn(&U) -> Option<Signal>,
) -> Stream<U> {
    let tkeep = |(beat, beside): &(Beat, U)| beat.keep.clone().or(bytes(beside));
    if tkeep(&input.forward).is_none() {
        return input;
    }
    m.stage("packet", "Finds the last beat of each packet.");
    let back = Ready::wire(m, "packet");
    let inputs = (input.forward.clone(), back.clone());
    let forward = m.child(name, PURPOSE, &inputs, |m, (input, Ready { ready })| {
        let beat = &input.0;
        let null = m.wire("null_beat", &beat.last & !tkeep(&input).expect("it is there").any());
        let holding = m.flag("holding", false, "a beat waits");
        // Of a packet that is such a beat alone, nothing but zeros goes on.
        let symbols = input.with(beat.symbols.clone());
        let take = m.wire("take", &ready & &beat.valid);
        let symbols = m.pipe_if_or_clear("held_symbols", [&take, &(&take & &null)], &symbols);
        let held = m.hold(
            "held",
            &take,
            &(Beat { symbols: Signal::empty(), ..beat.clone() }, input.1.clone()),
        );
        let ends = m.wire("ends", &holding & !&held.0.last & null);
        let valid = m.wire("offered", &holding & (&held.0.last | &beat.valid));
        let stays = beat.valid.select(&!&ends, &(&holding & !&held.0.last));
        m.update(&holding, [(ready, stays)]);
        let (held, beside) = held;
        symbols.map(|symbols| (Beat { valid, symbols, last: held.last | ends, ..held }, beside))
    });
    input.answer(m, &back);
    Link { forward, back }
}
