//! The parity of a wide Reed-Solomon code, from the values of the message at the roots of g.

use super::Spec;
use super::extension::extend;
use super::interpolation::{Values, interpolation};
use crate::circuit::{Gate, Module, Signal, Timed, always};
use crate::decoder::links::{Beats, Syndromes};
use crate::decoder::syndrome;
use crate::encoder::Open;
use crate::encoder::delay::{delay, history, strobe_history};
use crate::spec::{Layout, Variant};
use crate::stream::Beat;

/// It has no dense matrix as wide as a beat, and one constant multiplier in each loop. Its interpolation
/// has two matrices, so it pays only if they are much narrower than a beat. The message waits for the
/// parity in a RAM, so the latency is about a word.
pub(super) const EVALUATION: Variant<Spec> = Variant {
    name: "evaluation",
    summary: "the syndromes of the message, and then Lagrange's formula",
    possible: |spec| {
        let columns = &spec.columns;
        spec.is_one_remainder() && columns.one_length && columns.fit_a_mesh() && is_in_time(spec)
    },
    apply: |spec| {
        spec.fill = |m, codes, specs, inputs| {
            m.child("parity", PURPOSE, &inputs, |m, (open, go)| {
                evaluation(m, codes.longest(), &specs[0], &open, &go.go)
            })
        }
    },
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
The parity is the polynomial with the same syndromes as the message. Each syndrome is a small loop \
of its own, and the parity is needed only once a word, so it is found a few symbols a clock while \
the next message comes in.";

/// Whether the syndromes of a word are there before the next word can end. Else a stall could let
/// that replace them before they are taken.
fn is_in_time(spec: &Spec) -> bool {
    let (mut m, columns) = (Module::sketch(spec.technology), &spec.columns);
    let symbols = Timed::start(Signal::zeros(columns.lanes * columns.width()));
    syndromes(&mut m, spec, &symbols, [always(), always()]).clock() < 2 * columns.beats
}

fn syndromes(
    m: &mut Module,
    spec: &Spec,
    symbols: &Timed<Signal>,
    [valid, last]: [Signal; 2],
) -> Timed<Syndromes<()>> {
    let beats = |symbols| Beats { valid, last, symbols, erased: None, turn: None, tag: () };
    let mut meshed = syndrome::Spec::plain(&spec.columns);
    (syndrome::MESH.apply)(&mut meshed);
    syndrome::named(m, "message_syndrome", &meshed, &symbols.clone().map(beats), &None)
}

fn evaluation(
    m: &mut Module,
    layout: &Layout,
    spec: &Spec,
    open: &Timed<Open>,
    go: &Signal,
) -> Timed<Beat> {
    let Open { valid, symbols, last, .. } = (**open).clone();
    let (lanes, checks) = (layout.lanes, spec.columns.checks);
    // The parity symbols that have to be found in a clock, to keep up with the words.
    let pace = checks.div_ceil(layout.beats);
    let ending = open.after(layout.beats - 1, &valid & &last);
    let word = syndromes(m, spec, &open.with(symbols.clone()), [&valid & go, &*ending & go]);

    m.section("The syndromes never wait for go, so they may be early. They stay for a whole word.");
    let wait = word.clock() - ending.clock();
    assert!(wait <= layout.beats, "the next word would replace the syndromes");
    let start = strobe_history(m, "summing", go, &ending, wait).remove(wait);
    let values = word.map(|word| Values { start, syndromes: word.syndromes });
    let found = interpolation(m, spec, pace, &values, go);

    // Parity symbol i is found in the clock `found_in(i)`. It is sent `ahead(i)` beats before the
    // last one, and those beats have no gaps.
    let found_in = |i: usize| found.clock() + i / pace;
    let ahead = |i: usize| layout.beats - 1 - (layout.k + i) / lanes;
    let end = (0..checks).map(|i| found_in(i) + ahead(i)).max().expect("there is a check");
    let clocks = end - ending.clock();

    m.stage("delay", format!("The message waits for {clocks} clocks, until its parity is there."));
    let message = delay(m, "message", go, &open.with(symbols), clocks);
    let valid = strobe_history(m, "valid_line", go, &valid, clocks).remove(clocks);
    let endings = strobe_history(m, "ending_line", go, &ending, clocks);

    m.stage("insert", "Each parity symbol waits for its beat.");
    let mut terms: Vec<_> = message.chunks(layout.width).into_iter().map(|own| vec![own]).collect();
    for (first, source) in found.iter().enumerate() {
        let age = |i: usize| end - ahead(i) - found_in(i);
        let given = (first..checks).step_by(pace);
        let oldest = given.clone().map(age).max().unwrap_or(0);
        let ages = history(m, &format!("found_{first}"), go, source, oldest);
        for i in given {
            let due = ages[age(i)].gated(&endings[clocks - ahead(i)]);
            terms[(layout.k + i) % lanes].push(m.wire(&format!("parity_{i}"), due));
        }
    }
    let lane = |terms| Signal::combine(Gate::Or, layout.width, terms);
    let (word, last) = (Signal::concat(terms.into_iter().map(lane)), endings[clocks].clone());
    let symbols = extend(m, layout, checks, [&(&valid & go), &last], word);
    message.with(Beat { valid, symbols, keep: None, last, code: None })
}
