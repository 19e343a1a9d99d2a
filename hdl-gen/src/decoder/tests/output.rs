//! The stages after the search.

use rand::Rng;
use rand::seq::index::sample;

use super::{only_with, positions};
use crate::bench::{
    Bench, Case, Moves, Random, any_code, bus, check_cases, flow, idle, is_set, show,
};
use crate::circuit::{Module, Signal, Timed, always, bits_for};
use crate::decoder::buffer::{self, buffer, corrections::CORRECTIONS};
use crate::decoder::edge::{Credit, Stored, WordTag, message, verdict};
use crate::decoder::links::{Corrections, ExpectedRoots, Found, Roots};
use crate::stream::{Beat, Link, Ready, Status, Stream};

fn status(case: &Case, failed: bool, changed: usize) -> Status {
    let changed = Signal::constant(case.frames.count_bits(), if failed { 0 } else { changed });
    Status { failed: Signal::flag(failed), changed, words: None, error: None }
}

fn any_status(case: &Case, rng: &mut Random) -> Status {
    status(case, rng.random(), rng.random_range(0..=case.code.radius()))
}

/// A word as a stream, with `status` in its last beat.
fn judged(case: &Case, word: &[u32], status: &Status) -> Vec<(Beat, Status)> {
    case.beats(word).into_iter().map(|beat| (beat.clone(), only_with(&beat.last, status))).collect()
}

fn corrections((beat, word): (Beat, Status)) -> Corrections {
    Corrections {
        dirty: beat.symbols.any(),
        valid: beat.valid,
        last: beat.last,
        values: beat.symbols,
        word,
        early: None,
    }
}

fn sink(
    m: &mut Module,
    taken: Signal,
    out: Stream<Status>,
    ready: Signal,
) -> Moves<(Beat, Status)> {
    let output = out.forward.clone();
    out.answer(m, &Ready { ready: ready.clone() });
    Moves { taken, output, given: ready }
}

fn judges(case: &Case, rng: &mut Random) {
    let (layout, solver) = (&case.layout, &case.stages().solver);
    let (mut inputs, mut expected) = (Vec::new(), Vec::new());
    for length in case.lengths(rng, layout.n) {
        let [overload, malformed, miscounted, invalid] = [(); 4].map(|()| rng.random_bool(0.12));
        let most = if case.has_erasures() { solver.folding.degree } else { layout.radius };
        let roots = positions(rng, length.min(layout.columns()), most);
        let invalid = &roots[..roots.len().min(invalid.into())];
        let claimed = if miscounted { rng.random_range(0..=most) } else { roots.len() };
        let errors = case.has_erasures().then(|| rng.random_range(0..=claimed.min(layout.radius)));
        let mut values = vec![0; length];
        roots.iter().for_each(|&position| values[position] = case.symbols(rng, 1)[0]);
        let parity_error = if layout.parity_symbol { case.symbols(rng, 1)[0] } else { 0 };
        let sum = bus(layout.width, &[values.iter().fold(parity_error, |sum, value| sum ^ value)]);

        let parity = layout.parity_symbol.then_some(sum);
        let claim = ExpectedRoots {
            length: Signal::constant(solver.length_bits(), claimed),
            errors: errors.map(|errors| Signal::constant(bits_for(layout.radius), errors)),
            overload: Signal::flag(overload),
            tag: WordTag { malformed: Some(Signal::flag(malformed)), parity, ..WordTag::default() },
        };
        for (index, beat) in case.beats(&values).into_iter().enumerate() {
            let word = if is_set(&beat.last) { claim.clone() } else { idle(rng, &claim) };
            let found = Found { values: beat.symbols, invalid: Some(case.marks(invalid, index)) };
            let roots = case.marks(&roots, index);
            inputs.push((Roots { valid: always(), last: beat.last, roots, word }, found));
        }
        values[length - 1] ^= parity_error;
        let changed = errors.unwrap_or(claimed) + usize::from(parity_error != 0);
        let wrong = claimed != roots.len() || !invalid.is_empty() || changed > layout.radius;
        let beats = judged(case, &values, &status(case, overload || malformed || wrong, changed));
        expected.extend(beats.into_iter().map(|beat| Some(show(&corrections(beat)))));
        for _ in 0..rng.random_range(0..3) {
            let mut gap = idle(rng, &inputs[0]);
            gap.0.last = gap.0.last & Signal::flag(case.is_variable() || layout.beats == 1);
            inputs.push(gap);
            expected.push(None);
        }
    }
    let lag = rng.random_range(0..4);
    let mut bench = Bench::new(rng, &inputs[0], |m, (roots, found)| {
        let found = m.align("found", &Timed::start(found), lag);
        verdict(m, &case.words, case.datapath.verdict, &(Timed::start(roots), found)).map(|fix| {
            // A beat with a root of value zero may be marked dirty; one with a value must be.
            let dirty = &fix.dirty & fix.values.any();
            Corrections { word: fix.word.shown(&fix.last), dirty, early: None, ..fix }
        })
    });
    let latency = bench.outputs.clock();
    let mut gap = idle(rng, &inputs[0]);
    gap.0.last = Signal::flag(false);
    inputs.extend(vec![gap; latency]);
    for (input, due) in inputs.iter().zip([vec![None; latency], expected].concat()) {
        let output = bench.step(input);
        assert_eq!(is_set(&output.valid).then(|| show(&output)), due);
    }
}

#[test]
fn verdict_fails_a_word_for_each_reason_and_counts_the_others() {
    check_cases(30, any_code(), |_| {}, |_| true, judges);
}

#[test]
fn verdict_corrects_and_counts_the_parity_symbol() {
    check_cases(10, any_code(), |_| {}, |case| case.layout.parity_symbol, judges);
}

#[test]
fn buffer_corrects_words_and_fills_only_when_the_output_stalls() {
    check_cases(
        40,
        any_code(),
        |_| {},
        |_| true,
        |case, rng| {
            let (layout, mut inputs, mut expected) = (&case.layout, Vec::new(), Vec::new());
            let dirty = rng.random_range(1..=layout.beats.min(8));
            let queued = !case.is_variable() && rng.random();
            let (mut spec, name) = (
                buffer::Spec::new(&case.frames, Some(dirty)),
                if queued { "queue" } else { "ram" },
            );
            (CORRECTIONS.variants.iter().find(|variant| variant.name == name).unwrap().apply)(
                &mut spec,
            );
            for length in [(); 2].map(|()| case.lengths(rng, layout.n)).concat() {
                let [word, mut errors] = [(); 2].map(|()| case.symbols(rng, length));
                if queued {
                    // Mostly as many as there may be, so that the queue fills.
                    let count =
                        if rng.random_bool(0.8) { dirty } else { rng.random_range(0..dirty) };
                    let kept = sample(rng, layout.beats, count).into_vec();
                    let beats = errors.chunks_mut(layout.lanes).enumerate();
                    beats
                        .filter(|(beat, _)| !kept.contains(beat))
                        .for_each(|(_, beat)| beat.fill(0));
                }
                let status = any_status(case, rng);
                let fixes = judged(case, &errors, &status).into_iter().map(corrections);
                inputs.extend(case.beats(&word).into_iter().zip(fixes));
                let corrected: Vec<_> =
                    word.iter().zip(errors).map(|(s, error)| s ^ error).collect();
                let unchanged = is_set(&status.failed) && !case.frames.options.low_latency;
                expected.extend(judged(case, if unchanged { &word } else { &corrected }, &status));
            }
            let delay = layout.beats + rng.random_range(2..2 * layout.beats + 10);
            let [smooth, _] = flow(rng, &inputs, &expected, |m, input, ready| {
                let back = Credit { filling: m.forward("filling", 1), load: None };
                let room = !m.follow("full", &back.filling, "");
                let ((beat, fix), claim) = ((*input).clone(), &input.0.valid & &room);
                let fix =
                    m.align("fix", &input.with(Corrections { valid: claim.clone(), ..fix }), delay);
                let forward = m.pipe("received", &input.with(beat));
                let forward = forward.map(|Beat { symbols, keep, last, .. }| Stored {
                    ignored: None,
                    ending: None,
                    ends: None,
                    claim,
                    symbols,
                    keep,
                    last,
                });
                let store = Link { forward, back };
                let (words, _) = buffer(m, &case.frames, &spec, store, (&fix, &[fix.latency()]));
                sink(m, room, words, ready)
            });
            assert!(smooth.taken.into_iter().eq(0..inputs.len()), "the input waited");
        },
    );
}

#[test]
fn message_drops_the_parity_at_full_rate() {
    check_cases(
        50,
        any_code(),
        |options| options.message_only = true,
        |_| true,
        |case, rng| {
            let (code, mut inputs, mut expected) = (&case.code, Vec::new(), Vec::new());
            for length in case.lengths(rng, code.n()) {
                let (word, status) = (case.symbols(rng, length), any_status(case, rng));
                let message = match (length + code.k()).saturating_sub(code.n()) {
                    0 => vec![0],
                    k => code.message(&word)[..k].to_vec(),
                };
                inputs.extend(judged(case, &word, &status));
                expected.extend(judged(case, &message, &status));
            }
            let [smooth, _] = flow(rng, &inputs, &expected, |m, forward, ready| {
                // The buffer leaves no gap within a word, so a status in a gap is never passed on.
                let forward =
                    forward.map(|(beat, status)| (beat.clone(), only_with(&beat.valid, &status)));
                let back = Ready::wire(m, "word");
                let (messages, _) = message(m, &case.frames, Link { forward, back: back.clone() });
                sink(m, back.ready, messages, ready)
            });
            assert!(smooth.taken.into_iter().eq(0..inputs.len()), "the input waited");
        },
    );
}
