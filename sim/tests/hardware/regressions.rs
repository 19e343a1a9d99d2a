//! Cases that broke other decoders, in Verilator.

use alternant_hdl_gen::Plan;
use alternant_ref_model::{Code, Received};
use alternant_sim::{Batch, Report, Simulator, Stimulus, verify};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_matches, plan, settings};

/// The decoder's report on `count` random codewords after `damage`. Each word is sent twice.
fn decode(plan: &Plan, count: usize, damage: impl Fn(&mut ChaCha8Rng, &mut Received)) -> Report {
    let (code, mut rng) = (plan.code(), ChaCha8Rng::seed_from_u64(1));
    let mut batch = Batch::default();
    for _ in 0..count {
        let mut word = random_codeword(&mut rng, code);
        damage(&mut rng, &mut word);
        batch.received.push(word);
    }
    let settings = settings(Simulator::Verilator, Stimulus::Listed(vec![batch]));
    let report = verify(plan, &settings, |_| {}).unwrap().remove(0);
    assert_eq!(report.words, 2 * count as u64);
    report
}

fn random_codeword(rng: &mut ChaCha8Rng, code: &Code) -> Received {
    let symbol = |_| rng.random_range(0..code.alphabet_size());
    let message: Vec<_> = (0..code.k()).map(symbol).collect();
    Received { symbols: code.encode(&message).unwrap(), erasures: Vec::new() }
}

fn add_errors(rng: &mut ChaCha8Rng, symbols: &mut [u32], count: usize, q: u32) {
    for position in sample(rng, symbols.len(), count) {
        symbols[position] ^= rng.random_range(1..q);
    }
}

#[test]
fn bch_with_two_errors_and_128_data_bits_a_byte_a_clock() {
    let plan = plan("bch:t=2,k=128", 8, |_| {});
    let settings = settings(Simulator::Verilator, Stimulus::Random(Some(200)));
    let decoder = &assert_matches(&plan, &settings)[1];
    assert!(decoder.corrected > 0 && decoder.failed > 0);
}

#[test]
fn bch_codes_correct_their_whole_radius() {
    for (code, lanes, radius) in
        [("bch:n=127,k=64", 1, 10), ("bch:n=127,k=71", 1, 9), ("bch:n=250,k=202", 8, 6)]
    {
        let report = decode(&plan(code, lanes, |_| {}), 20, |rng, word| {
            add_errors(rng, &mut word.symbols, radius, 2)
        });
        assert_eq!(report.corrected, report.words, "{code}");
    }
}

#[test]
fn overload_is_flagged_with_a_high_first_root() {
    let plan = plan("rs:n=70,k=56,field_poly=391,first_root=120", 1, |_| {});
    let report = decode(&plan, 50, |rng, word| {
        let count = rng.random_range(8..16);
        add_errors(rng, &mut word.symbols, count, 256)
    });
    assert_eq!(report.failed, report.words);
}

#[test]
fn rs_255_229_runs_back_to_back() {
    let report = decode(&plan("rs:n=255,k=229", 1, |_| {}), 12, |rng, word| {
        add_errors(rng, &mut word.symbols, 13, 256)
    });
    assert_eq!(report.corrected, report.words);
    assert_eq!(report.cycles_per_word, Some(255));
}

#[test]
fn three_damaged_parity_symbols_of_a_very_short_code() {
    let report = decode(&plan("rs:m=8,n=8,k=4", 1, |_| {}), 5000, |rng, word| {
        add_errors(rng, &mut word.symbols[4..], 3, 256)
    });
    // Only the few words that lie within two of another codeword may pass, as the model says.
    assert_eq!(report.failed + report.corrected, report.words);
    assert!(report.corrected < report.words / 100);
}

#[test]
fn two_errors_in_rs_255_251() {
    for first_root in [0, 1] {
        let code = format!("rs:n=255,k=251,first_root={first_root}");
        let report = decode(&plan(&code, 1, |_| {}), 2, |_, word| {
            word.symbols[71] ^= 16;
            word.symbols[141] ^= 32;
        });
        assert_eq!(report.corrected, report.words);
    }
}

/// The case is known over GF(59), which has no hardware.
#[test]
fn as_many_erasures_as_checks() {
    let plan = plan("grs:m=6,locators=all,n=40,k=12", 1, |options| options.erasures = true);
    for (erasures, failures) in [(28, 0), (29, 40)] {
        let report = decode(&plan, 20, |rng, word| {
            word.erasures = sample(rng, 40, erasures).into_vec();
            word.erasures.sort_unstable();
            for &position in &word.erasures {
                word.symbols[position] = rng.random_range(0..64);
            }
        });
        assert_eq!(report.failed, failures);
    }
}

/// Its syndromes are staggered, so the solver takes the last of a word during the next.
#[test]
fn a_long_word_of_variable_length_at_one_symbol_a_clock() {
    let plan = plan("rs:n=255,k=239", 1, |options| options.variable_length = true);
    let reports = assert_matches(&plan, &settings(Simulator::Builtin, Stimulus::Random(Some(20))));
    assert!(reports[1].corrected > 0);
}

#[test]
fn interleaved_datapaths_whose_words_differ_in_length() {
    let variable = plan("rs:m=4,t=2,interleave=2", 2, |options| options.variable_length = true);
    let set = plan("rs:m=4,n=15,k=11,interleave=2 + rs:m=4,n=13,k=9,interleave=2", 4, |_| {});
    for plan in [variable, set] {
        assert_matches(&plan, &settings(Simulator::Verilator, Stimulus::Random(Some(40))));
    }
}

#[test]
fn a_message_of_one_beat_beside_one_that_ends_after_its_word() {
    let codes = "rs:m=7,n=16,k=14 + rs:m=7,n=56,k=53,parity_at=4";
    let plan = plan(codes, 16, |options| options.message_only = true);
    assert_matches(&plan, &settings(Simulator::Builtin, Stimulus::Random(Some(100))));
}
