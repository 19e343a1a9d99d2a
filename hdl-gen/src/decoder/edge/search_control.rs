//! Leads the search through the beats of each word.

use super::{End, Head, WordTag};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::decoder::links::{ExpectedRoots, Polynomials, Position, Scan, Solution};
use crate::logic::{BeatCounter, Lfsr};
use crate::spec::{Length, WordLayout, Words};

const PURPOSE: &str = "\
Counts the beats of the word that is being searched, one on every clock, and keeps what is known of \
that word.";

const PACE: &str = "Counts the beats of the words that are being searched.";

ports! {
    struct Word {
        /// the polynomials of a word are here
        done: Signal,
        /// its last beat, as a state of the beat counter
        final_beat: Option<Signal>,
    }

    struct Pace {
        /// the search takes the polynomials
        start: Signal,
        /// a word is being searched
        active: Signal,
        /// this is its last beat
        last: Signal,
        /// the state of the beat counter
        beat: Signal,
    }

    struct Start {
        /// the search takes the polynomials; their first beat follows
        start: Signal,
    }
}

pub(crate) fn search_control(
    m: &mut Module,
    codes: &Words,
    solution: &Timed<Solution<WordTag>>,
) -> Scan<ExpectedRoots<WordTag>> {
    m.stage("search_control", "Leads the search through the word.");
    let (Start { start }, position) =
        m.child("search_control", PURPOSE, solution, |m, solution| {
            let (Polynomials { done, .. }, mut claim) = (*solution).clone();
            let end = claim.tag.end.as_ref().map(|end| end.beat.clone()).or_else(|| {
                let lfsr = Lfsr::with_states(codes.beats);
                let last = |_: &mut Module, own: &WordLayout| lfsr.state(own.beats - 1);
                codes
                    .differ_in(|own| own.beats)
                    .then(|| codes.choose(m, "final_state", &claim.tag.code, last))
            });
            let Pace { start, active, last, beat } =
                m.common(["search_pace", PACE], &Word { done, final_beat: end }, |m, word| {
                    pace(m, codes, word)
                });
            // Either makes the word fail, so one register does for both.
            claim.overload =
                claim.tag.malformed.take().into_iter().fold(claim.overload, |a, b| a | b);
            let held = m.capture("held", &start, &solution.with(claim));
            let mut word = (*held).clone();
            let mut in_word = match word.tag.end.take() {
                Some(End { keep, .. }) => (!&last).repeat(codes.lanes) | keep,
                None => codes.lanes_of(m, &word.tag.code, |own| own.columns(), &last),
            };
            if let Some(unpadded) = word.tag.unpadded.take() {
                let padding = m.flag("padding", false, "the word has ended before this beat");
                m.update(
                    &padding,
                    [(active.clone(), !&last & (&padding | beat.equals(&unpadded)))],
                );
                in_word = in_word.gated(&!padding);
            }
            if let Some(head) = word.tag.head.take() {
                let head = head_lanes(m, head, &beat, [&active, &last]);
                match codes.length {
                    // A root among the zeros is not counted, and so the word fails.
                    Length::Aligned => in_word = in_word & !head,
                    _ => word.tag.message = Some(head),
                }
            }
            (Start { start }, held.with(Position { valid: active, last, in_word, word }))
        });
    // What an overloaded solver keeps of its locator may be zero, and then every position would be a
    // root. The queue of corrections has room only for as many as the degree.
    let mut polynomials = Polynomials { done: start, ..solution.0.clone() };
    let constant = &mut polynomials.locator[0];
    *constant = &*constant | solution.1.overload.resize(constant.width());
    (solution.with(polynomials), position)
}

/// The lanes of this `beat` that are in the head of its word.
fn head_lanes(m: &mut Module, head: Head, beat: &Signal, [active, last]: [&Signal; 2]) -> Signal {
    let over = m.flag("past_head", false, "the head of the word has ended before this beat");
    let ends = m.wire("head_ends", beat.equals(&head.beat));
    m.update(&over, [(active.clone(), !last & (&over | &ends))]);
    m.wire("head_lanes", ends.select(&head.lanes, &(!over).repeat(head.lanes.width())))
}

fn pace(m: &mut Module, codes: &Words, Word { done, final_beat }: Word) -> Pace {
    let active = m.flag("active", false, "a word is being searched");
    let counter = BeatCounter::new(m, "beat", codes.counted_beats());
    let (mut start, mut last) = (done.clone(), counter.at_end.clone());
    if let Some(end) = final_beat {
        start = m.forward("starting", 1);
        let end = m.hold("end_beat", &start, &end);
        last = m.wire("word_end", counter.state.equals(&end));
        let waiting = m.flag("waiting", false, "a result waits for the search of a longer word");
        m.drive(&start, &((&done | &waiting) & (!&active | &last)));
        m.update(&waiting, [(always(), (done | &waiting) & !&start)]);
    }
    m.update(&active, [(always(), &start | (&active & !&last))]);
    counter.run(m, &active, &last);
    Pace { start, active, last, beat: counter.state }
}
