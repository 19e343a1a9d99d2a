//! The last stage of a decoder that gives the message alone.

mod front;
mod gather;
mod trim;

use crate::circuit::{Module, Signal, ports};
use crate::spec::Frames;
use crate::stream::{Beat, Link, Ready, Status, Stream};

ports! {
    struct Sink {
        /// from the output
        out: Ready,
    }
}

/// When things move.
struct Moves {
    /// The output register is free.
    advance: Signal,
    /// And there is a beat of the word.
    step: Signal,
}

struct Selected {
    /// The next output beat, and when to load its symbols.
    next: (Beat, Status),
    load: Signal,
    /// For each code, the clocks by which the first of those is behind the word's first beat.
    waits: Vec<usize>,
}

/// Returns the messages at the clock of the latest, and for each code the clocks that this stage adds.
pub(crate) fn message(
    m: &mut Module,
    codes: &Frames,
    words: Stream<Status>,
) -> (Stream<Status>, Vec<usize>) {
    let mut added = vec![0; codes.each().len()];
    if !codes.options.message_only {
        return (words, added);
    }
    m.stage("message", "Drops the parity.");
    let back = Ready::wire(m, "message");
    let purpose = if words.forward.0.keep.is_some() { trim::PURPOSE } else { gather::PURPOSE };
    let inputs = (words.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child("message", purpose, &inputs, |m, (word, sink)| {
        m.section("Everything here moves when the output register is free.");
        let advance = m.forward("advance", 1);
        let moves = Moves { step: m.wire("step", &word.0.valid & &advance), advance };
        let in_front = word.0.code.is_some() && !codes.any(|own| own.early_parity);
        let Selected { next, load, waits } = match &word.0.keep {
            Some(keep) => trim::trim(m, codes, &word, keep, &moves),
            None if in_front => front::front(m, codes, &word, &moves),
            None => gather::gather(m, codes, &word, &moves),
        };
        let longest = waits.iter().copied().fold(0, usize::max);
        let next = word.after(longest, next);

        m.section("The output register.");
        let symbols = m.pipe_if("message_symbols", &load, &next.with(next.0.symbols.clone()));
        let output = m.pipe_if("out", &moves.advance, &next).zip(symbols);
        let output = output.map(|((beat, status), symbols)| (Beat { symbols, ..beat }, status));
        added = waits.iter().map(|wait| wait + output.clock() - next.clock()).collect();
        m.drive(&moves.advance, &(!&output.0.valid | sink.out.ready));
        (Ready { ready: moves.advance }, output)
    });
    words.answer(m, &ready);
    (Link { forward, back }, added)
}
