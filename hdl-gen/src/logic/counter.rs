//! Counters whose value is only ever compared: a shift register and one LUT each.

use crate::circuit::{Gate, Module, Signal, bits_for};

/// The feedback taps, numbered from 1, of a longest-period register of 2, 3, .. bits.
const TAPS: [&[usize]; 23] = [
    &[2, 1],
    &[3, 2],
    &[4, 3],
    &[5, 3],
    &[6, 5],
    &[7, 6],
    &[8, 6, 5, 4],
    &[9, 5],
    &[10, 7],
    &[11, 9],
    &[12, 6, 4, 1],
    &[13, 4, 3, 1],
    &[14, 5, 3, 1],
    &[15, 14],
    &[16, 15, 13, 4],
    &[17, 14],
    &[18, 11],
    &[19, 6, 2, 1],
    &[20, 17],
    &[21, 19],
    &[22, 21],
    &[23, 18],
    &[24, 23, 22, 17],
];

/// A linear-feedback shift register that starts from zero and has 2^bits - 1 states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lfsr {
    pub bits: usize,
    /// It passes through the state of all ones too.
    complete: bool,
}

impl Lfsr {
    /// The smallest with at least `states` states.
    pub fn with_states(states: usize) -> Self {
        Self { bits: bits_for(states).max(2), complete: false }
    }

    /// The same with a bit fewer where `states` is a power of two: for the addresses of a RAM.
    pub fn compact(states: usize) -> Self {
        match states.is_power_of_two() {
            true => Self::complete(bits_for(states - 1).max(2)),
            false => Self::with_states(states),
        }
    }

    /// One with all 2^bits states, for a few more gates.
    pub fn complete(bits: usize) -> Self {
        Self { bits, complete: true }
    }

    fn taps(self) -> impl Iterator<Item = usize> {
        TAPS[self.bits - 2].iter().map(|tap| tap - 1)
    }

    fn states(self) -> impl Iterator<Item = usize> {
        let taps: usize = self.taps().map(|tap| 1 << tap).sum();
        std::iter::successors(Some(0), move |&state: &usize| {
            let kept = (1 << (self.bits - 1)) - 1;
            let detour = usize::from(self.complete && state & kept == kept);
            let feedback = !(state & taps).count_ones() as usize & 1 ^ detour;
            Some((state << 1 | feedback) & ((1 << self.bits) - 1))
        })
    }

    /// The state after `steps` steps, as the constant `name_steps`.
    pub fn named(self, m: &mut Module, name: &str, steps: usize) -> Signal {
        let remark = format!("the state of the LFSR for {} {steps}", name.replace('_', " "));
        m.parameter(&format!("{name}_{steps}"), self.state(steps), remark)
    }

    /// The state after `steps` steps.
    pub fn state(self, steps: usize) -> Signal {
        let stepped = || self.states().nth(steps).expect("the states never end");
        let near = self.complete || steps < self.bits.pow(3);
        Signal::constant(self.bits, if near { stepped() } else { self.jump(steps) })
    }

    /// The same without going through the steps. With a constant one beside the state a step is
    /// linear, so its matrix can be squared.
    fn jump(self, steps: usize) -> usize {
        let (one, taps) = (1 << self.bits, self.taps().map(|tap| 1 << tap).sum::<usize>());
        let shifted = |bit: usize| ((2 << bit) % one) | (taps >> bit & 1);
        let mut matrix: Vec<_> = (0..self.bits).map(shifted).chain([one | 1]).collect();
        let image = |matrix: &[usize], vector: usize| {
            (0..).zip(matrix).fold(0, |sum, (bit, column)| sum ^ ((vector >> bit & 1) * column))
        };
        let mut state = one;
        for bit in 0..bits_for(steps) {
            if steps >> bit & 1 == 1 {
                state = image(&matrix, state);
            }
            matrix = matrix.iter().map(|&column| image(&matrix, column)).collect();
        }
        state ^ one
    }

    /// A register that starts in state 0, and goes to the next with `step`.
    pub fn pointer(self, m: &mut Module, name: &str, step: &Signal) -> Signal {
        self.pointer_from(m, name, self.state(0), step)
    }

    /// The same from the state `first`.
    pub fn pointer_from(self, m: &mut Module, name: &str, first: Signal, step: &Signal) -> Signal {
        let pointer = m.state(name, first);
        m.update(&pointer, [(step.clone(), self.next(&pointer))]);
        pointer
    }

    /// The state after `state`.
    pub fn next(self, state: &Signal) -> Signal {
        let detour = self.complete.then(|| state.slice(0, self.bits - 1).all());
        let terms = self.taps().map(|tap| state.bit(tap)).chain(detour);
        state.shifted_in(&!Signal::combine(Gate::Xor, 1, terms))
    }
}

/// Counts the beats of a word.
pub(crate) struct BeatCounter {
    name: String,
    lfsr: Lfsr,
    beats: usize,
    /// The number of the current beat, as a state of the shift register.
    pub state: Signal,
    /// The current beat is the last that a word can have.
    pub at_end: Signal,
    /// The register in `at_end`, and the beat before the one in which it is set, if that varies.
    reached: Signal,
    before_end: Option<Signal>,
}

impl BeatCounter {
    /// Declares the registers; `run` drives them.
    pub fn new(m: &mut Module, name: &str, beats: usize) -> Self {
        Self::with_lfsr(m, name, beats, Lfsr::with_states(beats))
    }

    /// One whose state has as few bits as can be.
    pub fn compact(m: &mut Module, name: &str, beats: usize) -> Self {
        Self::with_lfsr(m, name, beats, Lfsr::compact(beats))
    }

    fn with_lfsr(m: &mut Module, name: &str, beats: usize, lfsr: Lfsr) -> Self {
        let (mut state, mut at_end) = (lfsr.state(0), Signal::flag(true));
        if beats > 1 {
            state = m.state(name, state);
            m.remark(&state, format!("counts from 0 to {} as an LFSR", beats - 1));
            at_end =
                m.flag(&format!("final_{name}"), false, &format!("the count is {}", beats - 1));
        }
        Self {
            name: name.into(),
            lfsr,
            beats,
            state,
            reached: at_end.clone(),
            at_end,
            before_end: None,
        }
    }

    /// For words of several lengths: the last beat follows `before_end`, unless it is the `only` one.
    pub fn ending(self, before_end: Signal, only: &Signal) -> Self {
        Self { at_end: &self.reached | only, before_end: Some(before_end), ..self }
    }

    /// The state in beat number `beat`.
    pub fn state_in(&self, beat: usize) -> Signal {
        self.lfsr.state(beat)
    }

    /// Whether the current beat is number `beat`, from 0.
    pub fn at(&self, m: &mut Module, beat: usize) -> Signal {
        match self.beats {
            1 => Signal::flag(beat == 0),
            _ => self.state.equals(&self.lfsr.named(m, &self.name, beat)),
        }
    }

    /// With `advance` the counter goes to the next beat, or if `last` is set to beat 0.
    pub fn run(&self, m: &mut Module, advance: &Signal, last: &Signal) {
        if self.beats == 1 {
            return;
        }
        let restart = advance & last;
        let next = self.lfsr.next(&self.state);
        m.update(&self.state, [(restart.clone(), self.lfsr.state(0)), (advance.clone(), next)]);
        let ending = self.before_end.clone().unwrap_or_else(|| self.at(m, self.beats - 2));
        m.update(&self.reached, [(restart, Signal::flag(false)), (advance.clone(), ending)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_lands_where_the_steps_do() {
        for bits in 2..TAPS.len() + 2 {
            let lfsr = Lfsr { bits, complete: false };
            let mut states = lfsr.states().enumerate().take(5000).step_by(37);
            assert!(states.all(|(steps, state)| lfsr.jump(steps) == state), "{bits} bits");
        }
    }

    #[test]
    fn every_register_has_the_longest_period() {
        for bits in 2..TAPS.len() + 2 {
            let period =
                |complete| Lfsr { bits, complete }.states().skip(1).position(|state| state == 0);
            assert_eq!(period(false), Some((1 << bits) - 2), "{bits} bits");
            assert_eq!(period(true), Some((1 << bits) - 1), "{bits} bits");
        }
    }
}
