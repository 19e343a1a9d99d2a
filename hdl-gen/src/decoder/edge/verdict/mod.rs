//! Decides whether a word is good, and counts the symbols changed.

mod variants;

pub(crate) use self::variants::{BEAT_COUNT, ROOT_COUNT, Spec};
use super::WordTag;
use super::totals::residue;
use crate::circuit::{Gate, Module, Signal, Timed, always, ports};
use crate::decoder::links::{Corrections, Due, Errors, ExpectedRoots, Found, Roots};
use crate::spec::Words;
use crate::stream::Status;

const PURPOSE: &str = "\
Counts the roots of a word and judges it: it is good only if as many lie inside it as the solver's \
length says, and every value is a symbol. The beats of a word come on consecutive clocks, and the \
last leaves with the verdict.";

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
    codes: &Words,
    spec: Spec,
    errors: &Errors<ExpectedRoots<WordTag>>,
) -> Timed<Corrections> {
    m.stage("verdict", "The flag and the count.");
    m.child("verdict", PURPOSE, errors, |m, (roots, found)| {
        let beat =
            Beat { valid: roots.valid.clone(), last: roots.last.clone(), dirty: roots.roots.any() };
        let beat = roots.with(beat);
        let count = count(m, codes, spec, &roots, &beat);
        let sums = sums(m, codes, &found, &beat, &roots.word.tag);

        m.section("The verdict.");
        let clock = sums.clock().max(count.clock() + 1);
        let apart = codes.fewest_beats();
        let counted = m.align("counted", &beat.with(beat.last.clone()), count.clock());
        let word = m.keep("word", (&count, &counted), apart, clock).zip(m.align("", &sums, clock));
        let values = m.align("values", &found.map(|found| found.values), word.clock());
        let due = beat.with(Due { valid: beat.valid.clone() });
        let early = spec.notice.map(|clocks| {
            m.align("due", &due, word.clock().saturating_sub(clocks).max(due.clock()))
        });
        let beat = m.align("beat", &beat, word.clock());
        beat.zip(values).zip(word).map(|((beat, values), (count, sums))| Corrections {
            early,
            ..judge(m, codes, beat, values, count, sums)
        })
    })
}

fn count(
    m: &mut Module,
    codes: &Words,
    spec: Spec,
    roots: &Timed<Roots<ExpectedRoots<WordTag>>>,
    beat: &Timed<Beat>,
) -> Timed<Count> {
    m.section("The roots of the beat, and of the word.");
    let chain = m.technology().shortest_carry_chain.filter(|_| spec.chained);
    let width = roots.word.length.width().max(chain.unwrap_or(1));
    let counts = (spec.beat_count)(m, &roots.with(roots.roots.clone()), width);
    let [at_once, registered] = total(m, "roots", beat, &counts, |sum, count| match codes.lanes {
        1 if !spec.chained => sum.plus_bit(&count.bit(0)),
        _ => sum.plus(count),
    });
    let found = if spec.registered { registered } else { at_once };
    let claim = (&roots.with(roots.word.clone()), &roots.last);
    let claim = m.keep("claim", claim, codes.fewest_beats(), found.clock());
    found.zip(claim).map(|(found, claim)| {
        let miscounted = !found.equals(&claim.length.resize(width));
        let faults = [Some(claim.overload), claim.tag.malformed, Some(miscounted)];
        Count {
            failed: Signal::combine(Gate::Or, 1, faults.into_iter().flatten()),
            changed: claim.errors.unwrap_or(claim.length).resize(codes.count_bits()),
            parity: claim.tag.parity,
            residue: claim.tag.residue,
            code: claim.tag.code,
        }
    })
}

fn sums(
    m: &mut Module,
    codes: &Words,
    found: &Timed<Found>,
    beat: &Timed<Beat>,
    WordTag { code, message, .. }: &WordTag,
) -> Timed<Sums> {
    m.section("What the values of the word come to.");
    let mut invalid = found.invalid.as_ref().map(Signal::any);
    let step = m.align("step", beat, found.clock()).into_inner().valid;
    let code = m.align("step_code", &beat.with(code.clone()), found.clock());
    let message = m.align("step_message", &beat.with(message.clone()), found.clock());
    if let Some(bits) = codes.unstored(m, (&step, &code), message.as_ref()) {
        let outside = (&found.values & bits).any();
        invalid = Some(invalid.into_iter().fold(outside, |a, b| a | b));
    }
    let invalid =
        invalid.map(|now| total(m, "invalid", beat, &found.with(now), |a, b| a | b)[1].clone());
    let sum = codes.longest().parity_symbol.then(|| {
        let sum = Signal::combine(Gate::Xor, codes.width, found.values.chunks(codes.width));
        total(m, "sum", beat, &found.with(sum), |a, b| a ^ b)[1].clone()
    });
    let residue = residue(m, codes, &step, &found.values)
        .map(|now| total(m, "residue", beat, &found.with(now), |a, b| a ^ b)[1].clone());
    let totals = [invalid, sum, residue];
    let ready = totals.iter().flatten().next().map_or(found.with(()), |total| total.with(()));
    let [invalid, sum, value_residue] = totals.map(|total| total.map(Timed::into_inner));
    ready.with(Sums { invalid, sum, value_residue })
}

fn judge(
    m: &mut Module,
    codes: &Words,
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
        let below =
            Signal::zeros(codes.longest().last_lanes(codes.longest().columns()) * codes.width);
        values = values | Signal::concat([below, parity_error.clone()]).resize(codes.beat_bits());
        dirty = dirty | &last;
        let mut radius = codes.choose(m, "full_radius", &code, |_, own| {
            Signal::constant(changed.width(), own.full_radius)
        });
        if radius.is_constant() {
            radius =
                m.parameter("full_radius", radius, "the most errors that the code can correct");
        }
        failed = failed | (parity_error.any() & changed.equals(&radius));
        changed = m.wire("all_changed", changed.plus(&parity_error.any().resize(changed.width())));
    }
    let past = codes.choose(m, "past_own_radius", &code, |_, own| {
        Signal::flag(own.radius < own.full_radius) & !changed.below(own.radius + 1)
    });
    failed = failed | m.wire("past_radius", past);
    Corrections {
        valid,
        last,
        values,
        dirty,
        word: Status { failed, changed, words: None, error: None },
        early: None,
    }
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
