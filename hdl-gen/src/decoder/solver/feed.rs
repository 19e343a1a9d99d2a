//! Brings the initial entries of an array to their lanes, a slot at a time.

use super::layout::Start;
use super::schedule::Schedule;
use super::{Load, Spec};
use crate::circuit::{Gate, Module, Signal};
use crate::logic::one_of;
use crate::spec::{Decision, Variant};

/// A binary code computes half its syndromes. The others are squares, fourth powers and so on of those.
pub(super) const SQUARER: Decision<Spec> = Decision {
    stage: "solver_squarer",
    applies: |spec| spec.columns.odd_syndromes && spec.folding.degree > 2,
    variants: &[
        // A register for a syndrome that waits is dearer than a squarer, so it pays for a small t.
        Variant {
            name: "shared",
            summary: "one squarer makes all the missing syndromes, the later from the earlier",
            possible: |spec| spec.folding.lanes == 1,
            apply: |spec| spec.shared_squarer = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "separate",
            summary: "a matrix for each power makes the missing syndromes",
            ..Variant::PLAIN
        },
    ],
};

/// For each lane, equally many terms. One is that of `entries` which is in the slot being loaded,
/// and the others are zero.
pub(super) fn feed(
    m: &mut Module,
    spec: &Spec,
    schedule: &Schedule,
    name: &str,
    mut entries: Vec<Start>,
) -> Vec<Vec<Signal>> {
    let (lanes, bits, step) = (spec.folding.lanes, spec.columns.gf.bits, &schedule.step);
    m.section(match spec.load == Load::Multiplexer {
        true => format!("The initial {name} of each lane comes through a registered multiplexer."),
        false => format!(
            "Each initial {name} passes a register that is clear except in its slot. A flip-flop \
             clears for free, so choosing among them takes OR gates only."
        ),
    });
    let square = fed_back(m, spec, schedule, &mut entries);
    let lane = |lane: usize| {
        let own = entries.iter().filter(|start| start.at % lanes == lane);
        let (constants, mut variables): (Vec<_>, Vec<_>) =
            own.partition(|start| start.value.is_constant());
        variables.sort_by_key(|start| start.squarings);
        let mut terms = Vec::new();
        for alike in variables.chunk_by(|a, b| a.squarings == b.squarings) {
            terms.extend(chosen(m, spec, schedule, name, alike));
        }
        if let Some(square) = &square {
            m.drive(square, terms.last().expect("the square is sorted last"));
        }
        for Start { at, value, .. } in constants {
            // Its place is above the syndromes, where the token of the load need not go.
            let before = match (at / lanes).checked_sub(1) {
                Some(before) => &schedule.loading & schedule.slot.bit(before),
                None => schedule.load.bit(0),
            };
            let seed = value.gated(&m.hold(&format!("seeding_{name}"), step, &before));
            let shared = terms.pop().into_iter().chain([seed]);
            terms.push(Signal::combine(Gate::Or, bits, shared));
        }
        terms
    };
    let mut feeds: Vec<_> = (0..lanes).map(lane).collect();
    let most = feeds.iter().map(Vec::len).max().unwrap_or(0);
    feeds.iter_mut().for_each(|terms| terms.resize(most, Signal::zeros(bits)));
    feeds
}

/// A shared squarer serves all `entries` of a single lane: one that is squared several
/// times becomes the square of an earlier one, which waits in a register. Returns the squarer's wire.
fn fed_back(
    m: &mut Module,
    spec: &Spec,
    schedule: &Schedule,
    entries: &mut [Start],
) -> Option<Signal> {
    let again: Vec<_> = entries.iter_mut().filter(|start| start.squarings > 1).collect();
    (spec.shared_squarer && !again.is_empty()).then_some(())?;
    let square = m.forward("latest_square", spec.columns.gf.bits);
    for start in again {
        let root = start.at / 2;
        start.squarings = 1;
        start.value = match root + 1 == start.at {
            true => square.clone(),
            false => {
                let passing = schedule.load.bit(root + 1) & &schedule.step;
                m.hold(&format!("syndrome_{}", start.at), &passing, &square)
            }
        };
    }
    Some(square)
}

/// The terms for entries of one lane that are squared equally often. Several share their squarer.
fn chosen(
    m: &mut Module,
    spec: &Spec,
    schedule: &Schedule,
    name: &str,
    entries: &[&Start],
) -> Vec<Signal> {
    let (gf, lanes, step) = (&spec.columns.gf, spec.folding.lanes, &schedule.step);
    let Start { at: first, value, squarings } = entries[0];
    let now = |at: usize| schedule.load.bit(at / lanes);
    let squared = |m: &mut Module, value: &Signal| {
        let square = gf.square(m, &format!("square_{first}"), value, *squarings);
        if square != *value {
            m.remark(&square, "in a binary code, S_(2j+1) is the square of S_j");
        }
        square
    };
    let gated = |m: &mut Module, at: usize, value: &Signal| {
        let gate = m.register(&format!("initial_{name}_{at}"), gf.bits);
        m.update(&gate, [(!now(at) & step, gf.constant(0)), (step.clone(), value.clone())]);
        gate
    };
    if entries.len() == 1 {
        let value = squared(m, value);
        return vec![gated(m, *first, &value)];
    }
    let terms = if spec.load == Load::Multiplexer {
        let cases = entries.iter().map(|start| (now(start.at), start.value.clone()));
        vec![m.hold(&format!("initial_{name}_from_{first}"), step, &one_of(gf.bits, cases))]
    } else {
        entries.iter().map(|start| gated(m, start.at, &start.value)).collect()
    };
    if *squarings == 0 {
        return terms;
    }
    let value = m.wire(&format!("unsquared_{first}"), Signal::combine(Gate::Or, gf.bits, terms));
    vec![squared(m, &value)]
}
