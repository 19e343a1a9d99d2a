//! The key equation for one or two errors, by Peterson's formulas in place of an iteration.

use super::{Load, Spec, Unload};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::decoder::links::{ExpectedRoots, Polynomials, Solution, Syndromes};
use crate::decoder::scales::LocatorScaling;
use crate::gf::Gf;
use crate::spec::{Columns, Folding, Values, Variant};

/// It takes a word on every clock, and has one register on its way at the most. For one error or a binary
/// code it is also the smallest. For two symbol errors its multipliers pay only if words are very short.
pub(super) const CLOSED_FORM: Variant<Spec> = Variant {
    name: "closed-form",
    summary: "Peterson's formulas for up to two errors, with no iteration",
    possible: |spec| {
        has_closed_form(&spec.columns, spec.has_spare_iterations)
            && spec.scaling != LocatorScaling::Solver
    },
    apply: |spec| {
        spec.sizes = vec![Folding { copies: 1, closed_form: true, ..spec.folding.clone() }];
        spec.unload = Unload::InPlace;
        if multipliers(&spec.columns) == 0 {
            spec.load = Load::Parallel { gated: 0 };
        }
        spec.build = |m, spec, word| (closed_form(m, spec, word), None);
    },
    // A product goes through two multiplexers into the search.
    penalty: |spec, technology| {
        technology.slowdown(if multipliers(&spec.columns) > 1 { 12 } else { 0 })
    },
};

/// Whether there are formulas for these columns. They are for one number of checks.
pub(crate) fn has_closed_form(columns: &Columns, checks_differ: bool) -> bool {
    !columns.erasures && !columns.standalone && !checks_differ && (2..=5).contains(&columns.checks)
}

fn purpose(columns: &Columns) -> String {
    let (what, one, two) = match columns.odd_syndromes {
        true => (
            "L from the power sums of a binary word. L has its roots at the inverses of the locators",
            "L = 1 + S1 x",
            "L = S1 + S1^2 x + (S1^3 + S3) x^2",
        ),
        false => (
            "L and the evaluator W from the syndromes. L has its roots at the locators",
            "L = S1 + S0 x,  W = S0^2",
            "L = L0 + L1 x + L2 x^2,  W = (L1 S0 + L2 S1) + L2 S0 x, where L2 is not zero and\n               \
             L0 = S2^2 + S1 S3,  L1 = S0 S3 + S1 S2,  L2 = S1^2 + S0 S2",
        ),
    };
    let two = if columns.degree() == 2 { format!("\n  two errors:  {two}") } else { String::new() };
    columns.gf.purpose(&format!(
        "Peterson's formulas, which need no iteration. They give the locator polynomial {what}. A word \
         fails if its other syndromes do not agree.\n\n  one error:   {one}{two}"
    ))
}

ports! {
    struct Cubic {
        /// the sum of the locators
        s1: Signal,
        /// its cube plus the sum of their cubes: zero for one error
        remainder: Signal,
    }

    struct Minors {
        /// the syndromes
        s: Vec<Signal>,
        /// some syndrome is not zero
        wrong: Signal,
        /// L2, L1, L0, and S2^2 + S0 S4, as far as there are syndromes for them
        minors: Vec<Signal>,
    }
}

/// The result, but for its strobe and its tag.
struct Answer {
    locator: Vec<Signal>,
    evaluator: Vec<Signal>,
    length: Signal,
    overload: Signal,
}

pub(super) fn multipliers(columns: &Columns) -> usize {
    let evaluator = if columns.values == Values::One { 0 } else { 3 };
    match columns.checks {
        2 => 0,
        3 => 1,
        4 if columns.odd_syndromes => 1,
        4 => 4 + evaluator,
        _ => 8 + evaluator,
    }
}

fn closed_form<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    word: &Timed<Syndromes<T>>,
) -> Timed<Solution<T>> {
    let (columns, gf) = (&spec.columns, &spec.columns.gf);
    m.child("solver", purpose(columns), word, |m, word| {
        let syndromes = word.with(word.syndromes.clone());
        let answer = if columns.odd_syndromes {
            binary(m, gf, &word.start, syndromes)
        } else {
            general(m, gf, &word.start, syndromes)
        };
        let mut word = word.map(|word| Syndromes { syndromes: Vec::new(), ..word });
        if answer.clock() > word.clock() {
            word = m.capture("word", &word.start, &word);
        }
        answer.zip(word).map(|(Answer { locator, mut evaluator, length, overload }, word)| {
            if columns.values == Values::One {
                evaluator.clear();
            }
            let claim = ExpectedRoots { length, errors: None, overload, tag: word.tag };
            (Polynomials { done: word.start, locator, evaluator }, claim)
        })
    })
}

/// `constant` with its lowest bit set where `factor` is zero. So no locator polynomial is zero.
fn or_one(constant: &Signal, factor: &Signal) -> Signal {
    constant | (!factor.any()).resize(constant.width())
}

/// The number of errors, given whether there are any and whether there are two.
fn count(any: &Signal, two: &Signal) -> Signal {
    Signal::concat([any & !two, two.clone()])
}

fn binary(m: &mut Module, gf: &Gf, start: &Signal, sums: Timed<Vec<Signal>>) -> Timed<Answer> {
    let answer = |locator, length| Answer {
        locator,
        evaluator: Vec::new(),
        length,
        overload: Signal::flag(false),
    };
    let [s1, s3] = &sums[..] else {
        return sums.with(answer(vec![gf.constant(1), sums[0].clone()], sums[0].any()));
    };
    m.section("The cube of S1.");
    let square = gf.square(m, "early_square", s1, 1);
    let remainder = gf.multiply_alone(m, "cube", s1, &square) ^ s3;
    m.capture("", start, &sums.with(Cubic { s1: s1.clone(), remainder })).map(
        |Cubic { s1, remainder }| {
            m.section("If S1 is zero and S3 is not, this has one root where it needs two.");
            let length = count(&s1.any(), &remainder.any());
            answer(vec![or_one(&s1, &s1), gf.square(m, "square", &s1, 1), remainder], length)
        },
    )
}

fn general(
    m: &mut Module,
    gf: &Gf,
    start: &Signal,
    syndromes: Timed<Vec<Signal>>,
) -> Timed<Answer> {
    const MINORS: [(&str, [usize; 4]); 4] =
        [("l2", [0, 2, 1, 1]), ("l1", [0, 3, 1, 2]), ("l0", [1, 3, 2, 2]), ("outer", [0, 4, 2, 2])];
    m.section("The minors of the matrix of syndromes.");
    let s = syndromes.to_vec();
    let mut product = |a: usize, b: usize| match a == b {
        true => gf.square(m, &format!("s{a}_squared"), &s[a], 1),
        false => gf.multiply(m, &format!("s{a}_s{b}"), &s[a], &s[b]),
    };
    let known = MINORS.iter().filter(|(_, factors)| factors.iter().all(|&j| j < s.len()));
    let sums: Vec<_> =
        known.map(|&(name, [a, b, c, d])| (name, product(a, b) ^ product(c, d))).collect();
    let minors = sums.into_iter().map(|(name, sum)| m.wire(name, sum)).collect();
    let mut staged = syndromes.with(Minors { wrong: m.wire("wrong", s.pack().any()), s, minors });
    if !staged.minors.is_empty() {
        staged = m.capture("", start, &staged);
    }
    staged.map(|minors| polynomials(m, gf, minors))
}

fn polynomials(m: &mut Module, gf: &Gf, Minors { s, wrong, minors }: Minors) -> Answer {
    m.section(
        "One error. If S0 is zero, this has no root, and so the word fails unless it is clean.",
    );
    let (constant, square) = (or_one(&s[1], &s[0]), gf.square(m, "s0_squared", &s[0], 1));
    let [l2, l1, l0, outer @ ..] = &minors[..] else {
        let (locator, overload) = (vec![constant, s[0].clone()], minors.pack().any());
        return Answer { locator, evaluator: vec![square], length: wrong, overload };
    };

    m.section("Two errors. With one, L2 and L1 are zero.");
    let two = m.wire("two_errors", l2.any());
    let mut overload = !&two & l1.any();
    if let [outer] = outer {
        let terms = [("l0_s2", l0, 2), ("l1_s3", l1, 3), ("l2_s4", l2, 4)];
        let [a, b, c] =
            terms.map(|(name, coefficient, j)| gf.multiply(m, name, coefficient, &s[j]));
        overload = overload | two.select(&m.wire("discrepancy", a ^ b ^ c).any(), &outer.any());
    }
    let low = gf.multiply(m, "l1_s0", &s[0], l1) ^ gf.multiply(m, "l2_s1", l2, &s[1]);
    Answer {
        locator: vec![two.select(l0, &constant), two.select(l1, &s[0]), l2.clone()],
        evaluator: vec![low ^ square.gated(&!&two), gf.multiply(m, "l2_s0", l2, &s[0])],
        length: count(&wrong, &two),
        overload,
    }
}
