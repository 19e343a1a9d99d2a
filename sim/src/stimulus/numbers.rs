//! Which of several codes each word has.

use alternant_testbench::Core;
use rand::Rng;
use rand::seq::IndexedRandom;

/// How the code of a word follows from that of the one before.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// It is the same.
    Same,
    /// Any that is promised not to stall the input.
    Unstalled,
    /// Any, the shortest and the longest above all, and at times a number outside the set.
    Any,
}

pub(super) fn next(core: &Core, order: Order, before: usize, rng: &mut impl Rng) -> usize {
    let Some(id) = core.input.id else { return 0 };
    let (count, before, [longest, shortest]) =
        (core.codes(), core.taken_as(before), core.extremes());
    match order {
        Order::Same => before,
        Order::Unstalled => {
            let allowed = (0..count).filter(|&after| core.format(before).full_rate_before[after]);
            *allowed.collect::<Vec<_>>().choose(rng).unwrap_or(&before)
        }
        Order::Any => match rng.random_range(0..12) {
            0 if count < 1 << id.width => rng.random_range(count..1 << id.width),
            1..3 => longest,
            3..5 => shortest,
            5..9 if before == longest => shortest,
            5 => before,
            _ => rng.random_range(0..count),
        },
    }
}
