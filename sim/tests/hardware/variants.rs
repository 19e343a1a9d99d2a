//! Cores with variants that the plan would not choose. Each must work wherever it says that it can.

use alternant_hdl_gen::{Choice, Error, Options, Plan};
use alternant_ref_model::Code;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::plan;

/// A plan that has these variants, which stand between spaces.
pub fn with(variants: &str, code: &str, lanes: usize, adjust: impl FnOnce(&mut Options)) -> Plan {
    let plan = plan(code, lanes, |options| {
        adjust(options);
        options.variants = variants.split_whitespace().map(String::from).collect();
    });
    let choices = plan.architecture();
    for asked in variants.split_whitespace() {
        let is_asked = |own: &Choice| format!("{}={}", own.stage, own.variant) == asked;
        assert!(choices.iter().any(is_asked), "{code} at {lanes} lanes lacks {asked}");
    }
    plan
}

/// The variant that a plan has for a stage.
pub fn variant_of(plan: &Plan, stage: &str) -> Option<&'static str> {
    plan.architecture().iter().find(|choice| choice.stage == stage).map(|choice| choice.variant)
}

/// Variants that these codes can have together: the plan's own, with others in place of about half.
pub fn drawn(codes: &[Code], options: &Options, seed: u64) -> Vec<String> {
    let (mut rng, mut options) = (ChaCha8Rng::seed_from_u64(seed), options.clone());
    let Ok(plan) = Plan::of_set(codes, &options) else { return Vec::new() };
    for Choice { stage, variant, alternatives, .. } in plan.architecture() {
        let other = alternatives.choose(&mut rng).filter(|_| rng.random_bool(0.5));
        // One name stands for the stage in all datapaths.
        if !stage.contains('.') {
            options.variants.push(format!("{stage}={}", other.unwrap_or(&variant)));
        }
    }
    while let Err(Error::Variant { asked, .. }) = Plan::of_set(codes, &options) {
        options.variants.retain(|own| *own != asked);
    }
    options.variants
}
