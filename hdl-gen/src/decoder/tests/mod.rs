//! Each stage of the decoder alone, against the model or the plain definition.

mod conventions;
mod input;
mod output;
mod search;
mod solver;
mod syndrome;

use alternant_ref_model::{Alternant, Symbol};
use rand::Rng;

use super::links::{Beats, Polynomials};
use super::solver::Unload;
use super::syndrome::Handover;
use crate::Options;
use crate::bench::{Case, Random, idle, noise, require};
use crate::circuit::{Label, Ports, Signal, always};
use crate::decoder::Berlekamp;
use crate::spec::Length;

const TAG_BITS: usize = 6;

impl Case {
    fn alternant(&self) -> &Alternant {
        self.code.alternant().unwrap()
    }

    fn stages(&self) -> &Berlekamp {
        self.datapath.berlekamp().unwrap()
    }

    /// Whether the stages have the model's checks, with none added for a parity symbol.
    fn has_model_checks(&self) -> bool {
        self.datapath.columns.checks == self.alternant().checks()
    }

    /// Whether a word's syndromes and erasures pass to the solver together, a fixed time after its end.
    /// The other ways are tested in whole cores.
    fn hands_over_whole_words(&self) -> bool {
        let spec = &self.stages().syndrome;
        self.has_model_checks() && !spec.passes_flags && !matches!(spec.handover, Handover::Padded)
    }

    fn streams_its_result(&self) -> bool {
        self.hands_over_whole_words() && self.stages().solver.unload == Unload::Streamed
    }

    /// The clocks from `done` to each of the [`coefficients`].
    fn lags(&self) -> Vec<usize> {
        self.stages().search.lags.concat()
    }

    /// The beats that the framer makes of a word of `length` symbols.
    fn padded_beats(&self, length: usize) -> usize {
        match self.layout.length {
            Length::Fixed | Length::Aligned | Length::Padded => self.layout.beats,
            Length::Variable => {
                length.div_ceil(self.layout.lanes).max(self.layout.share.spacing.unwrap())
            }
        }
    }

    /// A word on its way to the syndromes. The tag is noise before the last beat.
    fn tagged_beats(
        &self,
        rng: &mut Random,
        word: &[Symbol],
        erased: &[usize],
    ) -> Vec<Beats<Signal>> {
        let count = self.padded_beats(word.len());
        let beat = |index| Beats {
            valid: always(),
            last: Signal::flag(index + 1 == count),
            symbols: self.lanes(self.layout.width, word, index),
            erased: self.has_erasures().then(|| self.marks(erased, index)),
            turn: None,
            tag: noise(rng, TAG_BITS),
        };
        (0..count).map(beat).collect()
    }

    /// The lanes of beat `index` that have one of `positions`.
    fn marks(&self, positions: &[usize], index: usize) -> Signal {
        let lanes = self.layout.lanes;
        Signal::from_bits((0..lanes).map(|lane| positions.contains(&(index * lanes + lane))))
    }
}

fn coefficients(polynomials: &mut Polynomials) -> Vec<&mut Signal> {
    polynomials.locator.iter_mut().chain(&mut polynomials.evaluator).collect()
}

/// A solver whose result leaves a slot at a time.
fn streamed(options: &mut Options) {
    require(options, &["solver_output=streamed"]);
    (options.parallel, options.solver_cycles) = (options.parallel.min(2), None);
    (options.erasures, options.variable_length) = (false, false);
}

/// Many lanes, and no option that rules out the datapaths for them.
fn wide(options: &mut Options) {
    options.parallel += 14;
    (options.erasures, options.variable_length, options.solver_cycles) = (false, false, None);
}

/// Up to `most` different positions below `length`, in no order.
fn positions(rng: &mut Random, length: usize, most: usize) -> Vec<usize> {
    let count = rng.random_range(0..=most.min(length));
    rand::seq::index::sample(rng, length, count).into_vec()
}

/// `value` where `on` is set, and else zero: for ports that mean nothing at other times.
fn only_with<P: Ports>(on: &Signal, value: &P) -> P {
    value.replace(&Label::default(), &mut |_, signal| signal.gated(on))
}

/// `clocks` clocks of an input: `value` with its strobe, held for `held` clocks, and then noise.
fn hold<P: Ports>(rng: &mut Random, value: &P, held: usize, clocks: usize) -> Vec<P> {
    let quiet = value.replace(&Label::default(), &mut |label, signal| match label.strobe {
        true => Signal::flag(false),
        false => signal.clone(),
    });
    let at = |clock| match clock {
        0 => value.clone(),
        _ if clock < held => quiet.clone(),
        _ => idle(rng, value),
    };
    (0..clocks).map(at).collect()
}

/// The clocks from the end of each word to the end of the next: mostly as few as it may take.
fn distances(case: &Case, rng: &mut Random, lengths: &[usize]) -> Vec<usize> {
    // Words that are filled up reach the solver as far apart as they began.
    let next =
        lengths.iter().cycle().skip((!case.datapath.fills_up_words()).into()).take(lengths.len());
    next.map(|&next| case.padded_beats(next) + rng.random_range(0..12_usize).saturating_sub(8))
        .collect()
}
