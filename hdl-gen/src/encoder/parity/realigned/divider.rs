//! The loop of the division, laid out for short wires.

use std::ops::Range;

use super::Place;
use crate::circuit::{Gate, Header, Module, Signal, ports};
use crate::encoder::Open;
use crate::encoder::parity::{Spec, generator::Generator};
use crate::gf::{Sum, dense_sums};
use crate::logic::first_free;
use crate::logic::{gate_level, one_of};

ports! {
    struct Carry {
        /// lanes of the dividend
        lanes: Signal,
        /// nothing is carried into them
        dropped: Signal,
        /// what each half of a beat has left in them
        halves: Vec<Signal>,
    }

    struct Move {
        /// a bit for the last lane of the message; none for any other beat
        ends: Signal,
        /// the first beat of the dividend, lane 0 lowest
        leading: Signal,
    }

    struct Moved {
        /// the beat if it has moved by up to half its lanes, else zero
        near: Signal,
        /// the same if it has moved further
        far: Signal,
    }

    struct Carried {
        /// the lanes with what is carried into them
        sum: Signal,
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
/// Each half of the leading beat has a matrix of its own, so its bits cross only half of the gates.
/// Only the *head* of the remainder, a beat of it, is divided in the next clock: one LUT adds its
/// halves to the beat that enters. The *tail* has a clock more, so its halves are added only after
/// their registers.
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
    // As a gate, this would add a level before every bit of the tail.
    let tail_dropped = m.flag("tail_dropped", true, "restart or restarted, as a register");
    m.update(&tail_dropped, [(step.clone(), &restart | closes)]);

    m.section("The dividend from the latest beat on, its highest coefficient lowest.");
    let leading = m.register("leading", beat_bits);
    let tail_bits = bits - beat_bits;
    let tails = ["tail_0", "tail_1"].map(|name| m.register(name, tail_bits));
    let tail = m.wire("tail", &tails[0] ^ &tails[1]);
    m.remark(&tail, "the remainder without its head, which is its first beat");
    let rest = m.wire("rest", tail.gated(&!restarted));

    let multiples = generator.reduced_powers(lanes);
    let mut left_by_halves = |name: &str, coefficients: Range<usize>| {
        [(0, 0..beat_bits / 2), (1, beat_bits / 2..beat_bits)].map(|(i, half)| {
            let (first, last) = (half.start, half.end - 1);
            m.section(format!(
                "What bits {first} to {last} leave in the {name} as they are divided."
            ));
            let name = format!("{name}_{i}");
            let coefficient = |at: usize| {
                let image =
                    |bit: usize| spec.times(multiples[bit / width][lanes + at])[bit % width];
                let sum = Sum::new(format!("{name}_coefficient_{at}"), width);
                sum.plus(&leading.slice(first, half.len()), half.clone().map(image).collect())
            };
            let header = Header {
                name: format!("{name}_matrix"),
                purpose: format!(
                    "What half a beat leaves as it is divided by the generator polynomial g, whose \
                     degree is d. With only bits {first} to {last} of the beat, this gives \
                     coefficients {} to {}, counted from the highest, of\n\n  \
                     leading(x) * x^d mod g(x)\n\n\
                     The bits form small groups. Each row takes one XOR from each group's subsets.",
                    coefficients.start,
                    coefficients.end - 1,
                ),
                inputs: "the beat that is divided, its highest coefficient lowest",
                outputs: "coefficients of that remainder, the highest in the lowest bits",
            };
            let list = coefficients.clone().map(coefficient).collect();
            m.module_if_large(header, |m| {
                let coefficients = dense_sums(m, &name, list);
                m.wire(&format!("{name}_remainder"), Signal::concat(coefficients))
            })
        })
    };
    let heads = left_by_halves("head", 0..lanes);
    let [low, high] = left_by_halves("tail", lanes..generator.degree());
    let waiting = rest.resize(bits).slice(beat_bits, tail_bits);
    m.update(&tails[0], [(step.clone(), low ^ waiting)]);
    m.update(&tails[1], [(step.clone(), high)]);

    m.section("The whole remainder of the latest step, for the parity.");
    let [low, high] = [0, 1].map(|i| m.hold(&format!("head_{i}"), &step, &heads[i]));
    let reduced = m.wire("reduced", Signal::concat([low ^ high, tail]));

    m.section("The message lanes of the closing beat, moved to its end.");
    let first_free = first_free(&open.message).slice(1, lanes - 1).gated(closes);
    let ends = m.hold("message_ends", go, &first_free);
    m.remark(&ends, "the last lane of the message, if the dividend holds the closing beat");
    let mut terms = moved(m, width, Move { ends, leading: leading.clone() });

    m.section("The next beat, with the tail of the step before and the head of this one.");
    let reach = beat_bits.min(tail_bits);
    let [within, beyond] = open.symbols.split([reach, beat_bits - reach]);
    let halves = tails.iter().map(|half| half.slice(0, reach)).collect();
    let within = carry_over(m, "with_tail", Carry { lanes: within, dropped: tail_dropped, halves });
    terms.push(Signal::concat([within, beyond]));
    let lanes = gate_level(m, "entering", Gate::Xor, terms);
    let next = carry_over(m, "with_head", Carry { lanes, dropped: restart, halves: heads.into() });
    m.update(&leading, [(step, next)]);
    Dividend { leading, rest, reduced }
}

/// One level of LUTs, which synthesis has to keep.
fn carry_over(m: &mut Module, name: &str, inputs: Carry) -> Signal {
    let purpose = || "Adds what a step has left to the lanes that follow it.".into();
    let kind = format!("carry_over_{}", inputs.lanes.width());
    let body = |m: &mut Module, Carry { lanes, dropped, halves }| {
        m.map_alone();
        let left = Signal::combine(Gate::Xor, lanes.width(), halves);
        Carried { sum: lanes ^ left.gated(&!dropped) }
    };
    m.cell([name, &kind], purpose, inputs, body).sum
}

/// With a bit for each distance this has few levels, if synthesis maps it alone.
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
