//! Gives every word the full length, by zeros in front of it.

use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always, bits_for, ports};
use crate::decoder::edge::{Hinted, Hints};
use crate::logic::{Lfsr, Queue, encoded, occupancy, skip};
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Link, Marks, Ready, Sink, Stream};

const PURPOSE: &str = "\
In a punctured code, the weight of a symbol depends on how far it is from the end of its word. So each \
word waits here until it has ended, and goes on with as many zeros in front as give it the full length. A \
word above that length is cut, and the beats up to its tlast are dropped; it is marked as malformed, as is \
one with no message symbol.";

/// The words that may have ended and not left. At full rate there are two.
const WORDS: usize = 4;

ports! {
    /// A word that has ended.
    struct Word {
        /// the whole beats of zeros in front of it
        zero_beats: Signal,
        /// the lanes of the next beat that are not zeros, less one
        first_lanes: Signal,
        /// it moves so far that it reaches into one more beat
        spills: Signal,
        /// its length was wrong
        malformed: Signal,
        /// the number of its code
        code: Option<Signal>,
    }

    /// A beat on its way out of the RAM.
    struct Slot {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends the word
        last: Signal,
        /// it is not all zeros
        present: Signal,
        /// its word
        word: Word,
    }
}

pub(super) fn align(m: &mut Module, codes: &Frames, input: Stream<Hinted>) -> Stream<Hinted> {
    m.stage("align", "Fills each word up to the full length.");
    let back = Ready::wire(m, "aligned");
    let inputs = (input.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child("align", PURPOSE, &inputs, |m, (input, sink)| {
        body(m, codes, &input, &sink.out.ready)
    });
    input.answer(m, &ready);
    Link { forward, back }
}

fn body(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Hinted)>,
    go: &Signal,
) -> (Ready, Timed<(Beat, Hinted)>) {
    let (beat, (Marks { erased, .. }, _)) = &**input;
    let ready = m.flag("ready", false, "there is room for a beat, and for the end of a word");
    let (take, closing, word) = measure(m, codes, input, &ready);

    m.section("Each word leaves in as many beats as the full length has.");
    let (queue, word_over) = (Queue::with_room_for(WORDS), m.forward("word_over", 1));
    let tail = queue.addresses.pointer(m, "tail", &closing);
    let word = input.at_word_end(codes.beats, word);
    let oldest = queue.oldest(m, (&closing, &tail, &word), &tail, &word_over);
    let (active, word) = (*oldest).clone();
    let step = m.wire("step", go & &active);
    let (number, last) = beat_number(m, codes, "read", &word.code, [&step, &Signal::flag(false)]);
    m.drive(&word_over, &(&step & &last));
    let begun = m.flag("begun", false, "an earlier beat was not all zeros");
    let present = m.wire("present", &begun | number.equals(&word.zero_beats));
    m.update(&begun, [(step.clone(), &present & !&last)]);
    let fetch = m.wire("fetch", step & &present & !(&last & &word.spills));

    m.section("The beats wait in a RAM. The ready signal is two clocks behind the counts.");
    let capacity = codes.beats + 3;
    let beats = occupancy(m, "stored_beats", capacity, [&take, &fetch]);
    let words = occupancy(m, "words", WORDS, [&closing, &word_over]);
    m.update(&ready, [(always(), beats.below(capacity - 1) & words.below(WORDS - 1))]);
    let (lfsr, entry) = (Lfsr::with_states(capacity + 1), (beat.symbols.clone(), erased.clone()));
    let write_address = lfsr.pointer(m, "write_address", &take);
    let read_address = lfsr.pointer(m, "read_address", &fetch);
    let write = Write { write: take, write_address, write_data: entry.pack() };
    let read = oldest.with(Read { read: go.clone(), read_address, clear: None });
    let stored = m.ram("ram", (Ram::Block, 1 << lfsr.bits), write, read);
    let slot = m.pipe_if("fetching", go, &oldest.with(Slot { valid: active, last, present, word }));
    let slot = m.pipe_if("fetched", go, &slot);

    m.section("A beat has the high lanes of the one before, and the low lanes of its own.");
    let next = slot.zip(stored).map(|(Slot { valid, last, present, word }, bus)| {
        let (symbols, erased) = entry.unpack(&bus);
        let before = m.hold("present_before", go, &(&valid & &present & !&last));
        let [before, present] = [before, present].map(|flag| flag.repeat(codes.lanes));
        let head = !moved(m, "present", codes.lanes, [before, present], &word.first_lanes);
        let mut moved = |name: &str, lanes: Signal| {
            let before = m.hold(&format!("{name}_before"), go, &lanes);
            moved(m, name, codes.lanes, [before, lanes], &word.first_lanes)
        };
        let (symbols, erased) =
            (moved("symbols", symbols), erased.map(|lanes| moved("erased", lanes)));
        let hints = Hints { malformed: Some(word.malformed), head: Some(head), mask: None };
        let beat = Beat { valid, symbols, keep: None, last, code: word.code };
        (beat, (Marks { erased, bytes: None }, hints))
    });
    (Ready { ready }, m.pipe_if("out", go, &next))
}

/// The number of the beat in binary, and whether it is the last that a word can have. With `step` it goes on
/// to the next, or to 0 after that beat or one that ends its word `early`.
fn beat_number(
    m: &mut Module,
    codes: &Frames,
    name: &str,
    code: &Option<Signal>,
    [step, early]: [&Signal; 2],
) -> (Signal, Signal) {
    let first = Signal::zeros(bits_for(codes.beats - 1));
    let number = m.state(&format!("{name}_beat"), first.clone());
    let end = final_beat(m, codes, code);
    let at_end = m.wire(&format!("final_{name}_beat"), number.equals(&end));
    m.update(&number, [(step & (&at_end | early), first), (step.clone(), number.incremented())]);
    (number, at_end)
}

fn final_beat(m: &mut Module, codes: &Frames, code: &Option<Signal>) -> Signal {
    let bits = bits_for(codes.beats - 1);
    codes.choose(m, "final_beat", code, |_, own| Signal::constant(bits, own.beats - 1))
}

/// Whether a beat goes into the RAM, whether it also ends its word, and then that word.
fn measure(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Hinted)>,
    ready: &Signal,
) -> (Signal, Signal, Word) {
    let ((Beat { valid, keep, last, code, .. }, (_, hints)), lanes) = (&**input, codes.lanes);
    m.section("How far each word falls short of the full length.");
    let dropping = m.flag("dropping", false, "tlast is late: the beats up to it are thrown away");
    let take = m.wire("take", valid & ready & !&dropping);
    let (number, at_end) = beat_number(m, codes, "written", code, [&take, last]);
    m.update(&dropping, [(valid & ready, !last & (&dropping | &at_end))]);
    let closing = m.wire("closing", &take & (last | &at_end));

    let kept = keep.pack() & codes.lanes_of(m, code, |own| own.n, &at_end);
    let kept = m.wire("kept_lanes", kept);
    let has_message = codes.choose(m, "has_message", code, |_, own| {
        let (beat, lane) = ((own.n - own.k) / lanes, (own.n - own.k) % lanes);
        !number.below(beat + 1) | (number.is(beat) & kept.bit(lane))
    });
    let malformed = !(last & has_message & kept.equals(&keep.pack())) | hints.malformed.pack();
    let spills =
        codes.choose(m, "spills", code, |_, own| kept.resize(lanes + 1).bit(own.last_lanes(own.n)));
    let spare = final_beat(m, codes, code).minus(&number);
    let spare = m.wire("spare_beats", spare);
    let zero_beats = m.wire("zero_beats", spare.minus(&spills.resize(spare.width())));
    let final_lane = m.wire("final_lane", &kept & !kept.slice(1, lanes - 1).resize(lanes));
    let first_lanes = codes.choose(m, "first_lanes", code, |_, own: &FrameLayout| {
        let left = |lane: usize| (lanes + lane - own.last_lanes(own.n)) % lanes;
        let left = (0..lanes).map(|lane| Signal::constant(bits_for(lanes - 1), left(lane)));
        encoded(&final_lane, &left.collect::<Vec<_>>())
    });
    (take, closing, Word { zero_beats, first_lanes, spills, malformed, code: code.clone() })
}

/// The high lanes of the first of two `beats` and the low lanes of the second, `count` + 1 of those.
fn moved(m: &mut Module, name: &str, lanes: usize, beats: [Signal; 2], count: &Signal) -> Signal {
    let mut window = Signal::concat(beats.clone()).chunks(beats[0].width() / lanes).split_off(1);
    if lanes > 1 {
        window = skip(m, name, window, count, lanes);
    }
    Signal::concat(window)
}
