//! The search_control with the search, given the polynomials of a known error pattern.

use alternant_ref_model::Element;
use proptest::prelude::Strategy;
use rand::Rng;

use super::{coefficients, conventions, distances, hold, only_with, positions, streamed, wide};
use crate::bench::{
    Bench, Case, Random, any_code, check_cases, idle, is_set, require, show, strong_code, wide_code,
};
use crate::circuit::{Signal, Timed, always};
use crate::decoder::edge::{WordTag, search_control};
use crate::decoder::links::{ExpectedRoots, Found, Polynomials, Roots};
use crate::decoder::search;
use crate::logic::keep_lanes;
use crate::spec::Values;

/// An error value: zero only for an erasure, and now and then no symbol.
fn value(case: &Case, rng: &mut Random) -> Element {
    let (model, least) = (case.alternant(), u32::from(!case.has_erasures()));
    match case.datapath.columns.values {
        Values::One => 1,
        _ if rng.random_bool(0.2) => rng.random_range(least..model.field().size()),
        _ => model.embed(rng.random_range(least..case.code.alphabet_size())),
    }
}

/// σ = Π (z - x_i) and ω = σ Σ e_i y_i / (z - x_i), times any factor.
fn polynomials(case: &Case, rng: &mut Random, errors: &[(usize, Element)]) -> Polynomials {
    let (model, field) = (case.alternant(), case.alternant().field());
    let (mut sigma, mut omega) = (vec![rng.random_range(1..field.size())], Vec::new());
    for &(position, value) in errors {
        let times_root = |polynomial: &[Element]| -> Vec<_> {
            let (shifted, plain) = ([&[0], polynomial].concat(), [polynomial, &[0]].concat());
            let x = model.locators()[position];
            shifted.iter().zip(plain).map(|(high, low)| high ^ field.mul(low, x)).collect()
        };
        let weight = field.mul(value, model.multipliers()[position]);
        omega =
            times_root(&omega).iter().zip(&sigma).map(|(o, &s)| o ^ field.mul(s, weight)).collect();
        sigma = times_root(&sigma);
    }
    let [locator, evaluator] = conventions::polynomials(case, &sigma, &omega).map(|terms| {
        terms.into_iter().map(|term| case.datapath.columns.gf.constant(term)).collect()
    });
    Polynomials { done: always(), locator, evaluator }
}

/// As many roots as a word can have, in as few beats or in as many, and often at one of its ends.
fn burst(case: &Case, rng: &mut Random) -> Vec<usize> {
    let (length, degree) = (case.layout.columns(), case.stages().solver.folding.degree);
    let stride = if rng.random() { 1 } else { case.layout.lanes };
    let count = degree.min(length.div_ceil(stride));
    let latest = length - 1 - (count - 1) * stride;
    let first = [0, latest, rng.random_range(0..=latest)][rng.random_range(0..3)];
    (0..count).map(|i| first + i * stride).collect()
}

fn finds(case: &Case, rng: &mut Random) {
    let (layout, spec) = (&case.layout, case.stages());
    let lengths = case.lengths(rng, layout.n);
    // A word's beats follow `done`, or the beats of a longer word before it.
    let (mut inputs, mut expected) = (Vec::new(), Vec::new());
    for (&length, distance) in lengths.iter().zip(distances(case, rng, &lengths)) {
        // Some roots lie past the end of a short word.
        let mut roots = positions(rng, layout.columns(), spec.solver.folding.degree);
        if rng.random_bool(0.4) {
            roots = burst(case, rng);
        }
        let errors: Vec<_> = roots.iter().map(|&position| (position, value(case, rng))).collect();
        roots.retain(|&position| position < length);
        let (mut values, mut invalid) = (vec![0; length], Vec::new());
        for &(position, value) in errors.iter().filter(|error| error.0 < length) {
            match case.alternant().project(value) {
                Some(symbol) => values[position] = symbol,
                None => invalid.push(position),
            }
        }
        let tag = WordTag {
            malformed: Some(always()),
            parity: Some(Signal::zeros(4)),
            ..WordTag::default()
        };
        let length_bus = Signal::zeros(spec.solver.length_bits());
        let mut claim =
            idle(rng, &ExpectedRoots { length: length_bus, errors: None, overload: always(), tag });
        // An overload sets this bit, so that the locator is never zero.
        let polynomials = polynomials(case, rng, &errors);
        claim.overload = claim.overload & polynomials.locator[0].bit(0);

        expected.resize(expected.len().max(inputs.len()), None);
        // A wrong length leaves the search_control as an overload.
        let mut passed = claim.clone();
        passed.overload = passed.overload | passed.tag.malformed.take().unwrap();
        for (index, beat) in case.beats(&values).into_iter().enumerate() {
            let (word, roots) = (only_with(&beat.last, &passed), case.marks(&roots, index));
            let found = Found { values: beat.symbols, invalid: Some(case.marks(&invalid, index)) };
            expected.push(Some(show(&(
                Roots { valid: always(), last: beat.last, roots, word },
                found,
            ))));
        }
        claim.tag.end = conventions::end(case, length);
        let solution = (polynomials, claim);
        let mut clocks = hold(rng, &solution, conventions::steady(case, distance), distance);
        let lags = case.lags();
        clocks[lags[0]].1.overload = solution.1.overload;
        for (index, lag) in lags.into_iter().enumerate().filter(|&(_, lag)| lag > 0) {
            let (first, later) = clocks.split_at_mut(lag);
            let [early, due] =
                [&mut first[0], &mut later[0]].map(|at| coefficients(&mut at.0).remove(index));
            std::mem::swap(early, due);
        }
        inputs.extend(clocks);
    }
    let mut bench = Bench::new(rng, &inputs[0], |m, solution| {
        let scan = search_control(m, &case.words, &Timed::start(solution));
        let (roots, found) = search(m, &spec.search, &scan, &None, None);
        m.join(("roots", &roots), ("found", &found)).map(|(beat, Found { values, invalid })| {
            let invalid = invalid.unwrap_or(Signal::zeros(layout.lanes));
            let found = Found { values: keep_lanes(&values, &!&invalid), invalid: Some(invalid) };
            (Roots { word: only_with(&beat.last, &beat.word), ..beat }, found)
        })
    });
    let latency = bench.outputs.clock();
    for clock in 0..latency + expected.len() + 4 {
        let output =
            bench.step(&inputs.get(clock).cloned().unwrap_or_else(|| idle(rng, &inputs[0])));
        let due = clock.checked_sub(latency).and_then(|index| expected.get(index)?.clone());
        assert_eq!(is_set(&output.0.valid).then(|| show(&output)), due, "clock {clock}");
    }
}

#[test]
fn finds_the_roots_within_the_word_and_their_values() {
    check_cases(
        50,
        any_code(),
        |options| options.parallel = options.parallel.min(12),
        Case::has_model_checks,
        finds,
    );
}

#[test]
fn takes_each_coefficient_in_its_own_clock() {
    check_cases(2, strong_code(), streamed, Case::streams_its_result, finds);
}

#[test]
fn finds_them_in_a_mesh_with_a_forney_unit_in_each_lane() {
    let set = |options: &mut crate::Options| {
        options.parallel += 16;
        require(options, &["search=mesh", "error_values=forney"]);
    };
    check_cases(5, wide_code(), set, Case::has_model_checks, finds);
}

#[test]
fn finds_them_with_one_forney_unit_for_all_lanes() {
    let set = |options: &mut crate::Options| {
        (options.erasures, options.variable_length) = (false, false);
        require(options, &["error_values=shared-forney"]);
    };
    check_cases(10, wide_code(), set, Case::has_model_checks, finds);
}

#[test]
fn one_forney_unit_keeps_up_with_a_root_for_each_beat() {
    let code = (6..=8, 0..2)
        .prop_map(|(t, first)| format!("rs:m=9,n={},t={t},first_root={first}", 20 * t));
    let set = |options: &mut crate::Options| {
        wide(options);
        options.parallel = 20;
        require(options, &["error_values=shared-forney"]);
    };
    let busy = |case: &Case| case.stages().solver.folding.degree == case.layout.beats;
    check_cases(6, code, set, busy, finds);
}
