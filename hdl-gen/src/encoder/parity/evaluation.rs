//! The parity of a wide Reed-Solomon code, from the values of the message at the roots of g.

use super::Spec;
use super::extension::extend;
use super::interpolation::{Values, interpolation};
use crate::RamStyle;
use crate::circuit::{Gate, Module, Signal, Timed, always};
use crate::decoder::links::{Beats, Syndromes};
use crate::decoder::syndrome;
use crate::encoder::Open;
use crate::encoder::delay::{delay, history, strobe_history};
use crate::plan::Framing;
use crate::stream::Beat;

pub(super) const PURPOSE: &str = "\
The parity is the polynomial with the same syndromes as the message. Each syndrome is a small loop \
of its own, and the parity is needed only once a word, so it is found a few symbols a clock while \
the next message comes in.

in -+-> syndromes -> interpolation -+
    |                               v
    +-> delay --------------------> + -> out";

/// Whether the syndromes of a word are there before the next word can end. Else a stall could let
/// that replace them before they are taken.
pub(crate) fn is_in_time(syndrome: &syndrome::Spec) -> bool {
    let (mut m, columns) = (Module::sketch(RamStyle::default()), &syndrome.columns);
    let symbols = Timed::start(Signal::zeros(columns.lanes * columns.width()));
    syndromes(&mut m, syndrome, &symbols, [always(), always()]).clock() < 2 * columns.beats
}

fn syndromes(
    m: &mut Module,
    spec: &syndrome::Spec,
    symbols: &Timed<Signal>,
    [valid, last]: [Signal; 2],
) -> Timed<Syndromes<()>> {
    let beats = |symbols| Beats { valid, last, symbols, erased: None, turn: None, tag: () };
    syndrome::named(m, "message_syndrome", spec, &symbols.clone().map(beats), &None)
}

pub(super) fn evaluation(
    m: &mut Module,
    framing: &Framing,
    spec: &Spec,
    (syndrome, pace): (&syndrome::Spec, usize),
    open: &Timed<Open>,
    go: &Signal,
) -> Timed<Beat> {
    let Open { valid, symbols, last, .. } = (**open).clone();
    let (lanes, checks) = (framing.lanes, spec.columns.checks);
    let ending = open.after(framing.beats - 1, &valid & &last);
    let word = syndromes(m, syndrome, &open.with(symbols.clone()), [&valid & go, &*ending & go]);

    m.section("The syndromes never wait for go, so they may be early. They stay for a whole word.");
    let wait = word.clock() - ending.clock();
    assert!(wait <= framing.beats, "the next word would replace the syndromes");
    let start = strobe_history(m, "summing", go, &ending, wait).remove(wait);
    let values = word.map(|word| Values { start, syndromes: word.syndromes });
    let found = interpolation(m, spec, pace, &values, go);

    // Parity symbol i is found in the clock `found_in(i)`. It is sent `ahead(i)` beats before the
    // last one, and those beats have no gaps.
    let found_in = |i: usize| found.clock() + i / pace;
    let ahead = |i: usize| framing.beats - 1 - (framing.k + i) / lanes;
    let end = (0..checks).map(|i| found_in(i) + ahead(i)).max().expect("there is a check");
    let clocks = end - ending.clock();

    m.section(format!("The message waits for {clocks} clocks, until its parity is there."));
    let message = delay(m, "message", go, &open.with(symbols), clocks);
    let valid = strobe_history(m, "valid_line", go, &valid, clocks).remove(clocks);
    let endings = strobe_history(m, "ending_line", go, &ending, clocks);

    m.section("Each parity symbol waits for its beat.");
    let mut terms: Vec<_> =
        message.chunks(framing.width).into_iter().map(|own| vec![own]).collect();
    for (first, source) in found.iter().enumerate() {
        let age = |i: usize| end - ahead(i) - found_in(i);
        let given = (first..checks).step_by(pace);
        let oldest = given.clone().map(age).max().unwrap_or(0);
        let ages = history(m, &format!("found_{first}"), go, source, oldest);
        for i in given {
            let due = ages[age(i)].gated(&endings[clocks - ahead(i)]);
            terms[(framing.k + i) % lanes].push(m.wire(&format!("parity_{i}"), due));
        }
    }
    let lane = |terms| Signal::combine(Gate::Or, framing.width, terms);
    let (word, last) = (Signal::concat(terms.into_iter().map(lane)), endings[clocks].clone());
    let symbols = extend(m, framing, checks, [&(&valid & go), &last], word);
    message.with(Beat { valid, symbols, keep: None, last, code: None })
}
