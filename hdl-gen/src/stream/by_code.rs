//! Signals that depend on the code of a word, and on the number of its beat.
//!
//! For one code there is no number, and every multiplexer here is its one value.

use std::collections::BTreeMap;
use std::ops::Deref;

use alternant_ref_model::Symbol;

use crate::circuit::{Module, Signal};
use crate::logic::{BeatCounter, Schedule, by_number, keep_lanes, lane_mask, one_of};
use crate::spec::{CodeSet, Layout};

impl<T: Clone + Deref<Target = Layout>> CodeSet<T> {
    /// The `value` for `code`. It gets the `name` if it is not the same for all.
    pub fn choose(
        &self,
        m: &mut Module,
        name: &str,
        code: &Option<Signal>,
        mut value: impl FnMut(&mut Module, &T) -> Signal,
    ) -> Signal {
        let cases: Vec<_> = self.each().iter().map(|own| (own.number, value(m, own))).collect();
        let same = cases.iter().all(|(_, value)| *value == cases[0].1);
        let chosen = by_number(code, cases);
        if same { chosen } else { m.wire(name, chosen) }
    }

    /// Whether something `holds` for `code`.
    pub fn whether(
        &self,
        m: &mut Module,
        name: &str,
        code: &Option<Signal>,
        holds: impl Fn(&T) -> bool,
    ) -> Signal {
        self.choose(m, name, code, |_, own| Signal::flag(holds(own)))
    }

    /// A counter for so many `beats`.
    pub fn counter(
        &self,
        m: &mut Module,
        name: &str,
        code: &Option<Signal>,
        beats: impl Fn(&T) -> usize,
    ) -> BeatCounter {
        let counter = BeatCounter::new(m, name, self.most(&beats));
        if !self.differ_in(&beats) {
            return counter;
        }
        let before = |own: &T| beats(own).checked_sub(2);
        let before_end = self.at(m, &format!("penultimate_{name}"), &counter, code, before);
        let only = self.whether(m, &format!("only_{name}"), code, |own| beats(own) == 1);
        counter.ending(before_end, &only)
    }

    /// Whether `counter` is at a `beat`, which a code may lack.
    pub fn at(
        &self,
        m: &mut Module,
        name: &str,
        counter: &BeatCounter,
        code: &Option<Signal>,
        beat: impl Fn(&T) -> Option<usize>,
    ) -> Signal {
        if !self.differ_in(&beat) {
            return beat(&self.each()[0]).map_or(Signal::flag(false), |beat| counter.at(m, beat));
        }
        let state = self.choose(m, name, code, |_, own| counter.state_in(beat(own).unwrap_or(0)));
        m.remark(&state, "for each code, a state of the LFSR");
        counter.state.equals(&state)
            & self.whether(m, &format!("has_{name}"), code, |own| beat(own).is_some())
    }

    /// The lanes that have one of the first `symbols` of a word, in a beat that may be the `last`.
    pub fn lanes_of(
        &self,
        m: &mut Module,
        code: &Option<Signal>,
        symbols: impl Fn(&T) -> usize,
        last: &Signal,
    ) -> Signal {
        self.choose(m, "word_lanes", code, |_, own| own.lanes_below(symbols(own), last))
    }

    /// The lanes that share a bit of `tkeep`.
    pub fn lanes_a_mark(&self) -> usize {
        if self.options.bytes.is_some() { 8 / self.width } else { 1 }
    }

    /// For each lane, its bit of `tkeep`.
    pub fn marked_lanes(&self, tkeep: &Signal) -> Signal {
        Signal::concat(tkeep.bits().iter().map(|mark| mark.repeat(self.lanes_a_mark())))
    }

    /// The way back, from the first lane that has each bit.
    pub fn marks(&self, lanes: &Signal) -> Signal {
        Signal::concat(lanes.bits().into_iter().step_by(self.lanes_a_mark()))
    }

    /// With `--bytes`, the lanes that fill up the last byte of a beat whose lanes `keep` are in use.
    pub fn fill_lanes(&self, keep: &Signal) -> Signal {
        let per_byte = self.lanes_a_mark();
        let is_fill = |lane: usize| match lane % per_byte {
            0 => Signal::flag(false),
            within => keep.bit(lane - within) & !keep.bit(lane),
        };
        Signal::concat((0..self.lanes).map(is_fill))
    }

    /// The bits of a beat that are not stored, if a code has any. They follow from the lanes of its `message`
    /// where those are given, and else from the number of the beat.
    pub fn unstored(
        &self,
        m: &mut Module,
        (step, code): (&Signal, &Option<Signal>),
        message: Option<&Signal>,
    ) -> Option<Signal> {
        let Some(message) = message else {
            return self.pattern(m, "unstored", (step, code), |own| own.unstored());
        };
        self.any(|own| own.data_bits < own.width).then(|| {
            let bits = self.choose(m, "high_bits", code, |_, own| own.unstored_in_beat());
            m.wire("unstored", keep_lanes(&bits, message))
        })
    }

    /// Of the `symbols` that a code may have for each position, those of the beat. `step` goes on to
    /// the next.
    pub fn pattern(
        &self,
        m: &mut Module,
        name: &str,
        (step, code): (&Signal, &Option<Signal>),
        symbols: impl Fn(&T) -> Option<Vec<Symbol>>,
    ) -> Option<Signal> {
        self.any(|own| symbols(own).is_some()).then(|| {
            self.choose(m, name, code, |m, own| match symbols(own) {
                Some(symbols) => own.by_position(m, name, &(step & own.is(code)), &symbols),
                None => Signal::zeros(self.beat_bits()),
            })
        })
    }
}

impl Layout {
    /// Whether `code` is the number of this one.
    pub fn is(&self, code: &Option<Signal>) -> Signal {
        code.as_ref().map_or(Signal::flag(true), |code| code.is(self.number))
    }

    /// Of `symbols`, which has one for each position, those of the beat. `step` goes on to the next.
    fn by_position(&self, m: &mut Module, name: &str, step: &Signal, symbols: &[Symbol]) -> Signal {
        let mut beats: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (beat, symbols) in symbols.chunks(self.lanes).enumerate() {
            if symbols.iter().any(|&symbol| symbol != 0) {
                beats.entry(symbols).or_default().push(beat);
            }
        }
        let mut cases: Vec<_> = beats.into_iter().collect();
        cases.sort_by_key(|(_, beats)| beats[0]);
        let mut schedule = Schedule::new(m, self.beats, step);
        let constant = |&symbol: &Symbol| Signal::constant(self.width, symbol as usize);
        let case = |(symbols, beats): (&[Symbol], _)| {
            let value = Signal::concat(symbols.iter().map(constant)).resize(self.beat_bits());
            (schedule.during(m, beats), value)
        };
        let value = one_of(self.beat_bits(), cases.into_iter().map(case));
        m.wire(name, value)
    }

    /// The lanes that have one of the first `symbols`, in a beat that may be the `last`.
    pub fn lanes_below(&self, symbols: usize, last: &Signal) -> Signal {
        lane_mask(self.lanes, self.last_lanes(symbols), last)
    }

    /// The same as a bit for each byte, of a packet of so many `symbols`.
    pub fn bytes_below(&self, symbols: usize, last: &Signal) -> Signal {
        let used = ((symbols - 1) % self.lanes + 1) * self.width;
        lane_mask(self.beat_bits() / 8, used.div_ceil(8), last)
    }
}
