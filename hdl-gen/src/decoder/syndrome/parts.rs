//! Syndromes of a wide beat, whose matrix is cut into parts of a few lanes each.

use super::horner::{Addend, addends, adder, with_beat};
use super::{Adder, Lanes, Spec};
use crate::circuit::{Header, Module, Timed};
use crate::gf::{Sum, sums};
use crate::spec::Variant;

/// A symbol then reaches only the gates of its own part, and the loop of the sums adds a few registers.
/// It has more LUTs than a mesh, but adds one clock where that adds four or more.
pub(super) const PARTS: Variant<Spec> = Variant {
    name: "registered-parts",
    summary: "Horner's rule, after a register for what each group of lanes adds to the sums",
    possible: |spec| spec.columns.locator_ratio.is_some() && spec.columns.lanes > 1,
    apply: |spec| spec.terms = terms,
    ..Variant::PLAIN
};

fn terms(m: &mut Module, spec: &Spec, lanes: &Lanes) -> Timed<Adder> {
    let columns = &spec.columns;
    // One LUT adds the parts, unless they would then be too large to route.
    let count = columns
        .matrix_entries()
        .div_ceil(m.technology().wiring.routable_matrix)
        .max(m.lut_inputs());
    let all = addends(columns, &lanes.weighted);
    let part = |(number, own): (usize, &[Addend])| part(m, spec, number, &lanes.weighted.with(own));
    let parts: Timed<Vec<_>> =
        all.chunks(all.len().div_ceil(count)).enumerate().map(part).collect();
    parts.map(|parts| -> Adder {
        // The parts have the weights in them.
        let add = adder(parts);
        Box::new(move |m, spec, running| {
            add(m, &Spec { weights: vec![1; spec.weights.len()], ..spec.clone() }, running)
        })
    })
}

/// What some lanes add to each sum, from a register.
fn part(m: &mut Module, spec: &Spec, number: usize, lanes: &Timed<&[Addend]>) -> Timed<Addend> {
    let (columns, gf, name) = (&spec.columns, &spec.columns.gf, format!("part_{number}"));
    let (first, last) = (lanes[0].lane, lanes[lanes.len() - 1].lane);
    m.section(format!("What lanes {first} to {last} add to each sum."));
    let header = Header {
        name: format!("{name}_matrix"),
        purpose: gf.purpose(&format!(
            "What some lanes of a beat add to the running sum of each check j, whose weight is w_j and \
             whose ratio from lane to lane is r_j:\n\n  \
             {name}_j = w_j * sum over the lanes k from {first} to {last} of input_k * r_j^(k - {})",
            columns.reference_lane,
        )),
        inputs: "an input: the symbol of one lane",
        outputs: "what these lanes add to one sum",
    };
    let checks = columns.computed_syndromes();
    let list =
        checks.iter().map(|&j| with_beat(spec, lanes, j, Sum::new(format!("{name}_{j}"), gf.bits)));
    let values = m.module_if_large(header, |m| sums(m, &name, list.collect()));
    let register = |(j, value)| m.pipe(&format!("{name}_{j}"), &lanes.with(value));
    let registers: Timed<Vec<_>> = checks.iter().zip(values).map(register).collect();
    registers.map(|registers| {
        // A check that is not computed takes its neighbour's place, and is never read.
        let by_check =
            (0..columns.checks).map(|j| registers[j * checks.len() / columns.checks].clone());
        Addend { lane: columns.reference_lane, basis: gf.times(1), by_check: by_check.collect() }
    })
}
