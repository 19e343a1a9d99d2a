//! Puts the marker before each frame.

use super::Spec;
use crate::circuit::{Module, Signal};
use crate::line::gearbox::pack::{self, Beside, pack};
use crate::line::{Title, beat, changed, stage};
use crate::logic::{BeatCounter, one_of};
use crate::stream::Stream;

/// The markers and the `frames` without a gap, in beats of so many `bits`.
pub(super) fn with_markers(
    m: &mut Module,
    spec: &Spec,
    bits: usize,
    frames: Stream<()>,
) -> Stream<()> {
    let marked = match spec.marker.is_empty() {
        true => changed(frames, |beat, ()| (beat, Beside::default())),
        false => insert(m, spec, frames),
    };
    let shape =
        pack::Shape::of_frames([spec.core_bits(), bits], [spec.marker.len(), spec.frame_bits()]);
    changed(pack(m, "frame_gearbox", &shape, marked), |beat, _| (beat, ()))
}

fn insert(m: &mut Module, spec: &Spec, frames: Stream<()>) -> Stream<Beside> {
    let purpose = format!(
        "Gives the {} bits of the marker before each frame, once the frame's first beat is here. The \
         earliest bit of a beat is its lowest.",
        spec.marker.len()
    );
    let title = Title { name: "marker", summary: "Puts the marker before each frame.", purpose };
    stage(m, title, frames, |m, frames, taken| {
        let (frame, bits) = (&frames.0, spec.core_bits());
        let marker = Signal::from_bits(spec.marker.iter().copied());
        let marker = m.parameter("marker", marker, "the earliest bit is lowest");
        let beats = marker.resize(spec.marker.len().next_multiple_of(bits)).chunks(bits);
        let counter = BeatCounter::new(m, "marker_beat", beats.len());
        let in_frame = m.flag("in_frame", false, "the marker is out, and its frame follows");
        let step = m.wire("step", &frame.valid & &taken);
        counter.run(m, &(&step & !&in_frame), &counter.at_end);
        m.update(&in_frame, [(step, in_frame.select(&!&frame.last, &counter.at_end))]);
        let cases: Vec<_> =
            beats.into_iter().enumerate().map(|(at, own)| (counter.at(m, at), own)).collect();
        let part = m.wire("marker_part", one_of(bits, cases));
        let next = beat(
            frame.valid.clone(),
            in_frame.select(&frame.symbols, &part),
            &in_frame & &frame.last,
        );
        let beside = Beside { ends_marker: Some(!&in_frame & counter.at_end), ..Beside::default() };
        (in_frame & taken, frames.with((next, beside)))
    })
}
