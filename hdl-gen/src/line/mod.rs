//! What stands between a core and a *line*: a stream on which words follow each other without a gap, and
//! begin anywhere in a beat. That is a bus of any width, or a link with its markers and scrambler.
//!
//! | file | job |
//! |---|---|
//! | `bus` | the block diagrams of the two cores on a bus |
//! | `link/` | those of a transmitter and a receiver, and their stages |
//! | `gearbox/` | changes the width of a stream |
//! | `elastic` | evens out the beats of an encoder |
//! | `queue` | carries a few bits for each word past a core |
//! | `ports` | the AXI4-Stream ports of all these tops |
//!
//! The `symbols` of a beat are here any string of bits, the earliest lowest.

pub(crate) mod bus;
mod elastic;
pub(crate) mod gearbox;
pub(crate) mod link;
mod ports;
mod queue;

use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::decoder::{self, Clocks};
use crate::stream::{Beat, Link, Marks, Ready, Status, Stream, skid};

ports! {
    struct Sink {
        /// from the next stage
        out: Ready,
    }
}

fn beat(valid: Signal, symbols: Signal, last: Signal) -> Beat {
    Beat { valid, symbols, keep: None, last, code: None }
}

/// A constant to add, in two's complement. It is negative if `up` is less than `down`.
fn difference(width: usize, [up, down]: [usize; 2]) -> Signal {
    Signal::constant(width, up.wrapping_sub(down) & ((1 << width) - 1))
}

/// What a stage is called, its line in the module around it, and the comment on top of its own.
struct Title<'a> {
    name: &'a str,
    summary: &'a str,
    purpose: String,
}

/// A module from one stream to the next. `body` is given the beats, the `others` of its inputs and the
/// ready signal of its output. It returns the ready signal of its input, its beats and any other outputs.
fn stage_with<U: Ports, V: Ports, I: Ports, O: Ports>(
    m: &mut Module,
    Title { name, summary, purpose }: Title,
    (input, others): (Stream<U>, I),
    body: impl FnOnce(&mut Module, Timed<(Beat, U)>, I, Signal) -> (Signal, Timed<(Beat, V)>, O),
) -> (Stream<V>, O) {
    m.stage(name, summary);
    let back = Ready::wire(m, name);
    let inputs = ((input.forward.clone(), others), Sink { out: back.clone() });
    let (ready, (forward, outputs)) = m.child(name, purpose, &inputs, |m, (inputs, sink)| {
        let (ready, beats, outputs) = body(m, inputs.0, inputs.1, sink.out.ready);
        (Ready { ready }, (beats, outputs))
    });
    input.answer(m, &ready);
    (Link { forward, back }, outputs)
}

/// The same for a stage that has only its two streams.
fn stage<U: Ports, V: Ports>(
    m: &mut Module,
    title: Title,
    input: Stream<U>,
    body: impl FnOnce(&mut Module, Timed<(Beat, U)>, Signal) -> (Signal, Timed<(Beat, V)>),
) -> Stream<V> {
    let body = |m: &mut Module, beats, (), taken| {
        let (ready, beats) = body(m, beats, taken);
        (ready, beats, ())
    };
    stage_with(m, title, (input, ()), body).0
}

/// The same stream with other signals in the same clock.
fn changed<U, V>(stream: Stream<U>, change: impl FnOnce(Beat, U) -> (Beat, V)) -> Stream<V> {
    Link { forward: stream.forward.map(|(beat, beside)| change(beat, beside)), back: stream.back }
}

/// The stream with each beat's bits moved by `wiring`.
fn rewired<U>(stream: Stream<U>, wiring: impl FnOnce(&Signal) -> Signal) -> Stream<U> {
    changed(stream, |beat, beside| (Beat { symbols: wiring(&beat.symbols), ..beat }, beside))
}

/// A register that cuts the paths of a stream in both directions.
fn registered<U: Ports>(m: &mut Module, name: &str, input: Stream<U>) -> Stream<U> {
    let (output, go) = skid(m, name, input.forward.clone());
    input.answer(m, &Ready { ready: go.go });
    output
}

/// The decoder for a stream of whole words.
fn decode(m: &mut Module, spec: &decoder::Spec, words: Stream<()>) -> (Stream<Status>, Clocks) {
    let words = changed(words, |beat, ()| (beat, Marks { erased: None, bytes: None }));
    let (words, clocks) = decoder::decoder(m, spec, words, &None);
    (changed(words, |beat, status| (beat, Status { error: None, ..status })), clocks)
}

/// `status`, or with `overruled` that of a frame in which every word has failed.
fn failed_if(overruled: &Signal, status: &Status) -> Status {
    Status {
        failed: &status.failed | overruled,
        changed: status.changed.gated(&!overruled),
        words: status.words.as_ref().map(|words| words | overruled.repeat(words.width())),
        error: None,
    }
}
