//! The framing of several codes in one core: what an edge has to choose by the code of a word.
//!
//! For one code there is no number, and every choice here is its one value.

use alternant_ref_model::Symbol;

use super::Framing;
use crate::circuit::{Module, Signal};
use crate::logic::{BeatCounter, by_number};

impl Framing {
    /// The framing of all `members`. Its own fields are those of the longest.
    pub(super) fn of_set(members: Vec<Self>) -> Self {
        let longest = members.iter().max_by_key(|member| member.n).expect("a set has a code");
        let words: Option<Vec<_>> =
            members.iter().map(|own| own.word.as_deref().cloned()).collect();
        let reach = members.iter().fold(0, |reach, member| member.reach.max(reach));
        let (word, longest) = (words.map(|words| Box::new(Self::of_set(words))), longest.clone());
        Self { members, reach, word, ..longest }
    }

    /// The framing of each code.
    pub fn each(&self) -> &[Self] {
        if self.members.is_empty() { std::slice::from_ref(self) } else { &self.members }
    }

    /// The framing of the codes that are `wanted`, of which there must be one.
    pub fn part(&self, wanted: impl Fn(&Self) -> bool) -> Self {
        Self::of_set(self.each().iter().filter(|member| wanted(member)).cloned().collect())
    }

    pub fn any(&self, holds: impl Fn(&Self) -> bool) -> bool {
        self.each().iter().any(holds)
    }

    /// Whether the codes have different values.
    pub fn differ_in<T: PartialEq>(&self, value: impl Fn(&Self) -> T) -> bool {
        let first = value(&self.each()[0]);
        self.any(|member| value(member) != first)
    }

    /// The largest value that a code has.
    pub fn most(&self, value: impl Fn(&Self) -> usize) -> usize {
        self.each().iter().map(value).fold(0, usize::max)
    }

    /// The `value` for `code`. It gets the `name` if it is not the same for all.
    pub fn choose(
        &self,
        m: &mut Module,
        name: &str,
        code: &Option<Signal>,
        mut value: impl FnMut(&mut Module, &Self) -> Signal,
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
        holds: impl Fn(&Self) -> bool,
    ) -> Signal {
        self.choose(m, name, code, |_, own| Signal::flag(holds(own)))
    }

    /// A counter for so many `beats`.
    pub fn counter(
        &self,
        m: &mut Module,
        name: &str,
        code: &Option<Signal>,
        beats: impl Fn(&Self) -> usize,
    ) -> BeatCounter {
        let counter = BeatCounter::new(m, name, self.most(&beats));
        if !self.differ_in(&beats) {
            return counter;
        }
        let before = |own: &Self| beats(own).checked_sub(2);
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
        beat: impl Fn(&Self) -> Option<usize>,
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
        symbols: impl Fn(&Self) -> usize,
        last: &Signal,
    ) -> Signal {
        self.choose(m, "word_lanes", code, |_, own| own.lanes_below(symbols(own), last))
    }

    /// Of the `symbols` that a code may have for each position, those of the beat. `step` goes on to
    /// the next.
    pub fn pattern(
        &self,
        m: &mut Module,
        name: &str,
        (step, code): (&Signal, &Option<Signal>),
        symbols: impl Fn(&Self) -> Option<Vec<Symbol>>,
    ) -> Option<Signal> {
        self.any(|own| symbols(own).is_some()).then(|| {
            self.choose(m, name, code, |m, own| match symbols(own) {
                Some(symbols) => own.by_position(m, name, &(step & own.is(code)), &symbols),
                None => Signal::zeros(self.beat_bits()),
            })
        })
    }

    /// Whether `code` is the one of this framing.
    pub fn is(&self, code: &Option<Signal>) -> Signal {
        code.as_ref().map_or(Signal::flag(true), |code| code.is(self.number))
    }
}
