//! Where the running sums are kept while a word comes in.

use super::places::Places;
use super::{Adder, Spec, Step};
use crate::circuit::{Module, Signal, Timed};

const RUNNING: &str = "the syndrome of the beats so far";

/// The next value of each sum. `clear` is `closing` or reset, if there is such a register.
pub(super) fn in_registers(
    m: &mut Module,
    spec: &Spec,
    terms: &Timed<Adder>,
    step: Timed<Step>,
    clear: Option<Signal>,
) -> Vec<Signal> {
    let (gf, checks) = (&spec.columns.gf, spec.columns.computed_syndromes());
    m.section("The running sums. They are cleared with the last beat.");
    let running = |j| match clear {
        Some(_) => m.register(&format!("sum_{j}"), gf.bits),
        None => m.state(&format!("sum_{j}"), gf.constant(0)),
    };
    let sums: Vec<_> = checks.iter().map(running).collect();
    sums.iter().for_each(|sum| m.remark(sum, RUNNING));
    let mut steps = vec![step];
    for lag in 1..=checks.iter().map(|&j| spec.lag(j)).max().unwrap_or(0) {
        steps.push(m.pipe(&format!("lag_{lag}"), &steps[lag - 1]));
    }
    let next = terms(m, spec, &sums);
    for ((sum, next), j) in sums.iter().zip(&next).zip(checks) {
        let Step { valid, closing } = &*steps[spec.lag(j)];
        let cleared = (clear.as_ref().unwrap_or(closing).clone(), gf.constant(0));
        m.update(sum, [cleared, (valid.clone(), next.clone())]);
    }
    next
}

/// The registers of sums that stay until the next beat comes.
pub(super) fn settled(
    m: &mut Module,
    spec: &Spec,
    terms: &Timed<Adder>,
    step: &Step,
) -> Vec<Signal> {
    m.section("The running sums. The first beat of a word replaces them.");
    let first = m.flag("first_beat", true, "the next beat starts a word");
    m.update(&first, [(step.valid.clone(), step.closing.clone())]);
    let sum = |j: usize| {
        let sum = m.register(&format!("sum_{j}"), spec.columns.gf.bits);
        m.remark(&sum, RUNNING);
        (m.wire(&format!("kept_{j}"), sum.gated(&!&first)), sum)
    };
    let (kept, sums): (Vec<_>, Vec<_>) =
        spec.columns.computed_syndromes().into_iter().map(sum).unzip();
    for (sum, next) in sums.iter().zip(terms(m, spec, &kept)) {
        m.update(sum, [(step.valid.clone(), next)]);
    }
    sums
}

/// The next value of each sum, for words that take turns. The sums that are equally late share a RAM.
pub(super) fn in_ram(
    m: &mut Module,
    spec: &Spec,
    terms: &Timed<Adder>,
    places: &mut Places,
) -> Vec<Signal> {
    let (bits, checks) = (spec.columns.gf.bits, spec.columns.computed_syndromes());
    m.section("The running sums of the word whose turn it is.");
    let state = |checks: &[usize]| {
        let (name, clock) =
            (format!("sums_from_{}", checks[0]), terms.clock() + spec.lag(checks[0]));
        places.state(m, &name, checks.len() * bits, clock)
    };
    let states: Vec<_> = checks.chunk_by(|&a, &b| spec.lag(a) == spec.lag(b)).map(state).collect();
    let sums: Vec<_> = states.iter().flat_map(|[sums, _]| sums.chunks(bits)).collect();
    let named = |(j, sum)| {
        let sum = m.wire(&format!("sum_{j}"), sum);
        m.remark(&sum, RUNNING);
        sum
    };
    let sums: Vec<_> = checks.iter().zip(sums).map(named).collect();
    let next = terms(m, spec, &sums);
    let mut values = next.iter().cloned();
    for [_, wire] in &states {
        m.drive(wire, &Signal::concat(values.by_ref().take(wire.width() / bits)));
    }
    next
}
