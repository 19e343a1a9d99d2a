//! The ways to count the roots of a beat, and those of a word.

use crate::circuit::{Gate, Module, Signal, Timed, bits_for};
use crate::logic::{count_ones, staged_count};
use crate::spec::{Columns, Decision, Variant};

#[derive(Clone, Copy)]
pub(crate) struct Spec {
    /// The datapaths that run side by side, each with a verdict of its own.
    groups: usize,
    lanes: usize,
    /// The most roots in a beat, if the locators are known to differ.
    most_roots: Option<usize>,
    /// Counts the ones of a signal, in so many bits.
    pub(super) beat_count: fn(&mut Module, &Timed<Signal>, usize) -> Timed<Signal>,
    /// The roots are compared with their expected number a clock after they are added.
    pub(super) registered: bool,
    /// Their sum is wide enough to become a carry chain.
    pub(super) chained: bool,
    /// It says so many clocks ahead that corrections will come, or as many as it can.
    pub notice: Option<usize>,
}

impl Spec {
    pub fn new(columns: &Columns) -> Self {
        Self {
            groups: columns.groups,
            lanes: columns.lanes,
            most_roots: columns.locator_ratio.map(|_| columns.degree()),
            beat_count: |m, roots, width| staged_count(m, "roots", roots, width),
            registered: false,
            chained: false,
            notice: None,
        }
    }
}

pub(crate) const BEAT_COUNT: Decision<Spec> = Decision {
    stage: "beat_count",
    applies: |spec| spec.lanes > 1,
    variants: &[
        Variant {
            name: "at-most-two",
            summary: "a beat has two roots at the most, so their parity and their OR count them",
            possible: |spec| spec.most_roots.is_some_and(|most| most <= 2),
            apply: |spec| spec.beat_count = at_most_two,
            ..Variant::PLAIN
        },
        Variant {
            name: "pipelined",
            summary: "the roots of a beat are added in pairs of counts, one level in each clock",
            ..Variant::PLAIN
        },
        Variant {
            name: "one-clock",
            summary: "the roots of a beat are counted in one clock",
            apply: |spec| {
                spec.beat_count =
                    |m, roots, width| m.pipe("beat_roots", &roots.with(count_ones(roots, width)))
            },
            penalty: |spec, technology| technology.slowdown(3 * bits_for(spec.lanes)),
            ..Variant::PLAIN
        },
    ],
};

fn at_most_two(m: &mut Module, roots: &Timed<Signal>, width: usize) -> Timed<Signal> {
    let odd = Signal::combine(Gate::Xor, 1, roots.bits());
    let count = Signal::concat([odd.clone(), roots.any() & !odd]).resize(width.min(2));
    m.pipe("beat_roots", &roots.with(count)).map(|count| count.resize(width))
}

/// The levels of gates in adding a count and comparing the sum.
const ADD_AND_COMPARE: usize = 12;

pub(crate) const ROOT_COUNT: Decision<Spec> = Decision {
    stage: "root_count",
    applies: |_| true,
    variants: &[
        // ABC spends LUTs to make every path as short as the longest. Where the clock has time for it,
        // one long path through a carry chain, which ABC cannot shorten, saves those LUTs everywhere.
        Variant {
            name: "carry-chain",
            summary: "added on a carry chain, and compared in the same clock",
            apply: |spec| spec.chained = true,
            penalty: |spec, technology| {
                let saving = technology.long_path_saving / spec.groups as f64;
                technology.slowdown(ADD_AND_COMPARE) * (1.0 - saving)
            },
            ..Variant::PLAIN
        },
        Variant {
            name: "same-clock",
            summary: "added and compared in one clock",
            penalty: |_, technology| technology.slowdown(ADD_AND_COMPARE),
            ..Variant::PLAIN
        },
        Variant {
            name: "registered",
            summary: "added in one clock, and compared in the next",
            apply: |spec| spec.registered = true,
            ..Variant::PLAIN
        },
    ],
};
