//! One array whose lanes go through its entries in turn, once for each iteration.

use super::array::Array;
use super::control::Control;
use super::schedule::Schedule;
use super::{Load, Spec, Unload, factors, layout, preloaded, quotient, spare};
use crate::circuit::{Fields, Module, Ports, Timed};
use crate::decoder::links::{Division, Divisor, Polynomials, Reciprocal, Solution, Syndromes};
use crate::spec::{Folding, Variant};
use crate::stream::Link;

/// A solver needs no more multipliers than finish within a word, and that is where most area is won.
/// Its state is delay lines, so folding it costs no multiplexer.
pub(super) const FOLDED: Variant<Spec> = Variant {
    name: "folded",
    summary: "one array, folded onto fewer lanes where a word leaves time for that",
    possible: |spec| spec.folding.copies == 1,
    apply: |spec| {
        let most = (word_time(spec) / spec.folding.passes).clamp(1, spec.folding.entries);
        spec.sizes = (1..=most).rev().map(|slots| spec.folding.folded(slots)).collect();
        spec.sizes.dedup_by_key(|size| size.lanes);
    },
    ..Variant::PLAIN
};

/// Choosing the digit has a price, so it pays from about four bits saved. It also adds latency, and
/// may so double the buffer.
pub(super) const DIGIT_SERIAL: Variant<Spec> = Variant {
    name: "digit-serial",
    summary: "one lane, whose multipliers take a few bits of one factor in each clock",
    possible: |spec| !digit_serial(spec).is_empty(),
    apply: |spec| spec.sizes = digit_serial(spec),
    ..Variant::PLAIN
};

/// The clocks that a word may take. With a variable length, words of half the length are the shortest
/// that can run at full rate.
pub(super) fn word_time(Spec { columns, .. }: &Spec) -> usize {
    if columns.uneven { columns.shortest.div_ceil(2) } else { columns.shortest }
}

/// One lane with ever wider digits.
fn digit_serial(spec: &Spec) -> Vec<Folding> {
    let (bits, serial) = (spec.columns.gf.bits, spec.folding.folded(spec.folding.entries));
    let sizes = (1..bits).map(|digit| Folding { phases: bits.div_ceil(digit), ..serial.clone() });
    let mut sizes: Vec<_> = sizes.filter(|size| size.cycles() <= word_time(spec)).collect();
    sizes.dedup_by_key(|size| size.phases);
    sizes
}

pub(super) fn solver(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<Syndromes<Fields>>,
) -> (Timed<Solution<Fields>>, Option<Division>) {
    let back = spec
        .divides
        .then(|| Reciprocal { reciprocal: m.forward("reciprocal", spec.columns.gf.bits) });
    let outputs = single(m, spec, "solver", &word.with(((**word).clone(), back.clone())));
    let asked = outputs.1.clone().zip(back);
    let division = asked.map(|(divisor, back)| Link { forward: word.with(divisor), back });
    (outputs.map(|(solution, _)| solution), division)
}

/// One array, as an instance `name`.
pub(super) fn single<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    name: &str,
    inputs: &Timed<(Syndromes<T>, Option<Reciprocal>)>,
) -> Timed<(Solution<T>, Option<Divisor>)> {
    let Folding { iterations, entries, lanes, .. } = spec.folding;
    let (kind, update) = match spec.divides {
        true => ("", "delta[i + 1] + discrepancy / gamma"),
        false => ("inversionless ", "gamma * delta[i + 1] + discrepancy"),
    };
    let loading = match spec.folding.is_preloaded() {
        true => "The first iteration only moves the entries down, so the pass that loads does it",
        false => "One pass more loads the array",
    };
    let purpose = || {
        format!(
            "Solves the key equation by the reformulated {kind}Berlekamp-Massey algorithm. \
             Each of {iterations} iterations updates an array of {entries} entries:\n\n  \
             delta[i] = {update} * theta[i]\n  \
             theta[i] = swap ? delta[i + 1] : theta[i]\n\n\
             The new delta[0] is the next discrepancy. Entry i is in lane i % {lanes} and slot \
             i / {lanes}; a pass goes through the slots in order. {loading}. \
             {}{}",
            layout::describe(spec),
            describe_timing(spec),
        )
    };
    m.shared([name, "solver"], purpose, inputs, |m, inputs| body(m, spec, &inputs))
}

/// When the buses of the solver are valid, if that is not all in one clock.
fn describe_timing(spec: &Spec) -> String {
    let (lanes, top) = (spec.folding.lanes, spec.columns.checks - 1);
    let mut text = String::new();
    if spec.folding.is_preloaded() {
        text += &match spec.syndrome_lags() {
            Some(lags) => {
                format!("\n\nFrom S_0 up, the syndromes are read {lags:?} clocks after `start`.")
            }
            None => format!("\n\nThe syndromes must stay for {} clocks.", spec.reading_cycles()),
        };
    } else if spec.load != (Load::Parallel { gated: 0 }) && spec.folding.slots > 1 {
        text += &match spec.columns.odd_syndromes {
            true => {
                format!("\n\nEntry j of `syndromes` is read j / {lanes} steps after `start`")
            }
            false => format!("\n\nS_j is read ({top} - j) / {lanes} steps after `start`"),
        };
        text += &match spec.load {
            Load::Parallel { gated } => format!(" if that is below {gated}, and else with it."),
            _ => ".".into(),
        };
    }
    if spec.unload == Unload::Streamed {
        let [locator, evaluator] = spec.lags();
        text += &format!(
            " Each coefficient of the result is valid for one clock, so many after `done`: \
             {locator:?} for `locator`, and {evaluator:?} for `evaluator`."
        );
    }
    text
}

fn body<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<(Syndromes<T>, Option<Reciprocal>)>,
) -> Timed<(Solution<T>, Option<Divisor>)> {
    let reciprocal = &word.1;
    let (word, first) = preloaded::split(m, spec, word.with(word.0.clone()));
    let Syndromes { start, syndromes, scale, spare, tag, .. } = &*word;
    let schedule = Schedule::new(m, spec, &word.with(start.clone()));

    m.section("What belongs to the word moves along, as the next may start before it is done.");
    let loaded = m.wire("loaded", schedule.at_first() & &schedule.loading);
    let early = m.hold("early", &schedule.at_begin(), &(scale.clone(), tag.clone()));
    let (late, tag) = m.hold("late", &loaded, &early);
    let early_spare = m.hold("early_spare", &schedule.at_begin(), spare);
    let late_spare = m.hold("late_spare", &loaded, &early_spare);

    // The seed is read for the last slot, when the syndrome stage may be at the next word.
    let seed = if spec.folding.slots == 1 { &scale.seed } else { &early.0.seed };
    let mut initial = layout::initial(spec, syndromes, &spec.columns.gf.value(seed));
    let mut array = Array::declare(m, spec, &schedule, &mut initial);
    let control = Control::declare(m, spec, &schedule, &word);
    let (state, mut fresh) = ((&schedule, &control), array.discrepancy(spec).clone());
    if let Some(spare) = spare.as_ref().filter(|_| spec.columns.odd_syndromes) {
        let idle = spare::trailing(m, spec, &schedule, spare);
        fresh = m.wire("fresh_discrepancy", fresh.gated(&!idle));
    }
    let (factors, discrepancy) = match reciprocal {
        Some(reciprocal) => quotient::quotient(m, spec, state, (&fresh, &first), reciprocal),
        None => factors::factors(m, spec, state, &fresh, [&early.0.erasure, &late.slot]),
    };
    let spare = spare.clone().zip(early_spare).zip(late_spare).map(|((a, b), c)| [a, b, c]);
    let claim = control.run(m, spec, &schedule, &discrepancy, spare).retag(|()| tag);
    array.run(m, spec, &schedule, (&control, &factors), initial);

    let finish = &schedule.finish;
    let done = Polynomials { done: (**finish).clone(), locator: Vec::new(), evaluator: Vec::new() };
    let rest = finish.with((done, claim));
    let (entries, rest) = match spec.unload {
        Unload::InPlace => {
            // The next word's first discrepancy may already be where this one's last was.
            let lowest = first.map(|_| {
                m.hold("lowest_entry", &schedule.slot.bit(quotient::taking_slot(spec)), &fresh)
            });
            (array.in_place(spec, lowest.as_ref().unwrap_or(&discrepancy)), rest)
        }
        Unload::Streamed => (array.streamed(spec), rest),
        Unload::Collected => {
            let entries = array.collect(m, spec, &schedule, &control, &late.lanes);
            m.section("The rest of the result.");
            (entries, m.capture("", finish, &rest))
        }
    };
    let [locator, evaluator] = layout::polynomials(spec, entries);
    let divisor = reciprocal.as_ref().map(|_| Divisor { divisor: discrepancy });
    rest.map(|(done, claim)| ((Polynomials { locator, evaluator, ..done }, claim), divisor))
}
