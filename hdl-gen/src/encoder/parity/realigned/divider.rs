//! The loop of the division, laid out for short wires.

use std::ops::Range;

use super::{Place, first_free};
use crate::circuit::{Gate, Module, Signal, ports};
use crate::encoder::Open;
use crate::encoder::parity::{Spec, generator::Generator};
use crate::gf::{Sum, dense_sums};
use crate::logic::{LUT_INPUTS, gate_level, one_of};

/// The sums that the head of a remainder is held in. With the beat that enters, they fill one LUT, and the
/// multiplexer behind it leaves them out at the start of a word.
const PARTS: usize = LUT_INPUTS - 1;

ports! {
    struct Carry {
        /// a beat of the dividend
        entered: Signal,
        /// nothing is carried into it
        restarted: Signal,
        /// the parts of the remainder's head
        carried: Vec<Signal>,
    }

    struct Move {
        /// a bit for the last lane of the message; none for any other beat
        ends: Signal,
        /// the beat
        leading: Signal,
    }

    struct Moved {
        /// the beat if it has moved by up to half its lanes, else zero
        near: Signal,
        /// the same if it has moved further
        far: Signal,
    }

    struct Lanes {
        /// the resulting beat
        lanes: Signal,
    }
}

/// The dividend of the next step, and the whole remainder of the latest.
pub(super) struct Dividend {
    pub leading: Signal,
    pub rest: Signal,
    pub reduced: Signal,
}

/// The loop. `closes` is set with the closing beat, and `place` follows a clock later.
///
/// Only the *head* of the remainder, a beat of it, is divided in the next clock. Its registers stand
/// before the last LUT of the matrix, so the bits of each part need to reach only that part's gates.
/// The *tail* has a clock more. Its registers stand a LUT earlier, so that its gates can make way.
pub(super) fn divide(
    m: &mut Module,
    spec: &Spec,
    open: &Open,
    [go, closes]: [&Signal; 2],
    place: &Place,
) -> Dividend {
    let (lanes, width, generator) =
        (spec.columns.lanes, spec.columns.width(), Generator::new(spec));
    let (beat_bits, bits) = (lanes * width, generator.degree() * width);
    let restart = m.flag("restart", true, "the next step carries no remainder over");
    m.update(&restart, [(&open.valid & go, closes | &place.closing)]);
    let step = m.wire("dividing", go & (&open.valid | &restart));
    m.remark(&step, "the last step of a word does not wait for the next word");
    let restarted = m.hold("restarted", &step, &restart);

    m.section("The remainder of the latest step, in parts, and the beat that follows it.");
    let shares =
        |most: usize| (0..beat_bits).step_by(most).map(move |low| low..beat_bits.min(low + most));
    let mut parts = |name: &str, most: usize, bits: usize| -> Vec<_> {
        let part = |(i, share)| (m.register(&format!("{name}_{i}"), bits), share);
        shares(most).enumerate().map(part).collect()
    };
    let heads = parts("head", beat_bits.div_ceil(PARTS).next_multiple_of(LUT_INPUTS), beat_bits);
    let tails = parts("tail", LUT_INPUTS * LUT_INPUTS, bits - beat_bits);
    let entered = m.register("entered", beat_bits);

    m.section("The dividend from the latest beat on, its highest coefficient lowest.");
    let [carried, behind] =
        [&heads, &tails].map(|parts| parts.iter().map(|part| part.0.clone()).collect::<Vec<_>>());
    let tail = m.wire("tail", Signal::combine(Gate::Xor, bits - beat_bits, behind));
    let head = Signal::combine(Gate::Xor, beat_bits, carried.clone());
    let reduced = m.wire("reduced", Signal::concat([head, tail.clone()]));
    // The loop has a copy of its own, which nothing else pulls away from it.
    let carry = Carry { entered: entered.clone(), restarted: restarted.clone(), carried };
    let [looping, leading] = ["looping", "leading"].map(|name| leading(m, name, carry.clone()));
    let rest = m.wire("rest", tail.gated(&!restarted));
    let [joining, waiting] = rest.resize(bits).split([beat_bits, bits - beat_bits]);

    let multiples = generator.reduced_powers(lanes);
    let halves = [("head", &heads, &looping, lanes), ("tail", &tails, &leading, 2 * lanes)];
    for (name, parts, leading, first) in halves {
        for (i, (part, share)) in parts.iter().enumerate() {
            let (name, Range { start, end }) = (format!("{name}_{i}"), share);
            m.section(format!("What bits {start} to {} leave as they are divided.", end - 1));
            let coefficient = |at: usize| {
                let image =
                    |bit: usize| spec.times(multiples[bit / width][first + at])[bit % width];
                let sum = Sum::new(format!("{name}_coefficient_{at}"), width);
                sum.plus(&leading.slice(*start, share.len()), share.clone().map(image).collect())
            };
            let next = (0..part.width() / width).map(coefficient).collect();
            let mut next = Signal::concat(dense_sums(m, &name, next));
            if first > lanes && i == 0 {
                next = next ^ &waiting;
            }
            m.update(part, [(step.clone(), next)]);
        }
    }

    m.section("The message lanes of the closing beat, moved to its end.");
    let first_free = first_free(&open.message).slice(1, lanes - 1).gated(closes);
    let ends = m.hold("message_ends", go, &first_free);
    m.remark(&ends, "the last lane of the message, if the dividend holds the closing beat");
    let mut terms = moved(m, width, Move { ends, leading: leading.clone() });
    terms.extend([open.symbols.clone(), m.wire("joining", joining.gated(&!restart))]);
    let next = gate_level(m, "entering", Gate::Xor, terms);
    m.update(&entered, [(step, next)]);
    Dividend { leading, rest, reduced }
}

/// A level of LUTs and their multiplexers, which synthesis has to keep.
fn leading(m: &mut Module, name: &str, inputs: Carry) -> Signal {
    let purpose = || "Adds what the step before has left to the beat that follows it.".into();
    let kind = format!("carry_over_{}x{}", inputs.carried.len(), inputs.entered.width());
    let body = |m: &mut Module, Carry { entered, restarted, carried }| {
        m.map_alone();
        let carried = Signal::combine(Gate::Xor, entered.width(), carried);
        Lanes { lanes: entered ^ carried.gated(&!restarted) }
    };
    m.cell([name, &kind], purpose, inputs, body).lanes
}

/// With a bit for each distance this has a level less than the matrix, if synthesis maps it alone.
fn moved(m: &mut Module, width: usize, inputs: Move) -> Vec<Signal> {
    let purpose = || "Moves the message lanes of the closing beat to its end.".into();
    let lanes = inputs.leading.width() / width;
    let body = |m: &mut Module, Move { ends, leading }| {
        m.map_alone();
        let symbols = leading.chunks(width);
        let mut by = |name: &str, distances: Range<usize>| {
            let moved = |lane: usize| {
                let from = |distance: usize| {
                    (ends.bit(lanes - 1 - distance), symbols[lane - distance].clone())
                };
                let sources = distances.clone().filter(|&distance| distance <= lane).map(from);
                m.wire(&format!("{name}_{lane}"), one_of(width, sources))
            };
            Signal::concat((0..lanes).map(moved).collect::<Vec<_>>())
        };
        Moved { near: by("near", 1..lanes / 2 + 1), far: by("far", lanes / 2 + 1..lanes) }
    };
    let Moved { near, far } =
        m.cell(["mover", &format!("mover_{lanes}x{width}")], purpose, inputs, body);
    vec![near, far]
}
