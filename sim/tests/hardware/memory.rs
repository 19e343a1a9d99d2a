//! Memory cores against a decoder that tries every codeword.

use alternant_hdl_gen::{CircuitBlock, Error, MemoryPlan, Options, Target};
use alternant_ref_model::{Code, Symbol};
use alternant_sim::{Simulator, Stimulus, verify_memory};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cases::{CORES, Mix, framed};
use crate::families::{Family, any_family};
use crate::frames::{Chances, NONE};
use crate::printed::Printed;
use crate::property::for_each_drawn;
use crate::settings;

/// Whether a core has `--low-latency`, and its target.
type Style = (bool, Target);

fn style() -> impl Strategy<Value = Style> {
    let targets = vec![Target::Ecp5, Target::Ice40, Target::Xc7, Target::Asic];
    (any::<bool>(), prop::sample::select(targets))
}

fn memory_plan(code: &Code, stages: usize, style: Style) -> Result<MemoryPlan, Error> {
    let mut options = Options::default();
    options.stages = stages;
    (options.low_latency, options.target) = style;
    MemoryPlan::new(code, &options)
}

/// One of each method, with few codewords.
fn small() -> Family {
    prop_oneof![
        (1..=9).prop_map(|k| format!("hsiao:k={k}")),
        (1..=7, 1..=3, 0..=1)
            .prop_map(|(k, t, first)| format!("bch:m=5,k={k},t={t},first_root={first}")),
        (3..=6, 2..=5, 0..=2).prop_map(|(m, r, first)| format!(
            "rs:m={m},k={},n={},first_root={first}",
            8 / m,
            8 / m + r
        )),
        (2..=3, 17..=22).prop_map(|(t, n)| format!(
            "goppa:m=5,n={},locators=all,goppa_poly=random,t={t}",
            n - 5 * (3 - t)
        )),
        (2..=4, 9..=10).prop_map(|(r, n)| format!(
            "alternant:m=4,q=4,locators=all,n={},checks={r}",
            n - 2 * (4 - r)
        )),
    ]
    .boxed()
}

const KEYS: Mix = Mix {
    extended: 0.25,
    frames: Chances { radius: 0.2, parity_at: 0.15, mask: 0.3, punctured: 0.15, ..NONE },
    ..CORES
};

/// The outputs for `word` by the definition: `word_out`, `failed` and `changed`.
fn nearest(code: &Code, codewords: &[Vec<Symbol>], word: &[Symbol]) -> (Vec<Symbol>, u32, u32) {
    let distance =
        |codeword: &Vec<Symbol>| codeword.iter().zip(word).filter(|(a, b)| a != b).count();
    match codewords.iter().find(|codeword| distance(codeword) <= code.radius()) {
        Some(codeword) => (codeword.clone(), 0, distance(codeword) as u32),
        None => (word.to_vec(), 1, 0),
    }
}

fn packed(word: &[Symbol], bits: usize) -> Vec<u32> {
    let bits: Vec<_> =
        word.iter().flat_map(|symbol| (0..bits).map(move |bit| symbol >> bit & 1)).collect();
    bits.chunks(32).map(|bits| bits.iter().rev().fold(0, |word, bit| word << 1 | bit)).collect()
}

fn assert_agrees_with_brute_force(plan: &MemoryPlan, rng: &mut ChaCha8Rng) {
    let (code, stages, circuit) = (plan.code(), plan.options().stages, plan.decoder());
    let (q, bits) = (code.alphabet_size(), code.symbol_bits());
    let message =
        |index: u32| (0..code.k() as u32).map(|place| index / q.pow(place) % q).collect::<Vec<_>>();
    let codewords: Vec<_> =
        (0..q.pow(code.k() as u32)).map(|index| code.encode(&message(index)).unwrap()).collect();
    let port = |name| circuit.ports().iter().position(|port| port.name == name).unwrap();
    let (mut block, mut taken) = (CircuitBlock::new(&circuit, 1), Vec::new());
    for _ in 0..150 {
        let mut word = codewords[rng.random_range(0..codewords.len())].clone();
        for _ in 0..rng.random_range(0..=code.radius() + 2) {
            word[rng.random_range(0..code.n())] ^= rng.random_range(1..q);
        }
        block.set(port("word_in"), &packed(&word, bits));
        let enabled = stages == 0 || rng.random_ratio(2, 3);
        if stages > 0 {
            block.set(port("enable"), &[enabled.into()]);
        }
        taken.extend(enabled.then_some(word));
        block.tick();
        let Some(index) = taken.len().checked_sub(stages.max(1)) else { continue };
        let (word, failed, changed) = nearest(code, &codewords, &taken[index]);
        assert_eq!([block.get(port("failed")), block.get(port("changed"))], [[failed], [changed]]);
        if failed == 0 || !plan.options().low_latency {
            assert_eq!(block.get(port("word_out")), packed(&word, bits));
            assert_eq!(block.get(port("data_out")), packed(&code.message(&word), bits));
        }
    }
}

#[test]
fn small_codes_agree_with_brute_force_for_every_number_of_stages() {
    let cases = (framed(small(), KEYS).prop_map(|code| code.to_inline()), style());
    for_each_drawn(40, 90, &cases, |(code, style)| {
        let code: Code = code.parse().unwrap();
        let mut printed = Vec::new();
        for stages in [0, 1, 2, 3, 4, 6, 24] {
            let plan = match memory_plan(&code, stages, style) {
                Err(Error::Conflict { .. } | Error::MemoryRadius { .. }) => {
                    return Err(TestCaseError::reject("no core"));
                }
                plan => plan?,
            };
            assert_agrees_with_brute_force(&plan, &mut ChaCha8Rng::seed_from_u64(1));
            printed.push(Printed::from(&plan));
        }
        Ok(printed)
    });
}

#[test]
fn every_family_passes_verify() {
    let limited = |code: Code| {
        let most = if code.alphabet_size() == 2 { 3 } else { 2 };
        format!("{},radius={}", code.to_inline(), code.radius().min(most))
    };
    let codes =
        framed(any_family(), Mix { frames: Chances { radius: 0.0, ..KEYS.frames }, ..KEYS });
    let cases = (codes.prop_map(limited), 0..4_usize, style());
    for_each_drawn(10, 91, &cases, |(code, stages, style)| {
        let plan = memory_plan(&code.parse().unwrap(), stages, style);
        prop_assume!(!matches!(plan, Err(Error::Conflict { .. } | Error::MemorySize { .. })));
        let plan = plan?;
        let reports = verify_memory(
            &plan,
            &settings(Simulator::Builtin, Stimulus::Random(Some(200))),
            |_| {},
        )?;
        prop_assert!(reports[1].words > 200);
        Ok(vec![Printed::from(&plan)])
    });
}
