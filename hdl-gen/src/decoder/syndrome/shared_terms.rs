//! Horner's rule for a beat of no more bits than an element.
//!
//! All running sums take their terms from a few sums of those bits. With so few inputs, a search by
//! table finds sums whose terms cancel, and most bits of a running sum then take one LUT.

use std::collections::HashSet;

use super::horner::{Addend, addends, carried, header, loop_levels, with_beat};
use super::{Adder, Lanes, Spec};
use crate::circuit::{Header, Module, Signal, Timed};
use crate::gf::{Sum, beat_terms, running_sums};
use crate::logic::COVER_INPUTS;
use crate::spec::Variant;

pub(super) const SHARED_TERMS: Variant<Spec> = Variant {
    name: "shared-terms",
    summary: "Horner's rule, where all sums share a few sums of the bits of a beat",
    possible: is_narrow,
    apply: |spec| spec.terms = unregistered,
    penalty: |spec, technology| technology.slowdown(loop_levels(spec)),
};

pub(super) const REGISTERED_TERMS: Variant<Spec> = Variant {
    name: "registered-terms",
    summary: "Horner's rule, where all sums share a few registered sums of the bits of a beat",
    possible: |spec| is_narrow(spec) && spec.columns.lanes > 1,
    apply: |spec| spec.terms = registered,
    ..Variant::PLAIN
};

fn is_narrow(spec: &Spec) -> bool {
    let (columns, bits) = (&spec.columns, spec.columns.gf.bits);
    let lane_bits = if columns.multiplier_ratio.is_some() { columns.width() } else { bits };
    let in_step = (0..columns.checks).all(|j| spec.lag(j) == 0);
    let loops = columns.locator_ratio.is_some() && columns.beats > 1;
    loops && in_step && columns.lanes * lane_bits <= bits && bits <= COVER_INPUTS
}

fn unregistered(_: &mut Module, spec: &Spec, lanes: &Lanes) -> Timed<Adder> {
    let addends = addends(&spec.columns, &lanes.weighted);
    lanes.weighted.with(Box::new(move |m, spec, running| {
        m.module_if_large(header(spec, &addends), |m| {
            let terms = terms(m, spec, &addends);
            next_sums(m, spec, running, terms)
        })
    }))
}

/// The terms come from a register that has each of them once.
fn registered(m: &mut Module, spec: &Spec, lanes: &Lanes) -> Timed<Adder> {
    let addends = addends(&spec.columns, &lanes.weighted);
    let terms_header = Header {
        name: "beat_matrix".into(),
        purpose: "Registers some XORs of the bits of a beat. They are chosen so that a few of \
                  them give what the beat adds to any bit of any running sum."
            .into(),
        inputs: "a symbol of the beat, as an element",
        outputs: "XORs of the bits of the beat",
    };
    let terms = m.module_if_large(terms_header, |m| {
        let terms = terms(m, spec, &addends);
        let mut seen = HashSet::new();
        let distinct: Vec<_> = terms.iter().flatten().filter(|&term| seen.insert(term)).collect();
        let bus = lanes.weighted.with(Signal::concat(distinct.iter().map(|&term| term.clone())));
        m.pipe("beat_terms", &bus).map(|bus| {
            m.remark(&bus, "the sums of bits of the beat that the running sums need");
            let late =
                |term| bus.bit(distinct.iter().position(|&known| known == term).expect("listed"));
            terms.iter().map(|bit| bit.iter().map(late).collect()).collect::<Vec<_>>()
        })
    });
    terms.map(|terms| -> Adder {
        Box::new(move |m, spec, running| {
            m.module_if_large(header(spec, &addends), |m| {
                next_sums(m, spec, running, terms.clone())
            })
        })
    })
}

/// For each bit of each running sum, a few terms that the beat adds to it.
fn terms(m: &mut Module, spec: &Spec, addends: &[Addend]) -> Vec<Vec<Signal>> {
    let sum = |j| with_beat(spec, addends, j, Sum::new("", spec.columns.gf.bits));
    let list: Vec<_> = spec.columns.computed_syndromes().into_iter().map(sum).collect();
    beat_terms(m, "sum_beat", &list)
}

fn next_sums(
    m: &mut Module,
    spec: &Spec,
    running: &[Signal],
    terms: Vec<Vec<Signal>>,
) -> Vec<Signal> {
    running_sums(m, carried(&spec.columns, "sum", running).map(|(_, sum)| sum).collect(), terms)
}
