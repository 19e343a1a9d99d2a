//! Takes off the zeros that an [aligned](Length::Aligned) word has been given.

use super::{errors_into_lanes, errors_out_of_lanes};
use crate::circuit::{Module, Ports, Signal, Timed, bits_for};
use crate::logic::{encoded, skip};
use crate::spec::{Frames, Length};
use crate::stream::{Beat, Link, Ready, Sink, Status, Stream};

const PURPOSE: &str = "\
Drops the zeros in front of each word, and moves its first symbol back to lane 0. An output beat has the \
high lanes of one beat and the low lanes of the next, so each beat waits for the next.";

pub(crate) fn drop_zeros(m: &mut Module, codes: &Frames, words: Stream<Status>) -> Stream<Status> {
    if codes.length != Length::Aligned {
        return words;
    }
    m.stage("drop_zeros", "Gives each word its own length again.");
    let back = Ready::wire(m, "short_word");
    let inputs = (words.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child("drop_zeros", PURPOSE, &inputs, |m, (word, sink)| {
        let word = word.map(|(beat, status)| errors_into_lanes(m, codes, beat, status));
        let advance = m.forward("advance", 1);
        let next = moved_back(m, codes, &word, &advance);
        m.section("The output register.");
        let output = m.pipe_if("out", &advance, &next);
        m.drive(&advance, &(!&output.0.valid | sink.out.ready));
        let output = output.map(|(beat, status)| errors_out_of_lanes(codes, beat, status));
        (Ready { ready: advance }, output)
    });
    words.answer(m, &ready);
    Link { forward, back }
}

fn moved_back(
    m: &mut Module,
    codes: &Frames,
    word: &Timed<(Beat, Status)>,
    advance: &Signal,
) -> Timed<(Beat, Status)> {
    let ((beat, status), lanes) = (&**word, codes.lanes);
    let keep = beat.keep.as_ref().expect("the lanes of the zeros are not in use");
    m.section(
        "The latest beat that had a symbol of the word, and how many lanes the first was short.",
    );
    let arriving = m.wire("arriving", &beat.valid & keep.any());
    let take = m.wire("take", advance & &arriving);
    let (held, held_status) =
        m.hold("held", &take, &(Beat { valid: Signal::empty(), ..beat.clone() }, status.clone()));
    let holding = m.flag("holding", false, "a beat waits");
    let within = m.wire("within_word", &holding & !&held.last);
    m.update(&holding, [(advance.clone(), arriving | &within)]);
    let numbers: Vec<_> =
        (0..lanes).map(|lane| Signal::constant(bits_for(lanes - 1), lane)).collect();
    let first = encoded(&(keep & !keep.shifted_in(&Signal::flag(false))), &numbers);
    let zeros = m.hold("zero_lanes", &(take & !&within), &first);

    m.section("The lanes from there on.");
    let mut moved = |name, [held, next]: [&Signal; 2], count| {
        let window = Signal::concat([held.clone(), next.gated(&within)]);
        let mut window = window.chunks(held.width() / lanes);
        if lanes > 1 {
            window = skip(m, name, window, &zeros, count);
        }
        Signal::concat(window.into_iter().take(count))
    };
    let symbols = moved("symbols", [&held.symbols, &beat.symbols], lanes);
    let [keep, more] = moved("keep", [&held.keep.pack(), keep], lanes + 1).split([lanes, 1]);
    let valid = m.wire("offered", within.select(&beat.valid, &(holding & keep.bit(0))));
    let last = m.wire("ending", !&within | (&beat.last & !more));
    let status = m.unpack("status", status, &within.select(&status.pack(), &held_status.pack()));
    let status = if codes.options.has_steady_status() { status } else { status.shown(&last) };
    word.after(1, (Beat { valid, symbols, keep: Some(keep), last, code: held.code }, status))
}
