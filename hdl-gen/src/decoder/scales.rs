//! Scaling the locator polynomial from the end of a word back to its start.
//!
//! Horner's rule gives the syndromes for locators that are 1 in the last beat, and the Chien search
//! starts in the first. Coefficient j of its polynomials therefore needs a factor z^j, where z
//! depends on the length of the word. Each factor is u^(beats - 1) for a constant u, so where the
//! length varies it is a register that steps by u on every beat.

use std::sync::Arc;

use alternant_ref_model::Element;

use crate::circuit::{Label, Module, Ports, Replace, Signal};
use crate::gf::{Factor, Gf};
use crate::spec::{Columns, Decision, Folding, Variant};

/// Which stage sees to those factors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LocatorScaling {
    /// None has to: the columns come from a table, a word is one beat, or a unit does it at its ports.
    Unneeded,
    Search,
    Syndrome,
    /// The same, after each word has been filled up to the full length.
    Padding,
    Solver,
}

type Scaled = (Arc<Columns>, LocatorScaling);

pub(crate) const LOCATOR_SCALING: Decision<Scaled> = Decision {
    stage: "locator_scaling",
    applies: |(columns, _)| {
        columns.locator_ratio.is_some() && columns.beats > 1 && !columns.standalone
    },
    variants: &[
        // It costs a register for one beat of errors, and no multiplier.
        Variant {
            name: "wrapped-search",
            summary: "none: the locators repeat after a word, so the search starts at its last beat",
            possible: |(columns, _)| columns.one_length && repeat_after_a_word(columns),
            apply: |(_, scaling)| *scaling = LocatorScaling::Search,
            ..Variant::PLAIN
        },
        // That is dearer than the solver's way, unless the sums have dense matrices anyway. But the
        // solver can then divide, and hand its result straight on.
        Variant {
            name: "in-syndromes",
            summary: "a constant factor on the input of each syndrome",
            possible: |(columns, _)| columns.one_length,
            apply: |(_, scaling)| *scaling = LocatorScaling::Syndrome,
            ..Variant::PLAIN
        },
        // It takes a second set of constant multipliers, where the solver would need general ones and
        // could not divide. Every word then waits as long as one of the full length.
        Variant {
            name: "zero-padding",
            summary: "a copy of the syndromes steps on to the full length, as if zeros followed the word",
            possible: |(columns, _)| columns.uneven && !columns.erasures,
            apply: |(_, scaling)| *scaling = LocatorScaling::Padding,
            ..Variant::PLAIN
        },
        // The solver has the multipliers anyway. It steps its two factors from slot to slot.
        Variant {
            name: "in-solver",
            summary: "the last iteration of the solver scales each coefficient",
            apply: |(_, scaling)| *scaling = LocatorScaling::Solver,
            ..Variant::PLAIN
        },
    ],
};

pub(crate) fn is_in_solver(variant: &Variant<Scaled>, plain: &Scaled) -> bool {
    let mut scaled = plain.clone();
    (variant.apply)(&mut scaled);
    scaled.1 == LocatorScaling::Solver
}

/// Whether these columns can do without a solver that scales its result.
pub(crate) fn spares_the_solver(columns: &Arc<Columns>) -> bool {
    let plain = (columns.clone(), LocatorScaling::Unneeded);
    let serves =
        |variant: &Variant<Scaled>| (variant.possible)(&plain) && !is_in_solver(variant, &plain);
    !(LOCATOR_SCALING.applies)(&plain) || LOCATOR_SCALING.variants.iter().any(serves)
}

fn repeat_after_a_word(columns: &Columns) -> bool {
    let length = columns.beats * columns.lanes;
    let repeats =
        |ratio: Option<Element>| ratio.is_some_and(|own| columns.gf.pow(own, length) == 1);
    let whole_beats = columns.filled && length == columns.locators.len();
    whole_beats && repeats(columns.locator_ratio) && repeats(columns.multiplier_ratio)
}

#[derive(Clone)]
pub(crate) struct Scales<F> {
    /// The value of the entry from which the locator polynomial (if binary, its odd half) grows.
    pub seed: F,
    /// Turns a locator counted from the start of the word into one counted from its end.
    pub erasure: F,
    /// From one slot of the solver to the next.
    pub slot: F,
    /// For each lane of the solver.
    pub lanes: Vec<F>,
}

/// Where the factors come from.
#[derive(Clone)]
pub(crate) enum Spec {
    /// They are these for every word.
    Fixed(Scales<Element>),
    /// They step by these on every beat.
    Tracked(Scales<Element>),
}

impl<F> Scales<F> {
    pub fn map<G>(&self, mut change: impl FnMut(&F) -> G) -> Scales<G> {
        self.map_named(|_, factor| change(factor))
    }

    fn map_named<G>(&self, mut change: impl FnMut(&str, &F) -> G) -> Scales<G> {
        Scales {
            seed: change("seed", &self.seed),
            erasure: change("erasure", &self.erasure),
            slot: change("slot", &self.slot),
            lanes: (0..)
                .zip(&self.lanes)
                .map(|(i, lane)| change(&format!("lane_{i}"), lane))
                .collect(),
        }
    }
}

impl Ports for Scales<Factor> {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        let meaning = "a factor that makes the search start at this word's first position";
        self.map_named(|name, factor| factor.replace(&label.field(name, meaning, false), with))
    }
}

/// The u of each factor.
pub(crate) fn steps(columns: &Columns, solver: &Folding) -> Scales<Element> {
    let gf = &columns.gf;
    let per_beat = |ratio: Option<Element>| gf.pow(ratio.unwrap_or(1), columns.lanes);
    let (x, y) = (per_beat(columns.locator_ratio), per_beat(columns.multiplier_ratio));
    let degree = solver.degree as i64;
    // An entry's place in the array, not its place in its polynomial, sets its factor. The seed
    // makes up for the difference between the two polynomials, or between the two halves.
    let (entry, seed) = match columns.odd_syndromes {
        true => (gf.pow(x, 2), gf.pow(x, -1 - 2 * (degree / 2))),
        false => (gf.pow(x, -1), gf.field.div(gf.pow(x, degree + 1), y)),
    };
    let needed = |lane: usize| solver.result.clone().any(|at| at % solver.lanes == lane);
    let lanes = (0..solver.lanes).map(|lane| if needed(lane) { gf.pow(entry, lane) } else { 1 });
    Scales {
        seed,
        erasure: if columns.erasures { x } else { 1 },
        slot: if solver.slots > 1 { gf.pow(entry, solver.lanes) } else { 1 },
        lanes: lanes.collect(),
    }
}

impl Spec {
    /// The factors of a word that would end with the current beat. `closing` says that it does.
    pub fn factors(
        &self,
        m: &mut Module,
        gf: &Gf,
        valid: &Signal,
        closing: &Signal,
    ) -> Scales<Factor> {
        let steps = match self {
            Self::Fixed(factors) => return factors.map(|&factor| Factor::Fixed(factor)),
            Self::Tracked(steps) => steps,
        };
        m.section("The factors that depend on the length of the word.");
        steps.map_named(|name, &step| {
            if step == 1 {
                return Factor::Fixed(1);
            }
            let scale = m.state(&format!("running_{name}"), gf.constant(1));
            let next = gf.scale(m, &format!("running_{name}_d"), &scale, step);
            m.update(&scale, [(closing.clone(), gf.constant(1)), (valid.clone(), next)]);
            Factor::Variable(scale)
        })
    }
}
