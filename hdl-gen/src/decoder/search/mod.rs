//! The third stage: the roots of the locator polynomial, the error values, and the verdict.

mod chien;
mod estrin;
mod forney;
pub(super) mod verdict;

use super::solver::{DONE, RESULTS, result_widths};
use super::table::TablePort;
use super::tag::{Frame, Tag};
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal, always};
use crate::logic::{BeatCounter, lane_mask};
use crate::plan::{TABLE_DELAY, Values};

/// The beat that the search is at.
struct Scan {
    /// The clock before the first beat, in which the result of the solver is taken.
    start: Signal,
    active: Signal,
    last: Signal,
    /// The lanes that have a column.
    lanes: Signal,
    tag: Tag,
}

pub(crate) fn search(plan: &Plan) -> Circuit {
    let purpose = "Tries every position of the word, a beat on each clock: an error stands where the \
                   locator polynomial is zero. The word is good only if as many roots lie inside it \
                   as the solver's length says, and every value is a symbol.";
    let mut m = plan.module("search", purpose);
    let done = m.input("done", 1, DONE.replace("outputs", "inputs").as_str());
    let widths = result_widths(plan);
    let [locator, evaluator, length, errors, overload, tag] =
        std::array::from_fn(|i| m.input(RESULTS[i].0, widths[i], RESULTS[i].1));
    let table = TablePort::declare(&mut m, plan);

    let scan = scan(&mut m, plan, &done, &tag);
    let length = m.hold("length", &scan.start, &length);
    let errors = m.hold("errors", &scan.start, &errors);
    let doomed = m.hold("overload", &scan.start, &overload) | &scan.tag.frame.malformed;
    let valued = plan.columns.values != Values::One;
    let [locators, multipliers] = table.read(&mut m, plan, [&scan.active, &scan.last], valued);

    m.section("The polynomials at the locators of the beat.");
    let points = if plan.columns.locator_ratio.is_some() {
        chien::chien(plan)
    } else {
        estrin::estrin(plan)
    };
    let inside = m.delay("inside", &scan.lanes, plan.roots_delay() - 1);
    let points = m.instance(
        "points",
        &points,
        &[
            ("start", &scan.start),
            ("locator", &locator),
            ("evaluator", &evaluator),
            ("x", &locators),
            ("in_word", &inside),
        ],
    );
    let roots = points.get("roots");

    let (mut values, mut invalid) = (roots.clone(), Signal::empty());
    if valued {
        m.section("The error values.");
        let y = m.delay("multipliers", &multipliers, plan.roots_delay() - TABLE_DELAY);
        let (numerators, derivatives) = (points.get("numerators"), points.get("derivatives"));
        let pins = [
            ("roots", &roots),
            ("numerators", &numerators),
            ("derivatives", &derivatives),
            ("y", &y),
        ];
        let forney = m.instance("forney", &forney::forney(plan), &pins);
        (values, invalid) = (forney.get("values"), forney.get("invalid"));
    }

    m.section("The flag and the count.");
    let delay = plan.roots_delay() + plan.values_delay();
    let word = Signal::concat([doomed, length, errors, scan.tag.parity]);
    let pins = [
        ("in_valid", &m.delay_strobe("valid", &scan.active, delay)),
        ("in_last", &m.delay("last", &scan.last, delay)),
        ("in_roots", &m.delay("roots", &roots, plan.values_delay())),
        ("in_values", &values),
        ("in_invalid", &invalid),
        ("word", &m.delay("word", &word, delay)),
    ];
    let verdict = m.instance("verdict", &verdict::verdict(plan), &pins);
    for (name, meaning) in verdict::OUTPUTS {
        m.output(name, &verdict.get(name), meaning);
    }
    m.finish()
}

fn scan(m: &mut Module, plan: &Plan, done: &Signal, tag: &Signal) -> Scan {
    m.section("The beat that the search is at, and what is known of its word.");
    let active = m.state("active", Signal::flag(false));
    let counter = BeatCounter::new(m, "beat", plan.beats);
    let held = m.register("tag", tag.width());
    let word = Tag::unpack(plan, &held);
    let (start, last, lanes) = if plan.options.variable_length {
        let Frame { end_beat, end_keep, .. } = &word.frame;
        let last = m.wire("word_end", counter.state.equals(end_beat));
        let waiting = m.state("waiting", Signal::flag(false));
        m.remark(&waiting, "a result waits for the search of a longer word");
        let start = m.wire("start", (done | &waiting) & (!&active | &last));
        m.update(&waiting, [(always(), (done | &waiting) & !&start)]);
        let lanes = (!&last).repeat(plan.lanes) | end_keep;
        (start, last, lanes)
    } else {
        let used = plan.last_lanes(plan.columns.locators.len());
        (done.clone(), counter.at_end.clone(), lane_mask(plan.lanes, used, &counter.at_end))
    };
    m.update(&active, [(always(), &start | (&active & !&last))]);
    m.update(&held, [(start.clone(), tag.clone())]);
    counter.run(m, &active, &last);
    Scan { start, active, last, lanes, tag: word }
}

/// The ports that the two ways to evaluate the polynomials have in common.
struct Points {
    start: Signal,
    locator: Signal,
    evaluator: Signal,
    x: Signal,
    in_word: Signal,
}

impl Points {
    fn declare(m: &mut Module, plan: &Plan) -> Self {
        let [locator_bits, evaluator_bits, ..] = result_widths(plan);
        let tabled = usize::from(plan.columns.locator_ratio.is_none());
        Self {
            start: m.input("start", 1, "take the polynomials; the first beat follows"),
            locator: m.input(RESULTS[0].0, locator_bits, RESULTS[0].1),
            evaluator: m.input(RESULTS[1].0, evaluator_bits, RESULTS[1].1),
            x: m.input("x", tabled * plan.lanes * plan.gf.bits, "the locator of each lane"),
            in_word: m.input(
                "in_word",
                plan.lanes,
                "one clock before roots: the lanes in the word",
            ),
        }
    }

    /// Registers the outputs, from whether the locator polynomial is zero in each lane and, if
    /// there is an evaluator, from each lane's numerator and derivative.
    fn finish(self, mut m: Module, zeros: Vec<Signal>, fractions: Vec<[Signal; 2]>) -> Circuit {
        m.section("A root outside the word does not count, and so makes the word fail.");
        let zeros = m.wire("zeros", Signal::concat(zeros));
        let roots = m.stage("roots", &(zeros & self.in_word));
        m.output("roots", &roots, "the lanes where the locator polynomial is zero");
        let parts = [
            ("numerators", "for each lane: the error value times y times its derivative"),
            ("derivatives", "for each lane: the derivative of the locator, up to a factor"),
        ];
        for (i, (name, meaning)) in parts.into_iter().enumerate() {
            let lanes =
                m.stage(name, &Signal::concat(fractions.iter().map(|pair| pair[i].clone())));
            m.output(name, &lanes, meaning);
        }
        m.finish()
    }
}
