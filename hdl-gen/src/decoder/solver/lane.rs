//! One lane of the solver: the update of an entry.

use super::Spec;
use crate::circuit::{Gate, Module, Signal, always, ports};
use crate::spec::{Decision, Variant};

pub(super) const LANE: Decision<Spec> = Decision {
    stage: "solver_lane",
    applies: |spec| spec.folding.phases > 1,
    variants: &[
        Variant {
            name: "one-clock",
            summary: "the products of a digit are summed in their own clock",
            penalty: |_, technology| technology.slowdown(10),
            ..Variant::PLAIN
        },
        // Nothing reads the newest delta before the end of the next step, unless that is the end of the
        // pass, or it is theta for an erasure.
        Variant {
            name: "pipelined",
            summary: "a register follows the multipliers, for a faster clock",
            possible: |spec| spec.folding.slots > 3 && !spec.columns.erasures,
            apply: |spec| spec.pipelined_lane = true,
            ..Variant::PLAIN
        },
    ],
};

const PURPOSE: &str = "One lane of the solver: the new delta and theta of one entry.";

ports! {
    /// What multiplies the entries in a step. Each is held as its multiples by 1, x, x^2 and so on,
    /// or as a sequence of bits that has them all, or is the digit for this clock.
    pub(super) struct Factors {
        /// the factor of delta[i + 1]
        gamma: Option<Signal>,
        /// the factor of theta
        discrepancy: Signal,
    }

    pub(super) struct Entry {
        /// new_delta is complete
        step: Signal,
        /// theta takes the old delta
        swap: Option<Signal>,
        /// theta takes the new delta
        preparing: Option<Signal>,
        /// delta[i + 1]
        above: Signal,
        /// entry i of the auxiliary polynomial, before this iteration
        theta: Signal,
        /// terms that sum to the initial delta[i] while it is loaded, and else are zero
        delta_feed: Vec<Signal>,
        /// the initial theta[i] while it is loaded, else zero
        theta_feed: Option<Signal>,
    }

    pub(super) struct Updated {
        /// delta[i] after this iteration
        new_delta: Signal,
        /// theta[i] after this iteration
        new_theta: Option<Signal>,
    }
}

pub(super) fn lane(m: &mut Module, spec: &Spec, index: usize, inputs: (Factors, Entry)) -> Updated {
    let names = [&*format!("lane_{index}"), "solver_lane"];
    m.cell(
        names,
        || PURPOSE.into(),
        inputs,
        |m, (factors, entry)| {
            let delta = delta(m, spec, &factors, &entry);
            let new_delta = m.wire("sum", delta);
            let new_theta = entry.swap.as_ref().map(|swap| {
                let mut new_theta = swap.select(&entry.above, &entry.theta);
                if let Some(feed) = &entry.theta_feed {
                    new_theta = new_theta | feed;
                }
                match &entry.preparing {
                    Some(preparing) => preparing.select(&new_delta, &new_theta),
                    None => new_theta,
                }
            });
            Updated { new_delta, new_theta }
        },
    )
}

/// gamma * above + discrepancy * theta and the feed.
fn delta(m: &mut Module, spec: &Spec, factors: &Factors, entry: &Entry) -> Signal {
    let (gf, Factors { gamma, discrepancy }) = (&spec.columns.gf, factors);
    let Some(gamma) = gamma else {
        let addends = [&entry.delta_feed[..], std::slice::from_ref(&entry.above)].concat();
        if let Some(hankel) = spec.hankel() {
            let product = hankel.multiply(m, "discrepancy", discrepancy, &entry.theta);
            let product = gf.map(m, "product", &product, hankel.basis());
            return Signal::combine(Gate::Xor, gf.bits, addends.into_iter().chain([product]));
        }
        return gf.multiply_and_add(m, "discrepancy", (discrepancy, &entry.theta), &addends);
    };
    let serial = spec.folding.phases > 1;
    let mut product = |name, factor: &Signal, value: &Signal| match serial {
        true => gf.multiply(m, name, value, factor),
        false => gf.multiply_by(m, name, factor, value),
    };
    let first = product("gamma", gamma, &entry.above);
    let second = product("discrepancy", discrepancy, &entry.theta);
    let feed = Signal::combine(Gate::Or, gf.bits, entry.delta_feed.clone());
    if !serial {
        return first ^ second ^ feed;
    }
    let mut terms = vec![first, second, feed];
    if spec.pipelined_lane {
        m.section("The sum is a clock behind its terms, and so complete a clock after the step.");
        terms = m.hold("terms", &always(), &terms);
    }
    let [first, second, feed] = [0, 1, 2].map(|term| terms[term].clone());
    m.section("Horner's rule over the digits of the factors, the highest first.");
    let partial = m.register("partial", gf.bits);
    let shifted = gf.scale(m, "partial_shifted", &partial, 1 << discrepancy.width());
    let sum = m.wire("partial_d", Signal::combine(Gate::Xor, gf.bits, [shifted, first, second]));
    m.update(&partial, [(entry.step.clone(), gf.constant(0)), (always(), sum.clone())]);
    sum ^ feed
}
