//! The stages that take the beats of a word: the syndromes, and the step-by-step decoder.

use super::{conventions, only_with, positions};
use crate::Algorithm;
use crate::bench::{
    Case, Moves, Pass, Random, any_code, check_cases, flow, helgert, long_code, require, show,
};
use crate::circuit::{Signal, always, bits_for};
use crate::decoder::Finder;
use crate::decoder::links::{ExpectedRoots, Found, Roots, Syndromes};
use crate::decoder::syndrome::Handover;
use crate::decoder::{step_by_step, syndrome};

/// The clock of the first result of a word whose last beat is number `end`.
fn due<G>(case: &Case, pass: &Pass<G>, end: usize) -> usize {
    pass.taken[end] + pass.trace[0].clock() - (case.layout.beats - 1)
}

fn sums_and_lists(case: &Case, rng: &mut Random) {
    let (mut beats, mut ends, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for length in case.lengths(rng, case.layout.columns()) {
        let word = case.symbols(rng, length);
        let erased = positions(rng, length, 2 * case.alternant().checks());
        beats.extend(case.tagged_beats(rng, &word, &erased));
        ends.push(beats.len() - 1);
        expected.push(conventions::syndromes(
            case,
            &word,
            &erased,
            beats[beats.len() - 1].tag.clone(),
        ));
    }
    let spec = &case.stages().syndrome;
    let passes = flow(rng, &beats, &expected, |m, beats, _| {
        let mut word = syndrome(m, spec, &beats, &None);
        // Syndromes that pass by are caught as they come.
        if let Handover::Passing { lags } = &spec.handover {
            let latest = word.clock() + lags.iter().max().unwrap();
            let late = |(sum, &lag): (&Signal, &usize)| {
                m.align("sum", &word.after(lag, sum.clone()), latest).into_inner()
            };
            let syndromes = word.syndromes.iter().zip(lags).map(late).collect();
            word = m.align("word", &word, latest).map(|word| Syndromes { syndromes, ..word });
        }
        Moves::free(word.map(|mut word| {
            if let Some(list) = &mut word.erased {
                for (locators, flags) in list.locators.iter_mut().zip(&list.flags) {
                    *locators = locators.gated(&flags.any());
                }
            }
            word
        }))
    });
    let held =
        |word: &Syndromes<_>| show(&Syndromes { start: always(), erased: None, ..word.clone() });
    for pass in passes {
        let due = |&end: &usize| due(case, &pass, end);
        assert_eq!(pass.given, ends.iter().map(due).collect::<Vec<_>>());
        if !matches!(spec.handover, Handover::Held) {
            continue;
        }
        for (clock, output) in pass.trace.iter().enumerate().skip(pass.given[0]) {
            let word = pass.given.partition_point(|&given| given <= clock) - 1;
            assert_eq!(held(output), held(&expected[word]), "not held in clock {clock}");
        }
    }
}

#[test]
fn syndrome_gives_the_power_sums_and_the_erasures() {
    check_cases(50, any_code(), |_| {}, Case::hands_over_whole_words, sums_and_lists);
}

#[test]
fn syndrome_gives_the_same_in_a_mesh() {
    let set = |options: &mut crate::Options| {
        options.parallel += 16;
        require(options, &["syndrome=mesh"]);
    };
    check_cases(4, long_code(), set, Case::hands_over_whole_words, sums_and_lists);
}

#[test]
fn syndrome_passes_them_on_without_holding_them() {
    let passing = |case: &Case| {
        case.hands_over_whole_words()
            && matches!(case.stages().syndrome.handover, Handover::Passing { .. })
    };
    let set = |options: &mut crate::Options| {
        (options.parallel, options.erasures, options.variable_length) = (1, false, false)
    };
    check_cases(4, long_code(), set, passing, sums_and_lists);
}

#[test]
fn step_by_step_finds_and_counts_the_errors() {
    let set = |options: &mut crate::Options| {
        (options.algorithm, options.solver_cycles) = (Algorithm::StepByStep, None);
        (options.erasures, options.variable_length) = (false, false);
        options.parallel = options.parallel.min(5);
    };
    check_cases(
        10,
        helgert(),
        set,
        |case| !case.code.inverted(),
        |case, rng| {
            let Finder::StepByStep(spec) = &case.datapath.finder else { unreachable!() };
            let (code, mut beats, mut expected) = (&case.code, Vec::new(), Vec::new());
            for _ in 0..10 {
                let mut word = code.encode(&case.symbols(rng, code.k())).unwrap();
                let wrong = positions(rng, code.n(), code.radius());
                wrong.iter().for_each(|&position| word[position] ^= 1);
                let length = Signal::constant(bits_for(code.radius()), wrong.len());
                for (index, beat) in case.tagged_beats(rng, &word, &[]).into_iter().enumerate() {
                    let (overload, tag) = (Signal::flag(false), beat.tag.clone());
                    let claim =
                        ExpectedRoots { length: length.clone(), errors: None, overload, tag };
                    let (word, last) = (only_with(&beat.last, &claim), beat.last.clone());
                    let (roots, values) = (case.marks(&wrong, index), case.marks(&wrong, index));
                    expected.push((
                        Roots { valid: always(), last, roots, word },
                        Found { values, invalid: None },
                    ));
                    beats.push(beat);
                }
            }
            let passes = flow(rng, &beats, &expected, |m, beats, _| {
                let (roots, found) = step_by_step(m, spec, &beats);
                Moves::free(
                    roots
                        .map(|beat| Roots { word: only_with(&beat.last, &beat.word), ..beat })
                        .zip(found),
                )
            });
            let count = case.layout.beats;
            for pass in passes {
                for (index, &given) in pass.given.iter().enumerate() {
                    assert_eq!(
                        given,
                        due(case, &pass, index / count * count + count - 1) + index % count
                    );
                }
            }
        },
    );
}
