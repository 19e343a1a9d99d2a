//! Leads the search through the beats of each word.

use super::{End, Frame};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::decoder::links::{Claim, Polynomials, Position, Scan, Solution};
use crate::logic::BeatCounter;
use crate::plan::Framing;

const PURPOSE: &str = "\
Counts the beats of the word that is being searched, one on every clock, and keeps what is known of \
that word.";

ports! {
    struct Start {
        /// the search takes the polynomials; their first beat follows
        start: Signal,
    }
}

pub(crate) fn scanner(
    m: &mut Module,
    framing: &Framing,
    solution: &Timed<Solution<Frame>>,
) -> Scan<Claim<Frame>> {
    m.section("Leads the search through the word.");
    let (Start { start }, position) = m.child("scanner", PURPOSE, solution, |m, solution| {
        let (Polynomials { done, .. }, claim) = &*solution;
        let active = m.flag("active", false, "a word is being searched");
        let counter = BeatCounter::new(m, "beat", framing.beats);
        let start = m.forward("starting", 1);
        // Either makes the word fail, so one register does for both.
        let mut claim = claim.clone();
        claim.overload = claim.tag.malformed.take().into_iter().fold(claim.overload, |a, b| a | b);
        let held = m.capture("held", &start, &solution.with(claim));
        let mut word = (*held).clone();
        let (last, mut in_word) = match word.tag.end.take() {
            Some(End { beat, keep }) => {
                let last = m.wire("word_end", counter.state.equals(&beat));
                let waiting =
                    m.flag("waiting", false, "a result waits for the search of a longer word");
                m.drive(&start, &((done | &waiting) & (!&active | &last)));
                m.update(&waiting, [(always(), (done | &waiting) & !&start)]);
                let in_word = (!&last).repeat(framing.lanes) | keep;
                (last, in_word)
            }
            None => {
                m.drive(&start, done);
                (counter.at_end.clone(), framing.lanes_below(framing.located(), &counter.at_end))
            }
        };
        if let Some(unpadded) = word.tag.unpadded.take() {
            let padding = m.flag("padding", false, "the word has ended before this beat");
            let next = !&last & (&padding | counter.state.equals(&unpadded));
            m.update(&padding, [(active.clone(), next)]);
            in_word = in_word.gated(&!padding);
        }
        m.update(&active, [(always(), &start | (&active & !&last))]);
        counter.run(m, &active, &last);
        (Start { start }, held.with(Position { valid: active, last, in_word, word }))
    });
    // What an overloaded solver keeps of its locator may be zero, and then every position would be a
    // root. The queue of corrections has room only for as many as the degree.
    let mut polynomials = Polynomials { done: start, ..solution.0.clone() };
    let constant = &mut polynomials.locator[0];
    *constant = &*constant | solution.1.overload.resize(constant.width());
    (solution.with(polynomials), position)
}
