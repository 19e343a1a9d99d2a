//! The gearbox from the bytes of a block to symbols, where those have a [`Packing`].

use crate::circuit::{Module, Signal, Timed, always};
use crate::decoder::edge::{Hinted, Hints};
use crate::logic::{Schedule, recent_symbols};
use crate::spec::{Frames, Packing};
use crate::stream::{Beat, Link, Marks, Ready, Sink, Stream, gathered};

const PURPOSE: &str = "\
Makes symbols of the bytes of each block. A message symbol takes only its bits of data, so the message \
passes beat for beat. A beat of parity needs more bits, and goes on when they have all come. A block \
whose tlast comes early is padded with zeros. One whose tlast comes late is cut, and the beats up to that \
tlast are dropped. Either is marked as malformed.";

pub(super) fn unpack(
    m: &mut Module,
    codes: &Frames,
    packing: Packing,
    input: Stream<Hinted>,
) -> Stream<Hinted> {
    m.stage("unpack", "Makes symbols of the bytes.");
    let back = Ready::wire(m, "unpacked");
    let inputs = (input.forward.clone(), Sink { out: back.clone() });
    let (ready, forward) = m.child("unpack", PURPOSE, &inputs, |m, (input, sink)| {
        body(m, codes, packing, &input, &sink.out.ready)
    });
    input.answer(m, &ready);
    Link { forward, back }
}

/// For each beat of symbols, the beat of the block with which it goes on, given the earliest that it could.
///
/// The last may be one past the end. It then takes the clock after the block, which may be beat 0 of the next,
/// and so that one is kept free.
fn times(earliest: &[usize]) -> Vec<usize> {
    let mut free = usize::from(matches!(earliest, [.., before, last] if before == last));
    let time = |&earliest: &usize| {
        free = free.max(earliest) + 1;
        free - 1
    };
    earliest.iter().map(time).collect()
}

fn body(
    m: &mut Module,
    codes: &Frames,
    packing: Packing,
    input: &Timed<(Beat, Hinted)>,
    go: &Signal,
) -> (Ready, Timed<(Beat, Hinted)>) {
    let (Beat { valid, symbols, last, .. }, (Marks { bytes, .. }, _)) = &**input;
    let (own, ports) = (codes.longest(), codes.on_ports());
    let (block, narrow) = (ports.longest(), ports.beat_bits());
    let mut places = packing.frame(own, own.n);
    places.resize(own.beats * own.beat_bits(), None);
    let beats = || places.chunks(own.beat_bits());
    let needed = |beat: &[Option<usize>]| -> Vec<_> {
        beat.iter().flatten().map(|at| at / narrow).collect()
    };
    let latest: Vec<_> = beats().map(|beat| needed(beat).into_iter().fold(0, usize::max)).collect();
    let times = times(&latest);
    let age = |(beat, &time): (_, &usize)| time - needed(beat).into_iter().fold(time, usize::min);
    let depth = beats().zip(&times).map(age).fold(0, usize::max);

    m.section("Where in the block we are.");
    let padding =
        m.flag("padding", false, "tlast came early: zero beats follow, and the input waits");
    let dropping = m.flag("dropping", false, "tlast is late: the beats up to it are thrown away");
    let ready = m.wire("ready", go & !&padding);
    let step = m.wire("step", go & (&padding | (valid & !&dropping)));
    let mut schedule = Schedule::new(m, block.beats, &step);
    let at_end = schedule.during(m, vec![block.beats - 1]);
    m.update(&padding, [(step.clone(), !&at_end & (&padding | last))]);
    m.update(&dropping, [(valid & &ready, !last & (&dropping | &at_end))]);
    let counted = bytes
        .as_ref()
        .expect("the ports carry bytes")
        .equals(&block.bytes_below(block.n, &always()));
    let mut malformed = &padding | !(last & counted);

    m.section("The symbols, from the latest beats.");
    let current = m.wire("block_bytes", symbols.gated(&!padding));
    let recent = recent_symbols(m, &step, &[current], depth);
    let (bits, zero) =
        (Signal::concat(recent).resize((depth + 1) * narrow + 1), (depth + 1) * narrow);
    let sources = |(beat, &time): (&[Option<usize>], &usize)| {
        let source = |at: &Option<usize>| at.map_or(zero, |at| at + depth * narrow - time * narrow);
        (time % block.beats, beat.iter().map(source).collect())
    };
    let symbols = gathered(m, &mut schedule, &bits, beats().zip(&times).map(sources).collect());
    let (&final_time, earlier) = times.split_last().expect("a word has a beat");
    let mut last = &step & at_end;
    if final_time == block.beats {
        let due = m.flag("last_due", false, "the block has ended, and its last symbols follow");
        m.update(&due, [(go.clone(), last)]);
        (last, malformed) = (due, m.hold("malformed", &step, &malformed));
    }
    let valid = (step & schedule.during(m, earlier.to_vec())) | &last;
    let hints = Hints { malformed: Some(malformed), ..Hints::default() };
    let beat = Beat { valid, symbols, keep: None, last, code: None };
    // The clocks count as if the beats had come in a row up to the last.
    let next = (beat, (Marks { erased: None, bytes: None }, hints));
    (Ready { ready }, m.pipe_if("out", go, &input.after(final_time + 1 - own.beats, next)))
}
