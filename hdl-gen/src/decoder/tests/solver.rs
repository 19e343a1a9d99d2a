//! The solver, against the model's key equation.

use alternant_ref_model::{Element, Field, KeyEquation, Symbol};
use rand::Rng;

use super::{TAG_BITS, coefficients, conventions, distances, hold, positions, streamed, wide};
use crate::bench::{Bench, Case, Random, any_code, check_cases, idle, is_set, long_code};
use crate::bench::{noise, numbers, require, show, strong_code, wide_code};
use crate::circuit::{Ports, Signal, Timed};
use crate::decoder::links::{Reciprocal, Solution};
use crate::decoder::solver;

struct Word {
    errors: Vec<Symbol>,
    erased: Vec<usize>,
    tag: Signal,
}

/// An error pattern, mostly within reach.
fn word(case: &Case, rng: &mut Random, length: usize) -> Word {
    let (checks, excess) = (case.alternant().checks(), if rng.random_bool(0.25) { 3 } else { 0 });
    let erased = positions(rng, length, if case.has_erasures() { checks + excess } else { 0 });
    let mut errors = vec![0; length];
    for &position in &erased {
        errors[position] = case.symbols(rng, 1)[0];
    }
    let reach = checks.saturating_sub(erased.len()) / 2 + excess;
    for position in positions(rng, length, 2 * reach).into_iter().take(reach) {
        errors[position] = rng.random_range(1..case.code.alphabet_size());
    }
    Word { errors, erased, tag: noise(rng, TAG_BITS) }
}

/// Divided by the first element that is not zero.
fn normalized(field: &Field, elements: &[Element]) -> Vec<Element> {
    let first = elements.iter().find(|&&element| element != 0).expect("all are zero");
    elements.iter().map(|&element| field.div(element, *first)).collect()
}

fn assert_solves(case: &Case, word: &Word, (polynomials, claim): &Solution<Signal>) {
    let (model, erasures) = (case.alternant(), word.erased.len());
    let (field, number) = (model.field(), |bus: &Signal| numbers(bus, 32)[0] as usize);
    assert_eq!(show(&claim.tag), show(&word.tag));
    if erasures > model.checks() {
        return assert!(is_set(&claim.overload), "too many erasures");
    }
    let KeyEquation { locator: mut sigma, evaluator: mut omega, length } =
        model.key_equation(&model.power_sums(&word.errors), &word.erased);
    sigma.reverse();
    omega.reverse();
    let roots = |polynomial: &[Element]| {
        let at = |x| polynomial.iter().rev().fold(0, |sum, c| field.mul(sum, x) ^ c);
        model.locators().iter().filter(|&&x| at(x) == 0).count()
    };
    let elements = |list: &Vec<Signal>| numbers(&list.pack(), field.degree() as usize);
    let found = [&polynomials.locator, &polynomials.evaluator].map(elements);
    if 2 * length > model.checks() + erasures || roots(&sigma) != length {
        // No pattern is within reach. Any answer will do that the search cannot confirm.
        let confirmed = roots(&conventions::sigma(case, &found[0])) == number(&claim.length);
        return assert!(is_set(&claim.overload) || !confirmed, "a false solution");
    }
    assert_eq!((is_set(&claim.overload), number(&claim.length)), (false, length));
    assert_eq!(claim.errors.as_ref().map(number), case.has_erasures().then_some(length - erasures));
    let expected = conventions::polynomials(case, &sigma, &omega);
    let field = &conventions::inner(case).gf.field;
    assert_eq!(normalized(field, &found.concat()), normalized(field, &expected.concat()));
}

fn solves(case: &Case, rng: &mut Random) {
    let lengths = case.lengths(rng, case.layout.columns());
    let (mut inputs, mut words) = (Vec::new(), Vec::new());
    for (&length, distance) in lengths.iter().zip(distances(case, rng, &lengths)) {
        let word = word(case, rng, length);
        let given = conventions::syndromes(case, &word.errors, &word.erased, word.tag.clone());
        words.push((inputs.len(), distance, word));
        inputs.extend(hold(rng, &given, distance, distance));
        for later in inputs.iter_mut().rev().take(distance - 1) {
            later.erased = idle(rng, &later.erased);
        }
    }
    let mut bench = Bench::new(rng, &inputs[0], |m, word| {
        let spec = &case.stages().solver;
        let (solution, division) = solver(m, spec, &Timed::start(word));
        if let Some(division) = division {
            let divisor = Timed::start(vec![division.forward.divisor.clone()]);
            let inverses = spec.columns.gf.look_up_inverses(m, &divisor);
            let reciprocal = m.align("late", &inverses, spec.inverse_clocks.unwrap())[0].clone();
            division.answer(m, &Reciprocal { reciprocal });
        }
        solution
    });
    let (latency, lags) = (bench.outputs.clock(), case.lags());
    let latest = lags.iter().copied().max().unwrap();
    let after = hold(rng, &inputs[inputs.len() - 1], usize::MAX, latency + 2 + latest);
    let trace: Vec<_> = inputs.iter().chain(&after[1..]).map(|input| bench.step(input)).collect();

    let done: Vec<_> = (0..trace.len()).filter(|&clock| is_set(&trace[clock].0.done)).collect();
    assert_eq!(done, words.iter().map(|word| word.0 + latency).collect::<Vec<_>>());
    for (done, (_, distance, word)) in done.into_iter().zip(&words) {
        let mut solution = (*trace[done]).clone();
        for (index, coefficient) in coefficients(&mut solution.0).into_iter().enumerate() {
            *coefficient = coefficients(&mut trace[done + lags[index]].0.clone())[index].clone();
        }
        assert_solves(case, word, &solution);
        // The search_control reads the overload with the constant term too.
        assert_eq!(is_set(&trace[done + lags[0]].1.overload), is_set(&solution.1.overload));
        let held = |clock: usize| trace[clock].signals().split_off(1);
        let steady = done..done + conventions::steady(case, *distance);
        assert!(steady.into_iter().all(|clock| held(clock) == held(done)), "it does not stay");
    }
}

#[test]
fn in_banks_in_parallel_and_folded() {
    check_cases(70, any_code(), |_| {}, Case::hands_over_whole_words, solves);
}

#[test]
fn a_digit_at_a_time() {
    let serial =
        |case: &Case| case.hands_over_whole_words() && case.stages().solver.folding.phases > 1;
    let set = |options: &mut crate::Options| (options.parallel, options.solver_cycles) = (1, None);
    check_cases(12, long_code(), set, serial, solves);
}

#[test]
fn with_a_division() {
    let set = |options: &mut crate::Options| {
        (options.erasures, options.variable_length) = (false, false);
        require(options, &["solver_update=dividing"]);
    };
    check_cases(12, long_code(), set, Case::hands_over_whole_words, solves);
}

#[test]
fn with_a_result_that_leaves_a_slot_at_a_time() {
    check_cases(3, strong_code(), streamed, Case::streams_its_result, solves);
}

#[test]
fn unrolled() {
    let unrolled =
        |case: &Case| case.hands_over_whole_words() && case.stages().solver.folding.unrolled;
    check_cases(10, wide_code(), wide, unrolled, solves);
}

#[test]
fn loaded_as_after_the_first_iteration() {
    let set = |options: &mut crate::Options| {
        (options.erasures, options.variable_length, options.solver_cycles) = (false, false, None);
        require(options, &["solver=preloaded"]);
    };
    check_cases(20, long_code(), set, Case::hands_over_whole_words, solves);
}

#[test]
fn in_closed_form() {
    let set = |options: &mut crate::Options| {
        options.erasures = false;
        require(options, &["solver=closed-form"]);
    };
    check_cases(30, any_code(), set, Case::hands_over_whole_words, solves);
}
