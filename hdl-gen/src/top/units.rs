//! One part of the decoder as a module of its own.
//!
//! Inside the decoder the stages scale their values in whatever way costs least. A unit wraps its
//! stage in the constant multipliers that make its ports carry the textbook quantities.

use alternant_ref_model::{Alternant, Element};

use crate::Unit;
use crate::circuit::{Header, Module, Ports, Rom, Signal, Timed, bits_for, ports};
use crate::decoder::edge::{Lanes, WordTag, search_control, totals, undo_mask, verdict};
use crate::decoder::links::{Beats, Corrections, ExpectedRoots, Polynomials, Syndromes};
use crate::decoder::{self, Berlekamp, Finder, search, solver, step_by_step, syndrome};
use crate::gf::{Gf, Sum, sums};
use crate::logic::{BeatCounter, keep_lanes};
use crate::spec::{Columns, Frames, Values};
use crate::stream::axi::reorder;

/// What a unit is a part of.
struct Whole<'a> {
    codes: &'a Frames,
    alternant: &'a Alternant,
    /// The code in a few words.
    description: &'a str,
}

/// What the name of a unit's module ends with.
pub(crate) fn module_kind(unit: Unit) -> &'static str {
    match unit {
        Unit::Multiplier => "multiplier",
        Unit::Syndrome => "syndrome_unit",
        Unit::KeyEquation => "key_equation_unit",
        Unit::Chien => "chien_unit",
        Unit::Position => "position_unit",
    }
}

/// Whether a unit has the stage of the decoder with this name.
pub(crate) fn has_stage(unit: Unit, stage: &str) -> bool {
    let starts: &[&str] = match unit {
        Unit::Multiplier => &[],
        Unit::Syndrome => &["syndrome"],
        Unit::KeyEquation => &["solver"],
        Unit::Chien => &["search", "error_values", "inverter", "forney", "root_count"],
        Unit::Position => &["search"],
    };
    starts.iter().any(|start| stage.starts_with(start))
}

/// Describes a unit of the decoder that `spec` is for, with its ports. Returns the comment on top of it.
pub(crate) fn unit(
    m: &mut Module,
    unit: Unit,
    spec: &decoder::Spec,
    (alternant, description): (&Alternant, &str),
) -> String {
    let (whole, datapath) =
        (&Whole { codes: &spec.codes, alternant, description }, &spec.datapaths[0]);
    match (unit, &datapath.finder) {
        (Unit::Multiplier, _) => multiplier(m, &datapath.columns.gf),
        (Unit::Syndrome, Finder::Berlekamp(specs)) => syndrome(m, whole, &specs.syndrome),
        (Unit::KeyEquation, Finder::Berlekamp(specs)) => key_equation(m, whole, specs),
        (Unit::Chien, Finder::Berlekamp(specs)) => chien(m, whole, specs, datapath.verdict),
        (Unit::Position, Finder::StepByStep(spec)) => position(m, whole, spec),
        _ => unreachable!("the plan refuses a unit of another algorithm"),
    }
}

fn multiplier(m: &mut Module, gf: &Gf) -> String {
    let a = m.input("a", gf.bits, "a factor");
    let b = m.input("b", gf.bits, "the other factor");
    let product = Timed::start(gf.multiply(m, "field", &a, &b));
    let product = m.pipe("product", &product);
    m.output("product", &product, "a times b, one clock later");
    format!("Multiplier for {}, with a registered output.", gf.describe())
}

const SYNDROMES: &str = "one for each check, the first lowest";

fn syndrome(m: &mut Module, whole: &Whole, spec: &syndrome::Spec) -> String {
    let (codes, columns, gf) = (whole.codes, &spec.columns, &spec.columns.gf);
    let valid = m.input("valid", 1, "there is a beat");
    let symbols = reorder(codes, &m.input("symbols", codes.beat_bits(), "its symbols"));

    let counter = BeatCounter::new(m, "beat", codes.beats);
    counter.run(m, &valid, &counter.at_end);
    let last = m.wire("last", &valid & &counter.at_end);
    let symbols =
        keep_lanes(&symbols, &codes.longest().lanes_below(codes.longest().n, &counter.at_end));
    let beats = Beats { valid, last, symbols, erased: None, turn: None, tag: WordTag::default() };
    let received = undo_mask(m, codes, Timed::start((beats, Lanes::default())));
    let Beats { valid, last, symbols, .. } = totals(m, &codes.words(), received).into_inner();
    let beats = Timed::start(Beats { valid, last, symbols, erased: None, turn: None, tag: () });
    let stage = syndrome::syndrome(m, spec, &beats, &None);

    m.section("The power sums S_j, for the locators and multipliers as the code gives them.");
    let mut computed = stage.syndromes.iter().zip(syndrome::normalization(columns));
    let mut power_sums: Vec<Signal> = Vec::new();
    for j in 0..columns.checks {
        let name = format!("power_sum_{j}");
        power_sums.push(match (columns.odd_syndromes && j % 2 == 1, &mut computed) {
            (true, _) => gf.square(m, &name, &power_sums[j / 2], 1),
            (false, computed) => {
                let (sum, factor) = computed.next().expect("a sum for each exponent");
                gf.scale(m, &name, sum, factor)
            }
        });
    }
    let matrix = whole.alternant.transform();
    let syndromes = transform(m, gf, "syndrome", matrix, power_sums);
    m.output("done", &stage.start, "a word is complete");
    m.output(
        "syndromes",
        &Signal::concat(syndromes),
        &format!("{SYNDROMES}; held until the next done"),
    );
    format!(
        "Syndrome unit for {}. A word is {} beats, with any gaps; `done` comes {} clocks after the last.",
        whole.description,
        codes.beats,
        stage.clock() - (codes.beats - 1),
    )
}

/// `matrix` times `vector`, or `vector` itself if there is no matrix.
fn transform(
    m: &mut Module,
    gf: &Gf,
    name: &str,
    matrix: Option<&[Vec<Element>]>,
    vector: Vec<Signal>,
) -> Vec<Signal> {
    let Some(matrix) = matrix else { return vector };
    m.section("The syndromes of the check matrix C X Y are C times the power sums.");
    let row = |(i, row): (usize, &Vec<Element>)| {
        let sum = Sum::new(format!("{name}_{i}"), gf.bits);
        vector.iter().zip(row).fold(sum, |sum, (value, &factor)| sum.plus(value, gf.times(factor)))
    };
    let header = Header {
        name: format!("{name}_transform"),
        purpose: gf.purpose(&format!(
            "Converts between the power sums and the syndromes of the check matrix C X Y, by a \
             constant matrix M that is C or its inverse:\n\n  {name}[i] = sum over j of M[i][j] * input[j]"
        )),
        inputs: "elements of the vector, the first lowest",
        outputs: "one element of the matrix times the vector",
    };
    m.module_if_large(header, |m| sums(m, name, matrix.iter().enumerate().map(row).collect()))
}

/// What the ports between the key-equation unit and the search unit mean.
struct Meanings {
    locator: &'static str,
    evaluator: &'static str,
    length: &'static str,
    overload: &'static str,
}

fn meanings(columns: &Columns) -> Meanings {
    Meanings {
        locator: match columns.odd_syndromes {
            true => "zero at the inverse of each wrong locator; constant term lowest",
            false => "zero at each wrong locator; constant term lowest",
        },
        evaluator: "an error is evaluator(x) / (y locator'(x)); constant term lowest",
        length: "the number of errors",
        overload: "there are too many errors; the other values mean nothing",
    }
}

fn key_equation(m: &mut Module, whole: &Whole, specs: &Berlekamp) -> String {
    let (columns, gf) = (&specs.solver.columns, &specs.solver.columns.gf);
    let start = m.input("start", 1, "the syndromes of a word are here");
    let meaning = format!("{SYNDROMES}; to be held for {} clocks", columns.beats);
    let syndromes = m.input("syndromes", columns.checks * gf.bits, &meaning).chunks(gf.bits);

    let matrix = whole.alternant.inverse_transform();
    let power_sums = transform(m, gf, "power_sum", matrix, syndromes);
    let syndromes =
        columns.computed_syndromes().into_iter().map(|j| power_sums[j].clone()).collect();
    let scale = specs.syndrome.scaling.factors(m, gf, &start, &start);
    let word = Timed::start(Syndromes {
        start,
        syndromes,
        erased: None,
        beat: None,
        spare: None,
        scale,
        tag: (),
    });
    let (solution, _) = solver::solver(m, &specs.solver, &word);

    let ((polynomials, claim), meanings) = (&*solution, meanings(columns));
    m.output("done", &polynomials.done, "the other outputs have the result of a word");
    m.output("locator", &polynomials.locator.pack(), meanings.locator);
    if columns.values != Values::One {
        m.output("evaluator", &polynomials.evaluator.pack(), meanings.evaluator);
    }
    m.output("length", &claim.length, meanings.length);
    m.output("overload", &claim.overload, meanings.overload);
    format!(
        "Key-equation unit for {}. It takes a word every {} clocks or slower, and `done` comes {} \
         clocks after `start`. The two polynomials have a common factor that is not zero.",
        whole.description,
        columns.beats,
        solution.clock(),
    )
}

fn chien(m: &mut Module, whole: &Whole, specs: &Berlekamp, counting: verdict::Spec) -> String {
    let (codes, columns, gf) = (whole.codes, &specs.search.columns, &specs.search.columns.gf);
    let (degree, meanings) = (specs.solver.folding.degree, meanings(columns));
    let meaning =
        format!("the other inputs are valid; they are to be held for {} clocks", columns.beats);
    let done = m.input("start", 1, &meaning);
    let locator = m.input("locator", (degree + 1) * gf.bits, meanings.locator).chunks(gf.bits);
    let evaluator = match columns.values {
        Values::One => Vec::new(),
        _ => m.input("evaluator", degree * gf.bits, meanings.evaluator).chunks(gf.bits),
    };
    let length = m.input("length", specs.solver.length_bits(), meanings.length);
    let overload = m.input("overload", 1, meanings.overload);
    let meaning = "the sum of all received symbols, for the overall parity symbol";
    let parity = columns.parity_symbol.then(|| m.input("parity", codes.width, meaning));

    m.section("The terms of the polynomials in the first beat.");
    let (x, y) = columns.reference(0);
    let x = gf.pow(x, if columns.odd_syndromes { -1 } else { 1 });
    let mut terms = |name: &str, polynomial: Vec<Signal>, factor: Element| {
        let term = |(j, coefficient)| {
            gf.scale(m, &format!("{name}_{j}"), coefficient, gf.field.mul(factor, gf.pow(x, j)))
        };
        polynomial.iter().enumerate().map(term).collect()
    };
    let locator = terms("locator", locator, 1);
    let evaluator = terms("evaluator", evaluator, gf.field.div(x, y));

    let claim = ExpectedRoots {
        length,
        errors: None,
        overload,
        tag: WordTag { parity, ..WordTag::default() },
    };
    let solution = Timed::start((Polynomials { done, locator, evaluator }, claim));
    let words = codes.words();
    let scan = search_control(m, &words, &solution);
    let errors = search::search(m, &specs.search, &scan, &None, None);
    let fix = verdict(m, &words, counting, &errors);
    m.section("The output register.");
    let fix = m.pipe("out", &fix.map(|fix| Corrections { word: fix.word.shown(&fix.last), ..fix }));
    m.output("valid", &fix.valid, "the errors of a beat are here");
    m.output("last", &fix.last, "it is the last beat of the word");
    m.output("errors", &reorder(codes, &fix.values), "the error in each lane, as a symbol");
    m.output("failed", &fix.word.failed, "with last: the word cannot be corrected");
    m.output("changed", &fix.word.changed, "with last: the number of errors, or 0 if it failed");
    format!(
        "Search unit for {}. It takes a word every {beats} clocks or slower, and gives its errors \
         on {beats} consecutive clocks, the first {} clocks after `start`.",
        whole.description,
        fix.clock(),
        beats = columns.beats,
    )
}

ports! {
    struct Done {
        /// the other outputs have the result of a test
        done: Signal as strobe,
    }
}

/// The step-by-step test of one position.
fn position(m: &mut Module, whole: &Whole, spec: &step_by_step::Spec) -> String {
    let (gf, form, n) = (&spec.columns.gf, step_by_step::Form::new(spec), whole.codes.longest().n);
    let start = Timed::start(Done { done: m.input("start", 1, "test a position") });
    let meaning = "those of the word, one for each check, the first lowest";
    let power_sums = m.input("syndromes", spec.columns.checks * gf.bits, meaning);
    let position = m.input("position", bits_for(n - 1), "the position, from 0");

    m.section(
        "The syndrome S = sum of c_i / (x_i + w), and what a one at the position adds to it.",
    );
    let terms = power_sums.chunks(gf.bits).into_iter().zip(form.power_sum_matrices());
    let sum = Sum::new("syndrome_d", form.bits());
    let sum = terms.fold(sum, |sum, (power_sum, matrix)| sum.plus(&power_sum, matrix));
    let header = Header {
        name: "syndrome_matrix".into(),
        purpose: "A map that is linear over GF(2), from the power sums of a word to\n\n  \
                  S = sum over the positions i of c_i / (x_i + w)"
            .into(),
        inputs: "the power sums of the word",
        outputs: "S, in the field that has the root w of the Goppa polynomial",
    };
    let syndrome =
        start.with(m.module_if_large(header, |m| sums(m, "syndrome", vec![sum]).remove(0)));
    let table = Rom {
        kind: "column_rom",
        purpose: "For each position, what a one there adds to the syndrome: 1 / (x + w).",
        depth: n,
        width: form.bits(),
        word: &|position| form.column(position),
        registered: false,
    };
    let column = m.rom("column", &table, &start.with(vec![position]));
    let given = m.join(("syndrome", &syndrome), ("column", &column));

    let answer = step_by_step::test(m, &form, &given);
    let done = m.align("", &start, answer.clock());
    m.output("done", &done.done, "the other outputs have the result of a test");
    m.output("wrong", &answer.wrong, "the digit at the position is to be flipped");
    m.output("errors", &answer.errors, "the number of errors in the word");
    format!(
        "Step-by-step test of one position, for {}. It takes a test on every clock, and `done` \
         comes {} clocks after `start`. More errors than the radius go unnoticed.",
        whole.description,
        answer.clock(),
    )
}
