//! The error values of a word with two errors at the most, with one division for the whole word.
//!
//! The derivative of a locator polynomial of degree two is a constant, its coefficient of x. So the
//! evaluator can be divided by it before the search, and an error is then a sum of two terms that step
//! like those of a Chien search.

use alternant_ref_model::Element;

use super::forney::symbols;
use super::inverter::invert;
use super::{Searched, Spec};
use crate::circuit::{Header, Module, Signal, Timed, ports};
use crate::decoder::links::{Found, Polynomials, Reciprocal};
use crate::gf::{Sum, sums};
use crate::spec::{Values, Variant};

/// It has one inverter, and a multiplier for each error, however many lanes there are. The division runs
/// beside the search, so it also has two clocks less of latency.
pub(super) const ONE_DIVISION: Variant<Spec> = Variant {
    name: "one-division",
    summary: "the evaluator is divided once for each word, as the derivative is a constant",
    possible: |Spec { columns, .. }| {
        let geometric = columns.multiplier_ratio.is_some() && !columns.standalone;
        columns.values == Values::Symbol && columns.degree() <= 2 && geometric
    },
    apply: |spec| {
        (spec.values, spec.divides_once) = (values, true);
        (spec.evaluates_everywhere, spec.needs_whole_polynomials) = (false, true);
    },
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
Forney's formula for a locator polynomial L of degree two at the most, whose derivative is the constant \
L1. The evaluator W is divided by it once, and its terms then step from beat to beat:

  error = (W0 / L1 + W1 / L1 * x) / y";

ports! {
    struct Beat {
        /// the search is at a beat
        searching: Signal as strobe,
    }

    struct Roots {
        /// the lanes that have an error
        roots: Signal,
    }
}

fn values(m: &mut Module, spec: &Spec, given: &Searched) -> (Timed<Found>, Option<Reciprocal>) {
    m.section("The error values.");
    let beat = given.mark.with(Beat { searching: given.mark.valid.clone() });
    let roots = given.roots.with(Roots { roots: (**given.roots).clone() });
    let inputs = ((given.polynomials.clone(), given.divisor.clone()), (beat, roots));
    m.child(
        "forney",
        spec.columns.gf.purpose(PURPOSE),
        &inputs,
        |m, ((given, divisor), (beat, roots))| {
            m.section("The division.");
            let (inverse, reciprocal) =
                invert(m, spec, &given.with(vec![given.locator[1].clone()]), divisor);
            let inverse = m.align("inverse", &inverse, inverse.clock().max(roots.clock() - 1));
            let terms = terms(m, spec, &given, &inverse, &beat);
            let errors = lanes(m, spec, &terms, &roots.map(|roots| !roots.roots));
            (symbols(m, spec, errors, &spec.columns.gf.times(1)), reciprocal)
        },
    )
}

/// The ratio of term j from one position to the next.
fn ratio(Spec { columns, .. }: &Spec, j: usize) -> Element {
    let (gf, [x, y]) = (&columns.gf, [columns.locator_ratio, columns.multiplier_ratio]);
    gf.field.div(gf.pow(x.unwrap_or(1), j), y.unwrap_or(1))
}

/// The terms of the error in the middle lane of each beat.
fn terms(
    m: &mut Module,
    spec: &Spec,
    given: &Timed<Polynomials>,
    inverse: &Timed<Vec<Signal>>,
    beat: &Timed<Beat>,
) -> Timed<Vec<Signal>> {
    let (columns, gf, clock) = (&spec.columns, &spec.columns.gf, inverse.clock());
    let evaluator =
        m.keep("evaluator", (&given.with(given.evaluator.clone()), &given.done), spec.apart, clock);
    let done = Polynomials { done: given.done.clone(), locator: Vec::new(), evaluator: Vec::new() };
    let load = m.align("divided", &given.with(done), clock).into_inner().done;
    let stepping = m.align("terms", beat, clock + 1).into_inner().searching;

    m.section("The terms of the error.");
    let term = |(j, coefficient): (usize, &Signal)| {
        let term = m.register(&format!("term_{j}"), gf.bits);
        let quotient = gf.multiply(m, &format!("quotient_{j}"), &inverse[0], coefficient);
        let step = if columns.beats == 1 { 1 } else { gf.pow(ratio(spec, j), columns.lanes) };
        let next = gf.scale(m, &format!("term_{j}_d"), &term, step);
        m.update(&term, [(load.clone(), quotient), (&stepping & Signal::flag(step != 1), next)]);
        term
    };
    inverse.after(1, evaluator.iter().enumerate().map(term).collect())
}

/// The error in each lane, or zero where it is `clean`.
fn lanes(
    m: &mut Module,
    spec: &Spec,
    terms: &Timed<Vec<Signal>>,
    clean: &Timed<Signal>,
) -> Timed<Vec<Signal>> {
    let (columns, gf) = (&spec.columns, &spec.columns.gf);
    m.section("The error in each lane. One without a root gives zero.");
    let sum = |lane: i64| {
        let add = |sum: Sum, (j, term)| {
            sum.plus(term, gf.times(gf.pow(ratio(spec, j), lane - columns.reference_lane)))
        };
        terms.iter().enumerate().fold(Sum::new(format!("value_{lane}"), gf.bits), add)
    };
    let header = Header {
        name: "value_matrix".into(),
        purpose: gf.purpose(&format!(
            "Sums the terms of the error at the position of each lane k:\n\n  \
             value_k = sum over j of term_j * ratio_j^(k - {})",
            columns.reference_lane,
        )),
        inputs: "a term of the error in the middle lane",
        outputs: "the error in this lane, if it has one",
    };
    let list = (0..columns.lanes as i64).map(sum).collect();
    let values = m.module_if_large(header, |m| sums(m, "value", list));
    let clean = m.align("clean", clean, terms.clock());
    let error = |(lane, value)| {
        m.pipe_or_clear(&format!("error_{lane}"), &clean.bit(lane), &terms.with(value))
    };
    values.into_iter().enumerate().map(error).collect()
}
