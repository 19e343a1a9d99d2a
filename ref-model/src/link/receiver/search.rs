//! Finds the place of the frames, and tells it from places that only look like it.

use std::ops::Range;

use super::line::{Line, Place};
use super::markers::SURE_BITS;
use crate::link::packets;

/// The frames that are decoded to weigh a place.
pub(super) const TRIAL_FRAMES: usize = 8;

/// The bits of evidence that a missing marker takes away.
const MISS_BITS: f64 = 4.0;

/// What each of the first whole frames from a place says for it; nothing if it has no marker.
struct Trial(Vec<Option<Witness>>);

#[derive(Clone, Copy)]
struct Witness {
    evidence: f64,
    decodes: bool,
}

impl Trial {
    fn decodes(&self) -> bool {
        self.0.iter().flatten().any(|witness| witness.decodes)
    }

    /// The evidence up to the frame after which it is greatest. The line may end there.
    fn evidence(&self) -> f64 {
        let mut sum = 0.0;
        let sums = self.0.iter().map(|witness| {
            sum += witness.map_or(-MISS_BITS, |witness| witness.evidence);
            sum
        });
        sums.fold(0.0, f64::max)
    }

    /// Whether this place is the true one, and the other a copy of the marker in the data. Only
    /// frames in which both have their marker count, because after a slip both places are true, one
    /// after the other.
    ///
    /// A copy at the very start of the frames of a cyclic code decodes just as well as the marker
    /// before it, so of two equal places the earlier wins.
    fn beats(&self, other: &Self, is_earlier: bool) -> bool {
        if !self.decodes() || !other.decodes() {
            return self.decodes();
        }
        let pairs = self.0.iter().zip(&other.0);
        let leads = pairs.map(|(&own, &other)| Some(own?.evidence - other?.evidence));
        let leads: Vec<Option<f64>> = leads.collect();
        let are_side_by_side = leads[0].is_some() || leads.iter().flatten().count() > 1;
        let lead: f64 = leads.iter().flatten().sum();
        are_side_by_side && (lead > 0.0 || (lead == 0.0 && is_earlier))
    }
}

impl Line {
    /// The places in a range of positions that have nearly all bits of the marker.
    fn candidates(&self, range: Range<i64>) -> impl Iterator<Item = Place> {
        let (bits, branches) = (self.marker.bits, self.first_branches());
        let tolerance = bits.saturating_sub(8) / 6;
        let (mut at, mut found) = (range.start, Vec::new());
        std::iter::from_fn(move || {
            while found.is_empty() && at < range.end {
                for &branch in &branches {
                    let errors = self.marker_errors(at, branch);
                    if errors <= tolerance || bits - errors <= tolerance {
                        let place = |inverted| Place { at, branch, inverted };
                        let places = [place(true), place(false)].into_iter();
                        found.extend(places.filter(|&place| self.is_promising(place)));
                    }
                }
                at += 1;
            }
            found.pop()
        })
    }

    /// A whole frame that went through a long interleaver has further markers inside it. Looking at
    /// the next two saves most of the decoding in noise.
    fn is_promising(&self, place: Place) -> bool {
        let goes_on = || (1..=2).any(|i| !self.lacks_marker(self.after(place, i)));
        let is_short = self.marker.bits < 16 && self.overlap > 2;
        self.has_marker(place) && (!is_short || goes_on()) && self.is_whole(place)
    }

    fn trial(&self, first: Place) -> Trial {
        let places = (0..TRIAL_FRAMES as i64).map(|i| self.after(first, i));
        let witness = |place| {
            let sighting = self.sight(place).filter(|s| s.matches() && self.is_whole(place))?;
            let reading = self.read(place);
            // If both polarities decode, the true one is that in which few sync bytes are inverted.
            let is_usual = self.marker.is_symmetric
                && packets::starts_group(reading.symbols[0]) == Some(false);
            let evidence = sighting.evidence() + self.code_evidence(&reading);
            Some(Witness {
                evidence: evidence + f64::from(u8::from(is_usual)),
                decodes: reading.is_ok,
            })
        };
        Trial(places.map(witness).collect())
    }

    /// The first place in a range of positions that chance does not explain. The search began at
    /// `start`, and the longer it has run, the more evidence it asks for.
    pub(super) fn search(&self, range: Range<i64>, start: i64) -> Option<Place> {
        let branches = self.first_branches().len();
        self.candidates(range).find(|&place| {
            let guesses = ((place.at - start.max(0)).max(0) + 1) as f64 * branches as f64;
            let (trial, luck) = (self.trial(place), guesses.log2().min(30.0));
            let first_decodes = trial.0[0].is_some_and(|witness| witness.decodes);
            // Markers alone do not tell the branch, nor that the line lasts until a frame is out.
            let lasts =
                self.overlap == 0 || self.has_run(self.after(place, self.overlap), 1, SURE_BITS);
            let is_possible = first_decodes || (lasts && (branches == 1 || trial.decodes()));
            // A short capture cannot give more than frames that all decode up to its end.
            let good = trial.0.iter().take_while(|w| w.is_some_and(|w| w.decodes)).count();
            let fills_capture = good > 0 && !self.is_whole(self.after(place, good as i64));
            is_possible && trial.evidence() >= luck + if fills_capture { 12.0 } else { SURE_BITS }
        })
    }

    /// The best of the places that have their markers beside those of `first`, a place that
    /// [`search`](Self::search) gave.
    pub(super) fn best_beside(&self, first: Place) -> Place {
        let range = first.at..first.at + (self.marker.most_wiped + 1) * self.period;
        self.best_branch(self.best_of(first, self.candidates(range)))
    }

    /// The places that give the symbols of this one other branches of the interleaver, and leave
    /// some of them where they are. A strong code corrects the rest.
    fn aliases(&self, place: Place) -> impl Iterator<Item = Place> {
        let count = self.layout.branches as i64;
        let step = (self.layout.branch_delay * self.layout.symbol_bits) as i64;
        let others = self.first_branches().into_iter().filter(move |&other| other != place.branch);
        others.flat_map(move |branch| {
            let turn = (place.branch as i64 - branch as i64).rem_euclid(count);
            [turn, turn - count].map(|turn| Place { at: place.at + turn * step, branch, ..place })
        })
    }

    /// Whether a place is only an alias of a marker that an earlier lock has seen, around its
    /// `last` place.
    pub(super) fn reuses_marker(&self, place: Place, last: Place) -> bool {
        self.aliases(place).any(|alias| {
            let frames = (alias.at - last.at) / self.period;
            frames.abs() <= self.overlap && alias == self.after(last, frames)
        })
    }

    /// The best of a place and its aliases.
    fn best_branch(&self, place: Place) -> Place {
        let others = self.aliases(place).filter(|&other| self.is_promising(other));
        let weighed = others.chain([place]).map(|place| (self.trial(place).evidence(), place));
        weighed.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(place, |(_, place)| place)
    }

    /// A better place within half a period of this one, whose frame decodes and does not begin
    /// before the position `floor`.
    pub(super) fn challenger(&self, place: Place, floor: i64) -> Option<Place> {
        let is_serious = |other: &Place| {
            let has_run = *other != place && self.has_run(*other, 1, SURE_BITS);
            has_run && self.read(*other).is_ok
        };
        let start = floor.max(place.at - self.period / 2);
        let others = self.candidates(start..place.at + self.period / 2 + 1).filter(is_serious);
        Some(self.best_of(place, others)).filter(|&best| best != place)
    }

    fn best_of(&self, first: Place, others: impl Iterator<Item = Place>) -> Place {
        // The best place, where its frame beside that of `first` begins, and its trial.
        let mut best: Option<(Place, i64, Trial)> = None;
        for other in others {
            let frames_later = (other.at - first.at + self.period / 2) / self.period;
            let beside = self.after(other, -frames_later);
            if beside != first {
                let trial = self.trial(beside);
                let (_, at, best_trial) =
                    best.get_or_insert_with(|| (first, first.at, self.trial(first)));
                if trial.evidence() >= SURE_BITS && trial.beats(best_trial, beside.at < *at) {
                    best = Some((other, beside.at, trial));
                }
            }
        }
        best.map_or(first, |(place, ..)| place)
    }
}
