//! A solver whose pass that loads the array is also its first iteration.
//!
//! Theta starts at zero, so the first iteration multiplies nothing: it moves the array down by one
//! entry, and theta takes the result if the first discrepancy is not zero. That discrepancy is the
//! highest syndrome. The others can therefore be loaded one place lower, and the top entry is never used.

use super::folded::word_time;
use super::{Spec, quotient};
use crate::circuit::{Module, Ports, Signal, Timed};
use crate::decoder::links::Syndromes;
use crate::spec::{Folding, Variant};

/// With a pass and an entry fewer, it often needs fewer lanes: RS(255,239) has 16 passes of 24 entries in
/// place of 17 of 25. The highest syndrome is divided by, so all others have to wait for its inverse.
pub(super) const PRELOADED: Variant<Spec> = Variant {
    name: "preloaded",
    summary: "one folded array, which is loaded as the first iteration would leave it",
    possible: |spec| {
        quotient::may_divide(spec) && !spec.columns.erasures && !sizes(spec).is_empty()
    },
    apply: |spec| spec.sizes = sizes(spec),
    ..Variant::PLAIN
};

fn sizes(spec: &Spec) -> Vec<Folding> {
    let array = spec.folding.after_first_iteration();
    let most =
        if array.passes > 1 { (word_time(spec) / array.passes).min(array.entries) } else { 0 };
    let mut sizes: Vec<_> = (2..=most).rev().map(|slots| array.folded(slots)).collect();
    sizes.dedup_by_key(|size| size.lanes);
    sizes.retain(|size| quotient::has_time(spec, size));
    sizes
}

/// The clocks by which the highest syndrome is read before the others.
pub(super) fn lead(Spec { folding, inverse_clocks, .. }: &Spec) -> usize {
    inverse_clocks
        .filter(|_| folding.is_preloaded())
        .map_or(0, |clocks| clocks.min(folding.slots - 1))
}

/// The first discrepancy, and the clock in which it is there.
pub(super) struct First {
    pub start: Signal,
    pub discrepancy: Signal,
}

/// The word as the array takes it, and in a preloaded solver what comes ahead of that.
pub(super) fn split<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: Timed<Syndromes<T>>,
) -> (Timed<Syndromes<T>>, Option<First>) {
    if !spec.folding.is_preloaded() {
        return (word, None);
    }
    m.section("The highest syndrome is the first discrepancy. The word waits for its inverse.");
    let mut syndromes = word.syndromes.clone();
    let discrepancy = syndromes.pop().expect("a code has a check");
    let first = First { start: word.start.clone(), discrepancy };
    let clock = word.clock() + lead(spec);
    let rest =
        m.align("waiting", &word.map(|word| Syndromes { syndromes: Vec::new(), ..word }), clock);
    (rest.map(|rest| Syndromes { syndromes, ..rest }), Some(first))
}
