//! Decides whether a word is good, and counts the symbols changed.

use super::Frame;
use super::totals::residue;
use crate::RamStyle;
use crate::circuit::{Gate, Module, Signal, Timed, always, ports};
use crate::decoder::links::{Claim, Corrections, Errors, Found, Roots};
use crate::logic::staged_count;
use crate::plan::Framing;
use crate::stream::Status;

const PURPOSE: &str = "\
Counts the roots of a word and judges it: it is good only if as many lie inside it as the solver's \
length says, and every value is a symbol. The beats of a word come on consecutive clocks, and the \
last leaves with the verdict.";

/// Synthesis makes a carry chain of a sum with so many bits or more.
const CHAINED_BITS: usize = 5;

ports! {
    struct Beat {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// it has a root
        dirty: Signal,
    }

    /// With the last beat of a word, what its roots say.
    struct Count {
        /// it cannot be corrected
        failed: Signal,
        /// the errors that are not erasures
        changed: Signal,
        /// the sum of all its received symbols
        parity: Option<Signal>,
        /// their residue
        residue: Option<Signal>,
        /// the number of its code
        code: Option<Signal>,
    }

    /// The same for its values.
    struct Sums {
        /// one is no symbol
        invalid: Option<Signal>,
        /// their sum
        sum: Option<Signal>,
        /// their residue
        value_residue: Option<Signal>,
    }
}

pub(crate) fn verdict(
    m: &mut Module,
    framing: &Framing,
    errors: &Errors<Claim<Frame>>,
) -> Timed<Corrections> {
    m.section("The flag and the count.");
    m.child("verdict", PURPOSE, errors, |m, (roots, found)| {
        let beat =
            Beat { valid: roots.valid.clone(), last: roots.last.clone(), dirty: roots.roots.any() };
        let beat = roots.with(beat);
        let count = count(m, framing, &roots, &beat);
        let sums = sums(m, framing, &found, &beat, &roots.word.tag.code);

        m.section("The verdict.");
        let clock = sums.clock().max(count.clock() + 1);
        let apart = framing.fewest_beats();
        let counted = m.align("counted", &beat.with(beat.last.clone()), count.clock());
        let word = m.keep("word", (&count, &counted), apart, clock).zip(m.align("", &sums, clock));
        let values = m.align("values", &found.map(|found| found.values), word.clock());
        let beat = m.align("beat", &beat, word.clock());
        beat.zip(values)
            .zip(word)
            .map(|((beat, values), (count, sums))| judge(m, framing, beat, values, count, sums))
    })
}

fn count(
    m: &mut Module,
    framing: &Framing,
    roots: &Timed<Roots<Claim<Frame>>>,
    beat: &Timed<Beat>,
) -> Timed<Count> {
    m.section("The roots of the beat, and of the word.");
    // The roots can be added and compared in the clock that an inferred block RAM allows. As the
    // longest path, that keeps synthesis from spending LUTs on shortening all others, the more so
    // with a carry chain, which it cannot shorten. Datapaths side by side would each pay for one.
    let (slow, alone) = (m.ram_style() == RamStyle::Portable, framing.interleave.groups == 1);
    let width = roots.word.length.width().max(if slow && alone { CHAINED_BITS } else { 1 });
    let counts = staged_count(m, "roots", &roots.with(roots.roots.clone()), width);
    let [at_once, registered] =
        total(m, "roots", beat, &counts, |sum, count| match framing.lanes {
            1 if !alone => sum.plus_bit(&count.bit(0)),
            _ => sum.plus(count),
        });
    let found = if slow { at_once } else { registered };
    let claim = (&roots.with(roots.word.clone()), &roots.last);
    let claim = m.keep("claim", claim, framing.fewest_beats(), found.clock());
    found.zip(claim).map(|(found, claim)| {
        let miscounted = !found.equals(&claim.length.resize(width));
        let faults = [Some(claim.overload), claim.tag.malformed, Some(miscounted)];
        Count {
            failed: Signal::combine(Gate::Or, 1, faults.into_iter().flatten()),
            changed: claim.errors.unwrap_or(claim.length).resize(framing.count_bits()),
            parity: claim.tag.parity,
            residue: claim.tag.residue,
            code: claim.tag.code,
        }
    })
}

fn sums(
    m: &mut Module,
    framing: &Framing,
    found: &Timed<Found>,
    beat: &Timed<Beat>,
    code: &Option<Signal>,
) -> Timed<Sums> {
    m.section("What the values of the word come to.");
    let mut invalid = found.invalid.as_ref().map(Signal::any);
    let step = m.align("step", beat, found.clock()).into_inner().valid;
    let code = m.align("step_code", &beat.with(code.clone()), found.clock());
    if let Some(bits) = framing.pattern(m, "unstored", (&step, &code), Framing::unstored) {
        let outside = (&found.values & bits).any();
        invalid = Some(invalid.into_iter().fold(outside, |a, b| a | b));
    }
    let invalid =
        invalid.map(|now| total(m, "invalid", beat, &found.with(now), |a, b| a | b)[1].clone());
    let sum = framing.parity_symbol.then(|| {
        let sum = Signal::combine(Gate::Xor, framing.width, found.values.chunks(framing.width));
        total(m, "sum", beat, &found.with(sum), |a, b| a ^ b)[1].clone()
    });
    let residue = residue(m, framing, &step, &found.values)
        .map(|now| total(m, "residue", beat, &found.with(now), |a, b| a ^ b)[1].clone());
    let totals = [invalid, sum, residue];
    let ready = totals.iter().flatten().next().map_or(found.with(()), |total| total.with(()));
    let [invalid, sum, value_residue] = totals.map(|total| total.map(Timed::into_inner));
    ready.with(Sums { invalid, sum, value_residue })
}

fn judge(
    m: &mut Module,
    framing: &Framing,
    beat: Beat,
    mut values: Signal,
    count: Count,
    sums: Sums,
) -> Corrections {
    let (Beat { valid, last, mut dirty }, Count { mut failed, mut changed, parity, residue, code }) =
        (beat, count);
    if let Some(invalid) = sums.invalid {
        failed = failed | invalid;
    }
    if let Some((received, errors)) = residue.zip(sums.value_residue) {
        failed = failed | m.wire("outside_alphabet", !received.equals(&errors));
    }
    if let Some((parity, sum)) = parity.zip(sums.sum) {
        let parity_error = m.wire("parity_error", (parity ^ sum).gated(&last));
        m.remark(&parity_error, "what the other errors leave of the overall parity");
        let below = Signal::zeros(framing.last_lanes(framing.located()) * framing.width);
        values = values | Signal::concat([below, parity_error.clone()]).resize(framing.beat_bits());
        dirty = dirty | &last;
        let mut reach = framing
            .choose(m, "reach", &code, |_, own| Signal::constant(changed.width(), own.reach));
        if reach.is_constant() {
            reach = m.parameter("reach", reach, "the most errors that the code can correct");
        }
        failed = failed | (parity_error.any() & changed.equals(&reach));
        changed = m.wire("all_changed", changed.plus(&parity_error.any().resize(changed.width())));
    }
    let past = framing.choose(m, "past_own_radius", &code, |_, own| {
        Signal::flag(own.radius < own.reach) & !changed.below(own.radius + 1)
    });
    failed = failed | m.wire("past_radius", past);
    Corrections { valid, last, values, dirty, word: Status { failed, changed, words: None } }
}

/// `value` summed over a word by `add`, up to and with its beat: at once, and from a register.
fn total(
    m: &mut Module,
    name: &str,
    beat: &Timed<Beat>,
    value: &Timed<Signal>,
    add: impl Fn(&Signal, &Signal) -> Signal,
) -> [Timed<Signal>; 2] {
    let before = beat.with(!&beat.valid | &beat.last);
    let running = m.register(&format!("running_{name}"), value.width());
    let total = value.after(1, running.clone());
    let restart = m.align(&format!("{name}_restart"), &before, total.clock());
    let next = m.wire(&format!("running_{name}_d"), add(&running.gated(&!&*restart), value));
    m.update(&running, [(always(), next.clone())]);
    [value.with(next), total]
}
