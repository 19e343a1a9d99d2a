//! Leads the words that have no error past the solver and the search, which then use no power.
//!
//! Such a word has nothing but its tag. That waits here for as long as the other words take, so all stay
//! in order, and the latency does not depend on the errors.

use std::sync::Arc;

use super::WordTag;
use crate::circuit::{Module, Ports, Signal, Timed, always, ports};
use crate::decoder::links::{Errors, ExpectedRoots, Found, Roots, Syndromes};
use crate::logic::BeatCounter;
use crate::spec::{Columns, Decision, Variant};

/// Whether clean words are skipped.
pub(crate) const CLEAN_WORDS: Decision<(Arc<Columns>, bool)> = Decision {
    stage: "clean_words",
    // Datapaths that run side by side share their control, so none can rest alone.
    applies: |(columns, _)| {
        columns.one_length && columns.groups == 1 && !columns.erasures && !columns.standalone
    },
    variants: &[
        Variant {
            name: "decoded",
            summary: "a word without errors goes through the solver and the search like any other",
            penalty: |_, technology| technology.prices.needless_switching,
            ..Variant::PLAIN
        },
        // It takes a test of all syndromes for zero, and two or three counters.
        Variant {
            name: "skipped",
            summary: "a word whose syndromes are zero leaves the solver and the search at rest",
            apply: |(_, skips)| *skips = true,
            ..Variant::PLAIN
        },
    ],
};

const PURPOSE: &str = "\
Stands in for the solver and the search for a word whose syndromes are all zero. It waits as long as they \
would, and then gives the word's beats, with no root in any.";

ports! {
    struct Clean {
        /// a word without errors is complete
        start: Signal as strobe,
        /// its tag
        tag: WordTag,
    }

    struct Beat {
        /// there is a beat of such a word
        valid: Signal as strobe,
        /// there is one, and it ends the word
        last: Signal,
        /// the word's tag
        tag: WordTag,
    }

    struct Skipped {
        /// the beat is of a word without errors
        skipped: Signal as strobe,
    }
}

/// `find` gives the errors of the words that have some. All words have so many `beats`, and all their
/// syndromes come with `start`.
pub(crate) fn skip_clean_words(
    m: &mut Module,
    beats: usize,
    word: Timed<Syndromes<WordTag>>,
    find: impl FnOnce(&mut Module, Timed<Syndromes<WordTag>>) -> Errors<ExpectedRoots<WordTag>>,
) -> Errors<ExpectedRoots<WordTag>> {
    m.section("Only a word with a syndrome that is not zero starts the solver.");
    let wrong = m.wire("has_errors", word.syndromes.pack().any());
    let clean = word.with(Clean { start: &word.start & !&wrong, tag: word.tag.clone() });
    let start = m.wire("solver_start", &word.start & wrong);
    let (roots, found) = find(m, word.map(|word| Syndromes { start, ..word }));

    m.stage("clean_words", "Counts out the words that have no error.");
    let beat = m.child("clean_words", PURPOSE, &clean, |m, mut clean| {
        for number in 0.. {
            let clocks = (roots.clock() - 1 - clean.clock()).min(beats);
            if clocks == 0 {
                break;
            }
            m.section(format!("The word waits for {clocks} clocks."));
            let beat = count(m, &format!("wait_{number}"), &clean, clocks);
            clean = clean.after(clocks, Clean { start: beat.last.clone(), tag: beat.tag.clone() });
        }
        m.section("Its beats.");
        count(m, "beat", &clean, beats)
    });

    m.section("The search rests during such a word, and what it gives then means nothing.");
    let later = m.align("", &beat.with(Skipped { skipped: beat.valid.clone() }), found.clock());
    let kept = |signal: &Signal| signal.gated(&!&later.skipped);
    let found = found.map(|Found { values, invalid }| Found {
        values: kept(&values),
        invalid: invalid.as_ref().map(kept),
    });
    (roots.zip(beat).map(|(roots, beat)| merge(m, roots, beat)), found)
}

/// So many `clocks` from the one after `start`. The next word may start in the last of them.
fn count(m: &mut Module, name: &str, clean: &Timed<Clean>, clocks: usize) -> Timed<Beat> {
    let valid = m.flag(&format!("in_{name}"), false, "the count runs");
    let counter = BeatCounter::new(m, name, clocks);
    counter.run(m, &valid, &counter.at_end);
    m.update(&valid, [(always(), &clean.start | (&valid & !&counter.at_end))]);
    let tag = m.hold(&format!("{name}_tag"), &clean.start, &clean.tag);
    clean.after(1, Beat { last: &valid & counter.at_end, valid, tag })
}

fn merge(
    m: &mut Module,
    searched: Roots<ExpectedRoots<WordTag>>,
    Beat { valid, last, mut tag }: Beat,
) -> Roots<ExpectedRoots<WordTag>> {
    // As in the search's claim, a wrong length is an overload, and the end of the word is used up.
    let overload = tag.malformed.take().unwrap_or(Signal::flag(false));
    (tag.end, tag.unpadded, tag.head) = (None, None, None);
    let length = Signal::zeros(searched.word.length.width());
    let claim = ExpectedRoots { length, errors: None, overload, tag };
    let word = m.unpack("claim", &claim, &valid.select(&claim.pack(), &searched.word.pack()));
    Roots {
        roots: searched.roots.gated(&!&valid),
        last: valid.select(&last, &searched.last),
        valid: searched.valid | valid,
        word,
    }
}
