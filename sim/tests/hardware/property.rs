//! Runs drawn cases, and shrinks the first that fails. `ALTERNANT_SEED` draws other ones, and
//! `ALTERNANT_ALL_DRAWS` all that a test names in place of its first few.

use std::cell::Cell;

use alternant_hdl_gen::{Error, Plan};
use alternant_ref_model::Code;
use alternant_sim::{Report, Stimulus, verify};
use proptest::strategy::Strategy;
use proptest::test_runner::{
    Config, RngSeed, TestCaseError, TestError, TestRunner, basic_result_cache,
};

use crate::cases::{Case, Mix, cases};
use crate::families::Family;
use crate::printed::Printed;
use crate::{assert_matches, settings};

/// How many of `count` cases are run. Each takes about half a second, and all tests together name over a thousand.
pub fn share_of(count: u32) -> u32 {
    match std::env::var_os("ALTERNANT_ALL_DRAWS") {
        Some(_) => count,
        None => count.div_ceil(8).max(count.min(3)),
    }
}

/// Every third of a list of cores, from the one at `first` on, or all of them.
pub fn some_of<T>(cores: Vec<T>, first: usize) -> impl Iterator<Item = T> {
    let step = if std::env::var_os("ALTERNANT_ALL_DRAWS").is_some() { 1 } else { 3 };
    cores.into_iter().skip(first % step).step_by(step)
}

/// Verifies `count` cases. Calls with the same `stream` make the same choices.
pub fn check(count: u32, stream: u8, family: Family, mix: Mix) {
    check_cases(count, stream, &cases(family, mix), mix);
}

pub fn check_cases(count: u32, stream: u8, cases: &impl Strategy<Value = Case>, mix: Mix) {
    let (corrected, failed) = (Cell::new(0), Cell::new(0));
    for_each_drawn(count, stream, cases, |case| {
        let plan = plan_of(&case)?;
        let report = simulate(&case, &plan)?;
        corrected.set(corrected.get() + report.corrected);
        failed.set(failed.get() + report.failed);
        Ok(vec![Printed::from(&plan)])
    });
    // Only a whole decoder counts these.
    if mix.unit.is_none() {
        let (corrected, failed) = (corrected.get(), failed.get());
        let enough = corrected.min(failed) > 5 * u64::from(share_of(count));
        assert!(enough, "only {corrected} words were corrected and {failed} failed");
    }
}

/// Every test of drawn cores runs through here. `test` returns the Verilog of the cores that it has
/// checked, which must then compile.
pub fn for_each_drawn<S: Strategy>(
    count: u32,
    stream: u8,
    cases: &S,
    test: impl Fn(S::Value) -> Result<Vec<Printed>, TestCaseError>,
) {
    let result = TestRunner::new(config(share_of(count), stream)).run(cases, |case| {
        test(case)?.iter().try_for_each(Printed::compile).map_err(TestCaseError::fail)
    });
    match result {
        Ok(()) => {}
        Err(TestError::Fail(reason, case)) => panic!("{reason}\n\nshrunk to: {case:?}\n"),
        Err(error) => panic!("{error}"),
    }
}

fn config(cases: u32, stream: u8) -> Config {
    let seed: u64 = std::env::var("ALTERNANT_SEED").map_or(0, |seed| seed.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(seed.rotate_left(u8::BITS) ^ u64::from(stream)),
        failure_persistence: None,
        // Most steps of a shrinking share give the same case, which is then not simulated again.
        result_cache: basic_result_cache,
        max_shrink_iters: 100_000,
        max_shrink_time: 120_000,
        ..Config::default()
    }
}

/// Whether it has an overall parity symbol, and is not narrow-sense or is binary with odd checks.
fn has_no_locator(code: &Code) -> bool {
    let inner = code.alternant().unwrap();
    let odd = code.alphabet_size() == 2 && inner.checks() % 2 == 1;
    code.has_parity_symbol() && (odd || inner.multipliers() != inner.locators())
}

fn plan_of(case: &Case) -> Result<Plan, TestCaseError> {
    let plan = Plan::of_set(&case.codes, &case.options).map_err(|error| match error {
        Error::InCode { error, .. } => *error,
        error => error,
    });
    match plan {
        Err(Error::SolverCycles { least, .. })
            if case.codes.iter().any(|code| least <= code.designed_distance()) =>
        {
            Err(TestCaseError::reject("a budget below that of the fastest solver"))
        }
        Err(Error::Conflict { option, .. }) if option == "--bytes" || option.starts_with('`') => {
            Err(TestCaseError::reject("a frame that no core has"))
        }
        Err(Error::Conflict { option: "--erasures", .. }) if has_no_locator(&case.codes[0]) => {
            Err(TestCaseError::reject("a parity symbol that cannot be erased"))
        }
        plan => Ok(plan?),
    }
}

/// The report of the decoder or the unit.
fn simulate(case: &Case, plan: &Plan) -> Result<Report, TestCaseError> {
    let mut settings = settings(case.simulator, Stimulus::Random(Some(case.words)));
    settings.seed = case.seed;
    if case.options.unit.is_none() {
        return Ok(assert_matches(plan, &settings).pop().unwrap());
    }
    let report = verify(plan, &settings, |_| {})?.remove(0);
    assert_eq!(report.words, case.words as u64);
    Ok(report)
}
