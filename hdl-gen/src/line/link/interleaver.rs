//! The convolutional interleaver and its inverse.

use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, bits_for, ports};
use crate::line::{Title, beat, difference, stage};
use crate::logic::BeatCounter;
use crate::stream::Stream;

#[derive(Clone, Copy)]
pub(crate) struct Branches {
    /// I and M: each branch holds M symbols more than the one before.
    pub count: usize,
    pub step: usize,
    /// The symbols of a beat, which divide I.
    pub lanes: usize,
    /// The branch of the first symbol that the deinterleaver is given.
    pub first_received: usize,
}

impl Branches {
    /// The symbols by which both ends together delay every symbol.
    pub fn delay(&self) -> usize {
        (self.count - 1) * self.step * self.count
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Interleave,
    Deinterleave,
}

ports! {
    /// What passes the RAM of a lane by.
    struct Bypass {
        /// the symbol that came in
        symbol: Signal,
        /// its branch has no delay
        is_direct: Signal,
        /// its branch has not been filled since the reset
        is_empty: Signal,
    }
}

/// `input` through the branches. `last` stays where it is.
pub(super) fn branches(
    m: &mut Module,
    spec: &Branches,
    direction: Direction,
    input: Stream<()>,
) -> Stream<()> {
    let Branches { count, step, lanes, .. } = *spec;
    let (name, length, first) = match direction {
        Direction::Interleave => ("delay_lines", format!("{step} b"), 0),
        Direction::Deinterleave => {
            ("inverse_delay_lines", format!("{step} ({} - b)", count - 1), spec.first_received)
        }
    };
    let purpose = format!(
        "The symbols go through {count} branches in turn, from branch {first} on. Branch b holds {length} \
         symbols, which are zeros after a reset.\n\n\
         The branches of a lane stand end to end in one RAM. Each writes where the one before has just \
         read, and all move down by one address in each turn."
    );
    let title = Title { name, summary: "Delays each symbol by the length of its branch.", purpose };
    stage(m, title, input, |m, input, taken| {
        let advance = m.forward("advance", 1);
        let moving = m.wire("step", &input.0.valid & &advance);
        let turn = BeatCounter::new(m, "beat", count / lanes);
        turn.run(m, &moving, &turn.at_end);
        let longest = (count - 1) * step;
        let turns = m.state("turns", Signal::zeros(bits_for(longest)));
        m.remark(&turns, "the turns since the reset, up to the length of the longest branch");
        m.update(&turns, [(&moving & &turn.at_end & !turns.is(longest), turns.incremented())]);

        let symbols = input.0.symbols.chunks(input.0.symbols.width() / lanes);
        let lane = |(number, symbol): (usize, Signal)| {
            let length = |beat: usize| match (first + beat * lanes + number) % count {
                branch if direction == Direction::Interleave => branch * step,
                branch => (count - 1 - branch) * step,
            };
            m.section(format!("Lane {number}."));
            let lengths: Vec<_> = (0..count / lanes).map(length).collect();
            delayed(m, &lengths, (&turn, &turns), [&moving, &advance], input.with(symbol))
        };
        let symbols: Timed<Vec<_>> = symbols.into_iter().enumerate().map(lane).collect();
        let mut marks =
            input.with(beat(input.0.valid.clone(), Signal::empty(), input.0.last.clone()));
        while marks.clock() < symbols.clock() {
            marks = m.pipe_if("read", &advance, &marks);
        }
        let next = marks
            .zip(symbols)
            .map(|(own, symbols)| (beat(own.valid, symbols.pack(), own.last), ()));
        let output = m.pipe_if("out", &advance, &next);
        m.drive(&advance, &(!&output.0.valid | taken));
        (advance, output)
    })
}

/// The symbols of one lane, whose branches have these `lengths` in the order of a turn.
fn delayed(
    m: &mut Module,
    lengths: &[usize],
    (turn, turns): (&BeatCounter, &Signal),
    [step, advance]: [&Signal; 2],
    symbol: Timed<Signal>,
) -> Timed<Signal> {
    let (count, width) = (lengths.len(), turns.width());
    let length = m.state("length", Signal::constant(width, lengths[0]));
    m.remark(&length, "the symbols that the current branch holds");
    // From branch to branch the length changes by one amount, but where the numbers of the branches wrap.
    let change = |beat: usize| [lengths[(beat + 1) % count], lengths[beat]];
    let jumps = |&beat: &usize| lengths[(beat + 1) % count].abs_diff(lengths[beat]);
    let wrap = (0..count).max_by_key(jumps).expect("a lane has a branch");
    let wraps = turn.at(m, wrap);
    let wraps = m.wire("wraps", wraps);
    let next = length.plus(&difference(width, change((wrap + 1) % count)));
    let restart = Signal::constant(width, lengths[(wrap + 1) % count]);
    m.update(&length, [(step & &wraps, restart), (step.clone(), next)]);

    let total: usize = lengths.iter().sum();
    let address_bits = bits_for(total);
    let write_address = m.state("write_address", Signal::zeros(address_bits));
    let read_address = m.wire("read_address", write_address.plus(&length.resize(address_bits)));
    let back = difference(address_bits, [0, total + 1]);
    m.update(&write_address, [(step.clone(), read_address.plus(&back.gated(&wraps)))]);
    let write = Write { write: step.clone(), write_address, write_data: (*symbol).clone() };
    let read = symbol.with(Read { read: advance.clone(), read_address, clear: None });
    let stored = m.ram("lines", (Ram::Block, 1 << address_bits), write, read);

    let missing = m.wire("missing", turns.resize(width + 1).minus(&length.resize(width + 1)));
    let is_direct = Signal::flag(lengths.contains(&0)) & length.is(0);
    let mut bypass = symbol.map(|symbol| Bypass { symbol, is_direct, is_empty: missing.top_bit() });
    while bypass.clock() < stored.clock() {
        bypass = m.pipe_if("bypass", advance, &bypass);
    }
    stored.zip(bypass).map(|(stored, Bypass { symbol, is_direct, is_empty })| {
        if total == 0 { symbol } else { is_direct.select(&symbol, &stored.gated(&!is_empty)) }
    })
}
