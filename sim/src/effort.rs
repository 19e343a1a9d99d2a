//! How many words a run has by default, so that it takes seconds and not minutes.
//!
//! The time of the two fast simulators goes with the clocks. Icarus evaluates gate by gate, so its time
//! goes with the arithmetic that a word needs. It also follows every glitch, so wide and deep logic costs
//! more. The factors for that are rough fits to measured runs.

use alternant_ref_model::Code;

use crate::Simulator;

/// What Icarus is given for one core, as [`work`] and as [`memory_work`]. Each takes it about ten seconds.
const ICARUS_WORK: usize = 3_000_000;
const ICARUS_MEMORY_WORK: usize = 10_000_000;

/// About the bits that are added up for the syndromes of one word or frame.
fn work(code: &Code) -> usize {
    let syndrome_bits = code.alternant().map_or(code.n() - code.k(), |alternant| {
        // In a binary code, half of the syndromes are squares of the others.
        let syndromes = alternant.checks().div_ceil(if code.alphabet_size() == 2 { 2 } else { 1 });
        syndromes * alternant.field().degree() as usize
    });
    (code.n() * code.frame().interleave()).saturating_mul(syndrome_bits.max(1))
}

/// For more than one error, a memory's decoder has several multipliers in a row.
fn memory_work(code: &Code) -> usize {
    work(code).saturating_mul(code.symbol_bits() * if code.radius() > 1 { 100 } else { 1 })
}

/// For a stream or a unit that takes so many `clocks` for each word. From 48 words on, a run has every
/// phase and pattern. Two are enough to measure the rate.
pub(crate) fn words<'a>(
    simulator: Simulator,
    codes: impl IntoIterator<Item = &'a Code>,
    beat_bits: usize,
    clocks: usize,
) -> usize {
    match simulator {
        Simulator::Verilator | Simulator::Builtin => (200_000 / clocks).clamp(48, 1000),
        Simulator::Icarus => {
            let work = codes.into_iter().map(work).fold(1, usize::max);
            (ICARUS_WORK / work / (1 + beat_bits / 64)).clamp(2, 100)
        }
    }
}

/// The random words for a memory core.
pub(crate) fn memory_words(simulator: Simulator, code: &Code) -> usize {
    match simulator {
        Simulator::Verilator | Simulator::Builtin => 4000,
        Simulator::Icarus => (ICARUS_MEMORY_WORK / 4 / memory_work(code)).clamp(8, 400),
    }
}

/// The most patterns of errors that the decoder of a memory is given one by one.
pub(crate) fn patterns(simulator: Simulator, code: &Code) -> f64 {
    match simulator {
        Simulator::Verilator | Simulator::Builtin => (2e7 / code.n() as f64).min(1e5),
        Simulator::Icarus => (ICARUS_MEMORY_WORK / memory_work(code)).min(5000) as f64,
    }
}
