//! Seeded random codes, widths and options. `ALTERNANT_SEED` draws other ones.

use alternant_hdl_gen::{Algorithm, LaneOrder, Options, Plan};
use alternant_ref_model::Code;
use alternant_sim::{Batch, Simulator, Stimulus, verify};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::families::{Family, OTHER_FAMILIES, any, bch, cyclic, extended, plain_helgert, rs};
use crate::{assert_matches, plan, settings};

/// Checks `count` random plans of a family, each with the options that `adjust` sets.
fn check(
    count: usize,
    simulator: Simulator,
    stream: u64,
    family: Family,
    adjust: fn(&mut Options, &mut ChaCha8Rng),
) {
    let seed = std::env::var("ALTERNANT_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(stream);
    let (mut corrected, mut failed) = (0, 0);
    for _ in 0..count {
        let usable = |text: String| {
            text.parse().ok().filter(|code: &Code| code.radius() > 0).map(|code| (text, code.n()))
        };
        let (code, n) =
            (0..1000).find_map(|_| usable(family(&mut rng))).expect("the family has codes");
        let parallel = match rng.random_range(0..10) {
            0..3 => 1,
            3..8 => rng.random_range(2..=n.min(9)),
            _ if n > 32 => rng.random_range(10..=n / 3),
            8 => rng.random_range(1..=n),
            _ => n,
        };
        let mut plan = plan(&code, parallel, |options| {
            options.low_latency = rng.random();
            options.lane_order =
                if rng.random_ratio(1, 4) { LaneOrder::MsbFirst } else { LaneOrder::LsbFirst };
            adjust(options, &mut rng);
        });
        if rng.random_ratio(1, 4) {
            // A budget below that of the fastest solver is refused, and then the plan stays.
            let mut options = plan.options().clone();
            options.solver_cycles = Some(rng.random_range(1..=2 * plan.solver_cycles().max(1)));
            plan = Plan::new(plan.code(), &options).unwrap_or(plan);
        }
        let words = if simulator == Simulator::Builtin { 70 } else { 500 };
        let mut settings = settings(simulator, Stimulus::Random(Some(words)));
        settings.seed = rng.random::<u16>().into();
        let decoder = assert_matches(&plan, &settings).pop().unwrap();
        corrected += decoder.corrected;
        failed += decoder.failed;
    }
    assert!(corrected.min(failed) > 5 * count as u64);
}

#[test]
fn reed_solomon_codes() {
    check(110, Simulator::Builtin, 1, rs, |_, _| {});
}

#[test]
fn bch_codes() {
    check(110, Simulator::Builtin, 2, bch, |_, _| {});
}

#[test]
fn cyclic_codes_in_verilator() {
    check(6, Simulator::Verilator, 3, cyclic, |_, _| {});
}

#[test]
fn erasures() {
    check(40, Simulator::Builtin, 4, any, |options, _| options.erasures = true);
}

#[test]
fn variable_length() {
    check(40, Simulator::Builtin, 5, cyclic, |options, rng| {
        options.variable_length = true;
        options.erasures = rng.random_ratio(1, 4);
    });
}

#[test]
fn programmable() {
    check(25, Simulator::Builtin, 7, any, |options, rng| {
        options.programmable = true;
        options.erasures = rng.random_ratio(1, 4);
    });
    check(12, Simulator::Builtin, 8, extended, |options, _| options.programmable = true);
}

#[test]
fn every_other_family() {
    for (stream, family) in (20..).zip(OTHER_FAMILIES) {
        check(12, Simulator::Builtin, stream, family, |options, rng| {
            options.erasures = rng.random_ratio(1, 4)
        });
    }
}

#[test]
fn every_other_family_in_verilator() {
    for (stream, family) in (30..).zip(OTHER_FAMILIES) {
        check(1, Simulator::Verilator, stream, family, |_, _| {});
    }
}

#[test]
fn extended_codes() {
    check(40, Simulator::Builtin, 40, extended, |options, rng| {
        options.message_only = rng.random_ratio(1, 4)
    });
}

#[test]
fn message_only() {
    check(60, Simulator::Builtin, 41, any, |options, _| options.message_only = true);
    check(30, Simulator::Builtin, 42, cyclic, |options, _| {
        (options.message_only, options.variable_length) = (true, true)
    });
    check(4, Simulator::Builtin, 43, rs, |options, _| {
        (options.message_only, options.programmable) = (true, true)
    });
}

#[test]
fn step_by_step() {
    check(25, Simulator::Builtin, 44, plain_helgert, |options, rng| {
        options.algorithm = Algorithm::StepByStep;
        options.message_only = rng.random_ratio(1, 4);
    });
}

#[test]
fn an_encoder_table_too_wide_for_one_literal() {
    let plan = plan("goppa:m=8,locators=all,goppa_poly=random,t=6", 100, |_| {});
    let mut batch = Batch::default();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let message = |_| (0..plan.code().k()).map(|_| rng.random_range(0..2)).collect();
    batch.messages = (0..8).map(message).collect();
    let settings = settings(Simulator::Builtin, Stimulus::Listed(vec![batch]));
    assert_eq!(verify(&plan, &settings, |_| {}).unwrap()[0].words, 16);
}
