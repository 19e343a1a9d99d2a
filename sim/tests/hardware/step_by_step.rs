//! The step-by-step core beside the Berlekamp core, on the code of Omidyar and Helgert.

use alternant_hdl_gen::{Algorithm, Error, Options, Plan, Unit};
use alternant_ref_model::{Code, Received, Symbol};
use alternant_sim::{Batch, Report, Simulator, Stimulus, verify};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{plan, settings};

const CODE: &str = "helgert:m=20,field_poly=0x100009,mu=4,order=2,w=a";

/// The error patterns of up to `weight` of the first `length` positions, as bit masks.
fn patterns(length: u32, weight: u32) -> Vec<u32> {
    let mut all = vec![0];
    for top in (0..length).filter(|_| weight > 0) {
        all.extend(patterns(top, weight - 1).iter().map(|low| low | 1 << top));
    }
    all
}

/// A random codeword, and the word with the errors of `pattern`.
fn damaged(code: &Code, pattern: u32, rng: &mut ChaCha8Rng) -> (Vec<Symbol>, Received) {
    let message: Vec<Symbol> = (0..code.k()).map(|_| rng.random_range(0..2)).collect();
    let codeword = code.encode(&message).unwrap();
    let flip = |(i, digit): (usize, &Symbol)| digit ^ (pattern >> i & 1);
    let received =
        Received { symbols: codeword.iter().enumerate().map(flip).collect(), erasures: Vec::new() };
    (codeword, received)
}

/// Both cores in Verilator. Each is held to the same results of the model, so they agree.
fn run_both(received: Vec<Received>) -> [Report; 2] {
    let mut batch = Batch::default();
    batch.received = received;
    let settings = settings(Simulator::Verilator, Stimulus::Listed(vec![batch]));
    [Algorithm::Berlekamp, Algorithm::StepByStep].map(|algorithm| {
        let plan = plan(CODE, 1, |options| options.algorithm = algorithm);
        let reports = verify(&plan, &settings, |_| {});
        reports.unwrap_or_else(|error| panic!("{algorithm:?}: {error}")).remove(0)
    })
}

#[test]
fn both_cores_correct_every_pattern_and_agree_on_heavier_ones() {
    let (code, mut rng): (Code, _) = (CODE.parse().unwrap(), ChaCha8Rng::seed_from_u64(4));
    let mut light = Vec::new();
    for pattern in patterns(32, 4) {
        let (codeword, received) = damaged(&code, pattern, &mut rng);
        let decoded = code.decode(&received.symbols, &[]).unwrap();
        assert_eq!(decoded.unwrap().codeword, codeword);
        light.push(received);
    }
    // A list is sent twice: at full rate, and under stalls.
    for report in run_both(light) {
        let counts = (report.words, report.corrected, report.failed);
        assert_eq!(counts, (2 * 41_449, 2 * 41_448, 0));
    }

    let heavy = (0..10_000).map(|i| {
        let positions = rand::seq::index::sample(&mut rng, 32, 5 + i % 12);
        damaged(&code, positions.iter().map(|i| 1 << i).sum(), &mut rng).1
    });
    let [berlekamp, step_by_step] = run_both(heavy.collect());
    // About 4% of all words lie within the radius of a codeword.
    assert!(berlekamp.corrected > 200 && berlekamp.failed > 18_000);
    assert_eq!(
        (berlekamp.corrected, berlekamp.failed),
        (step_by_step.corrected, step_by_step.failed)
    );
}

#[test]
fn the_position_unit_matches_the_model() {
    for (code, simulator) in [
        ("helgert:m=6,mu=2,order=2,w=a", Simulator::Builtin),
        ("helgert:m=10,mu=2,order=2,w=a^7,locators=all,n=21,multipliers=a^33", Simulator::Builtin),
        ("helgert:m=15,mu=3,order=2,w=a^5,invert=true", Simulator::Builtin),
        (CODE, Simulator::Verilator),
    ] {
        let plan = plan(code, 1, |options| options.unit = Some(Unit::Position));
        let reports = verify(&plan, &settings(simulator, Stimulus::Random(Some(400))), |_| {});
        assert_eq!(reports.unwrap_or_else(|error| panic!("{code}: {error}"))[0].words, 400);
    }
}

#[test]
fn what_does_not_suit_is_named() {
    let refused = |code: &str, adjust: fn(&mut Options)| {
        let mut options = Options::default();
        options.algorithm = Algorithm::StepByStep;
        adjust(&mut options);
        match Plan::new(&code.parse().unwrap(), &options).err() {
            Some(Error::Conflict { other, .. }) => other,
            other => panic!("{options:?}: {other:?}"),
        }
    };
    assert_eq!(refused("bch:m=5,t=2", |_| {}), "this code");
    assert_eq!(refused("helgert:m=10,mu=2,order=4,w=a", |_| {}), "this code");
    assert_eq!(refused(CODE, |o| o.erasures = true), "--erasures");
    assert_eq!(refused(CODE, |o| o.programmable = true), "--programmable");
    assert_eq!(refused(CODE, |o| o.solver_cycles = Some(20)), "--solver-cycles");
    assert_eq!(refused(CODE, |o| o.unit = Some(Unit::Chien)), "this unit");
}
