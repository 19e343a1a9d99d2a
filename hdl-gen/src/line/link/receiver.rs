//! The receiver of a link. This file is its block diagram.

use super::dispersal::derandomize;
use super::interleaver::{Direction, branches};
use super::scrambler::scramble;
use super::sync::{Feedback, Sighting, judge, synchronize, watchdog};
use super::{Spec, line_in};
use crate::circuit::{Module, Signal, always};
use crate::decoder;
use crate::line::bus::from_decoder;
use crate::line::gearbox::pack::{self, Beside, Padded, pack};
use crate::line::gearbox::unpack::{Frames, Shape, unpack};
use crate::line::{Title, changed, decode, failed_if, ports, rewired, stage};
use crate::logic::BeatCounter;
use crate::stream::{Beat, Stream};

/// The receiver between its ports. Returns the most clocks from the first beat of a marker to the first
/// of its message, while the line brings a beat on every clock and the core keeps up with it.
pub(crate) fn receiver(m: &mut Module, spec: &Spec, core: &decoder::Spec) -> usize {
    let line = line_in(m, spec);
    let feedback = Feedback::wires(m);
    let (frames, sighting, locked) = find_frames(m, spec, line, &feedback);
    let frames = scramble(m, "descrambler", spec, frames);
    let frames = rewired(frames, |bits| spec.symbols_in_time(bits));
    let (mut messages, clocks) = decode(m, core, frames);
    match spec.inner_hunt.as_ref().or(spec.line_hunt.as_ref()).zip(sighting) {
        Some((hunt, sighting)) => {
            let in_core = clocks.longest().div_ceil(core.codes.beats);
            let judged = judge(m, (hunt, in_core, spec.packets), messages, (sighting, &feedback));
            messages = match spec.packets {
                true => derandomize(m, spec, judged),
                false => changed(judged, |beat, (status, trust)| {
                    let status = failed_if(&(!trust.trusted & &beat.last), &status);
                    (beat, status)
                }),
            };
        }
        None => feedback.unused(m),
    }
    let mut messages = changed(messages, |beat, status| {
        (beat, Beside { status: Some(status), ..Beside::default() })
    });
    if let Some(bits) = spec.bus {
        let shape =
            pack::Shape { padded: Padded::All, ..from_decoder(bits, &core.codes, spec.period()) };
        messages = pack(m, "output_gearbox", &shape, messages);
    }

    let (Beat { last, .. }, Beside { status, .. }) = (*messages.forward).clone();
    let clocks = ports::master(m, &spec.message_side(), messages);
    if spec.bus.is_some() {
        ports::word_end(m, &last);
    }
    ports::status(m, "tlast", status.expect("it has come along"));
    ports::locked(m, &locked);
    // The decoder's own latency starts with a frame that comes at its full rate.
    let widest = spec.branches.map_or(0, |own| own.lanes * spec.width) + spec.byte_bits();
    let delay = spec.branches.map_or(0, |own| own.delay() * spec.width);
    let line_clocks =
        (spec.period() + delay + widest + spec.core_bits()).div_ceil(spec.line_bits());
    clocks + (line_clocks + 1).saturating_sub(core.codes.beats)
}

/// The frames of `line` in the beats of the core, what is seen of their markers, and whether they are found.
fn find_frames(
    m: &mut Module,
    spec: &Spec,
    mut line: Stream<()>,
    feedback: &Feedback,
) -> (Stream<()>, Option<Sighting>, Signal) {
    let first_bits = spec.branches.map_or(spec.core_bits(), |own| own.lanes * spec.width);
    let outer_feedback = spec.inner_hunt.as_ref().map(|_| Feedback::wires(m));
    let (mut sighting, mut locked) = (None, always());
    line = match (&spec.line_hunt, &spec.branches) {
        (Some(hunt), _) => {
            let feedback = outer_feedback.as_ref().unwrap_or(feedback);
            let found = synchronize(m, "line", (hunt, first_bits), line, feedback);
            (sighting, locked) = (Some(found.sighting), found.locked);
            found.frames
        }
        (None, Some(_)) => cut(m, "branch_gearbox", [first_bits, first_bits], line),
        (None, None) => cut(m, "input_gearbox", [first_bits, spec.frame_bits()], line),
    };
    let Some(own) = &spec.branches else { return (line, sighting, locked) };
    line = branches(m, own, Direction::Deinterleave, line);
    match (spec.line_hunt.as_ref().zip(spec.inner_hunt.as_ref()), outer_feedback, sighting) {
        (Some((outer, inner)), Some(outer_feedback), Some(sighting)) => {
            let found = synchronize(m, "frame", (inner, spec.core_bits()), line, feedback);
            watchdog(m, [outer, inner], (sighting, found.locked.clone()), &outer_feedback);
            (found.frames, Some(found.sighting), locked & found.locked)
        }
        (_, _, sighting) => {
            // With sync bytes, the whole frames of the delay are dropped after they are decoded.
            let idle = if spec.packets { own.delay() % spec.n } else { own.delay() };
            let line = skip(m, idle / own.lanes, line);
            (cut(m, "input_gearbox", [spec.core_bits(), spec.frame_bits()], line), sighting, locked)
        }
    }
}

/// `line` as frames of so many bits, from its first bit on.
fn cut(
    m: &mut Module,
    name: &str,
    [out_bits, frame_bits]: [usize; 2],
    line: Stream<()>,
) -> Stream<()> {
    let in_bits = line.forward.0.symbols.width();
    let shape = Shape::new([in_bits, out_bits], frame_bits, Frames::Endless);
    changed(unpack(m, name, &shape, changed(line, |beat, ()| (beat, None))), |beat, _| (beat, ()))
}

/// `line` without its first `beats`.
fn skip(m: &mut Module, beats: usize, line: Stream<()>) -> Stream<()> {
    if beats == 0 {
        return line;
    }
    let purpose = format!(
        "Drops the first {beats} beats after a reset. They are the zeros that the interleaver and the \
         deinterleaver started with, and zeros are a codeword."
    );
    let title = Title { name: "start_up", summary: "Drops what was never sent.", purpose };
    stage(m, title, line, |m, line, taken| {
        let counter = BeatCounter::new(m, "beat", beats);
        let started = m.flag("started", false, "the beats are those of frames");
        let dropping = m.wire("dropping", &line.0.valid & !&started);
        counter.run(m, &dropping, &counter.at_end);
        m.update(&started, [(dropping, counter.at_end)]);
        let valid = &line.0.valid & &started;
        (taken | !started, line.with((Beat { valid, ..line.0.clone() }, ())))
    })
}
