//! Runs for the receiver of a link.

use std::ops::Range;

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_hdl_gen::{LockRule, ModelError, Packet};
use alternant_ref_model::{Symbol, Transmitter};
use rand::Rng;

use super::bits::{Answer, answers, in_time, noise, on_port};
use super::channel::{Geometry, Upset};
use super::stages::{SYNC_BYTE, dispersed, lane_bits, link, message, received};
use super::{Expected, Junk, LineTop, Run};
use crate::log_decodable_share;

/// In a code in which noise decodes more often than this, a frame of noise may well be called good.
const LOG_RARE: f64 = -6.0;

/// A marker of so many bits is never faked by a slip, nor by the data.
const LONG_MARKER: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Errors in the frames, and the line stops with the last of them.
    Errors,
    MarkerErrors,
    Burst,
    FalseMarkers,
    /// Zeros follow the last frame.
    Silence,
    Upset(Upset),
}

const KINDS: [Kind; 11] = [
    Kind::Errors,
    Kind::Upset(Upset::BitSlip),
    Kind::Burst,
    Kind::MarkerErrors,
    Kind::FalseMarkers,
    Kind::Upset(Upset::SymbolSlip),
    Kind::Silence,
    Kind::Upset(Upset::Inversion),
    Kind::Upset(Upset::Dropout),
    Kind::Upset(Upset::LostFrame),
    Kind::Burst,
];

impl Kind {
    fn what(self) -> &'static str {
        match self {
            Self::Errors => ", on a line with errors",
            Self::MarkerErrors => ", on a line with errors in its markers",
            Self::Burst => ", on a line with a burst",
            Self::FalseMarkers => ", on a line with false markers",
            Self::Silence => ", on a line that ends in zeros",
            Self::Upset(Upset::BitSlip) => ", on a line that slips by a few bits",
            Self::Upset(Upset::SymbolSlip) => ", on a line that slips by a symbol",
            Self::Upset(Upset::Inversion) => ", on a line that changes its polarity",
            Self::Upset(Upset::Dropout) => ", on a line that goes dead for a while",
            Self::Upset(Upset::LostFrame) => ", on a line that loses a frame",
        }
    }
}

/// Which frames of a run are what.
struct Script {
    kind: Kind,
    /// The first that must come out, and the first after the last that must.
    required: Range<usize>,
    /// Those that an upset may cost, and the period in which it happens.
    upset: Range<usize>,
    upset_period: usize,
}

impl Script {
    fn new(top: &LineTop, geometry: &Geometry, number: usize, words: usize) -> Self {
        let (rule, code) = (top.plan.lock_rule(), top.plan.code());
        let held = geometry.delay().div_ceil(geometry.period);
        let kind = match KINDS[number % KINDS.len()] {
            Kind::Burst => Kind::Burst,
            _ if rule.is_none() => Kind::Errors,
            // Nothing shows a lost packet in time, unless the deinterleaver holds a whole group.
            Kind::Upset(Upset::LostFrame)
                if link(code).dvb_packets() && (held <= 8 || !geometry.marker.is_empty()) =>
            {
                Kind::Errors
            }
            kind => kind,
        };
        let first = rule.map_or(0, |rule| rule.lost_frames);
        let (mut upset, mut upset_period) = (0..0, 0);
        if let (Kind::Upset(_), Some(LockRule { lost_frames, misses, .. })) = (kind, rule) {
            // The frame before an upset may lose the marker that follows it.
            upset_period = first + held + 2;
            upset = first + 1..upset_period + Upset::DEAD_PERIODS + misses + lost_frames + 2;
        }
        Self { kind, required: first..upset.end.max(first + 1) + words, upset, upset_period }
    }

    fn is_required(&self, frame: usize) -> bool {
        self.required.contains(&frame) && !self.upset.contains(&frame)
    }
}

pub(super) fn run(
    top: &LineTop,
    number: usize,
    words: usize,
    rng: &mut impl Rng,
) -> Result<Run, ModelError> {
    let (code, rule) = (top.plan.code(), top.plan.lock_rule());
    let geometry = Geometry::new(code);
    let script = Script::new(top, &geometry, number, words);
    let is_sure = geometry.marker.len() >= LONG_MARKER || geometry.marker.is_empty();
    // The line stops with the last frame where the receiver can judge that without the marker after it.
    let stops = is_sure && matches!(script.kind, Kind::Errors | Kind::Silence);
    let frames = script.required.end + if stops { 0 } else { 2 };
    let end = frames * geometry.period + geometry.delay();
    let messages: Vec<_> =
        (0..end.div_ceil(geometry.period) + 1).map(|_| message(code, rng)).collect();
    let (mut transmitter, mut line) = (Transmitter::new(&textbook(code))?, Vec::new());
    for message in &messages {
        line.extend(transmitter.send(message)?);
    }
    let mut errors = errors(&script, (&geometry, rule), &line, rng);

    let strong = log_decodable_share(code) < LOG_RARE;
    let junk = if strong && is_sure { Junk::Failed } else { Junk::Any };
    let mut output = Vec::new();
    for (at, message) in messages.iter().enumerate().take(frames) {
        let mut answer = answer(top, (&geometry, &script), (at, message), &mut errors)?;
        let may_be_hit = script.upset.contains(&at) || at >= script.required.end;
        if may_be_hit {
            answer.status.iter_mut().skip(1).for_each(|bit| *bit = None);
        }
        let after_junk = may_be_hit || (at == script.upset.end && at > 0);
        let starting = at <= script.required.start && rule.is_some() && geometry.delay() > 0;
        output.push(Expected {
            beats: answers(&[answer], lane_bits(top)),
            optional: !script.is_required(at),
            junk: if after_junk || starting { junk } else { Junk::None },
            origin: Some(at * geometry.period),
        });
    }
    // Without a marker, nothing tells the zeros after the line from a frame.
    let junk = if rule.is_some() { junk } else { Junk::Any };
    output.push(Expected { optional: true, junk, ..Expected::default() });

    line.iter_mut().zip(errors).for_each(|(bit, error)| *bit ^= error);
    line.truncate(end);
    if let Kind::Upset(upset) = script.kind {
        upset.apply(&geometry, &mut line, script.upset_period, rng);
    }
    let mut shift = 0;
    if rule.is_some() {
        // The line may also begin in the middle of a frame.
        let (cut, lead) =
            (rng.random_range(0..geometry.period), rng.random_range(0..geometry.period));
        let cut = if number % 3 == 2 { cut } else { 0 };
        shift = cut.next_multiple_of(8) + lead / 8 * 8 + number % 8;
        line.splice(..cut, noise(shift, rng));
        shift -= cut;
        let inverted = (number + number / 8) % 2 == 1;
        line.iter_mut().for_each(|bit| *bit ^= inverted);
    }
    let (width, mut locked) = (top.plan.line_bits(), Some(true));
    if let (Kind::Silence, Some(rule)) = (script.kind, rule) {
        line.resize(line.len() + (rule.misses + 3) * geometry.period, false);
        // A short marker, or a scrambled sync byte, may be so near to zeros that they count as seen.
        let is_scrambled = geometry.marker.is_empty() && link(code).scrambler().is_some();
        locked = (is_sure && !is_scrambled).then_some(false);
    }
    // The gearboxes keep what does not fill a beat.
    if let Some(lanes) =
        link(code).convolutional().map(|(count, _)| count).or((width % 8 != 0).then_some(0))
    {
        line.resize(line.len() + lanes * geometry.width + width + 8, false);
    }
    output
        .iter_mut()
        .for_each(|own| own.origin = own.origin.map(|bit| (bit + shift) / 8 * 8 / width));
    Ok(Run {
        input: received(top, line, rng),
        output,
        locked,
        what: script.kind.what(),
        misframed: 0,
    })
}

/// The bits of `line` that the channel flips.
fn errors(
    script: &Script,
    (geometry, rule): (&Geometry, Option<LockRule>),
    line: &[bool],
    rng: &mut impl Rng,
) -> Vec<bool> {
    let (mut errors, required) = (vec![false; line.len()], script.required.clone());
    match script.kind {
        Kind::Errors | Kind::Silence => {
            required.for_each(|at| geometry.scatter(&mut errors, at, rng))
        }
        Kind::MarkerErrors => {
            // Behind an interleaver, the receiver looks for one symbol of the marker, which has no bits to spare.
            let (apart, count) =
                (1 + usize::from(geometry.delay() > 0), rule.map_or(0, |rule| rule.tolerance));
            let frames = required.skip(1).step_by(apart);
            frames.for_each(|at| geometry.hit_marker(&mut errors, at, count, rng));
        }
        Kind::Burst => {
            geometry.burst(&mut errors, rng.random_range(required.start + 1..=required.end), rng)
        }
        Kind::FalseMarkers if geometry.delay() == 0 => {
            (0..required.end).for_each(|at| geometry.fake_marker((line, &mut errors), at));
        }
        Kind::FalseMarkers | Kind::Upset(_) => {}
    }
    errors
}

/// What must come out for the `message` with this `number`. Errors that would make the receiver lose count of
/// the packets are taken back.
fn answer(
    top: &LineTop,
    (geometry, script): (&Geometry, &Script),
    (number, message): (usize, &Vec<Symbol>),
    errors: &mut [bool],
) -> Result<Answer, ModelError> {
    let code = top.plan.code();
    let sent = dispersed(code, number, message.clone());
    let frame = on_port(code, &top.cores[0].model().answer(Packet::new(sent.clone()))?.symbols);
    let flips =
        in_time(code, geometry.frame(number).map(|at| errors[geometry.on_line(at)]).collect());
    let bits: Vec<_> = frame.iter().zip(flips).map(|(bit, flip)| bit ^ flip).collect();
    let symbol =
        |bits: &[bool]| bits.iter().rev().fold(0, |own, &bit| own << 1 | Symbol::from(bit));
    let mut decoded = top.cores[1]
        .model()
        .answer(Packet::new(bits.chunks(geometry.width).map(symbol).collect()))?;
    if link(code).dvb_packets() {
        let is_ok = decoded.verdict.as_ref().is_some_and(|own| own.is_ok());
        if if is_ok { decoded.symbols[0] != sent[0] } else { number <= script.required.start } {
            geometry.frame(number).for_each(|at| errors[geometry.on_line(at)] = false);
            return answer(top, (geometry, script), (number, message), errors);
        }
        decoded.symbols = dispersed(code, number, decoded.symbols);
        decoded.symbols[0] = SYNC_BYTE;
        decoded.symbols[1] |= if is_ok { 0 } else { 0x80 };
    }
    Ok(Answer::of_model(code, &decoded))
}
