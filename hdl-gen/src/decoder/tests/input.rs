//! The stages before the syndromes.

use super::{conventions, only_with, positions};
use crate::bench::{Case, Moves, any_code, bus, check_cases, flow, noise, numbers};
use crate::circuit::{Signal, always};
use crate::decoder::edge::{Credit, Hints, Lanes, WordTag, framer, totals, undo_mask};
use crate::decoder::links::Beats;
use crate::stream::{Link, Marks, Ready};

#[test]
fn framer_makes_well_formed_words_and_claims_only_room_that_there_is() {
    check_cases(
        40,
        any_code(),
        |_| {},
        |_| true,
        |case, rng| {
            let (layout, mut inputs, mut expected) = (&case.layout, Vec::new(), Vec::new());
            // The input and the output beat of all that is neither padding nor dropped.
            let mut pairs = Vec::new();
            for number in 0..12 {
                let (frame, word) = case.frame(rng, number == 0, layout.n);
                let mut erased = positions(rng, frame.len() * layout.lanes, layout.n);
                let (used, padded) =
                    (word.len().div_ceil(layout.lanes), case.padded_beats(word.len()));
                pairs.extend((0..used).map(|index| (inputs.len() + index, expected.len() + index)));
                let malformed = match &frame[frame.len() - 1].keep {
                    None => frame.len() != layout.beats,
                    Some(keep) => {
                        let marked = numbers(keep, 1).iter().sum::<u32>() as usize;
                        let sent = (frame.len() - 1) * layout.lanes + marked;
                        sent != word.len() || sent <= layout.n - layout.k
                    }
                };
                let marks = |erased: &[usize], index| {
                    case.has_erasures().then(|| case.marks(erased, index))
                };
                for (index, beat) in frame.into_iter().enumerate() {
                    let marks = Marks { bytes: None, erased: marks(&erased, index) };
                    inputs.push((beat, (marks, Hints::default())));
                }
                erased.retain(|&position| position < word.len());
                let end = conventions::end(case, word.len());
                let tag =
                    WordTag { malformed: Some(Signal::flag(malformed)), end, ..WordTag::default() };
                let stored = if case.is_variable() { used } else { padded };
                for index in 0..padded {
                    let last = Signal::flag(index + 1 == padded);
                    let (symbols, tag) =
                        (case.lanes(layout.width, &word, index), only_with(&last, &tag));
                    let keep = case.is_variable().then(|| case.lanes_below(word.len(), index));
                    let claimed = Signal::flag(index < stored);
                    let store =
                        (symbols.clone(), (keep.clone(), Signal::flag(index + 1 == stored)));
                    let beat = Beats {
                        turn: None,
                        valid: always(),
                        last,
                        symbols,
                        erased: marks(&erased, index),
                        tag,
                    };
                    expected.push((
                        (beat, Lanes { keep, ..Lanes::default() }),
                        (only_with(&claimed, &store), claimed),
                    ));
                }
            }
            let passes = flow(rng, &inputs, &expected, |m, forward, ready| {
                let back = Ready::wire(m, "input");
                let (received, store, _) =
                    framer(m, &case.frames, Link { forward, back: back.clone() });
                let (stored, filling) = ((*store.forward).clone(), !ready);
                // A claim on a full buffer is lost.
                let full = m.follow("full", &filling, "");
                let claimed = m.follow("claimed", &(&stored.claim & !full), "");
                store.answer(m, &Credit { filling, load: None });
                let stored = only_with(&claimed, &(stored.symbols, (stored.keep, stored.last)));
                let output = received.map(|(beat, lanes)| {
                    let (valid, tag) = (&beat.valid | &claimed, only_with(&beat.last, &beat.tag));
                    ((Beats { valid, tag, ..beat }, lanes), (stored, claimed))
                });
                Moves { taken: back.ready, output, given: always() }
            });
            for pass in passes {
                for &(input, output) in &pairs {
                    assert_eq!(pass.given[output], pass.taken[input] + pass.trace[0].clock());
                }
            }
        },
    );
}

#[test]
fn the_inversion_is_undone_and_the_parity_symbol_set_aside() {
    let wanted = |case: &Case| case.layout.inverted || case.layout.parity_symbol;
    check_cases(
        30,
        any_code(),
        |_| {},
        wanted,
        |case, rng| {
            let (layout, mut inputs, mut expected) = (&case.layout, Vec::new(), Vec::new());
            for length in case.lengths(rng, layout.n) {
                let word = case.symbols(rng, length);
                let mut plain: Vec<_> = word.iter().map(|s| s ^ case.code.stored_zero()).collect();
                let sum = bus(layout.width, &[plain.iter().fold(0, |sum, symbol| sum ^ symbol)]);
                plain.truncate(layout.columns());
                let erased = positions(rng, length, length);
                for (index, beat) in case.tagged_beats(rng, &word, &erased).into_iter().enumerate()
                {
                    let Beats { valid, last, symbols, erased, .. } = beat;
                    let tag = WordTag { malformed: Some(noise(rng, 1)), ..WordTag::default() };
                    let mut beat = Beats { valid, last, symbols, erased, turn: None, tag };
                    let keep = case.is_variable().then(|| case.lanes_below(length, index));
                    inputs.push((beat.clone(), Lanes { keep, ..Lanes::default() }));
                    beat.symbols = case.lanes(layout.width, &plain, index);
                    beat.tag.parity = layout.parity_symbol.then(|| sum.clone());
                    expected.push(Beats { tag: only_with(&beat.last, &beat.tag), ..beat });
                }
            }
            flow(rng, &inputs, &expected, |m, received, _| {
                let received = undo_mask(m, &case.frames, received);
                let beats = totals(m, &case.words, received);
                Moves::free(
                    beats.map(|beat| Beats { tag: only_with(&beat.last, &beat.tag), ..beat }),
                )
            });
        },
    );
}
