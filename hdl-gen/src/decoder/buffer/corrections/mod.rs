//! Where the corrections wait for their beats to leave.

mod by_word;
mod pausing;
mod queue;
mod ram;

use super::size::FETCHED;
use super::symbols::Reader;
use super::{Outlet, Size};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::decoder::edge::Ending;
use crate::decoder::links::Corrections;
use crate::spec::{Decision, Frames};
use crate::stream::Status;

pub(crate) const CORRECTIONS: Decision<Spec> = Decision {
    stage: "corrections",
    applies: |_| true,
    variants: &[
        ram::RAM,
        ram::RAM_WITH_VERDICTS,
        queue::QUEUE,
        pausing::PAUSING,
        by_word::RAM_BY_WORD,
    ],
};

#[derive(Clone)]
pub(crate) struct Spec {
    /// Several words take turns in a lane, so the corrections of a frame come word by word.
    come_by_word: bool,
    /// The most beats of a word that have a correction, if there is such a bound.
    most_dirty_beats: Option<usize>,
    /// A word's verdict is needed with its last beat only.
    low_latency: bool,
    programmable: bool,
    /// A gearbox holds the buffer's output up in every word, while the input goes on.
    pub geared: bool,
    /// The entries of the GF(2) matrix from a beat to its syndromes, as a measure of the decoder's size.
    extent: usize,
    /// The whole decoder pauses while its output waits, so inside it nothing ever does.
    pub pauses: bool,
    /// Room for a part of one more word would take room for all of that word's corrections.
    pub(super) holds_whole_words: bool,
    pub(super) build: fn(&mut Module, &Spec, &Waiting) -> Correction,
}

impl Spec {
    pub fn new(codes: &Frames, most_dirty_beats: Option<usize>) -> Self {
        Self {
            come_by_word: codes.interleave.channels > 1,
            most_dirty_beats,
            low_latency: codes.options.low_latency,
            programmable: codes.options.table_port,
            geared: codes.options.packing.is_some(),
            extent: codes.beat_bits() * codes.most(|own| own.word.n - own.word.k) * codes.width,
            pauses: false,
            holds_whole_words: false,
            build: ram::ram,
        }
    }

    /// How many clocks ahead it can use the news that corrections will come.
    pub fn notice(&self) -> Option<usize> {
        self.pauses.then_some(FETCHED)
    }
}

/// The corrections as they come from the search, and the beats as they leave.
pub(super) struct Waiting<'a> {
    pub codes: &'a Frames,
    pub size: Size,
    pub fix: &'a Timed<Corrections>,
    pub ending: &'a Option<Ending>,
    pub reader: &'a Timed<Reader>,
    pub outlet: &'a Outlet,
}

/// What to add to the beat at the outlet, if it `applies`.
pub(super) struct Correction {
    pub applies: Signal,
    pub values: Signal,
    /// The verdict of its word, if that is kept with the corrections.
    pub verdict: Option<Status>,
}

impl Correction {
    fn of(applies: Signal, values: Signal) -> Self {
        Self { applies, values, verdict: None }
    }
}

ports! {
    /// What is kept of a beat, where the verdicts have no queue of their own.
    struct Judged {
        /// the error in each lane
        values: Signal,
        /// with the last beat: the verdict
        word: Status,
    }
}

impl Judged {
    fn of(fix: &Corrections) -> Self {
        Self { values: fix.values.clone(), word: fix.word.clone() }
    }

    fn correction(self) -> Correction {
        Correction { applies: always(), values: self.values, verdict: Some(self.word) }
    }
}
