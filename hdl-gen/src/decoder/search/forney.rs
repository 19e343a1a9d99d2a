//! Forney's formula: the value of the error at each root.

use crate::Plan;
use crate::circuit::{Circuit, Module, Signal, always};
use crate::gf::coordinates;
use crate::plan::Values;

/// One lane, at one stage of the pipeline.
struct Lane {
    name: String,
    root: Signal,
    numerator: Signal,
    denominator: Signal,
}

pub(super) fn forney(plan: &Plan) -> Circuit {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let method = match columns.values {
        Values::Symbol => "",
        _ => " It can only be 0 or 1 in a binary code, so a comparison replaces the division.",
    };
    let purpose =
        format!("Forney's formula: at a root, the error is numerator / (y * derivative).{method}");
    let mut m = plan.module("forney", purpose);
    let elements = plan.lanes * gf.bits;
    let roots = m.input("roots", plan.lanes, "the lanes that have an error");
    let numerators = m.input("numerators", elements, "for each lane").chunks(gf.bits);
    let derivatives = m.input("derivatives", elements, "for each lane").chunks(gf.bits);
    let tabled = usize::from(columns.multiplier_ratio.is_none());
    let y = m.input("y", tabled * elements, "the multiplier of each lane").chunks(gf.bits);

    let (mut values, mut invalid) = (Vec::new(), Vec::new());
    for (i, (numerator, denominator)) in numerators.into_iter().zip(derivatives).enumerate() {
        m.section(format!("Lane {i}."));
        let mut lane =
            Lane { name: format!("lane_{i}"), root: roots.bit(i), numerator, denominator };
        if let Some(y) = y.get(i) {
            let name = &lane.name;
            let weighted = gf.multiply(&mut m, &format!("{name}_weighted"), y, &lane.denominator);
            lane.denominator = m.stage(&format!("{name}_denominator"), &weighted);
            lane.numerator = m.stage(&format!("{name}_early_numerator"), &lane.numerator);
            lane.root = m.stage(&format!("{name}_early_root"), &lane.root);
        }
        let [value, outside] = match columns.values {
            Values::Symbol => divide(&mut m, plan, lane),
            _ => compare(&mut m, plan, lane),
        };
        values.push(value);
        invalid.push(outside);
    }
    let meaning = format!("the error in each lane, {} clocks later", plan.values_delay());
    m.output("values", &Signal::concat(values), &meaning);
    m.output("invalid", &Signal::concat(invalid), "the lanes whose error is no symbol");
    m.finish()
}

/// Whether a value can lie outside the alphabet, so that `invalid` has bits.
pub(super) fn checks_values(plan: &Plan) -> bool {
    plan.columns.values != Values::One && plan.width < plan.gf.bits
}

fn compare(m: &mut Module, plan: &Plan, lane: Lane) -> [Signal; 2] {
    // An erased bit may be right as it is.
    let wrong = lane.root & (Signal::flag(!plan.options.erasures) | lane.numerator.any());
    let outside =
        (&wrong & !lane.numerator.equals(&lane.denominator)).resize(checks_values(plan).into());
    [
        m.stage(&format!("{}_value", lane.name), &wrong),
        m.stage(&format!("{}_invalid", lane.name), &outside),
    ]
}

fn divide(m: &mut Module, plan: &Plan, lane: Lane) -> [Signal; 2] {
    let (gf, name) = (&plan.gf, &lane.name);
    let inverse = gf.invert(m, &format!("{name}_derivative"), &lane.denominator);
    let numerator = m.delay(&format!("{name}_numerator"), &lane.numerator, gf.inverse_latency());
    let clean = m.delay(&format!("{name}_clean"), &!lane.root, gf.inverse_latency());
    let quotient = gf.multiply(m, &format!("{name}_quotient"), &inverse, &numerator);
    let error = m.register(&format!("{name}_error"), gf.bits);
    m.update(&error, [(clean, gf.constant(0)), (always(), quotient)]);
    if plan.columns.symbols_are_elements(gf.bits) {
        return [error, Signal::empty()];
    }
    let matrix = coordinates(&plan.columns.symbol_basis, gf.bits);
    let symbol = gf.map(m, &format!("{name}_symbol"), &error, matrix);
    let [value, excess] = symbol.split([plan.width, gf.bits - plan.width]);
    let outside = excess.any().resize(checks_values(plan).into());
    [m.stage(&format!("{name}_value"), &value), m.stage(&format!("{name}_invalid"), &outside)]
}
