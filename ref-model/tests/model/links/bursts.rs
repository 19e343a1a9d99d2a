//! The rates on a channel with bursts, against brute force and against whole lines.

use alternant_ref_model::Verdict;
use alternant_ref_model::error_rate::{BurstChannel, BurstRates};
use rand::Rng;

use super::captures::{burst, line, messages, receive_bits};
use crate::oracle::{code, rng};

fn assert_close(actual: f64, expected: f64) {
    assert!((actual / expected - 1.0).abs() < 1e-9, "{actual} is not {expected}");
}

/// The chances that the next symbol is inside a burst, after a clean one and after one that is.
fn transitions(share: f64, length: f64) -> [f64; 2] {
    [share / (1.0 - share) / length, 1.0 - 1.0 / length]
}

#[test]
fn the_formulas_agree_with_a_sum_over_all_states_of_a_frame() {
    let (code, share, length) = (code("rs:n=7,k=3,interleave=2"), 0.1, 3.0);
    let next = transitions(share, length);
    let (mut lost, mut lost_symbols, mut failed) = (0.0, 0.0, 0.0);
    for states in 0..1u32 << 14 {
        let chance_of = |i: u32| {
            let hit = if i == 0 { share } else { next[(states >> (i - 1) & 1) as usize] };
            if states >> i & 1 == 1 { hit } else { 1.0 - hit }
        };
        let chance: f64 = (0..14).map(chance_of).product();
        let hits = (states & 0x1555).count_ones();
        if hits > 4 {
            lost += chance;
            lost_symbols += chance * f64::from(hits);
        }
        // Each symbol that is hit is wrong 7 times in 8.
        for wrong in (0..1u32 << hits).map(u32::count_ones).filter(|&wrong| wrong > 2) {
            failed += chance * 7f64.powi(wrong as i32) / 8f64.powi(hits as i32);
        }
    }
    let expected = |channel| BurstRates::new(&code, channel).unwrap().expected(share).unwrap();
    let erased = expected(BurstChannel::erasures(Some(length)).unwrap());
    assert_close(erased.word_error_rate, lost);
    assert_close(erased.bit_error_rate, lost_symbols / 7.0 / 2.0);
    assert_close(expected(BurstChannel::errors(Some(length)).unwrap()).word_error_rate, failed);
}

#[test]
fn erasures_without_memory_are_binomial_whatever_the_interleaver() {
    let share: f64 = 0.2;
    let lost = 21.0 * share.powi(5) * 0.64 + 7.0 * share.powi(6) * 0.8 + share.powi(7);
    for keys in ["rs:n=7,k=3", "rs:n=7,k=3,interleave=3,convolutional=[4,2]"] {
        let rates = BurstRates::new(&code(keys), BurstChannel::erasures(None).unwrap()).unwrap();
        assert_close(rates.expected(share).unwrap().word_error_rate, lost);
    }
}

#[test]
fn the_simulation_agrees_with_the_formulas() {
    for keys in
        ["rs:n=31,k=21", "bch:n=63,t=4,interleave=3", "rs:n=15,k=9,sync=7,convolutional=[4,3]"]
    {
        for channel in [BurstChannel::errors, BurstChannel::erasures] {
            let channel = channel(Some(6.0)).unwrap();
            let rates = BurstRates::new(&code(keys), channel).unwrap();
            let (expected, tally) =
                (rates.expected(0.1).unwrap(), rates.simulate(0.1, 20_000, 1, |_| ()));
            let tally = tally.unwrap();
            assert!(tally.word_error_rate(0.9999).contains(expected.word_error_rate), "{keys}");
            if channel == BurstChannel::erasures(Some(6.0)).unwrap() {
                assert!(tally.bit_error_rate(0.9999).contains(expected.bit_error_rate), "{keys}");
                assert_eq!(tally.miscorrections, 0);
            }
            assert_close(
                rates.expected(rates.threshold(1e-6).unwrap()).unwrap().bit_error_rate,
                1e-6,
            );
        }
    }
}

#[test]
fn a_whole_line_with_bursts_loses_as_many_words_as_the_formula_says() {
    let (rng, share, length) = (&mut rng(1), 0.1, 8.0);
    let channel = BurstChannel::errors(Some(length)).unwrap();
    let mut rates = Vec::new();
    for interleaver in ["[2,1]", "[5,3]", "[4,9]"] {
        let code = code(&format!("rs:m=4,n=15,k=9,convolutional={interleaver}"));
        let sent = messages(rng, &code, 30_000);
        let (mut bits, mut is_hit) = (line(&code, &sent), false);
        for symbol in bits.chunks_mut(4) {
            is_hit = rng.random_bool(transitions(share, length)[usize::from(is_hit)]);
            if is_hit {
                burst(rng, symbol, false);
            }
        }
        let got = receive_bits(&code, &bits);
        let is_lost = |&i: &usize| got.verdicts[i] != Verdict::Good || got.messages[i] != sent[i];
        let measured = (0..sent.len()).filter(is_lost).count() as f64 / sent.len() as f64;
        let expected = BurstRates::new(&code, channel).unwrap().expected(share).unwrap();
        assert!(
            (measured / expected.word_error_rate - 1.0).abs() < 0.08,
            "{interleaver}: {measured}"
        );
        rates.push(measured);
    }
    assert!(rates[1] < 0.8 * rates[0], "{rates:?}");
}
