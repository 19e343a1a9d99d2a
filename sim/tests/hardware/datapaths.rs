//! The decoder's cheaper datapaths, at sizes that the random codes do not reach. Each case asks for the
//! variants that it is about.

use alternant_hdl_gen::{Options, Plan, RamStyle};
use alternant_ref_model::{Code, Received, Symbol};
use alternant_sim::{Batch, Simulator, Stimulus, verify};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::variants::with;
use crate::{assert_matches, settings};

const DIVISION: &str = "solver_update=dividing";
const PRELOADED: &str = "solver=preloaded";
const CLOSED_FORM: &str = "solver=closed-form";
const ONE_DIVISION: &str = "error_values=one-division";
const SUBFIELD: &str = "inverter=subfield";
const PADDING: &str = "locator_scaling=zero-padding";
const PAUSING: &str = "corrections=pausing";
const SKIPPED: &str = "clean_words=skipped";
const NO_DIVISION: &str = "solver_update=inversionless";
const PARALLEL_LOAD: &str = "solver_input=parallel";
const MULTIPLEXED_LOAD: &str = "solver_input=multiplexer";
const GATED_LOAD: &str = "solver_input=gates";
const STAGGERED_LOAD: &str = "solver_input=staggered";
const DELTA_IN_RAM: &str = "solver_delta=ram";
const THETA_IN_RAM: &str = "solver_theta=ram";
const STREAMED: &str = "solver_output=streamed";
const WRAPS: &str = "locator_scaling=wrapped-search";
const WINDOWS: &str = "search=windows";
const OTHER_FIELD: &str = "field=sparsest-copy";
const QUEUE: &str = "corrections=queue";
const NO_QUEUE: &str = "corrections=ram";
const PIPELINED_LANE: &str = "solver=digit-serial solver_lane=pipelined";
const REGISTERED_TERMS: &str = "syndrome=registered-terms";
const SHARED_SCALER: &str = "solver=digit-serial locator_scaling=in-solver solver_scaler=shared";
const SHARED_SQUARER: &str = "solver_squarer=shared";

fn check(variants: &[&str], code: &str, lanes: usize, adjust: fn(&mut Options)) {
    let plan = with(&variants.join(" "), code, lanes, adjust);
    let reports = assert_matches(&plan, &settings(Simulator::Builtin, Stimulus::Random(Some(120))));
    assert!(reports[1].corrected > 0 && reports[1].failed > 0, "{code}");
}

fn low_latency(options: &mut Options) {
    options.low_latency = true;
}

fn ecp5(options: &mut Options) {
    options.ram = RamStyle::Ecp5;
}

#[test]
fn a_solver_that_divides_with_each_kind_of_load() {
    check(&[DIVISION, PARALLEL_LOAD, WRAPS], "rs:m=5,t=2", 1, low_latency);
    check(&[DIVISION, PARALLEL_LOAD, THETA_IN_RAM], "rs:m=6,t=4,first_root=5", 1, |_| {});
    check(&[DIVISION, STAGGERED_LOAD, WRAPS], "rs:m=5,t=3,invert=true", 1, |_| {});
    check(&[DIVISION, STAGGERED_LOAD, THETA_IN_RAM], "rs:m=6,n=60,k=49", 1, low_latency);
    check(&[DIVISION, GATED_LOAD], "rs:m=7,n=120,t=6", 2, |_| {});
    check(&[DIVISION, GATED_LOAD, THETA_IN_RAM, WRAPS], "rs:m=8,t=4", 3, |_| {});
}

#[test]
fn a_solver_that_divides_in_two_or_three_slots() {
    for lanes in [3, 4] {
        check(&[DIVISION, "solver=folded"], "rs:m=6,t=3", lanes, low_latency);
        check(&[PRELOADED], "rs:m=6,t=3", lanes + 1, |_| {});
    }
    check(&[DIVISION, SUBFIELD], "qr-rs-26-16", 1, ecp5);
}

#[test]
fn a_solver_that_is_loaded_as_after_its_first_iteration() {
    for load in [PARALLEL_LOAD, STAGGERED_LOAD, MULTIPLEXED_LOAD, GATED_LOAD] {
        check(&[PRELOADED, load, THETA_IN_RAM], "rs:m=6,n=40,t=4", 1, low_latency);
    }
    check(&[PRELOADED, STREAMED, "inverter=pipelined-subfield"], "rs:m=6,k=54", 1, |_| {});
    check(&[PRELOADED], "rs:m=6,t=4 + rs:m=6,t=3 + rs:m=6,t=1", 1, |_| {});
    check(&[PRELOADED], "rs:m=6,t=3,interleave=3", 1, |_| {});
}

#[test]
fn erasures_in_a_solver_that_divides() {
    let erasures = |options: &mut Options| options.erasures = true;
    check(&[DIVISION, THETA_IN_RAM, STAGGERED_LOAD], "rs:m=6,n=60,t=4", 1, erasures);
    check(&[DIVISION, WRAPS, GATED_LOAD], "rs:m=6,k=60", 3, erasures);
    check(&[DIVISION], "rs:m=6,t=3 + rs:m=6,t=1", 1, erasures);
    check(&[DIVISION], "rs:m=7,n=100,t=2,interleave=2", 8, erasures);
}

#[test]
fn short_words_that_are_filled_up_with_zeros() {
    let variable = |options: &mut Options| options.variable_length = true;
    check(&[PADDING, PRELOADED, PARALLEL_LOAD], "rs:m=7,t=4", 1, variable);
    check(&[PADDING, MULTIPLEXED_LOAD], "rs:m=6,n=50,t=2", 3, variable);
    check(&[PADDING, "solver=digit-serial"], "bch:m=9,n=400,t=2", 1, variable);
    check(&[PADDING, CLOSED_FORM], "rs:m=5,t=2", 4, variable);
}

#[test]
fn closed_forms_for_each_number_of_checks() {
    for checks in 2..=5 {
        check(&[CLOSED_FORM, ONE_DIVISION], &format!("rs:m=4,k={}", 15 - checks), 4, low_latency);
        check(&[CLOSED_FORM], &format!("grs:m=4,locators=all,n=12,k={}", 12 - checks), 1, |_| {});
    }
    check(&[CLOSED_FORM, WINDOWS], "bch:m=5,n=20,t=2", 20, |_| {});
    check(&[CLOSED_FORM], "bch:m=5,n=20,t=1", 3, |_| {});
}

#[test]
fn syndromes_from_registered_parts() {
    check(&["syndrome=registered-parts", STAGGERED_LOAD], "rs:m=7,n=120,t=2", 9, |_| {});
    check(&["syndrome=registered-parts"], "bch:m=7,n=100,t=3", 13, low_latency);
}

#[test]
fn inverses_from_a_subfield() {
    for m in [4, 6, 10, 16] {
        check(&[SUBFIELD], &format!("rs:m={m},n=15,t=3"), 2, |_| {});
    }
}

#[test]
fn a_decoder_that_pauses_with_its_output() {
    check(&[PAUSING, THETA_IN_RAM, "inverter=table"], "rs:m=8,n=100,t=3", 1, |options| {
        (options.low_latency, options.ram) = (true, RamStyle::Ecp5)
    });
    check(&[PAUSING], "rs:m=5,t=2,interleave=2", 4, low_latency);
    check(&[PAUSING], "rs:m=5,t=2 + rs:m=5,n=20,t=1,root_step=3", 2, low_latency);
    check(&[PAUSING], "rs:m=5,t=3", 1, low_latency);
    check(&[PAUSING], "rs:m=4,t=2", 15, low_latency);
    check(&[PAUSING], "rs:m=5,t=2", 4, |options| {
        (options.low_latency, options.variable_length) = (true, true)
    });
}

#[test]
fn clean_words_that_pass_the_solver() {
    check(&[SKIPPED, PARALLEL_LOAD], "rs:m=6,t=3", 1, low_latency);
    check(&[SKIPPED], "bch:m=5,t=3,extended=true", 32, |_| {});
    check(&[SKIPPED], "rs:m=5,t=2,interleave=3", 1, |_| {});
}

#[test]
fn a_result_that_leaves_a_slot_at_a_time() {
    check(&[DIVISION, STREAMED, THETA_IN_RAM], "rs:m=7,t=6", 1, low_latency);
    check(&[DIVISION, STREAMED, DELTA_IN_RAM], "rs:m=8,t=10", 1, |_| {});
}

#[test]
fn lines_in_ram_with_no_division() {
    check(&[NO_DIVISION, THETA_IN_RAM, WRAPS], "rs:m=6,t=2", 1, |_| {});
    check(&[NO_DIVISION, MULTIPLEXED_LOAD, DELTA_IN_RAM], "rs:m=7,n=120,t=4", 1, low_latency);
    check(&[DELTA_IN_RAM, THETA_IN_RAM], "bch:m=8,n=200,t=8", 1, |_| {});
    check(&[DELTA_IN_RAM, THETA_IN_RAM, NO_QUEUE], "rs:m=7,n=100,t=2", 1, |options| {
        options.erasures = true
    });
    check(&[THETA_IN_RAM, NO_QUEUE], "goppa:m=7,locators=all,goppa_poly=random,t=3", 1, |_| {});
    check(&[DELTA_IN_RAM, NO_QUEUE], "rs:m=8,t=3", 1, |options| options.variable_length = true);
}

#[test]
fn the_further_registers_for_the_ecp5() {
    check(&[PIPELINED_LANE], "rs:m=8,t=1", 1, ecp5);
    check(&[PIPELINED_LANE, DELTA_IN_RAM, THETA_IN_RAM], "bch:m=9,n=400,t=4", 1, ecp5);
    check(&[REGISTERED_TERMS], "bch:m=7,t=3", 4, ecp5);
}

#[test]
fn one_scaler_for_both_factors_and_one_squarer() {
    check(&[SHARED_SCALER, SHARED_SQUARER], "bch:m=9,n=400,t=7", 1, low_latency);
    check(&[SHARED_SCALER, SHARED_SQUARER, PIPELINED_LANE], "bch:m=10,n=600,t=7", 1, ecp5);
    check(&[SHARED_SQUARER], "bch:m=9,n=400,t=7", 1, |options| options.variable_length = true);
    check(&[SHARED_SCALER], "rs:m=8,n=250,t=2", 1, |options| options.erasures = true);
}

#[test]
fn a_search_by_windows() {
    check(&[WINDOWS, WRAPS], "bch:m=8,t=4", 5, |_| {});
    check(&[WINDOWS], "bch:m=7,n=101,t=5,extended=true", 8, low_latency);
}

#[test]
fn another_copy_of_the_field() {
    check(&[OTHER_FIELD], "rs:m=6,n=50,t=6,root_step=11", 1, |options| options.erasures = true);
    check(&[OTHER_FIELD], "rs:m=6,t=6,root_step=11", 1, |options| options.variable_length = true);
    check(&[OTHER_FIELD, DIVISION], "ccsds-rs-255-239", 1, ecp5);
}

/// Random codewords with these errors, back to back and then with gaps and stalls.
fn decode(plan: &Plan, errors: Vec<Vec<Symbol>>) {
    let (code, mut rng) = (plan.code(), ChaCha8Rng::seed_from_u64(0));
    let mut batch = Batch::default();
    for errors in errors {
        let message: Vec<_> =
            (0..code.k()).map(|_| rng.random_range(0..code.alphabet_size())).collect();
        let word = code.encode(&message).unwrap();
        let symbols = word.iter().zip(errors).map(|(symbol, error)| symbol ^ error).collect();
        batch.received.push(Received { symbols, erasures: Vec::new() });
    }
    let settings = settings(Simulator::Builtin, Stimulus::Listed(vec![batch]));
    verify(plan, &settings, |_| {}).unwrap_or_else(|error| panic!("{}: {error}", plan.name()));
}

/// An error in the first lane of each of `beats`.
fn errors_in(plan: &Plan, beats: impl IntoIterator<Item = usize>) -> Vec<Symbol> {
    let (code, lanes) = (plan.code(), plan.options().parallel);
    let mut errors = vec![0; code.n()];
    for beat in beats {
        errors[beat * lanes] = 1 + beat as Symbol % (code.alphabet_size() - 1);
    }
    errors
}

#[test]
fn queued_corrections_in_runs_and_across_the_ends_of_words() {
    for (code, lanes) in [("rs:m=5,t=3", 1), ("rs:m=5,n=23,t=3", 2), ("bch:m=5,t=3", 1)] {
        for adjust in [|_: &mut Options| {}, low_latency] {
            let plan = with(QUEUE, code, lanes, adjust);
            // Every set of up to three of the first three and the last three beats.
            let beats = plan.cycles_per_word();
            let ends = [0, 1, 2, beats - 3, beats - 2, beats - 1];
            let sets = (0..64_u32).filter(|set| set.count_ones() <= 3);
            let word =
                |set| errors_in(&plan, (0..6).filter(|i| set >> i & 1 == 1).map(|i| ends[i]));
            let words: Vec<_> = sets.map(word).collect();
            let pairs = words.iter().zip(words.iter().rev());
            decode(&plan, pairs.flat_map(|(one, other)| [one.clone(), other.clone()]).collect());
        }
    }
}

/// If of four power sums only the first and the last are not zero, Berlekamp-Massey ends with a
/// length of three. For some of their ratios all that the array keeps of the locator is zero, and
/// every position is a root of that.
#[test]
fn a_locator_that_is_zero_does_not_flood_the_queue() {
    for (keys, update) in [("m=4,n=15", NO_DIVISION), ("m=5,n=31", DIVISION)] {
        let plan =
            with(&[QUEUE, update].join(" "), &format!("rs:{keys},t=2,first_root=0"), 1, |_| {});
        let (n, q) = (plan.code().n(), plan.code().alphabet_size());
        let middle_sums: Code = format!("rs:{keys},t=1,first_root=1").parse().unwrap();
        let mut words = Vec::new();
        for pair in 0..q * q {
            let message = [vec![0; n - 4], vec![pair / q, pair % q]].concat();
            words.push(errors_in(&plan, [n - 2, n - 1]));
            words.push(middle_sums.encode(&message).unwrap());
            words.push(errors_in(&plan, [0, 1]));
        }
        decode(&plan, words);
    }
}
