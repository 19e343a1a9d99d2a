//! Runs for a transmitter, and for each stage of a link alone.

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_hdl_gen::{LinkUnit, ModelError};
use alternant_ref_model::{Code, Link, Symbol, Transmitter};
use rand::Rng;

use super::bits::{Answer, answers, in_time, line_bytes, marker, noise, on_port, packet};
use super::{Expected, Given, LineTop, Run, Wanted};

/// The first byte of an MPEG transport packet.
pub(super) const SYNC_BYTE: Symbol = 0x47;

pub(super) fn link(code: &Code) -> &Link {
    code.link().expect("the top is that of a link")
}

pub(super) fn message(code: &Code, rng: &mut impl Rng) -> Vec<Symbol> {
    let symbols = code.k() * code.frame().interleave();
    let mut message: Vec<_> =
        (0..symbols).map(|_| rng.random_range(0..code.alphabet_size())).collect();
    if link(code).dvb_packets() {
        message[0] = SYNC_BYTE;
    }
    message
}

/// `message` XOR the energy dispersal of the packet with this `number`, if the link has that.
pub(super) fn dispersed(code: &Code, number: usize, mut message: Vec<Symbol>) -> Vec<Symbol> {
    if link(code).dvb_packets() {
        message
            .iter_mut()
            .zip(Link::dispersal(number))
            .for_each(|(own, byte)| *own ^= Symbol::from(byte));
    }
    message
}

fn frame_bits(code: &Code) -> usize {
    code.n() * code.frame().interleave() * code.symbol_bits()
}

/// The bits of `tdata` that carry symbols, on a side that is not the line.
pub(super) fn lane_bits(top: &LineTop) -> usize {
    let options = top.plan.options();
    options.bus.unwrap_or(options.parallel * top.plan.code().symbol_bits())
}

/// The beats of a `line` that goes in. It ends with zeros up to a whole beat, and `tlast` means nothing.
pub(super) fn received(top: &LineTop, mut line: Vec<bool>, rng: &mut impl Rng) -> Vec<Given> {
    let width = top.plan.line_bits();
    line.resize(line.len().next_multiple_of(8), false);
    let mut bytes = line_bytes(top.plan.code(), &line);
    bytes.resize(bytes.len().next_multiple_of(width), false);
    bytes.chunks(width).map(|bits| Given { bits: bits.to_vec(), last: rng.random() }).collect()
}

/// The frames that must follow the last one that is checked, to push all its bits through the gearboxes.
fn trailing_frames(top: &LineTop) -> usize {
    let code = top.plan.code();
    let branch_bits = link(code).convolutional().map_or(0, |(count, _)| count * code.symbol_bits());
    (branch_bits + 2 * top.plan.line_bits() + 8).div_ceil(frame_bits(code))
}

/// The beats of a `line` that comes out. Those after the first `frames` may stay inside.
fn sent(top: &LineTop, line: &[bool], frames: usize) -> Vec<Expected> {
    let (code, width) = (top.plan.code(), top.plan.line_bits());
    let period = marker(code).len() + frame_bits(code);
    let beat = |(number, bits): (usize, &[bool])| {
        let ends = (number + 1) * width / period > number * width / period;
        let bits = bits.iter().copied().map(Some).collect();
        let beat = Wanted { bits, last: ends, word_end: ends, status: Vec::new() };
        Expected {
            optional: number * width >= frames * period,
            origin: (number == 0).then_some(0),
            ..beat.into()
        }
    };
    line_bytes(code, line).chunks_exact(width).enumerate().map(beat).collect()
}

pub(super) fn transmitter(
    top: &LineTop,
    words: usize,
    rng: &mut impl Rng,
) -> Result<Run, ModelError> {
    let code = top.plan.code();
    let (mut model, mut run, mut line) =
        (Transmitter::new(&textbook(code))?, Run::default(), Vec::new());
    for _ in 0..words + trailing_frames(top) {
        let message = message(code, rng);
        line.extend(model.send(&message)?);
        run.input.extend(packet(&on_port(code, &message), lane_bits(top), rng));
    }
    Ok(Run { output: sent(top, &line, words), ..run })
}

pub(super) fn unit(
    top: &LineTop,
    unit: LinkUnit,
    (number, words): (usize, usize),
    rng: &mut impl Rng,
) -> Result<Run, ModelError> {
    let code = top.plan.code();
    let mut frames =
        |count: usize| (0..count).map(|_| noise(frame_bits(code), rng)).collect::<Vec<_>>();
    let pairs: Vec<[Vec<bool>; 2]> = match unit {
        LinkUnit::Randomizer => packets(code, 0..words, rng),
        LinkUnit::Derandomizer => {
            // The packets before the first of a group do not come out.
            let first = number % 8;
            let pairs = packets(code, first..first.next_multiple_of(8) + words, rng)
                .into_iter()
                .zip(first..);
            let kept = |plain, at| if at < first.next_multiple_of(8) { Vec::new() } else { plain };
            pairs.map(|([plain, sent], at)| [sent, kept(plain, at)]).collect()
        }
        LinkUnit::Scrambler => {
            let sequence = in_time(code, link(code).scrambler_sequence(frame_bits(code)));
            let scrambled =
                |frame: &[bool]| frame.iter().zip(&sequence).map(|(a, b)| a ^ b).collect();
            frames(words).into_iter().map(|frame| [frame.clone(), scrambled(&frame)]).collect()
        }
        LinkUnit::SyncInserter => {
            let frames = frames(words + trailing_frames(top));
            let input =
                frames.iter().flat_map(|frame| packet(frame, lane_bits(top), rng)).collect();
            return Ok(Run {
                input,
                output: sent(top, &with_markers(code, &frames), words),
                ..Run::default()
            });
        }
        LinkUnit::Synchronizer => return Ok(synchronizer(top, number, words, rng)),
        _ => branches(top, unit == LinkUnit::Deinterleaver, words, rng),
    };
    let mut run = Run::default();
    for [given, wanted] in pairs {
        run.input.extend(packet(&given, lane_bits(top), rng));
        if !wanted.is_empty() {
            run.output.extend(
                answers(&[Answer::of_bits(wanted)], lane_bits(top)).into_iter().map(Expected::from),
            );
        }
    }
    Ok(run)
}

/// Packets with these `numbers`, before and after the energy dispersal.
fn packets(
    code: &Code,
    numbers: std::ops::Range<usize>,
    rng: &mut impl Rng,
) -> Vec<[Vec<bool>; 2]> {
    let pair = |number| {
        let plain = message(code, rng);
        [on_port(code, &plain), on_port(code, &dispersed(code, number, plain))]
    };
    numbers.map(pair).collect()
}

fn with_markers(code: &Code, frames: &[Vec<bool>]) -> Vec<bool> {
    frames.iter().flat_map(|frame| [marker(code), in_time(code, frame.clone())].concat()).collect()
}

/// Packets of whole beats before and after the branches. They are enough to fill the longest one.
fn branches(top: &LineTop, inverse: bool, words: usize, rng: &mut impl Rng) -> Vec<[Vec<bool>; 2]> {
    let (code, width) = (top.plan.code(), top.plan.code().symbol_bits());
    let (count, step) = link(code).convolutional().expect("the unit is that of an interleaver");
    let length = frame_bits(code).next_multiple_of(lane_bits(top));
    let input = noise((words + (count * count * step * width).div_ceil(length)) * length, rng);
    let delayed = |at: usize| {
        let branch = if inverse { count - 1 - at / width % count } else { at / width % count };
        at.checked_sub(branch * step * count * width).is_some_and(|from| input[from])
    };
    let output: Vec<_> = (0..input.len()).map(delayed).collect();
    input.chunks(length).zip(output.chunks(length)).map(|(a, b)| [a.to_vec(), b.to_vec()]).collect()
}

fn synchronizer(top: &LineTop, number: usize, words: usize, rng: &mut impl Rng) -> Run {
    let code = top.plan.code();
    let lost = top.plan.lock_rule().map_or(0, |rule| rule.lost_frames);
    let mut frames: Vec<_> = (0..lost + words).map(|_| noise(frame_bits(code), rng)).collect();
    if marker(code).is_empty() {
        let sequence = in_time(code, link(code).scrambler_sequence(8));
        for (at, frame) in frames.iter_mut().enumerate() {
            let sync = on_port(code, &[SYNC_BYTE ^ Symbol::from(Link::dispersal(at)[0])]);
            frame.splice(..8, sync.iter().zip(&sequence).map(|(a, b)| a ^ b));
        }
    }
    let line =
        [noise(number % 8 + 8 * rng.random_range(0..9), rng), with_markers(code, &frames)].concat();
    let inverted = (number + number / 8) % 2 == 1;
    let expected = |(at, frame)| Expected {
        beats: answers(&[Answer::of_bits(frame)], lane_bits(top)),
        optional: at < lost,
        ..Expected::default()
    };
    Run {
        input: received(top, line.into_iter().map(|bit| bit ^ inverted).collect(), rng),
        output: frames.into_iter().enumerate().map(expected).collect(),
        locked: Some(true),
        ..Run::default()
    }
}
