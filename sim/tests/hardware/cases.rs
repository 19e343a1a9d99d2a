//! The strategy for one run of `verify`: a code, hardware options and the seed of the stimulus.
//!
//! A new option takes a chance in [`Mix`] and a line in `choices`, or in `sized` if its range
//! depends on the code. It must shrink towards its default.

use std::fmt;

use alternant_hdl_gen::{
    Algorithm, Error, LaneOrder, Options, Plan, RamStyle, ResetStyle, Target, Unit,
};
use alternant_ref_model::Code;
use alternant_sim::Simulator;
use proptest::bool::weighted;
use proptest::prelude::*;

use crate::families::Family;
use crate::frames::{self, Chances};
use crate::share::{Share, share};
use crate::variants;

/// What the cases of a test are like. Each number is the chance of an option.
///
/// A chance of 1 still shrinks, so a failure keeps only the options that it needs.
#[derive(Clone, Copy)]
pub struct Mix {
    pub simulator: Simulator,
    pub unit: Option<Unit>,
    /// The lanes for a word of n symbols.
    pub lanes: fn(Share, usize) -> usize,
    pub extended: f64,
    pub invert: f64,
    pub low_latency: f64,
    pub msb_first: f64,
    pub solver_cycles: f64,
    pub erasures: f64,
    pub variable_length: f64,
    pub programmable: f64,
    pub message_only: f64,
    pub report: f64,
    pub errors_only: f64,
    pub step_by_step: f64,
    pub ecp5: f64,
    pub bytes: f64,
    pub byte_lanes: f64,
    /// That of each of the other resets.
    pub reset: f64,
    /// That of each of the other targets.
    pub target: f64,
    /// That of a limit on the latency of both cores, where no variants are drawn.
    pub max_latency: f64,
    /// Variants are drawn in place of the cheapest.
    pub variants: f64,
    pub frames: Chances,
}

/// An encoder and a decoder, with the options that suit every code.
pub const CORES: Mix = Mix {
    simulator: Simulator::Builtin,
    unit: None,
    lanes: any_lanes,
    extended: 0.0,
    invert: 0.2,
    low_latency: 0.5,
    msb_first: 0.25,
    // Some budgets are refused, and about a quarter of the cases keep one.
    solver_cycles: 0.3,
    erasures: 0.0,
    variable_length: 0.0,
    programmable: 0.0,
    message_only: 0.0,
    report: 0.0,
    errors_only: 0.0,
    step_by_step: 0.0,
    ecp5: 0.25,
    bytes: 0.0,
    byte_lanes: 0.2,
    reset: 0.3,
    target: 0.15,
    max_latency: 0.25,
    variants: 0.6,
    frames: frames::NONE,
};

/// Mostly a few lanes, and up to a whole word in one beat.
fn any_lanes(lanes: Share, n: usize) -> usize {
    match n {
        ..=32 => lanes.among(&[(3, 1..=1), (5, 2..=n.min(9)), (1, n.min(10)..=n), (1, n..=n)]),
        _ => lanes.among(&[(3, 1..=1), (5, 2..=9), (2, 10..=n / 3)]),
    }
}

pub fn few_lanes(lanes: Share, _: usize) -> usize {
    lanes.of(1..=4)
}

/// Its `Debug` form is the command that repeats it.
pub struct Case {
    pub codes: Vec<Code>,
    pub options: Options,
    pub simulator: Simulator,
    pub words: usize,
    pub seed: u64,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { codes, options, simulator, words, seed, .. } = self;
        write!(f, "alternant verify")?;
        codes.iter().try_for_each(|code| write!(f, " '{}'", code.to_inline()))?;
        options.arguments().iter().try_for_each(|argument| write!(f, " {argument}"))?;
        let simulator = format!("{simulator:?}").to_lowercase();
        write!(f, " --simulator {simulator} --words {words} --seed {seed}")
    }
}

pub fn cases(family: Family, mix: Mix) -> impl Strategy<Value = Case> {
    of_codes(framed(family, mix).prop_map(|code| vec![code]), mix)
}

/// A code with the frame keys of `mix`.
pub fn framed(family: Family, mix: Mix) -> impl Strategy<Value = Code> {
    (code(family, mix), frames::keys(mix.frames))
        .prop_filter_map("the model refuses the frame", |(text, keys)| {
            keys.after(text)?.replace(' ', "").parse().ok()
        })
}

pub fn of_codes(codes: impl Strategy<Value = Vec<Code>>, mix: Mix) -> impl Strategy<Value = Case> {
    let budget = (weighted(mix.solver_cycles), share()).prop_map(|(on, share)| on.then_some(share));
    // Another seed is no simpler.
    let seed = any::<u16>().no_shrink();
    let limit = (weighted(mix.max_latency), share()).prop_map(|(on, share)| on.then_some(share));
    (choices(mix), codes, share(), budget, seed, share(), weighted(mix.variants), limit).prop_map(
        move |(options, codes, lanes, budget, seed, words, draws_variants, limit)| {
            let shortest = codes.iter().min_by_key(|code| code.n()).unwrap();
            let lanes = (mix.lanes)(lanes, shortest.n());
            let lanes = frames::lanes_for(shortest.frame().interleave(), lanes, words);
            let strongest = codes.iter().max_by_key(|code| code.designed_distance()).unwrap();
            let mut options = sized(options, strongest, lanes, budget);
            if draws_variants {
                options.variants = variants::drawn(&codes, &options, seed.into());
            } else if let Some(limit) = limit.filter(|_| options.unit.is_none()) {
                options = hurried(&codes, options, limit);
            }
            Case {
                options,
                simulator: mix.simulator,
                words: if mix.simulator == Simulator::Verilator { 500 } else { 70 },
                seed: seed.into(),
                codes,
            }
        },
    )
}

fn code(family: Family, mix: Mix) -> impl Strategy<Value = String> {
    let parts = (weighted(mix.extended), weighted(mix.invert), family);
    parts.prop_filter_map("no code that corrects an error", |(extended, invert, mut text)| {
        text += if extended { ",extended=true" } else { "" };
        text += if invert { ",invert=true" } else { "" };
        text.parse().is_ok_and(|code: Code| code.radius() > 0).then_some(text)
    })
}

/// The options that are on or off.
fn choices(mix: Mix) -> impl Strategy<Value = Options> {
    type Set = fn(&mut Options);
    let choices: &[(f64, Set)] = &[
        (mix.low_latency, |options| options.low_latency = true),
        (mix.msb_first, |options| options.lane_order = LaneOrder::MsbFirst),
        (mix.erasures, |options| options.erasures = true),
        (mix.variable_length, |options| options.variable_length = true),
        (mix.programmable, |options| options.programmable = true),
        (mix.message_only, |options| options.message_only = true),
        (mix.step_by_step, |options| options.algorithm = Algorithm::StepByStep),
        (mix.target, |options| options.target = Target::Ice40),
        (mix.target, |options| options.target = Target::Xc7),
        (mix.target, |options| options.target = Target::Asic),
        (mix.ecp5, |options| (options.ram, options.target) = (RamStyle::Ecp5, Target::Ecp5)),
        (mix.bytes, |options| options.bytes = true),
        (mix.byte_lanes, |options| {
            options.byte_lanes = !options.bytes
                && options.unit.is_none()
                && options.lane_order == LaneOrder::LsbFirst
        }),
        (mix.reset, |options| options.reset = ResetStyle::SyncHigh),
        (mix.reset, |options| options.reset = ResetStyle::AsyncLow),
    ];
    let reports: &[(f64, Set)] = &[
        (mix.report, |options| options.report = true),
        (mix.errors_only, |options| {
            options.message_only &= !options.variable_length;
            (options.errors_only, options.report) = (true, false);
        }),
    ];
    // A test that has no chance of these draws nothing for them.
    let choices = choices.iter().chain(reports.iter().filter(|(chance, _)| *chance > 0.0));
    let draw = |&(chance, set): &(f64, Set)| weighted(chance).prop_map(move |on| on.then_some(set));
    choices.map(draw).collect::<Vec<_>>().prop_map(move |chosen| {
        let mut options = Options::default();
        options.unit = mix.unit;
        chosen.into_iter().flatten().for_each(|set| set(&mut options));
        options
    })
}

/// Adds the options whose range depends on the code.
fn sized(mut options: Options, code: &Code, lanes: usize, budget: Option<Share>) -> Options {
    options.parallel = lanes;
    // The fastest solver takes between radius + 1 and designed distance clocks, and none is slower
    // than that or a word. The last range leaves clocks to spare.
    let (least, enough) = (code.designed_distance().div_ceil(2), code.designed_distance());
    let most = code.n().div_ceil(lanes).max(enough);
    let ranges = [(1, least..=enough), (2, enough..=most), (1, most..=2 * most)];
    options.solver_cycles = budget.map(|budget| budget.among(&ranges));
    options
}

/// Adds limits on the latencies, between those that the cores have anyway and the least that they can have.
fn hurried(codes: &[Code], mut options: Options, share: Share) -> Options {
    let Ok(free) = Plan::of_set(codes, &options) else { return options };
    let limit = |most: usize, limit: fn(&mut Options)| {
        let mut options = options.clone();
        limit(&mut options);
        let Err(Error::Latency { least, .. }) = Plan::of_set(codes, &options) else { return None };
        Some(most - share.of(0..=most - least))
    };
    let decoder = limit(free.decoder_latency(), |options| options.max_latency = Some(0));
    let encoder = limit(free.encoder_latency(), |options| options.max_encoder_latency = Some(0));
    (options.max_latency, options.max_encoder_latency) = (decoder, encoder);
    options
}
