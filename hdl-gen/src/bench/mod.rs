//! Runs one stage alone. A value on its ports is the stage's own struct, with constant signals.

mod cases;
mod flow;

use rand::Rng;

pub(crate) use self::cases::{
    Case, Random, any_code, check, check_cases, helgert, long_code, require, strong_code, wide_code,
};
pub(crate) use self::flow::{Moves, Pass, flow};
use crate::circuit::{Label, Module, Ports, Signal};
use crate::target::Technology;
use crate::{CircuitBlock, RamStyle, Target};

pub(crate) struct Bench<O> {
    block: CircuitBlock,
    /// What the stage returned. It has the clocks.
    pub outputs: O,
}

impl<O: Ports> Bench<O> {
    const RESET: usize = 0;
    const INPUTS: usize = 1;
    const OUTPUTS: usize = 2;

    /// `stage` with inputs like `shape`, after a random start and one clock of reset.
    pub fn new<I: Ports>(
        rng: &mut Random,
        shape: &I,
        stage: impl FnOnce(&mut Module, I) -> O,
    ) -> Self {
        let mut m = Module::top("stage", "bench", technology(RamStyle::Portable));
        let inputs = m.input("inputs", shape.pack().width(), "");
        let outputs = stage(&mut m, shape.unpack(&inputs));
        m.output("outputs", &outputs.pack(), "");
        let mut bench = Self { block: CircuitBlock::new(&m.finish_top(""), rng.random()), outputs };
        bench.reset(&idle(rng, shape));
        bench
    }

    /// One clock of reset.
    pub fn reset(&mut self, inputs: &impl Ports) {
        self.block.set(Self::RESET, &[0]);
        self.step(inputs);
        self.block.set(Self::RESET, &[1]);
    }

    /// One clock. Returns the outputs before its edge.
    pub fn step(&mut self, inputs: &impl Ports) -> O {
        self.block.set(Self::INPUTS, &numbers(&inputs.pack(), 32));
        self.block.settle();
        let outputs = self.outputs.unpack(&bus(32, &self.block.get(Self::OUTPUTS)));
        self.block.tick();
        outputs
    }
}

/// Numbers of `width` bits as a constant, the first lowest.
pub(crate) fn bus(width: usize, numbers: &[u32]) -> Signal {
    Signal::from_bits(numbers.iter().flat_map(|n| (0..width).map(move |bit| n >> bit & 1 == 1)))
}

/// The numbers of `width` bits in a constant.
pub(crate) fn numbers(bus: &Signal, width: usize) -> Vec<u32> {
    assert!(bus.is_constant());
    let number = |bits: &[Signal]| bits.iter().rev().fold(0, |n, b| n << 1 | u32::from(is_set(b)));
    bus.bits().chunks(width).map(number).collect()
}

pub(crate) fn is_set(flag: &Signal) -> bool {
    flag.is_all(true)
}

pub(crate) fn noise(rng: &mut Random, width: usize) -> Signal {
    Signal::from_bits((0..width).map(|_| rng.random()))
}

/// Nothing happens: the strobes are clear, and all else is noise.
pub(crate) fn idle<P: Ports>(rng: &mut Random, shape: &P) -> P {
    shape.replace(&Label::default(), &mut |label, signal| match label.strobe {
        true => Signal::zeros(signal.width()),
        false => noise(rng, signal.width()),
    })
}

/// A value as text, to compare and to read when it differs.
pub(crate) fn show(value: &impl Ports) -> String {
    let mut text = String::new();
    value.replace(&Label::default(), &mut |label, signal| {
        let digits: String = numbers(signal, 4).iter().rev().map(|n| format!("{n:x}")).collect();
        text += &format!("{}={digits} ", label.name);
        signal.clone()
    });
    text
}

/// The default target, with this kind of RAM.
pub(crate) fn technology(ram: RamStyle) -> &'static Technology {
    Technology::of(Target::default(), ram)
}
