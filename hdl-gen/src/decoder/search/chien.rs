//! The Chien search: both polynomials at geometric locators, with constant multipliers only.

use alternant_ref_model::Element;

use super::Points;
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal};
use crate::gf::{Sum, sums};

const PURPOSE: &str = "\
Chien search. Each register holds one term of a polynomial at the middle lane of the current beat, \
and steps to the next beat by a constant. Further constants give the other lanes. All terms carry \
one more power of x, chosen to make those constants sparse; it changes neither roots nor quotients.";

/// One term of a polynomial, and its ratio from one position to the next.
struct Cell {
    term: Signal,
    ratio: Element,
}

pub(super) fn chien(plan: &Plan) -> Circuit {
    let gf = &plan.gf;
    let mut m = plan.module("chien", PURPOSE);
    let ports = Points::declare(&mut m, plan);
    let [locator_ratios, evaluator_ratios] = ratios(plan, ports.evaluator.width() / gf.bits);
    let locator = cells(&mut m, plan, "locator", &ports.start, &ports.locator, locator_ratios);
    let evaluator =
        cells(&mut m, plan, "evaluator", &ports.start, &ports.evaluator, evaluator_ratios);

    // One group of terms in every lane. They have their inputs in common, so they share gates.
    let mut evaluate = |name: &str, cells: Vec<&Cell>, finish: fn(Sum) -> Sum| {
        m.section(format!("The {} terms, summed for each lane.", name.replace('_', " ")));
        let lane_sum = |lane: i64| {
            let sum = Sum::new(format!("{name}_lane_{lane}"), gf.bits);
            let matrix = |cell: &Cell| gf.times(gf.pow(cell.ratio, lane - plan.middle_lane()));
            finish(cells.iter().fold(sum, |sum, cell| sum.plus(&cell.term, matrix(cell))))
        };
        let lanes = sums(&mut m, name, (0..plan.lanes as i64).map(lane_sum).collect());
        let staged = |(lane, sum)| m.stage(&format!("{name}_lane_{lane}"), sum);
        lanes.iter().enumerate().map(staged).collect::<Vec<_>>()
    };
    if evaluator.is_empty() {
        let totals = evaluate("locator", locator.iter().collect(), Sum::for_zero_test);
        return ports.finish(m, totals.iter().map(|total| !total.any()).collect(), Vec::new());
    }
    // The odd terms are x times the derivative, and the evaluator's ratios have that x too.
    let even = evaluate("even_locator", locator.iter().step_by(2).collect(), |sum| sum);
    let odd = evaluate("odd_locator", locator.iter().skip(1).step_by(2).collect(), |sum| sum);
    let numerators = evaluate("evaluator", evaluator.iter().collect(), |sum| sum);
    let zeros = even.iter().zip(&odd).map(|(even, odd)| even.equals(odd)).collect();
    ports.finish(m, zeros, numerators.into_iter().zip(odd).map(<[Signal; 2]>::from).collect())
}

/// The ratios of the terms of the locator and of an evaluator of `evaluator_terms` terms.
fn ratios(plan: &Plan, evaluator_terms: usize) -> [Vec<Element>; 2] {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let x = gf.pow(columns.locator_ratio.unwrap_or(1), if columns.odd_syndromes { -1 } else { 1 });
    let y = columns.multiplier_ratio.unwrap_or(1);
    let degree = plan.solver.degree as i64;
    let centred = |centre: i64| {
        let evaluator =
            (1..=evaluator_terms as i64).map(|j| gf.field.div(gf.pow(x, j - centre), y));
        [(0..=degree).map(|j| gf.pow(x, j - centre)).collect::<Vec<_>>(), evaluator.collect()]
    };
    // The step to the next beat and the two outer lanes stand for all the matrices.
    let (lanes, middle) = (plan.lanes as i64, plan.middle_lane());
    let ones = |ratio: &Element| -> u32 {
        let matrices =
            [lanes, -middle, lanes - 1 - middle].map(|power| gf.times(gf.pow(*ratio, power)));
        matrices.iter().flatten().map(|image| image.count_ones()).sum()
    };
    let cost = |ratios: &[Vec<Element>; 2]| ratios.iter().flatten().map(ones).sum::<u32>();
    (0..=degree).map(centred).min_by_key(cost).expect("there is a centre")
}

fn cells(
    m: &mut Module,
    plan: &Plan,
    name: &str,
    start: &Signal,
    coefficients: &Signal,
    ratios: Vec<Element>,
) -> Vec<Cell> {
    let gf = &plan.gf;
    let cell = |(j, (coefficient, ratio)): (usize, (Signal, Element))| {
        m.section(format!("Term {j} of the {name}."));
        let term = m.register(&format!("{name}_{j}"), gf.bits);
        let step = if plan.beats == 1 { 1 } else { gf.pow(ratio, plan.lanes) };
        let next = gf.scale(m, &format!("{name}_{j}_d"), &term, step);
        m.update(&term, [(start.clone(), coefficient), (Signal::flag(step != 1), next)]);
        Cell { term, ratio }
    };
    coefficients.chunks(gf.bits).into_iter().zip(ratios).enumerate().map(cell).collect()
}
