//! One part of the decoder as a module of its own.
//!
//! Inside the decoder the stages scale their values in whatever way costs least. A unit wraps its
//! stage in the constant multipliers that make its ports carry the textbook quantities.

use alternant_ref_model::Element;

use crate::circuit::{Circuit, Module, Signal};
use crate::decoder::{search, solver, step_by_step, syndrome};
use crate::gf::{Sum, sums};
use crate::logic::{BeatCounter, keep_lanes, lane_mask};
use crate::{Plan, Unit};

pub(crate) fn unit(plan: &Plan, unit: Unit) -> Circuit {
    match unit {
        Unit::Multiplier => multiplier(plan),
        Unit::Syndrome => syndrome(plan),
        Unit::KeyEquation => key_equation(plan),
        Unit::Chien => chien(plan),
        Unit::Position => step_by_step::position_unit(plan),
    }
}

fn multiplier(plan: &Plan) -> Circuit {
    let gf = &plan.gf;
    let purpose = format!("Multiplier for {}, with a registered output.", gf.describe());
    let mut m = plan.module("multiplier", purpose);
    let a = m.input("a", gf.bits, "a factor");
    let b = m.input("b", gf.bits, "the other factor");
    let product = gf.multiply(&mut m, "field", &a, &b);
    let product = m.stage("product", &product);
    m.output("product", &product, "a times b, one clock later");
    m.finish_top()
}

const SYNDROMES: &str = "one for each check, the first lowest";

fn syndrome(plan: &Plan) -> Circuit {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let purpose = format!(
        "Syndrome unit for {}. A word is {} beats, with any gaps; `done` comes {} clocks after the last.",
        plan.describe_code(),
        plan.beats,
        plan.terms_delay() + 1,
    );
    let mut m = plan.module("syndrome_unit", purpose);
    let valid = m.input("valid", 1, "there is a beat");
    let symbols = plan.reorder(&m.input("symbols", plan.beat_bits(), "its symbols"));

    let counter = BeatCounter::new(&mut m, "beat", plan.beats);
    let last = &counter.at_end;
    counter.run(&mut m, &valid, last);
    let symbols =
        keep_lanes(&symbols, &lane_mask(plan.lanes, plan.last_lanes(plan.code.n()), last));
    let pins =
        [("valid", &valid), ("last", last), ("symbols", &symbols), ("frame", &Signal::flag(false))];
    let stage = m.instance("sums", &syndrome::syndrome(plan), &pins);

    m.section("The power sums S_j, for the locators and multipliers as the code gives them.");
    let mut computed =
        stage.get("syndromes").chunks(gf.bits).into_iter().zip(syndrome::normalization(plan));
    let mut power_sums: Vec<Signal> = Vec::new();
    for j in 0..columns.checks {
        let name = format!("power_sum_{j}");
        power_sums.push(match (columns.odd_syndromes && j % 2 == 1, &mut computed) {
            (true, _) => gf.square(&mut m, &name, &power_sums[j / 2], 1),
            (false, computed) => {
                let (sum, factor) = computed.next().expect("a sum for each exponent");
                gf.scale(&mut m, &name, &sum, factor)
            }
        });
    }
    let matrix = plan.alternant().transform();
    let syndromes = transform(&mut m, plan, "syndrome", matrix, power_sums);
    m.output("done", &stage.get("start"), "a word is complete");
    m.output(
        "syndromes",
        &Signal::concat(syndromes),
        &format!("{SYNDROMES}; held until the next done"),
    );
    m.finish_top()
}

/// `matrix` times `vector`, or `vector` itself if there is no matrix.
fn transform(
    m: &mut Module,
    plan: &Plan,
    name: &str,
    matrix: Option<&[Vec<Element>]>,
    vector: Vec<Signal>,
) -> Vec<Signal> {
    let Some(matrix) = matrix else { return vector };
    m.section("The syndromes of the check matrix C X Y are C times the power sums.");
    let row = |(i, row): (usize, &Vec<Element>)| {
        let sum = Sum::new(format!("{name}_{i}"), plan.gf.bits);
        vector
            .iter()
            .zip(row)
            .fold(sum, |sum, (value, &factor)| sum.plus(value, plan.gf.times(factor)))
    };
    sums(m, name, matrix.iter().enumerate().map(row).collect())
}

/// The ports between the key-equation unit and the search unit: name, width and meaning.
fn polynomial_ports(plan: &Plan) -> [(&'static str, usize, &'static str); 4] {
    let [locator, evaluator, length, ..] = solver::result_widths(plan);
    let roots = match plan.columns.odd_syndromes {
        true => "zero at the inverse of each wrong locator; constant term lowest",
        false => "zero at each wrong locator; constant term lowest",
    };
    [
        ("locator", locator, roots),
        (
            "evaluator",
            evaluator,
            "an error is evaluator(x) / (y locator'(x)); constant term lowest",
        ),
        ("length", length, "the number of errors"),
        ("overload", 1, "there are too many errors; the other values mean nothing"),
    ]
}

fn key_equation(plan: &Plan) -> Circuit {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let purpose = format!(
        "Key-equation unit for {}. It takes a word every {} clocks or slower, and `done` comes {} \
         clocks after `start`. The two polynomials have a common factor that is not zero.",
        plan.describe_code(),
        plan.beats,
        plan.solver.latency(),
    );
    let mut m = plan.module("key_equation_unit", purpose);
    let start = m.input("start", 1, "the syndromes of a word are here");
    let meaning = format!("{SYNDROMES}; to be held for {} clocks", plan.beats);
    let syndromes = m.input("syndromes", columns.checks * gf.bits, &meaning).chunks(gf.bits);

    let matrix = plan.alternant().inverse_transform();
    let power_sums = transform(&mut m, plan, "power_sum", matrix, syndromes);
    let used =
        Signal::concat(columns.computed_syndromes().into_iter().map(|j| power_sums[j].clone()));
    m.section("The solver.");
    let pins = [("start", &start), ("syndromes", &used), ("tag", &Signal::zeros(plan.tag_bits()))];
    let stage = m.instance("solver", &solver::solver(plan, false), &pins);
    m.output("done", &stage.get("done"), "the other outputs have the result of a word");
    for (name, _, meaning) in polynomial_ports(plan) {
        m.output(name, &stage.get(name), meaning);
    }
    m.finish_top()
}

fn chien(plan: &Plan) -> Circuit {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let purpose = format!(
        "Search unit for {}. It takes a word every {beats} clocks or slower, and gives its errors \
         on {beats} consecutive clocks, the first {} clocks after `start`.",
        plan.describe_code(),
        plan.search_delay(),
        beats = plan.beats,
    );
    let mut m = plan.module("chien_unit", purpose);
    let meaning =
        format!("the other inputs are valid; they are to be held for {} clocks", plan.beats);
    let start = m.input("start", 1, &meaning);
    let [locator, evaluator, length, overload] =
        polynomial_ports(plan).map(|(name, width, meaning)| m.input(name, width, meaning));
    let meaning = "the sum of all received symbols, for the overall parity symbol";
    let parity = m.input("parity", plan.tag_bits() - 1, meaning);

    m.section("The terms of the polynomials in the first beat.");
    let (x, y) = plan.reference_column(0);
    let x = gf.pow(x, if columns.odd_syndromes { -1 } else { 1 });
    let mut terms = |name: &str, polynomial: Signal, factor: Element| {
        let term = |(j, coefficient)| {
            gf.scale(
                &mut m,
                &format!("{name}_{j}"),
                coefficient,
                gf.field.mul(factor, gf.pow(x, j)),
            )
        };
        Signal::concat(polynomial.chunks(gf.bits).iter().enumerate().map(term).collect::<Vec<_>>())
    };
    let locator = terms("locator", locator, 1);
    let evaluator = terms("evaluator", evaluator, gf.field.div(x, y));

    m.section("The search.");
    let pins = [
        ("done", &start),
        ("locator", &locator),
        ("evaluator", &evaluator),
        ("length", &length),
        ("overload", &overload),
        ("done_tag", &Signal::concat([Signal::flag(false), parity])),
    ];
    let stage = m.instance("search", &search::search(plan), &pins);
    let [failed, changed] = stage.get("status").split([1, plan.count_bits()]);
    m.output("valid", &stage.get("valid"), "the errors of a beat are here");
    m.output("last", &stage.get("last"), "it is the last beat of the word");
    m.output("errors", &plan.reorder(&stage.get("values")), "the error in each lane, as a symbol");
    m.output("failed", &failed, "with last: the word cannot be corrected");
    m.output("changed", &changed, "with last: the number of errors, or 0 if it failed");
    m.finish_top()
}
