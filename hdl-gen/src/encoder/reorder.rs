//! The last stages of an encoder whose parity is not sent as it is computed: within the message, or
//! masked.

use super::scatter::Sources;
use super::{Go, Pipeline};
use crate::circuit::{Module, Ram, Read, Timed, Write};
use crate::logic::{BeatCounter, Lfsr, Schedule, recent_symbols};
use crate::plan::Framing;
use crate::stream::{Beat, Link};

const REORDER: &str = "\
Moves the parity from the end of each word to its place within the message. It depends on all of the \
message, so the word waits in a RAM until it is complete.";

const MASK: &str = "Adds the mask to the parity. It takes no clock.";

pub(super) fn reorder(m: &mut Module, framing: &Framing, words: Pipeline<Beat>) -> Pipeline<Beat> {
    if !framing.early_parity {
        return words;
    }
    m.section("Moves the parity to its place.");
    let inputs = (words.forward, words.back.clone());
    let forward =
        m.child("reorder", REORDER, &inputs, |m, (beat, go)| body(m, framing, &beat, &go));
    Link { forward, back: words.back }
}

pub(super) fn mask(m: &mut Module, framing: &Framing, words: Pipeline<Beat>) -> Pipeline<Beat> {
    let Some(mask) = &framing.mask else {
        return words;
    };
    m.section("Masks the parity.");
    let inputs = (words.forward, words.back.clone());
    let forward = m.child("mask", MASK, &inputs, |m, (beat, Go { go, .. })| {
        let mask = framing.by_position(m, "mask", &(&beat.valid & go), mask);
        beat.map(|beat| Beat { symbols: beat.symbols ^ mask, ..beat })
    });
    Link { forward, back: words.back }
}

fn body(m: &mut Module, framing: &Framing, beat: &Timed<Beat>, Go { go, .. }: &Go) -> Timed<Beat> {
    let (lanes, beats) = (framing.lanes, framing.beats);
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
    let first = framing.k / lanes;
    let latest = recent_symbols(m, &write, &beat.symbols.chunks(framing.width), beats - first);
    let starting = m.hold("starting", go, &ended);
    let parity = latest[framing.k - first * lanes..framing.n - first * lanes].to_vec();
    let parity = m.hold("parity", &(starting & go), &parity);

    m.section("The symbols at their positions.");
    let step = m.wire("step", &marks.valid & go);
    let mut sources = Sources::of_message(m, framing, &step, &stored);
    let places = (0..framing.n).filter(|at| framing.message_positions.binary_search(at).is_err());
    for (position, symbol) in places.zip(parity) {
        sources.choices[position % lanes].push((position / lanes, sources.symbols.len()));
        sources.symbols.push(symbol);
    }
    let mut schedule = Schedule::new(m, beats, &step);
    let symbols = sources.choose(m, &mut schedule);
    m.pipe_if("", go, &marks.zip(stored).map(|(marks, _)| Beat { symbols, ..marks }))
}
