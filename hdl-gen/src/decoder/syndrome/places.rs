//! The state of words that take turns, in LUT RAMs with an address for each word.

use crate::circuit::{Module, Ram, Read, Signal, Timed, Write, always, ports};
use crate::decoder::links::Beats;

ports! {
    struct Place {
        /// there is a beat
        valid: Signal as strobe,
        /// it is the first of its word
        first: Signal,
        /// where that word keeps its state
        address: Signal,
    }
}

/// The place of each beat, in its own clock and in those after.
pub(super) struct Places(Vec<Timed<Place>>);

impl Places {
    /// There are none unless words take turns.
    pub fn of<T>(beats: &Timed<Beats<T>>) -> Option<Self> {
        let turn = beats.turn.clone()?;
        let place = Place { valid: beats.valid.clone(), first: turn.first, address: turn.address };
        Some(Self(vec![beats.with(place)]))
    }

    /// What the word of the beat at `clock` has kept, zero at first; and a wire for what it keeps
    /// from that beat. The beats of a word must not come in consecutive clocks.
    pub fn state(&mut self, m: &mut Module, name: &str, width: usize, clock: usize) -> [Signal; 2] {
        let age = clock - self.0[0].clock();
        for age in self.0.len()..=age {
            self.0.push(m.pipe(&format!("place_{age}"), &self.0[age - 1]));
        }
        let (before, now) = (self.0[age - 1].clone(), self.0[age].clone().into_inner());
        let (depth, next) = (1 << now.address.width(), m.forward(&format!("{name}_d"), width));
        let write =
            Write { write: now.valid, write_address: now.address, write_data: next.clone() };
        let read = before.map(|Place { first, address, .. }| Read {
            read: always(),
            read_address: address,
            clear: Some(first),
        });
        [m.ram(name, (Ram::Lut, depth), write, read).into_inner(), next]
    }
}
