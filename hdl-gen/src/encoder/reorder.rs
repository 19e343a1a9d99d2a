//! The last stages of an encoder whose parity is not sent as it is computed: within the message, or
//! masked.

use super::delay::{delay, history, strobe_history};
use super::scatter::Sources;
use super::{Go, Pipeline};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, ports};
use crate::logic::{BeatCounter, Lfsr, Schedule, keep_lanes, recent_symbols};
use crate::spec::{Frames, Layout, Length};
use crate::stream::{Beat, Link};

const REORDER: &str = "\
Moves the parity from the end of each word to its place within the message. It depends on all of the \
message, so the word waits in a RAM until it is complete.";

const MASK: &str = "Adds the mask to the parity. It takes no clock.";

const MOVING_MASK: &str = "Adds the mask to the parity, which may begin in any lane of any beat.";

pub(super) fn reorder(m: &mut Module, codes: &Frames, words: Pipeline<Beat>) -> Pipeline<Beat> {
    if !codes.any(|own| own.early_parity) {
        return words;
    }
    m.stage("reorder", "Moves the parity to its place.");
    let inputs = (words.forward, words.back.clone());
    let forward =
        m.child("reorder", REORDER, &inputs, |m, (beat, go)| of_all(m, codes, &beat, &go));
    Link { forward, back: words.back }
}

/// `message` has the lanes of the message, as they were before the parity was found.
pub(super) fn mask(
    m: &mut Module,
    codes: &Frames,
    words: Pipeline<Beat>,
    message: Timed<Signal>,
) -> Pipeline<Beat> {
    if !codes.any(|own| own.mask.is_some()) {
        return words;
    }
    m.stage("mask", "Masks the parity.");
    if codes.length != Length::Fixed {
        return moving_mask(m, codes, words, message.map(|message| Lanes { message }));
    }
    let inputs = (words.forward, words.back.clone());
    let forward = m.child("mask", MASK, &inputs, |m, (beat, Go { go, .. })| {
        let mask =
            codes.pattern(m, "mask", (&(&beat.valid & go), &beat.code), |own| own.mask.clone());
        beat.map(|beat| Beat { symbols: beat.symbols ^ mask.pack(), ..beat })
    });
    Link { forward, back: words.back }
}

ports! {
    struct Lanes {
        /// before the parity is found: the lanes that carry a message symbol
        message: Signal,
    }
}

fn moving_mask(
    m: &mut Module,
    codes: &Frames,
    words: Pipeline<Beat>,
    lanes: Timed<Lanes>,
) -> Pipeline<Beat> {
    let inputs = ((words.forward, lanes), words.back.clone());
    let forward = m.child("mask", MOVING_MASK, &inputs, |m, ((beat, lanes), Go { go, .. })| {
        let clocks = beat.clock() - lanes.clock();
        let message = history(m, "message_lanes", &go, &lanes.message, clocks).remove(clocks);
        let mask = codes.moving_mask(m, &message, [&(&beat.valid & &go), &beat.last], &beat.code);
        m.section("The beat and its mask, from registers.");
        let mask = m.pipe_if("mask", &go, &beat.with(keep_lanes(&mask, &beat.keep.pack())));
        let beat = m.pipe_if("plain", &go, &beat).zip(mask);
        beat.map(|(beat, mask)| Beat { symbols: beat.symbols ^ mask, ..beat })
    });
    Link { forward, back: words.back }
}

/// The words of all codes are equally late, which keeps them in order. They share one delay line,
/// which those that have been reordered join as far along as that took.
fn of_all(m: &mut Module, codes: &Frames, beat: &Timed<Beat>, go: &Go) -> Timed<Beat> {
    if beat.code.is_none() {
        return body(m, codes.longest(), beat, go);
    }
    let only =
        |chosen: Signal| beat.clone().map(|beat| Beat { valid: beat.valid & chosen, ..beat });
    let mut line = only(codes.whether(m, "parity_last", &beat.code, |own| !own.early_parity));
    let mut early: Vec<_> = codes.each().iter().filter(|own| own.early_parity).collect();
    early.sort_by_key(|own| own.beats);
    for own in early {
        let code = Some(Signal::constant(codes.options.code_bits, own.number));
        let ordered = body(m, own, &only(own.is(&beat.code)).map(|beat| Beat { code, ..beat }), go);
        m.section(format!("The words of code {} join the others.", own.number));
        let clocks = ordered.clock() - line.clock();
        let valid = strobe_history(m, "line_valid", &go.go, &line.valid, clocks).remove(clocks);
        let rest = (line.symbols.clone(), (line.last.clone(), line.code.clone()));
        let later = delay(m, "line", &go.go, &line.with(rest.pack()), clocks);
        line = ordered.zip(later).map(|(ordered, later)| {
            let own = (ordered.symbols, (ordered.last, ordered.code)).pack();
            let (symbols, (last, code)) = rest.unpack(&ordered.valid.select(&own, &later));
            let (symbols, last) = (m.wire("joined_symbols", symbols), m.wire("joined_last", last));
            let code = code.map(|code| m.wire("joined_code", code));
            Beat { valid: valid | ordered.valid, symbols, keep: None, last, code }
        });
    }
    line
}

fn body(m: &mut Module, layout: &Layout, beat: &Timed<Beat>, Go { go, .. }: &Go) -> Timed<Beat> {
    let (lanes, beats) = (layout.lanes, layout.beats);
    m.section("A word is read on consecutive steps, from the one after its last beat.");
    let (write, ended) = (m.wire("write", &beat.valid & go), &beat.valid & &beat.last);
    let draining = m.flag("draining", false, "a complete word is being read");
    let counter = BeatCounter::new(m, "read_beat", beats);
    let read = m.wire("read", &draining & go);
    counter.run(m, &read, &counter.at_end);
    m.update(&draining, [(go.clone(), &ended | (&draining & !&counter.at_end))]);
    let lfsr = Lfsr::with_states(beats + 1);
    let (write_address, read_address) =
        (lfsr.pointer(m, "tail", &write), lfsr.pointer(m, "head", &read));
    let port = beat.after(beats, Read { read: go.clone(), read_address, clear: None });
    let marks = Beat { valid: draining, last: counter.at_end, ..(**beat).clone() };
    let marks = m.pipe_if("read", go, &port.with(marks));
    let written = Write { write: write.clone(), write_address, write_data: beat.symbols.clone() };
    let stored = m.ram("word", (Ram::Lut, 1 << lfsr.bits), written, port);

    m.section("Its parity is among the latest symbols when the reading starts.");
    let first = layout.k / lanes;
    let latest = recent_symbols(m, &write, &beat.symbols.chunks(layout.width), beats - first);
    let starting = m.hold("starting", go, &ended);
    let parity = latest[layout.k - first * lanes..layout.n - first * lanes].to_vec();
    let parity = m.hold("parity", &(starting & go), &parity);

    m.section("The symbols at their positions.");
    let step = m.wire("step", &marks.valid & go);
    let mut sources = Sources::of_message(m, layout, &step, &stored);
    let places = (0..layout.n).filter(|at| layout.message_positions.binary_search(at).is_err());
    for (position, symbol) in places.zip(parity) {
        sources.choices[position % lanes].push((position / lanes, sources.symbols.len()));
        sources.symbols.push(symbol);
    }
    let mut schedule = Schedule::new(m, beats, &step);
    let symbols = sources.choose(m, &mut schedule);
    m.pipe_if("", go, &marks.zip(stored).map(|(marks, _)| Beat { symbols, ..marks }))
}
