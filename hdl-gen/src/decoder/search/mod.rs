//! The third stage: the roots of the locator polynomial, and the error values.

mod chien;
mod estrin;
mod forney;
mod inverter;
mod linear;
mod mesh;
mod shared;
mod windows;

use std::sync::Arc;

use self::forney::Fractions;
use self::inverter::Inverter;
use super::links::{Division, Divisor, Errors, Found, Polynomials, Reciprocal, Roots, Scan};
use super::table::{TablePort, Walk, table};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::spec::{Columns, Decision, Values};

/// The parts of the search. Each may depend on those before it.
pub(crate) const PARTS: &[Decision<Spec>] = &[
    Decision {
        stage: "error_values",
        applies: |_| true,
        variants: &[
            forney::ONES,
            forney::COMPARISON,
            forney::IN_EACH_LANE,
            shared::SHARED_FORNEY,
            linear::ONE_DIVISION,
        ],
    },
    Decision {
        stage: "search",
        applies: |_| true,
        variants: &[windows::WINDOWS, chien::CHIEN, mesh::MESH, estrin::ESTRIN],
    },
    inverter::INVERTER,
    inverter::TABLE_OUTPUT,
    forney::PRODUCT,
    forney::OUTPUT,
];

const PURPOSE: &str = "\
Tries every position of the word, a beat on each clock: an error stands where the locator \
polynomial is zero.";

/// Evaluates the polynomials at each beat, given the locators of that beat if they are in a table.
type BuildPoints = fn(&mut Module, &Spec, &Terms, &Timed<Vec<Signal>>) -> Timed<Points>;
/// The polynomials, and from the clock after `done` whether they are in use.
type Terms = (Timed<Polynomials>, Timed<Stepping>);
/// Gives the errors at the roots, and the inverse that the solver has asked for.
type BuildValues = fn(&mut Module, &Spec, &Searched) -> (Timed<Found>, Option<Reciprocal>);

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    /// The clocks, from `done` on, for which the polynomials stay as they are.
    pub steady: usize,
    /// The clocks from `done` to each coefficient of the locator and of the evaluator.
    pub lags: [Vec<usize>; 2],
    /// The polynomials are for the last beat, and the one after that is the first again.
    pub wraps: bool,
    /// The fewest clocks from the end of one word to the end of the next.
    pub apart: usize,
    /// It can take coefficients with lags.
    pub takes_lags: bool,
    points: BuildPoints,
    values: BuildValues,
    /// It needs the evaluator at every position.
    evaluates_everywhere: bool,
    /// The error values need all coefficients with `done`.
    needs_whole_polynomials: bool,
    /// It divides the evaluator before the search, and not its value at each root.
    divides_once: bool,
    inverter: Option<Inverter>,
    /// A second register follows the table of inverses.
    relays_inverses: bool,
    /// Forney's product takes two clocks, and the change back to symbols one of its own.
    staged_product: bool,
    registered_symbols: bool,
}

impl Spec {
    /// The plainest search for these `columns`, before any variant is applied.
    pub fn new(columns: &Arc<Columns>) -> Self {
        Self {
            columns: columns.clone(),
            steady: 1,
            lags: Default::default(),
            wraps: false,
            apart: 1,
            takes_lags: false,
            points: estrin::estrin,
            values: forney::in_each_lane,
            evaluates_everywhere: columns.values != Values::One,
            needs_whole_polynomials: false,
            divides_once: false,
            inverter: None,
            relays_inverses: false,
            staged_product: false,
            registered_symbols: false,
        }
    }

    /// The clocks in which it gives the solver an inverse, if its inverter is quick enough for that.
    pub fn answer_clocks(&self) -> Option<usize> {
        match self.inverter? {
            Inverter::Table | Inverter::SequenceTable => Some(2),
            Inverter::Subfield { pipelined } => Some(2 + usize::from(pipelined)),
            Inverter::Multipliers => None,
        }
    }
}

/// What is known once the roots of a beat are.
struct Searched<'a> {
    polynomials: &'a Timed<Polynomials>,
    mark: Timed<Mark>,
    roots: &'a Timed<Signal>,
    fractions: Timed<Fractions>,
    /// The multiplier of each lane, unless the evaluator has it in it.
    multipliers: Timed<Vec<Signal>>,
    /// An element that the solver needs the inverse of.
    divisor: &'a Option<Divisor>,
}

ports! {
    struct Mark {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
    }

    struct Stepping {
        /// a word is being searched; else the terms rest
        stepping: Signal as strobe,
    }

    /// The polynomials at the locators of a beat.
    struct Points {
        /// the lanes where the locator polynomial is zero
        roots: Signal,
        /// for each lane: the error value times y times its derivative
        numerators: Vec<Signal>,
        /// for each lane: the derivative of the locator, up to a factor
        derivatives: Vec<Signal>,
    }
}

/// Its table of inverses also answers the solver's `division`.
pub(crate) fn search<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    scan: &Scan<T>,
    port: &Option<TablePort>,
    division: Option<Division>,
) -> Errors<T> {
    m.stage("search", "Finds the errors, a beat on every clock.");
    let divisor = division.as_ref().map(|division| (*division.forward).clone());
    let inputs = (scan.clone(), (port.clone(), divisor));
    let (errors, reciprocal) = m.child("search", PURPOSE, &inputs, |m, (scan, (port, divisor))| {
        body(m, spec, &scan, &port, &divisor)
    });
    if let Some(division) = division {
        division.answer(m, &reciprocal.expect("a solver divides only where the search does"));
    }
    errors
}

fn body<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    (polynomials, beat): &Scan<T>,
    port: &Option<TablePort>,
    divisor: &Option<Divisor>,
) -> (Errors<T>, Option<Reciprocal>) {
    let columns = &spec.columns;
    let walk =
        beat.with(Walk { advance: beat.valid.clone(), last: beat.last.clone(), ending: None });
    let entries = table(m, columns, port, &walk, columns.values != Values::One);

    m.section("The polynomials at the locators of the beat.");
    let mut wanted = (**polynomials).clone();
    if !spec.evaluates_everywhere {
        wanted.evaluator.clear();
    }
    let locators = entries.with(entries.locators.clone());
    let terms = (polynomials.with(wanted), beat.with(Stepping { stepping: beat.valid.clone() }));
    let points = (spec.points)(m, spec, &terms, &locators);
    m.section("A root outside the word does not count, and so makes the word fail.");
    let in_word = beat.with(beat.in_word.clone());
    let roots = m.join(("roots", &points.with(points.roots.clone())), ("in_word", &in_word));
    let mut roots = m.pipe(
        "roots",
        &roots.map(|(roots, in_word)| if spec.wraps { roots } else { roots & in_word }),
    );
    let fractions =
        points.map(|Points { numerators, derivatives, .. }| Fractions { numerators, derivatives });
    let multipliers = entries.map(|entries| entries.multipliers);
    let mark = beat.with(Mark { valid: beat.valid.clone(), last: beat.last.clone() });
    let searched = Searched {
        polynomials,
        mark: mark.clone(),
        roots: &roots,
        fractions,
        multipliers,
        divisor,
    };
    let (mut found, reciprocal) = (spec.values)(m, spec, &searched);
    if spec.wraps {
        m.section(
            "The locators repeat after a word, so the search begins with its last beat, and the \
             polynomials need no scaling. That beat waits here for its turn.",
        );
        let ends = (&polynomials.with(polynomials.done.clone()), &beat.with(beat.last.clone()));
        (roots, found) = (unwrap(m, "roots", roots, ends), unwrap(m, "found", found, ends));
    }

    m.section("The beat that those belong to.");
    let mark = m.align("beat", &mark, roots.clock());
    let word = (&beat.with(beat.word.clone()), &beat.last);
    let word = m.keep("word", word, spec.apart, roots.clock()).into_inner();
    let roots =
        mark.zip(roots).map(|(Mark { valid, last }, roots)| Roots { valid, last, roots, word });
    ((roots, found), reciprocal)
}

/// Puts the result for the last beat, which is the first after `start`, behind those for the others.
fn unwrap<T: Ports>(
    m: &mut Module,
    name: &str,
    result: Timed<T>,
    (start, last): (&Timed<Signal>, &Timed<Signal>),
) -> Timed<T> {
    let first = m.align(&format!("{name}_first"), start, result.clock());
    let waiting = m.capture(&format!("waiting_{name}"), &first, &result);
    let last = m.align(&format!("{name}_last"), last, waiting.clock());
    let bus = last.select(&waiting.pack(), &result.pack());
    last.with(m.unpack(&format!("{name}_in_order"), &*result, &bus))
}
