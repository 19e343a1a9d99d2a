//! Finds the number of each DVB packet in its group of eight, and takes the dispersal off.
//!
//! Only the first packet of a group shows its number. The others wait here until the next such
//! packet, because a whole packet that was lost leaves the markers in step but breaks the count.

use std::ops::Range;

use super::line::{Line, Place};
use super::{ReceivedFrame, Verdict};
use crate::Symbol;
use crate::link::packets::{self, GROUP};

/// The most packets that wait for the start of a group.
const MOST_WAITING: usize = 8 * GROUP;

#[derive(Clone, Debug)]
pub(super) struct Numbering {
    /// Each packet, with its number if the sync bytes after it tell that.
    waiting: Vec<(ReceivedFrame, Option<usize>)>,
    /// The number of the first waiting packet, counted on from the last start of a group.
    first_number: Option<usize>,
    /// A loss inside an interleaver mixes packets, and so makes at least this many in a row fail.
    mixed_by_a_loss: Option<usize>,
}

impl Numbering {
    pub(super) fn new(line: &Line) -> Self {
        let mixed_by_a_loss = (line.overlap > 1).then_some(line.overlap as usize / 2);
        Self { waiting: Vec::new(), first_number: None, mixed_by_a_loss }
    }

    /// Takes the next packet of a lock, and gives those whose number is settled.
    pub(super) fn push(
        &mut self,
        line: &Line,
        place: Place,
        frame: ReceivedFrame,
    ) -> Vec<ReceivedFrame> {
        let mut settled = Vec::new();
        if starts_group(&frame) == Some(true) {
            settled = self.settle(true);
            self.first_number = Some(0);
        } else if self.waiting.len() == MOST_WAITING {
            settled = self.settle(false);
        }
        let hint = starts_group(&frame).and_then(|_| line.number_by_later_sync_bytes(place));
        self.waiting.push((frame, hint));
        settled
    }

    /// Gives the packets that still wait at the end of a lock.
    pub(super) fn finish(&mut self) -> Vec<ReceivedFrame> {
        let settled = self.settle(false);
        self.first_number = None;
        settled
    }

    fn settle(&mut self, group_follows: bool) -> Vec<ReceivedFrame> {
        let count = self.waiting.len();
        let forward = self.first_number;
        let backward = group_follows.then_some((GROUP - count % GROUP) % GROUP);
        let is_unbroken = forward.is_some() && forward == backward;
        let parts = if is_unbroken { std::iter::once(0..count).collect() } else { self.parts() };

        // For each packet, what the number of the first would be by the count that reaches it.
        let mut counts = vec![None; count];
        for part in parts {
            let hinted = |i: usize| Some((self.waiting[i].1? + GROUP - i % GROUP) % GROUP);
            let first_number =
                match (forward.filter(|_| part.start == 0), backward.filter(|_| part.end == count))
                {
                    (Some(forward), Some(backward)) if forward != backward => None,
                    (forward, backward) => forward.or(backward).or(part.clone().find_map(hinted)),
                };
            let fits = |first: &usize| {
                let starts = |i: usize| (first + i).is_multiple_of(GROUP);
                part.clone()
                    .all(|i| starts_group(&self.waiting[i].0).is_none_or(|s| s == starts(i)))
            };
            counts[part.clone()].fill(first_number.filter(fits));
        }
        self.first_number = counts.last().and_then(|&first| Some((first? + count) % GROUP));

        let finish = |(i, (mut frame, _)): (usize, (ReceivedFrame, _))| {
            if counts[i].is_none() && starts_group(&frame) == Some(false) {
                frame.verdict = Verdict::Doubtful;
            }
            let number = counts[i].or(forward).or(backward).unwrap_or(0) + i;
            let number = if starts_group(&frame) == Some(true) { 0 } else { number };
            restore(&mut frame, number);
            frame
        };
        self.waiting.drain(..).enumerate().map(finish).collect()
    }

    /// The waiting packets, less the runs of failures in which some may have been lost.
    fn parts(&self) -> Vec<Range<usize>> {
        let is_good = |(frame, _): &(ReceivedFrame, _)| frame.verdict == Verdict::Good;
        let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
        for run in self.waiting.chunk_by(|a, b| is_good(a) == is_good(b)) {
            if !is_good(&run[0]) && self.mixed_by_a_loss.is_some_and(|least| run.len() >= least) {
                parts.push(start..at);
                start = at + run.len();
            }
            at += run.len();
        }
        parts.push(start..at);
        parts
    }
}

/// Whether a good packet is the first of its group.
fn starts_group(frame: &ReceivedFrame) -> Option<bool> {
    packets::starts_group(frame.symbols[0]).filter(|_| frame.verdict == Verdict::Good)
}

/// Takes the dispersal off, and marks a packet that is not good.
fn restore(frame: &mut ReceivedFrame, number: usize) {
    packets::disperse(&mut frame.symbols, number);
    frame.symbols[0] = packets::SYNC_BYTE.into();
    if frame.verdict != Verdict::Good {
        frame.symbols[1] |= Symbol::from(packets::ERROR_INDICATOR);
    }
}

impl Line {
    /// The number of a packet by the eight sync bytes that follow its own, if all are undamaged.
    /// That is safe only where they come before its last byte: the packet would not have decoded
    /// if the line had lost anything between them.
    fn number_by_later_sync_bytes(&self, place: Place) -> Option<usize> {
        if self.overlap <= GROUP as i64 {
            return None;
        }
        let mut starts = Vec::new();
        for later in 1..=GROUP {
            if self.sync_byte_starts_group(self.after(place, later as i64))? {
                starts.push(later);
            }
        }
        (starts.len() == 1).then(|| GROUP - starts[0])
    }
}
