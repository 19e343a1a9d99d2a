//! The ways to build a stage. A stage lists them, and only the plan chooses among them.

use crate::target::Technology;

/// One way to build a stage whose spec is an `S`.
///
/// Its cost is the area of the core that it gives, which the plan counts in a sketch of the circuit,
/// times its `penalty`.
pub(crate) struct Variant<S> {
    /// Its name in `info` and in `--variant`.
    pub name: &'static str,
    /// What it is, in a few words for the user.
    pub summary: &'static str,
    /// Whether it gives a right circuit. Whether it pays is for its cost to say.
    pub possible: fn(&S) -> bool,
    /// Writes it into the spec.
    pub apply: fn(&mut S),
    /// What a count of cells cannot see, as a factor on the cost. Mostly that is a longer clock.
    pub penalty: fn(&S, &Technology) -> f64,
}

impl<S> Variant<S> {
    /// The defaults: it is always possible, leaves the spec as it is, and has no penalty.
    pub const PLAIN: Self =
        Self { name: "", summary: "", possible: |_| true, apply: |_| {}, penalty: |_, _| 1.0 };
}

/// The variants of one stage, or of one part of a stage.
pub(crate) struct Decision<S: 'static> {
    /// Its name in `info` and in `--variant`.
    pub stage: &'static str,
    /// Whether the core has this stage or part.
    pub applies: fn(&S) -> bool,
    /// The search for the cheapest core starts from the first of these that is possible and has the
    /// least penalty. So those that win most often, or make others possible, stand first.
    pub variants: &'static [Variant<S>],
}
