//! A solver without a loop: the array streams through one stage for each iteration.

use super::{Spec, Unload, layout};
use crate::circuit::{Module, Ports, Signal, Timed, always, bits_for, ports};
use crate::decoder::links::{ExpectedRoots, Polynomials, Solution, Syndromes};
use crate::spec::{Folding, Variant};
use crate::target::Technology;

/// It has about as many multipliers as a bank of parallel solvers, more registers, and twice the
/// latency. But a discrepancy goes to the few lanes of its own stage, not to every entry, and no
/// multiplexer chooses among solvers.
pub(super) const UNROLLED: Variant<Spec> = Variant {
    name: "unrolled",
    summary: "a stage for each iteration, through which the array streams",
    possible: |spec| {
        let plain = !spec.columns.erasures && !spec.columns.odd_syndromes;
        spec.folding.copies > 1 && plain && spec.result_is_ready()
    },
    apply: |spec| {
        let stage = spec.folding.folded(spec.columns.beats);
        spec.sizes = vec![Folding { copies: 1, unrolled: true, ..stage }];
        spec.unload = Unload::InPlace;
        spec.build = |m, spec, word| (unrolled(m, spec, word), None);
    },
    ..Variant::PLAIN
};

const STAGE: &str = "\
One iteration of the solver. The factors are fixed by the first slot of a word, and stay for the \
others.";

ports! {
    /// The array on its way from one iteration to the next.
    struct Pass {
        /// the first slot of a word is here
        first: Signal as strobe,
        /// with first: delta[0]
        discrepancy: Signal,
        /// with first: the discrepancy at the last change of length
        gamma: Signal,
        /// with first: the iterations so far less twice the length, signed
        slack: Signal,
        /// delta of each lane, but zero for delta[0] and between words
        delta: Vec<Signal>,
        /// theta of each lane
        theta: Vec<Signal>,
    }
}

fn unrolled<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<Syndromes<T>>,
) -> Timed<Solution<T>> {
    let (iterations, lanes) = (spec.folding.iterations, spec.folding.lanes);
    let purpose = format!(
        "Solves the key equation by the reformulated inversionless Berlekamp-Massey algorithm. An \
         array of {} entries streams through {iterations} stages, each of which does one \
         iteration:\n\n  \
         delta[i] = gamma * delta[i + 1] + discrepancy * theta[i]\n  \
         theta[i] = swap ? delta[i + 1] : theta[i]\n\n\
         The new delta[0] is the next discrepancy. Entry i is in lane i % {lanes} and slot \
         i / {lanes}, and a slot passes on every clock. {}",
        spec.folding.entries,
        layout::describe(spec),
    );
    m.child("solver", purpose, word, |m, word| {
        let first = load(m, spec, &word);
        let pass = iterate(m, spec, first);
        let polynomials = collect(m, spec, &pass);
        let spare = m.align("spare", &word.with(word.spare.clone()), pass.clock());
        let claim = claim(m, spec, &pass, &spare);
        let claim = m.align("claim_line", &claim, polynomials.clock());
        let tag = m.align("tag", &word.with(word.tag.clone()), polynomials.clock());
        polynomials.zip(claim.zip(tag).map(|(claim, tag)| claim.retag(|()| tag)))
    })
}

/// The clocks from the first slot of a word entering the stages until the last has left them.
pub(super) fn cycles(spec: &Spec, technology: &'static Technology) -> usize {
    let mut m = Module::sketch(technology);
    let (element, lanes) = (m.forward("element", spec.columns.gf.bits), spec.folding.lanes);
    let pass = Pass {
        first: m.forward("first", 1),
        discrepancy: element.clone(),
        gamma: element.clone(),
        slack: m.forward("slack", bits_for(spec.folding.iterations) + 1),
        delta: vec![element.clone(); lanes],
        theta: vec![element; lanes],
    };
    iterate(&mut m, spec, Timed::start(pass)).clock() + spec.folding.slots
}

fn iterate(m: &mut Module, spec: &Spec, first: Timed<Pass>) -> Timed<Pass> {
    (0..spec.folding.iterations).fold(first, |pass, iteration| {
        m.section(format!("Iteration {iteration}."));
        let names = [&*format!("stage_{iteration}"), "solver_stage"];
        m.shared(names, || STAGE.into(), &pass, |m, pass| stage(m, spec, &pass))
    })
}

fn load<T>(m: &mut Module, spec: &Spec, word: &Timed<Syndromes<T>>) -> Timed<Pass> {
    let (gf, folding) = (&spec.columns.gf, &spec.folding);
    let [initial, _] = layout::initial(spec, &word.syndromes, &gf.value(&word.scale.seed));
    let mut entries = vec![gf.constant(0); folding.entries];
    initial.into_iter().for_each(|start| entries[start.at] = start.value);
    let discrepancy = std::mem::replace(&mut entries[0], gf.constant(0));

    m.section("The initial array moves down by a slot on every clock.");
    let (entries, slot_bits) = (entries.pack(), folding.lanes * gf.bits);
    let array = m.register("initial_delta", entries.width());
    let [slot, rest] = array.resize(slot_bits + array.width()).split([slot_bits, array.width()]);
    m.update(&array, [(word.start.clone(), entries), (always(), rest)]);
    let (slack_bits, spare) = (bits_for(folding.iterations) + 1, word.spare.pack());
    let pass = Pass {
        first: word.start.clone(),
        discrepancy,
        gamma: gf.constant(1),
        slack: Signal::zeros(slack_bits).minus(&spare.resize(slack_bits)),
        delta: Vec::new(),
        theta: vec![gf.constant(0); folding.lanes],
    };
    m.pipe("initial", &word.with(pass)).map(|pass| Pass { delta: slot.chunks(gf.bits), ..pass })
}

fn stage(m: &mut Module, spec: &Spec, given: &Timed<Pass>) -> Timed<Pass> {
    let gf = &spec.columns.gf;
    m.section("The factors, each times 1, x, x^2 and so on, and whether the length changes.");
    let mut factor = |name, value| {
        let multiples = gf.multiples(m, name, value);
        m.hold(name, &given.first, &multiples)
    };
    let (gamma, discrepancy) =
        (factor("gamma", &given.gamma), factor("discrepancy", &given.discrepancy));
    let swap = m.hold("swap", &given.first, &(given.discrepancy.any() & !given.slack.top_bit()));

    m.section("A slot waits for lane 0 of the next, which is above its top lane.");
    let old =
        m.pipe("old", &given.with(Pass { delta: given.delta[1..].to_vec(), ..(**given).clone() }));
    let above: Vec<_> = old.delta.iter().chain(&given.delta[..1]).collect();

    let (mut delta, mut theta) = (Vec::new(), Vec::new());
    for (lane, (above, own)) in above.into_iter().zip(&old.theta).enumerate() {
        m.section(format!("Lane {lane}."));
        let kept = gf.multiply_by(m, &format!("kept_{lane}"), &gamma, above);
        let added = gf.multiply_by(m, &format!("added_{lane}"), &discrepancy, own);
        delta.push(m.wire(&format!("delta_{lane}_d"), kept ^ added));
        theta.push(m.wire(&format!("theta_{lane}_d"), swap.select(above, own)));
    }

    m.section("What the next iteration takes.");
    let lowest = delta.remove(0);
    let new = Pass {
        first: old.first.clone(),
        discrepancy: lowest.clone(),
        gamma: swap.select(&discrepancy.slice(0, gf.bits), &gamma.slice(0, gf.bits)),
        slack: swap.select(&!&old.slack, &old.slack.incremented()),
        delta,
        theta,
    };
    let lowest = m.pipe_or_clear("new_lane_0", &old.first, &old.with(lowest));
    m.pipe("new", &old.with(new)).zip(lowest).map(|(mut new, lowest)| {
        new.delta.insert(0, lowest);
        new
    })
}

/// The entries of the result, in the one clock in which the last of them has come.
fn collect(m: &mut Module, spec: &Spec, pass: &Timed<Pass>) -> Timed<Polynomials> {
    m.section("Each slot of the result waits for the last.");
    let (folding, last_slot) = (&spec.folding, spec.folding.last_slot());
    let done = Polynomials { done: pass.first.clone(), locator: Vec::new(), evaluator: Vec::new() };
    // The claim takes a clock.
    let done = m.align("result", &pass.with(done), pass.clock() + last_slot + 1);
    let mut slots = vec![pass.with(pass.delta.clone())];
    for age in 0..=last_slot {
        slots.push(m.pipe(&format!("result_slot_{}", last_slot - age), &slots[age]));
    }
    let lowest = m.align("result_0", &pass.with(pass.discrepancy.clone()), done.clock());
    let entry = |at: usize| match at {
        0 => (*lowest).clone(),
        _ => slots[last_slot + 1 - at / folding.lanes][at % folding.lanes].clone(),
    };
    let entries = folding.result.clone().map(entry).collect();
    let [locator, evaluator] = layout::polynomials(spec, entries);
    done.map(|done| Polynomials { locator, evaluator, ..done })
}

fn claim(
    m: &mut Module,
    spec: &Spec,
    pass: &Timed<Pass>,
    spare: &Option<Signal>,
) -> Timed<ExpectedRoots<()>> {
    m.section("The length follows from the slack.");
    let width = pass.slack.width();
    let iterations = Signal::constant(width, spec.folding.iterations);
    let spent = m
        .parameter("iterations", iterations, "the passes that solve one key equation")
        .minus(&pass.slack)
        .minus(&spare.pack().resize(width));
    let length = m.wire("twice_errors", spent).slice(1, width - 1).resize(spec.length_bits());
    let claim = ExpectedRoots { length, errors: None, overload: pass.slack.top_bit(), tag: () };
    m.pipe("claim", &pass.with(claim))
}
