//! State for words that take turns, a beat each.

use super::{BeatCounter, Line, Lines};
use crate::circuit::{Gate, Module, Signal};

/// Follows frames of `count` words. A round has one beat of each, and a frame at least one round.
pub(crate) struct Channels {
    count: usize,
    step: Signal,
    last: Signal,
    /// The beat is that of the last word.
    pub ends_round: Signal,
    /// The next beat is the first of its word.
    restart: Signal,
    lines: Lines,
}

/// What a word carries from one of its beats to the next. It starts at zero.
pub(crate) struct Carried {
    pub value: Signal,
    next: Option<Signal>,
}

impl Channels {
    /// `step` takes a beat, and is clear in the clock after reset. With `last` it ends a frame.
    pub fn new(m: &mut Module, count: usize, step: &Signal, last: &Signal) -> Self {
        let counter = BeatCounter::new(m, "channel", count);
        counter.run(m, step, &(&counter.at_end | last));
        let (ends_round, mut restart) = (counter.at_end, Signal::flag(false));
        if count > 1 {
            let waiting = m.flag("between_frames", true, "the next beat starts a frame");
            m.update(&waiting, [(step.clone(), last.clone())]);
            let first = m.flag("first_round", true, "each word is at its first beat");
            m.update(&first, [(step & (&ends_round | last), last.clone())]);
            restart = m.wire("restart", step.select(&(last | (first & !&ends_round)), &waiting));
        }
        let (step, last, lines) = (step.clone(), last.clone(), Lines::new(step));
        Self { count, step, last, ends_round, restart, lines }
    }

    /// Counts the rounds of frames that have so many.
    pub fn rounds(&self, m: &mut Module, rounds: usize) -> BeatCounter {
        let counter = BeatCounter::new(m, "round", rounds);
        counter.run(m, &(&self.step & &self.ends_round), &counter.at_end);
        counter
    }

    /// The XOR of the `terms` of all beats of a word, up to and with this one.
    pub fn sum(&mut self, m: &mut Module, name: &str, mut terms: Vec<Signal>) -> Signal {
        let running = self.carry(m, name, terms[0].width());
        terms.push(running.value.clone());
        let sum = m.wire(&format!("{name}_d"), Signal::combine(Gate::Xor, terms[0].width(), terms));
        self.close(m, running, sum.clone(), false);
        sum
    }

    /// Declares `width` bits for each word. They need one [`close`](Self::close).
    pub fn carry(&mut self, m: &mut Module, name: &str, width: usize) -> Carried {
        if self.count == 1 {
            return Carried { value: m.state(name, Signal::zeros(width)), next: None };
        }
        let next = m.forward(&format!("{name}_next"), width);
        let taps =
            if self.count <= m.technology().memories.register_words { self.count } else { 0 };
        let clear = Some(self.restart.clone());
        let line = Line { name, length: self.count, taps, clear, load: None };
        Carried { value: self.lines.delay(m, line, &next).output, next: Some(next) }
    }

    /// `next` is what the word carries on from this beat. If it `drains`, that is zero in its last.
    pub fn close(&self, m: &mut Module, carried: Carried, next: Signal, drains: bool) {
        match &carried.next {
            Some(wire) => m.drive(wire, &next),
            None => {
                let ended = Signal::flag(!drains) & &self.step & &self.last;
                let cases = [(ended, Signal::zeros(next.width())), (self.step.clone(), next)];
                m.update(&carried.value, cases);
            }
        }
    }
}
