//! Syndromes for geometric locators, with constant multipliers only.

use std::collections::HashMap;

use alternant_ref_model::Element;

use super::{Adder, Lanes, Spec};
use crate::circuit::{Header, Module, Signal, Timed, bits_for};
use crate::gf::{Sum, sums};
use crate::spec::{Columns, Variant};

/// All constant multipliers form one matrix, whose rows share their common terms. For a wide beat that
/// matrix is too dense to route.
pub(super) const HORNER: Variant<Spec> = Variant {
    name: "horner",
    summary: "Horner's rule, with one matrix from the beat to all sums",
    possible: |spec| spec.columns.locator_ratio.is_some(),
    apply: |spec| spec.terms = terms,
    penalty: |spec, technology| {
        technology
            .congestion(spec.columns.matrix_entries())
            .max(technology.slowdown(loop_levels(spec)))
    },
};

/// The loop of a sum has about six levels of gates, and the sum over the lanes stands before it.
pub(super) fn loop_levels(spec: &Spec) -> usize {
    6 + bits_for(spec.columns.lanes)
}

pub(super) const METHOD: &str = "\
The locators are a geometric progression, so Horner's rule needs only constant multipliers. It \
scales the columns so that one lane of the last beat has x = 1, which defines the same code.";

/// What a lane, or a whole beat, brings to the sums.
pub(super) struct Addend {
    /// The lane whose column it is multiplied by.
    pub lane: i64,
    /// The elements that its bits stand for.
    pub basis: Vec<Element>,
    /// Its value for each of the running sums.
    pub by_check: Vec<Signal>,
}

impl Addend {
    /// With the value for check j `lag(j)` clocks later. Equal values share their registers.
    fn delayed(&self, m: &mut Module, lag: impl Fn(usize) -> usize) -> Self {
        let mut lines: HashMap<&Signal, Vec<Timed<Signal>>> = HashMap::new();
        let late = |(j, value)| {
            let line =
                lines.entry(value).or_insert_with(|| vec![Timed::start(Signal::clone(value))]);
            for clocks in line.len()..=lag(j) {
                line.push(m.pipe(&format!("lag_{clocks}_lane_{}", self.lane), &line[clocks - 1]));
            }
            (*line[lag(j)]).clone()
        };
        let by_check = self.by_check.iter().enumerate().map(late).collect();
        Self { lane: self.lane, basis: self.basis.clone(), by_check }
    }
}

/// One addend for each of `lanes`, which hold symbols or elements.
pub(super) fn addends(columns: &Columns, lanes: &[Signal]) -> Vec<Addend> {
    let addend = |(lane, value): (i64, &Signal)| {
        let basis = match value.width() == columns.gf.bits {
            true => columns.gf.times(1),
            false => columns.symbol_basis.clone(),
        };
        Addend { lane, basis, by_check: vec![value.clone(); columns.checks] }
    };
    (0..).zip(lanes).map(addend).collect()
}

/// The ratio of the terms of check j from lane to lane.
fn ratio(columns: &Columns, j: usize) -> Element {
    let (x, y) = (columns.locator_ratio.unwrap_or(1), columns.multiplier_ratio.unwrap_or(1));
    columns.gf.field.mul(y, columns.gf.pow(x, j))
}

/// `sum`, plus what the beat adds for check j.
pub(super) fn with_beat(spec: &Spec, addends: &[Addend], j: usize, sum: Sum) -> Sum {
    let (columns, gf) = (&spec.columns, &spec.columns.gf);
    addends.iter().fold(sum, |sum, Addend { lane, basis, by_check }| {
        let power = gf.pow(ratio(columns, j), lane - columns.reference_lane);
        let factor = gf.field.mul(spec.weights[j], power);
        sum.plus(&by_check[j], basis.iter().map(|&b| gf.field.mul(b, factor)).collect())
    })
}

/// Each of the running sums, moved on by a beat. `name` is that of their registers.
pub(super) fn carried(
    columns: &Columns,
    name: &str,
    running: &[Signal],
) -> impl Iterator<Item = (usize, Sum)> {
    let gf = &columns.gf;
    columns.computed_syndromes().into_iter().zip(running).map(move |(j, sum)| {
        let factor = gf.pow(ratio(columns, j), -(columns.lanes as i64));
        let mut next = Sum::new(format!("{name}_{j}_d"), gf.bits);
        if columns.beats > 1 {
            let remark = match factor {
                1 => "the sum plus the beat".into(),
                _ => format!("the sum times {}, plus the beat", gf.name(factor)),
            };
            next = next.plus(sum, gf.times(factor)).remark(remark);
        }
        (j, next)
    })
}

pub(super) fn terms(_: &mut Module, spec: &Spec, lanes: &Lanes) -> Timed<Adder> {
    lanes.weighted.with(adder(addends(&spec.columns, &lanes.weighted)))
}

/// Moves all sums on and adds `addends` to them, in one matrix.
pub(super) fn adder(addends: Vec<Addend>) -> Adder {
    Box::new(move |m, spec, running| {
        let late: Vec<_> = addends.iter().map(|own| own.delayed(m, |j| spec.lag(j))).collect();
        let next =
            carried(&spec.columns, "sum", running).map(|(j, sum)| with_beat(spec, &late, j, sum));
        m.module_if_large(header(spec, &late), |m| sums(m, "sum", next.collect()))
    })
}

/// That of the matrix that moves all sums on, and adds `addends` to them.
pub(super) fn header(spec: &Spec, addends: &[Addend]) -> Header {
    let (columns, gf) = (&spec.columns, &spec.columns.gf);
    let [x, y] = [columns.locator_ratio, columns.multiplier_ratio].map(|z| z.unwrap_or(1));
    let ratio = gf.name_progression(y, x, "j");
    let carried = match columns.beats {
        1 => String::new(),
        _ => format!("sum_j * r_j^-{} + ", columns.lanes),
    };
    let weighted = spec.weights.iter().any(|&weight| weight != 1);
    let beat = match addends {
        [only] if only.lane == columns.reference_lane => "input".into(),
        [only] => format!("input * r_j^{}", only.lane - columns.reference_lane),
        [first, second, ..] if first.lane == second.lane => "the sum of the inputs for j".into(),
        _ => format!("sum over the lanes k of input_k * r_j^(k - {})", columns.reference_lane),
    };
    let (weight, why) = match weighted {
        true => {
            ("w_j * ", "\n\nThe constants w_j make the search start at a word's first position.")
        }
        false => ("", ""),
    };
    Header {
        name: "matrix".into(),
        purpose: gf.purpose(&format!(
            "One step of Horner's rule for the running sum of each check j:\n\n  \
             sum_j_d = {carried}{weight}{beat}\n  r_j     = {ratio}{why}"
        )),
        inputs: "an input: what the beat brings to one sum or to all",
        outputs: "the running sum with this beat",
    }
}
