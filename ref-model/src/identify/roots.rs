//! Runs of roots, as exponents of a field's primitive element.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::reading::Reading;
use crate::algebra::field::gcd;

/// The roots β^first, β^(first + 1), .. of a generator, where β is the primitive element to the
/// power `step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub step: usize,
    pub first: usize,
    pub checks: usize,
    /// The degree of the generator, less any symbols that are punctured.
    pub parity: usize,
}

/// The runs that suit a reading.
pub(super) struct Roots<'a> {
    pub reading: &'a Reading,
    /// The order of the primitive element.
    pub order: usize,
    steps: OnceCell<Vec<usize>>,
}

impl<'a> Roots<'a> {
    pub(super) fn new(reading: &'a Reading) -> Self {
        Self { reading, order: (1 << reading.m) - 1, steps: OnceCell::new() }
    }

    /// The order of β.
    pub(super) fn period(&self, step: usize) -> usize {
        self.order / gcd(self.order, step)
    }

    /// The exponent of β^power.
    #[inline]
    pub(super) fn exponent(&self, step: usize, power: usize) -> usize {
        (step as u64 * power as u64 % self.order as u64) as usize
    }

    /// The exponents start, start + step, .., both below the order, without a division.
    #[inline]
    pub(super) fn walk(&self, start: usize, step: usize) -> impl Iterator<Item = usize> + use<> {
        let (order, mut next) = (self.order, start);
        std::iter::repeat_with(move || {
            let sum = next + step;
            std::mem::replace(&mut next, sum.min(sum.wrapping_sub(order)))
        })
    }

    /// The steps whose β has room for the word, less those that give the codes of another: 1/β for
    /// `rs`, and for `bch` the conjugates of β and the elements of subfields.
    pub(super) fn steps(&self) -> &[usize] {
        let is_first = |&step: &usize| {
            !self.reading.is_binary() || self.conjugates(step).skip(1).all(|other| other > step)
        };
        let has_room = |&step: &usize| self.period(step) >= self.reading.shortest();
        self.steps.get_or_init(|| (1..=self.order / 2).filter(is_first).filter(has_room).collect())
    }

    /// The roots that come with this one, some perhaps more than once.
    fn conjugates(&self, exponent: usize) -> impl Iterator<Item = usize> {
        // Doubling modulo 2^m - 1 rotates m bits.
        let Reading { m, width, .. } = *self.reading;
        let count = if width == 1 { m } else { 1 };
        (0..count).map(move |i| (exponent << i | exponent >> (m - i)) & self.order)
    }

    /// The fewest checks that a run can have.
    pub(super) fn fewest_checks(&self) -> usize {
        (self.reading.parity.start() * self.reading.width).div_ceil(self.reading.m)
    }

    /// The least t of a `bch` code with the first root 0 or 1: 1 may be a root, and then each error
    /// takes at most m more.
    pub(super) fn least_radius(&self) -> usize {
        (self.reading.parity.start() - 1).div_ceil(self.reading.m)
    }

    /// For each degree that suits, the longest run from β^first with a generator of that degree.
    pub(super) fn runs_from(&self, step: usize, first: usize) -> Vec<Run> {
        let Reading { k, tail, .. } = *self.reading;
        if !self.reading.is_binary() {
            return vec![Run { step, first, checks: tail, parity: tail }];
        }
        let period = self.period(step);
        let most = tail.min(period.saturating_sub(k));
        // Each class of conjugates is known by its least exponent.
        let (mut classes, mut parity, mut runs) = (Vec::new(), 0, Vec::new());
        for (checks, exponent) in (0..period).zip(self.walk(self.exponent(step, first), step)) {
            let least = self.conjugates(exponent).min();
            if classes.contains(&least) {
                continue;
            }
            classes.push(least);
            if self.reading.parity.contains(&parity) {
                runs.push(Run { step, first, checks, parity });
            }
            parity += 1 + self.conjugates(exponent).skip(1).take_while(|&e| e != exponent).count();
            if parity > most {
                break;
            }
        }
        runs
    }

    /// The exponents of the run's own roots.
    pub(super) fn exponents(&self, run: Run) -> impl Iterator<Item = usize> {
        self.walk(self.exponent(run.step, run.first), run.step).take(run.checks)
    }

    /// The exponents of all roots of the generator. Runs that have the same give the same code.
    pub(super) fn generator(&self, run: Run) -> BTreeSet<usize> {
        self.exponents(run).flat_map(|exponent| self.conjugates(exponent)).collect()
    }
}
