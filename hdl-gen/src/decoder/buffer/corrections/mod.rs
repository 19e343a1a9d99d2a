//! Where the corrections wait for their beats to leave.

mod by_word;
mod queue;
mod ram;

use super::symbols::Reader;
use super::{Outlet, Size};
use crate::circuit::{Module, Signal, Timed};
use crate::decoder::edge::Ending;
use crate::decoder::links::Corrections;
use crate::spec::{Decision, Frames};

pub(crate) const CORRECTIONS: Decision<Spec> = Decision {
    stage: "corrections",
    applies: |_| true,
    variants: &[ram::RAM, queue::QUEUE, by_word::RAM_BY_WORD],
};

#[derive(Clone)]
pub(crate) struct Spec {
    /// Several words take turns in a lane, so the corrections of a frame come word by word.
    come_by_word: bool,
    /// The most beats of a word that have a correction, if there is such a bound.
    most_dirty_beats: Option<usize>,
    /// Room for a part of one more word would take room for all of that word's corrections.
    pub(super) holds_whole_words: bool,
    pub(super) build: fn(&mut Module, &Spec, &Waiting) -> Correction,
}

impl Spec {
    pub fn new(codes: &Frames, most_dirty_beats: Option<usize>) -> Self {
        let come_by_word = codes.interleave.channels > 1;
        Self { come_by_word, most_dirty_beats, holds_whole_words: false, build: ram::ram }
    }
}

/// The corrections as they come from the search, and the beats as they leave.
pub(super) struct Waiting<'a> {
    pub codes: &'a Frames,
    pub size: Size,
    pub fix: &'a Corrections,
    pub ending: &'a Option<Ending>,
    pub reader: &'a Timed<Reader>,
    pub outlet: &'a Outlet,
}

/// What to add to the beat at the outlet, if it `applies`.
pub(super) struct Correction {
    pub applies: Signal,
    pub values: Signal,
}
