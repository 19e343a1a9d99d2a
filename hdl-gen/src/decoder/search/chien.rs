//! The Chien search: both polynomials at geometric locators, with constant multipliers only.

use alternant_ref_model::Element;

use super::{Points, Spec, Terms};
use crate::circuit::{Header, Module, Signal, Timed, ports};
use crate::decoder::links::Polynomials;
use crate::gf::{Sum, room_beside_load, sums, transposed};
use crate::spec::{Columns, Variant};

/// The lanes share one matrix of constant multipliers. For a wide beat it is too dense to route.
pub(super) const CHIEN: Variant<Spec> = Variant {
    name: "chien",
    summary: "a Chien search, with one matrix from its terms to all lanes",
    possible: |spec| spec.columns.locator_ratio.is_some(),
    apply: |spec| {
        spec.points = |m, spec, given, _| chien(m, spec, given, lane_sums);
        // The terms of a binary code's locator leave the solver out of order.
        spec.takes_lags = !spec.columns.odd_syndromes && !spec.needs_whole_polynomials;
    },
    penalty: |spec @ Spec { columns, .. }, technology| {
        let terms = columns.degree() * if spec.evaluates_everywhere { 2 } else { 1 };
        technology.congestion(columns.lanes * terms * columns.gf.bits.pow(2))
    },
};

fn purpose(columns: &Columns) -> String {
    let place = match columns.lanes {
        1 => "the current position, and steps to the next by a constant.".into(),
        _ => format!(
            "lane {} of the current beat, and steps to the next beat by a constant. Further \
             constants give the other lanes.",
            columns.reference_lane
        ),
    };
    format!(
        "Chien search. Each register holds one term of a polynomial at {place} All terms carry one \
         more power of x, chosen to make the constants sparse; it moves no root and no error value."
    )
}

/// One term of a polynomial, and its ratio from one position to the next.
pub(super) struct Cell {
    pub term: Signal,
    pub ratio: Element,
    /// It is loaded so many clocks after `done`, and stays that far behind.
    lag: usize,
}

ports! {
    struct Halves {
        /// for each lane, the sum of the locator's terms of even degree
        even: Vec<Signal>,
        /// the same for those of odd degree
        odd: Vec<Signal>,
    }
}

/// What the sum of some terms is needed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Value,
    /// Then it may have any factor, and be in any basis.
    ZeroTest,
}

/// Gives the sum of some cells in each lane, from a register with this name.
type LaneSums = fn(&mut Module, &Columns, &str, &Timed<Vec<&Cell>>, Need) -> Timed<Vec<Signal>>;

pub(super) fn chien(m: &mut Module, spec: &Spec, given: &Terms, sums: LaneSums) -> Timed<Points> {
    m.child("chien", purpose(&spec.columns), given, |m, given| body(m, spec, &given, sums))
}

fn body(m: &mut Module, spec: &Spec, (given, stepping): &Terms, sums: LaneSums) -> Timed<Points> {
    let columns = &*spec.columns;
    let [locator_ratios, evaluator_ratios] = ratios(m, columns, given);
    let (mut starts, mut steps) = (vec![given.with(given.done.clone())], vec![stepping.clone()]);
    for lag in 1..=spec.lags.iter().flatten().copied().max().unwrap_or(0) {
        starts.push(m.pipe(&format!("start_{lag}"), &starts[lag - 1]));
        steps.push(m.pipe(&format!("lag_{lag}"), &steps[lag - 1]));
    }
    let mut cells = |name, coefficients: &[Signal], ratios: Vec<Element>, lags: &[usize]| {
        m.section(format!("The terms of the {name}."));
        let (terms, next) = terms(m, columns, name, &ratios);
        let cell = |(j, (term, next)): (usize, (Signal, Signal))| {
            let (ratio, lag) = (ratios[j], lags[j]);
            let load = ((*starts[lag]).clone(), coefficients[j].clone());
            let moves = Signal::flag(step(columns, ratio) != 1) & &steps[lag].stepping;
            m.update(&term, [load, (moves, next)]);
            Cell { term, ratio, lag }
        };
        terms.into_iter().zip(next).enumerate().map(cell).collect::<Vec<_>>()
    };
    let locator = cells("locator", &given.locator, locator_ratios, &spec.lags[0]);
    let evaluator = cells("evaluator", &given.evaluator, evaluator_ratios, &spec.lags[1]);
    let first_beat = given.after(1, ());

    // One group of terms in every lane. They have their inputs in common, so they share gates.
    let mut evaluate = |name: &str, cells: Vec<&Cell>, need: Need| {
        m.section(format!("The {} terms, summed for each lane.", name.replace('_', " ")));
        sums(m, columns, name, &first_beat.with(cells), need)
    };
    if evaluator.is_empty() {
        return evaluate("locator", locator.iter().collect(), Need::ZeroTest).map(|totals| {
            let roots = Signal::concat(totals.iter().map(|total| !total.any()));
            Points { roots, numerators: Vec::new(), derivatives: Vec::new() }
        });
    }
    // The odd terms are x times the derivative, and the evaluator's ratios have that x too.
    let even = evaluate("even_locator", locator.iter().step_by(2).collect(), Need::Value);
    let odd = evaluate("odd_locator", locator.iter().skip(1).step_by(2).collect(), Need::Value);
    let numerators = evaluate("evaluator", evaluator.iter().collect(), Need::Value);
    let locator = m.join(("even", &even), ("odd", &odd));
    let halves = locator.map(|(even, odd)| Halves { even, odd });
    m.join(("locator", &halves), ("numerators", &numerators)).map(
        |(Halves { even, odd }, numerators)| {
            let roots = Signal::concat(even.iter().zip(&odd).map(|(even, odd)| even.equals(odd)));
            Points { roots, numerators, derivatives: odd }
        },
    )
}

/// The ratios of the terms of the locator and of the evaluator.
fn ratios(m: &Module, columns: &Columns, given: &Polynomials) -> [Vec<Element>; 2] {
    let gf = &columns.gf;
    let x = gf.pow(columns.locator_ratio.unwrap_or(1), if columns.odd_syndromes { -1 } else { 1 });
    let y = columns.multiplier_ratio.unwrap_or(1);
    let degree = given.locator.len() as i64 - 1;
    let centred = |centre: i64| {
        let evaluator =
            (1..=given.evaluator.len() as i64).map(|j| gf.field.div(gf.pow(x, j - centre), y));
        [(0..=degree).map(|j| gf.pow(x, j - centre)).collect::<Vec<_>>(), evaluator.collect()]
    };
    // The step to the next beat, whose rows have a few terms free, and the two outer lanes stand for
    // all the matrices.
    let (lanes, middle) = (columns.lanes as i64, columns.reference_lane);
    let free = room_beside_load(m.lut_inputs()) as u32;
    let ones = |ratio: Element| {
        let matrices =
            [lanes, -middle, lanes - 1 - middle].map(|power| gf.times(gf.pow(ratio, power)));
        let step =
            transposed(&matrices[0], gf.bits).into_iter().map(|row| row.count_ones().max(free));
        step.chain(matrices[1..].iter().flatten().map(|image| image.count_ones())).sum::<u32>()
            as usize
    };
    centred(columns.cheapest_centre(x, (degree as usize, !given.evaluator.is_empty()), ones).0)
}

/// The factor on a term with this `ratio` from one beat to the next.
fn step(columns: &Columns, ratio: Element) -> Element {
    if columns.beats == 1 { 1 } else { columns.gf.pow(ratio, columns.lanes) }
}

/// A register for each term of the polynomial `name`, and the value of each in the next beat.
fn terms(
    m: &mut Module,
    columns: &Columns,
    name: &str,
    ratios: &[Element],
) -> (Vec<Signal>, Vec<Signal>) {
    let gf = &columns.gf;
    let register = |j: usize| {
        let term = m.register(&format!("{name}_{j}"), gf.bits);
        m.remark(
            &term,
            format!("its ratio from one position to the next is {}", gf.name(ratios[j])),
        );
        term
    };
    let terms: Vec<_> = (0..ratios.len()).map(register).collect();
    let header = Header {
        name: format!("{name}_step_matrix"),
        purpose: gf.purpose(&format!(
            "Moves each term j of the {name} on by a beat, with a constant multiplier:\n\n  \
             {name}_j_d = {name}_j_q * ratio_j^{}",
            columns.lanes,
        )),
        inputs: "a term in this beat",
        outputs: "that term in the next beat",
    };
    let next = m.module_if_large(header, |m| {
        let next = |(j, term): (usize, _)| {
            gf.scale_beside_load(m, &format!("{name}_{j}_d"), term, step(columns, ratios[j]))
        };
        terms.iter().enumerate().map(next).collect()
    });
    (terms, next)
}

/// The sum of `cells` in each lane. Those that lag join it in a later stage.
fn lane_sums(
    m: &mut Module,
    columns: &Columns,
    name: &str,
    cells: &Timed<Vec<&Cell>>,
    need: Need,
) -> Timed<Vec<Signal>> {
    let gf = &columns.gf;
    let stages: Vec<_> = cells.chunk_by(|a, b| a.lag == b.lag).collect();
    let mut total = cells.after(stages[0][0].lag, Vec::new());
    for (i, stage) in stages.iter().enumerate() {
        let last = i + 1 == stages.len();
        let name = &if last { name.into() } else { format!("{name}_part_{i}") };
        let before = m.align(&format!("{name}_before"), &total, cells.clock() + stage[0].lag);
        let lane_sum = |lane: usize| {
            let mut sum = Sum::new(format!("{name}_lane_{lane}"), gf.bits);
            if let Some(before) = before.get(lane) {
                sum = sum.plus(before, gf.times(1));
            }
            let power = lane as i64 - columns.reference_lane;
            for cell in *stage {
                sum = sum.plus(&cell.term, gf.times(gf.pow(cell.ratio, power)));
            }
            if last && need == Need::ZeroTest { sum.for_zero_test() } else { sum }
        };
        let earlier = if before.is_empty() { "" } else { " + the earlier part of lane k" };
        let basis = match last && need == Need::ZeroTest {
            true => "\n\nA sum is only tested for zero, so each is in a basis that saves gates.",
            false => "",
        };
        let header = Header {
            name: format!("{name}_matrix"),
            purpose: gf.purpose(&format!(
                "Sums some terms of a polynomial at the position of each lane k:\n\n  \
                 lane[k] = sum over j of term_j * ratio_j^(k - {}){earlier}{basis}",
                columns.reference_lane,
            )),
            inputs: "the sum of the earlier terms in each lane, lane 0 lowest",
            outputs: "the sum of the terms at the position of this lane",
        };
        let list = (0..columns.lanes).map(lane_sum).collect();
        let lanes = m.module_if_large(header, |m| sums(m, name, list));
        total = m.pipe(name, &before.with(lanes));
    }
    total
}
