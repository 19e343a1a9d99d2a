//! One programmable core, loaded with codes other than the one it was planned for.

use alternant_ref_model::{Code, McElieceKey, Received};
use alternant_sim::{Batch, Error, Simulator, Stimulus, verify};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_matches, plan, settings};

/// Adds a random codeword of a binary code, with its bits flipped at `errors`.
fn add_case(
    batch: &mut Batch,
    code: &Code,
    errors: impl IntoIterator<Item = usize>,
    rng: &mut ChaCha8Rng,
) {
    let message: Vec<u32> = (0..code.k()).map(|_| rng.random_range(0..2)).collect();
    let mut symbols = code.encode(&message).unwrap();
    errors.into_iter().for_each(|position| symbols[position] ^= 1);
    batch.received.push(Received { symbols, erasures: Vec::new() });
}

#[test]
fn a_programmable_core_decodes_two_codes_in_turn() {
    let goppa = |t: usize, seed: usize| {
        format!("goppa:m=6,n=60,locators=random,goppa_poly=random,t={t},seed={seed}")
    };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut batch = |description: String| {
        let (code, mut batch) = (description.parse().unwrap(), Batch::default());
        for count in 0..=5 {
            add_case(&mut batch, &code, sample(&mut rng, 60, count), &mut rng);
        }
        batch.code = Some(code);
        batch
    };
    let plan = plan(&goppa(4, 1), 2, |options| options.programmable = true);
    let stimulus = Stimulus::Listed(vec![batch(goppa(4, 2)), batch(goppa(4, 3))]);
    let decoder = &assert_matches(&plan, &settings(Simulator::Verilator, stimulus))[0];
    assert!(decoder.words == 24 && decoder.corrected >= 16);

    let other_size = settings(Simulator::Builtin, Stimulus::Listed(vec![batch(goppa(3, 1))]));
    assert!(matches!(verify(&plan, &other_size, |_| {}), Err(Error::Stimulus(_))));
}

#[test]
fn at_length_a_mceliece_core_takes_the_same_clocks_for_every_key_and_word() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut key_rng =
        <rand_chacha_03::ChaCha8Rng as rand_chacha_03::rand_core::SeedableRng>::seed_from_u64(2);
    let mut batches = Vec::new();
    for _ in 0..2 {
        let (_, secret) = classic_mceliece_rust::keypair_boxed(&mut key_rng);
        let code = McElieceKey::from_bytes(secret.as_array()).unwrap().code().clone();
        let mut batch = Batch::default();
        for errors in [0, 1, 64, 65] {
            add_case(&mut batch, &code, sample(&mut rng, code.n(), errors), &mut rng);
        }
        batch.code = Some(code);
        batches.push(batch);
    }
    let plan = plan("mceliece348864", 1, |options| options.programmable = true);
    let run = |batches| settings(Simulator::Verilator, Stimulus::Listed(batches));

    // Each word is sent twice: at full rate, where its latency must be the plan's, and with stalls.
    let decoder = &assert_matches(&plan, &run(batches.clone()))[0];
    assert_eq!((decoder.words, decoder.corrected, decoder.failed), (16, 8, 4));
    assert_eq!(decoder.latency, Some(plan.decoder_latency() as u64));

    // With one seed the stalls are the same, so a whole run of one word takes equally long too.
    let mut clocks = Vec::new();
    for batch in &batches {
        for word in &batch.received {
            let mut single = batch.clone();
            single.received = vec![word.clone()];
            clocks.push(verify(&plan, &run(vec![single]), |_| {}).unwrap()[0].clocks);
        }
    }
    assert_eq!(clocks, [clocks[0]; 8]);
}
