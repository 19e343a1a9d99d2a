//! Horner's rule for a beat of no more bits than an element.
//!
//! All running sums take their terms from a few sums of those bits. With so few inputs, a search by
//! table finds sums whose terms cancel, and most bits of a running sum then take one LUT.

use std::collections::HashSet;

use super::horner::{addends, carried, with_beat};
use super::{Adder, Lanes, Spec};
use crate::circuit::{Module, Signal, Timed, bits_for};
use crate::gf::{Sum, beat_terms, running_sums};
use crate::logic::COVER_INPUTS;
use crate::spec::Variant;

pub(super) const SHARED_TERMS: Variant<Spec> = Variant {
    name: "shared-terms",
    summary: "Horner's rule, where all sums share a few sums of the bits of a beat",
    possible: is_narrow,
    apply: |spec| spec.terms = |m, spec, lanes| terms(m, spec, lanes).map(adder),
    // The loop has about six levels of gates, and sums over several lanes stand before it.
    penalty: |spec, technology| technology.slowdown(6 + bits_for(spec.columns.lanes)),
};

pub(super) const REGISTERED_TERMS: Variant<Spec> = Variant {
    name: "registered-terms",
    summary: "Horner's rule, where all sums share a few registered sums of the bits of a beat",
    possible: |spec| is_narrow(spec) && spec.columns.lanes > 1,
    apply: |spec| {
        spec.terms = |m, spec, lanes| {
            let terms = terms(m, spec, lanes);
            registered(m, terms).map(adder)
        }
    },
    ..Variant::PLAIN
};

fn is_narrow(spec: &Spec) -> bool {
    let (columns, bits) = (&spec.columns, spec.columns.gf.bits);
    let lane_bits = if columns.multiplier_ratio.is_some() { columns.width() } else { bits };
    let in_step = (0..columns.checks).all(|j| spec.lag(j) == 0);
    let loops = columns.locator_ratio.is_some() && columns.beats > 1;
    loops && in_step && columns.lanes * lane_bits <= bits && bits <= COVER_INPUTS
}

/// For each bit of each running sum, a few terms that the beat adds to it.
fn terms(m: &mut Module, spec: &Spec, lanes: &Lanes) -> Timed<Vec<Vec<Signal>>> {
    let (columns, addends) = (&spec.columns, addends(&spec.columns, &lanes.weighted));
    let sum = |j| with_beat(spec, &addends, j, Sum::new("", columns.gf.bits));
    let list: Vec<_> = columns.computed_syndromes().into_iter().map(sum).collect();
    lanes.weighted.with(beat_terms(m, "sum_beat", &list))
}

/// `terms` from a register that has each of them once.
fn registered(m: &mut Module, terms: Timed<Vec<Vec<Signal>>>) -> Timed<Vec<Vec<Signal>>> {
    let mut seen = HashSet::new();
    let distinct: Vec<_> = terms.iter().flatten().filter(|&term| seen.insert(term)).collect();
    let bus = terms.with(Signal::concat(distinct.iter().map(|&term| term.clone())));
    m.pipe("beat_terms", &bus).map(|bus| {
        m.remark(&bus, "the sums of bits of the beat that the running sums need");
        let late =
            |term| bus.bit(distinct.iter().position(|&known| known == term).expect("listed"));
        terms.iter().map(|bit| bit.iter().map(late).collect()).collect()
    })
}

fn adder(terms: Vec<Vec<Signal>>) -> Adder {
    Box::new(move |m, spec, running| {
        running_sums(
            m,
            carried(&spec.columns, running).map(|(_, sum)| sum).collect(),
            terms.clone(),
        )
    })
}
