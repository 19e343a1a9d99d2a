//! The gearbox from symbols to the bytes of a block, where those have a [`Packing`](crate::spec::Packing).

use std::collections::BTreeMap;

use super::{Beat, Link, Ready, Sink, Stream};
use crate::circuit::{Module, Ports, Signal};
use crate::logic::Schedule;
use crate::spec::Frames;

const PURPOSE: &str = "\
Packs the symbols of each word into the bytes of its block. A message symbol gives only its bits of data, \
so the message passes beat for beat. A parity symbol gives all its bits, so a beat of parity may have to \
stay for a second beat of bytes.";

/// In each beat of the `schedule` that is listed, the `bits` that it names, the lowest first. Else zero.
pub(crate) fn gathered(
    m: &mut Module,
    schedule: &mut Schedule,
    bits: &Signal,
    beats: BTreeMap<usize, Vec<usize>>,
) -> Signal {
    let (bits, mut known, mut sources) = (bits.bits(), BTreeMap::new(), Vec::new());
    let choice = |(beat, places): (usize, Vec<usize>)| {
        let source = *known.entry(places).or_insert_with_key(|places| {
            sources.push(Signal::concat(places.iter().map(|&place| bits[place].clone())));
            sources.len() - 1
        });
        (beat, source)
    };
    let choices: Vec<_> = beats.into_iter().map(choice).collect();
    schedule.choose(m, &sources, choices)
}

/// The blocks for `words` that have so many `symbols`. Without a packing they stay as they are.
pub(crate) fn pack<U: Ports>(
    m: &mut Module,
    name: &str,
    codes: &Frames,
    symbols: usize,
    words: Stream<U>,
) -> Stream<U> {
    let Some(packing) = codes.options.packing else { return words };
    let own = codes.longest();
    let (wide, narrow, stored) =
        (own.beat_bits(), own.lanes * own.data_bits, own.stored_bits(symbols));
    // For each bit of the block, that of the word.
    let mut origins = vec![None; stored.next_multiple_of(narrow)];
    for (origin, place) in packing.frame(own, symbols).into_iter().enumerate() {
        place.inspect(|&place| origins[place] = Some(origin));
    }
    let latest = |beat: &[Option<usize>]| beat.iter().flatten().max().map_or(0, |bit| bit / wide);
    let latest: Vec<_> = origins.chunks(narrow).map(latest).collect();
    // A bit comes from the beat before or from this one, or it is one of two constants.
    let [zero, one] = [2 * wide, 2 * wide + 1];
    let source = |(place, origin): (usize, &Option<usize>)| match origin {
        Some(origin) => origin + wide - latest[place / narrow] * wide,
        None if own.inverted && place < stored.next_multiple_of(8) => one,
        None => zero,
    };
    let sources: Vec<_> = origins.iter().enumerate().map(source).collect();

    m.stage(name, "Packs the symbols into bytes.");
    let back = Ready::wire(m, "block");
    let inputs = (words.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child(name, PURPOSE, &inputs, |m, (word, sink)| {
        m.section("Where in the block we are.");
        let advance = m.forward("advance", 1);
        let step = m.wire("step", &word.0.valid & &advance);
        let mut schedule = Schedule::new(m, latest.len(), &step);
        let uses_up = |&beat: &usize| latest.get(beat + 1) != Some(&latest[beat]);
        let used_up = schedule.during(m, (0..latest.len()).filter(uses_up).collect());
        let before = m.hold("before", &(step & &used_up), &word.0.symbols);

        m.section("The bytes of the beat.");
        let bits =
            Signal::concat([before, word.0.symbols.clone(), Signal::from_bits([false, true])]);
        let beats = sources.chunks(narrow).map(Vec::from).enumerate().collect();
        let symbols = gathered(m, &mut schedule, &bits, beats);
        let last = schedule.during(m, vec![latest.len() - 1]);
        let next = word.map(|(beat, beside)| (Beat { symbols, last, ..beat }, beside));
        let output = m.pipe_if("out", &advance, &next);
        m.drive(&advance, &(!&output.0.valid | sink.out.ready));
        (Ready { ready: advance & used_up }, output)
    });
    words.answer(m, &ready);
    Link { forward, back }
}
