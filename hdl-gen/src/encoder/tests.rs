//! Each stage of the encoder alone.

use alternant_ref_model::Symbol;
use proptest::prelude::{Just, Strategy, prop_oneof};
use rand::Rng;
use rand::seq::SliceRandom;

use super::{Go, Open, Pipeline, parity, scatter, sequencer, skid};
use crate::bench::{Case, Moves, Random, any_code, check_cases, flow, require, technology};
use crate::circuit::{Module, Signal, Timed, always};
use crate::stream::{Link, Ready};

/// A pipeline that moves on in the clock after `ready`, and after reset.
fn go(m: &mut Module, ready: Signal) -> Go {
    let go = m.flag("moving", true, "");
    m.update(&go, [(always(), ready.clone())]);
    Go { go, go_next: ready }
}

fn within_pipeline<F, G>(
    m: &mut Module,
    (forward, ready): (Timed<F>, Signal),
    stage: impl FnOnce(&mut Module, Pipeline<F>) -> Pipeline<G>,
) -> Moves<G> {
    let back = go(m, ready);
    let Link { forward: output, back } = stage(m, Link { forward, back });
    Moves { taken: back.go.clone(), output, given: back.go }
}

/// The beats of a word that has `message` at the first of `positions`.
fn open(case: &Case, message: &[Symbol], positions: impl IntoIterator<Item = usize>) -> Vec<Open> {
    let length = message.len() + case.code.n() - case.code.k();
    let (mut word, mut marks) = (vec![0; length], vec![0; length]);
    for (&symbol, position) in message.iter().zip(positions) {
        (word[position], marks[position]) = (symbol, 1);
    }
    let beats = case.beats(&word).into_iter().enumerate().map(|(index, beat)| Open {
        code: None,
        valid: beat.valid,
        symbols: beat.symbols,
        message: case.lanes(1, &marks, index),
        keep: case.lanes_below(length, index),
        last: beat.last,
    });
    beats.collect()
}

fn placed(case: &Case, message: &[Symbol]) -> Vec<Open> {
    open(case, message, case.code.message_positions().iter().copied())
}

#[test]
fn sequencer_pads_and_cuts_messages_and_leaves_room_for_the_parity() {
    check_cases(
        40,
        any_code(),
        |_| {},
        |_| true,
        |case, rng| {
            let (mut beats, mut expected) = (Vec::new(), Vec::new());
            for word in 0..10 {
                let (frame, mut message) = case.frame(rng, word == 0, case.code.k());
                if !case.is_variable() {
                    message.resize(case.code.k(), 0);
                }
                beats.extend(frame);
                expected.extend(open(case, &message, 0..));
            }
            flow(rng, &beats, &expected, |m, beat, ready| {
                let back = Ready::wire(m, "input");
                let input = Link { forward: beat.map(|beat| (beat, ())), back: back.clone() };
                let packed = sequencer(m, &case.frames, case.encoder.sequencer, input);
                let (output, go) = (packed.forward.clone(), go(m, ready));
                packed.answer(m, &go);
                Moves { taken: back.ready, output, given: go.go }
            });
        },
    );
}

#[test]
fn scatter_moves_the_message_to_its_positions() {
    check_cases(
        20,
        any_code(),
        |_| {},
        |case| case.layout.is_scattered(),
        |case, rng| {
            let messages = [(); 6].map(|()| case.symbols(rng, case.code.k()));
            let beats: Vec<_> =
                messages.iter().flat_map(|message| open(case, message, 0..)).collect();
            let expected: Vec<_> =
                messages.iter().flat_map(|message| placed(case, message)).collect();
            flow(rng, &beats, &expected, |m, beat, ready| {
                within_pipeline(m, (beat, ready), |m, packed| scatter(m, &case.layout, packed))
            });
        },
    );
}

#[test]
fn parity_completes_the_codeword_of_the_model() {
    check_cases(
        40,
        any_code(),
        |_| {},
        // The pipelined methods have tests of their own.
        |case| {
            let mut m = Module::sketch(technology(Default::default()));
            let (forward, back) =
                (Timed::start(placed(case, &[0])[0].clone()), go(&mut m, always()));
            parity(&mut m, &case.frames, &case.encoder.parity, Link { forward, back })
                .forward
                .clock()
                == 0
        },
        |case, rng| {
            let (code, mut beats, mut expected) = (&case.code, Vec::new(), Vec::new());
            for k in case.lengths(rng, code.k()) {
                let message = case.symbols(rng, k);
                let shortened =
                    (k < code.k()).then(|| code.shortened(code.n() - code.k() + k).unwrap());
                beats.extend(placed(case, &message));
                expected.extend(
                    case.beats(&shortened.as_ref().unwrap_or(code).encode(&message).unwrap()),
                );
            }
            flow(rng, &beats, &expected, |m, beat, ready| {
                within_pipeline(m, (beat, ready), |m, placed| {
                    parity(m, &case.frames, &case.encoder.parity, placed)
                })
            });
        },
    );
}

/// Holds a pipelined method to the model, and to a beat on every clock. It stands behind the
/// sequencer, as it counts on the beats of the parity having no gaps.
fn check_method(case: &Case, rng: &mut Random, lengths: Vec<usize>) {
    let (code, mut beats, mut expected) = (&case.code, Vec::new(), Vec::new());
    for k in lengths {
        let message = case.symbols(rng, k);
        let shortened = (k < code.k()).then(|| code.shortened(code.n() - code.k() + k).unwrap());
        beats.extend(case.beats(&message));
        expected.extend(case.beats(&shortened.as_ref().unwrap_or(code).encode(&message).unwrap()));
    }
    let [smooth, _] = flow(rng, &beats, &expected, |m, beat, ready| {
        let back = Ready::wire(m, "input");
        let input = Link { forward: beat.map(|beat| (beat, ())), back: back.clone() };
        let packed = sequencer(m, &case.frames, case.encoder.sequencer, input);
        let words = parity(m, &case.frames, &case.encoder.parity, packed);
        let (output, go) = (words.forward.clone(), go(m, ready));
        words.answer(m, &go);
        Moves { taken: back.ready, output, given: go.go }
    });
    assert!(smooth.given.windows(2).all(|pair| pair[1] == pair[0] + 1), "the output has a gap");
}

/// Reed-Solomon codes, some with a parity of many beats.
fn reed_solomon() -> impl Strategy<Value = String> {
    let basis = prop_oneof![3 => Just("m=7"), 1 => Just("m=8,field_poly=0x187,basis=ccsds-dual")];
    (basis, 1..=50, 2..=36, 0..3, 1..=2).prop_map(|(basis, k, r, first, step)| {
        format!("rs:{basis},n={},k={k},first_root={first},root_step={step}", k + r)
    })
}

#[test]
fn evaluation_finds_the_parity_at_any_pace_that_keeps_up() {
    check_cases(
        60,
        reed_solomon(),
        |options| {
            (options.variable_length, options.erasures) = (false, false);
            require(options, &["encoder_parity=evaluation"]);
        },
        |_| true,
        |case, rng| check_method(case, rng, vec![case.code.k(); 6]),
    );
}

#[test]
fn realigned_division_takes_every_length() {
    check_cases(
        40,
        reed_solomon(),
        |options| {
            options.variable_length = true;
            require(options, &["encoder_parity=realigned"]);
        },
        |_| true,
        |case, rng| {
            let mut lengths: Vec<_> = (1..=case.code.k()).rev().collect();
            lengths[1..].shuffle(rng);
            check_method(case, rng, lengths);
        },
    );
}

#[test]
fn skid_loses_no_beat_and_announces_go() {
    check_cases(
        10,
        any_code(),
        |_| {},
        |_| true,
        |case, rng| {
            let length = rng.random_range(100..200);
            let beats = case.beats(&case.symbols(rng, length));
            for announced in [false, true] {
                let [smooth, _] = flow(rng, &beats, &beats, |m, forward, ready| {
                    let back = Go { go: m.forward("go", 1), go_next: m.forward("go_next", 1) };
                    let stream = skid(m, Link { forward, back: back.clone() });
                    let output = stream.forward.clone().map(|(beat, ())| beat);
                    stream.answer(m, &Ready { ready: ready.clone() });
                    let taken = if announced { go(m, back.go_next).go } else { back.go };
                    Moves { taken, output, given: ready }
                });
                assert!(smooth.taken.into_iter().eq(0..beats.len()), "the input waited");
            }
        },
    );
}
