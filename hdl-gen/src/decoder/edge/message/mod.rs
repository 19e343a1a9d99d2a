//! The stages that give a part of each word: its message alone, or all but the zeros in front of it.

mod drop_zeros;
mod front;
mod gather;
mod trim;

pub(crate) use self::drop_zeros::drop_zeros;
use crate::circuit::{Module, Ports, Signal};
use crate::spec::Frames;
use crate::stream::{Beat, Link, Ready, Sink, Status, Stream};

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
    if !codes.options.message_only || codes.options.errors_only {
        return (words, added);
    }
    m.stage("message", "Drops the parity.");
    let back = Ready::wire(m, "message");
    let purpose = if words.forward.0.keep.is_some() { trim::PURPOSE } else { gather::PURPOSE };
    let inputs = (words.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child("message", purpose, &inputs, |m, (word, sink)| {
        let word = word.map(|(beat, status)| errors_into_lanes(m, codes, beat, status));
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
        let output = output.map(|(beat, status)| errors_out_of_lanes(codes, beat, status));
        (Ready { ready: moves.advance }, output)
    });
    words.answer(m, &ready);
    (Link { forward, back }, added)
}

/// The errors of a report have to move with their symbols, so each lane takes both.
fn errors_into_lanes(m: &mut Module, codes: &Frames, beat: Beat, status: Status) -> (Beat, Status) {
    let Some(error) = &status.error else { return (beat, status) };
    m.section("From here on, each lane has its symbol and above it its error.");
    let lanes = beat.symbols.chunks(codes.width).into_iter().zip(error.chunks(codes.width));
    let symbols = m.wire("lanes", Signal::concat(lanes.flat_map(<[Signal; 2]>::from)));
    (Beat { symbols, ..beat }, Status { error: None, ..status })
}

fn errors_out_of_lanes(codes: &Frames, beat: Beat, status: Status) -> (Beat, Status) {
    if !codes.options.report {
        return (beat, status);
    }
    let halves = beat.symbols.chunks(codes.width);
    let [symbols, error] =
        [0, 1].map(|first| Signal::concat(halves[first..].iter().step_by(2).cloned()));
    (Beat { symbols, ..beat }, Status { error: Some(error), ..status })
}

/// The status of a message whose last beat is `due` a clock after the last beat of its word.
fn late_status(
    m: &mut Module,
    codes: &Frames,
    status: &Status,
    [advance, due]: [&Signal; 2],
) -> Status {
    let held = m.hold("status", advance, status);
    match codes.options.has_steady_status() {
        true => m.unpack("message_status", status, &due.select(&held.pack(), &status.pack())),
        false => held,
    }
}
