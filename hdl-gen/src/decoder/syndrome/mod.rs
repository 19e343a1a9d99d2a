//! The first stage: the power sums S_j = Σ c_i y_i x_i^j of a word, and the list of its erasures.

pub(super) mod erasures;
mod groups;
mod horner;
mod powers;

use super::scales::Scales;
use super::table::TablePort;
use super::tag::{Frame, Tag};
use crate::Plan;
use crate::circuit::{Circuit, Gate, Module, Signal, always};
use crate::logic::{keep_lanes, lane_mask};
use crate::plan::TABLE_DELAY;

pub(crate) fn syndrome(plan: &Plan) -> Circuit {
    let (gf, columns) = (&plan.gf, &plan.columns);
    let method = if columns.locator_ratio.is_some() { horner::METHOD } else { powers::METHOD };
    let which = match columns.odd_syndromes {
        true => "for even j: in a narrow-sense binary BCH code the others are squares of these",
        false => "for every check j",
    };
    let mut m = plan.module(
        "syndrome",
        format!(
            "Sums the syndromes S_j = sum of c_i y_i x_i^j over the word, {which}.\n\n{method}"
        ),
    );
    let valid = m.input("valid", 1, "there is a beat");
    let last = m.input("last", 1, "it ends a word");
    let symbols =
        m.input("symbols", plan.beat_bits(), "its symbols, zero past the end of the word");
    let keep = m.input("keep", plan.keep_bits(), "its lanes in use");
    let erased = m.input("erased", plan.erasure_bits(), "its erased lanes");
    let frame = m.input("frame", Frame::bits(plan), "with last: passed on in the tag");
    let table = TablePort::declare(&mut m, plan);

    let (symbols, parity) = stored_symbols(&mut m, plan, symbols, &keep, &last);
    let [locators, multipliers] = table.read(&mut m, plan, [&valid, &last], true);
    let weighted = weigh(&mut m, plan, &symbols, &multipliers);
    let terms =
        columns.locator_ratio.is_none().then(|| powers::terms(&mut m, plan, &weighted, &locators));
    let groups = plan.groups_lanes().then(|| groups::addends(&mut m, plan, &weighted));

    m.section("The beat whose terms are added now.");
    let delay = plan.terms_delay();
    let ending = &valid & &last;
    let valid = m.delay_strobe("valid", &valid, delay);
    let (closing, clear) = match delay.checked_sub(1) {
        None => (m.wire("closing", ending), None),
        Some(early) => {
            let ending = m.delay_strobe("ending", &ending, early);
            let clear = m.state("clear", Signal::flag(true));
            m.remark(&clear, "closing or reset: it reaches every sum, so it has no gate after it");
            m.update(&clear, [(always(), ending.clone())]);
            (m.strobe("closing", &ending), Some(clear))
        }
    };
    let start = m.strobe("start", &closing);
    let running = |m: &mut Module, name: &str, width: usize| match clear {
        Some(_) => m.register(name, width),
        None => m.state(name, Signal::zeros(width)),
    };

    m.section("The running sums. They are handed over, and cleared, with the last beat.");
    let exponents = columns.computed_syndromes();
    let sums: Vec<_> =
        exponents.iter().map(|j| running(&mut m, &format!("sum_{j}"), gf.bits)).collect();
    let next = match terms {
        Some(terms) => powers::accumulate(&mut m, &sums, terms),
        None => {
            let addends = groups.unwrap_or_else(|| horner::addends(plan, &weighted));
            horner::step(&mut m, plan, &sums, &addends)
        }
    };
    let hand_over = |m: &mut Module, name: &str, sum: &Signal, next: Signal| {
        let cleared = (clear.as_ref().unwrap_or(&closing).clone(), Signal::zeros(sum.width()));
        m.update(sum, [cleared, (valid.clone(), next.clone())]);
        m.hold(name, &closing, &next)
    };
    let mut syndromes = Vec::new();
    for ((j, sum), next) in exponents.iter().zip(&sums).zip(next) {
        syndromes.push(hand_over(&mut m, &format!("syndrome_{j}"), sum, next));
    }

    m.section("What the search has to know of the word.");
    let parity_sum = running(&mut m, "parity_sum", parity.width());
    let parity = &parity_sum ^ m.delay("beat_parity", &parity, delay);
    let parity = hand_over(&mut m, "parity", &parity_sum, parity);
    let frame = m.delay("frame", &frame, delay);
    let tag = Tag::pack(m.hold("word_frame", &closing, &frame), parity);
    let scales = Scales::track(&mut m, plan, &valid, &closing);
    let erasures =
        erasures::collect(&mut m, plan, [&erased, &locators], [&valid, &closing, &start]);

    m.output("start", &start, "a word is complete");
    m.output("syndromes", &Signal::concat(syndromes), "S_0 lowest; held until the next start");
    m.output("erasures", &erasures, "with start: the beats that had erasures");
    m.output("scales", &scales, "factors that depend on the length; held");
    m.output("tag", &tag, "for the search; held");
    m.finish()
}

/// The symbols that have a column, as the code means them, and the beat's overall parity.
fn stored_symbols(
    m: &mut Module,
    plan: &Plan,
    mut symbols: Signal,
    keep: &Signal,
    last: &Signal,
) -> (Signal, Signal) {
    let n = plan.code.n();
    if plan.code.inverted() {
        m.section("The code stores every bit inverted.");
        let fixed = lane_mask(plan.lanes, plan.last_lanes(n), last);
        let keep = if plan.options.variable_length { keep } else { &fixed };
        symbols = m.wire("true_symbols", keep_lanes(&!symbols, keep));
    }
    if !plan.columns.parity_symbol {
        return (symbols, Signal::empty());
    }
    m.section("The last symbol is an overall parity, and has no part in the syndromes.");
    let parity = Signal::combine(Gate::Xor, plan.width, symbols.chunks(plan.width));
    let inner = lane_mask(plan.lanes, plan.last_lanes(n - 1), last);
    (m.wire("inner_symbols", keep_lanes(&symbols, &inner)), m.wire("beat_parity", parity))
}

/// For each lane the element c_i y_i, if the multipliers come from a table. Else the symbol, or its
/// element where that is as wide: one change of basis is then cheaper than one in every sum.
fn weigh(m: &mut Module, plan: &Plan, symbols: &Signal, multipliers: &Signal) -> Vec<Signal> {
    let gf = &plan.gf;
    let element = |m: &mut Module, lane: usize, symbol: &Signal| match plan.width {
        1 => symbol.clone(),
        _ => gf.map(m, &format!("element_{lane}"), symbol, plan.columns.symbol_basis.clone()),
    };
    m.section(
        "Each symbol as an element of the field, times its multiplier if that is in a table.",
    );
    let lanes = symbols.chunks(plan.width).into_iter().enumerate();
    if multipliers.width() == 0 {
        let full = plan.width == gf.bits;
        return lanes.map(|(lane, c)| if full { element(m, lane, &c) } else { c }).collect();
    }
    let weighted = |((lane, symbol), y): ((usize, Signal), Signal)| {
        let element = element(m, lane, &symbol);
        let element = m.delay(&format!("element_{lane}"), &element, TABLE_DELAY);
        let product = gf.multiply(m, &format!("weighted_{lane}"), &y, &element);
        m.stage(&format!("weighted_{lane}"), &product)
    };
    lanes.zip(multipliers.chunks(gf.bits)).map(weighted).collect()
}

/// The constant by which the syndrome unit's sum for each of `computed_syndromes` falls short of S_j.
pub(crate) fn normalization(plan: &Plan) -> Vec<alternant_ref_model::Element> {
    let (x, y) = plan.reference_column(plan.beats - 1);
    let exponents = plan.columns.computed_syndromes().into_iter();
    exponents.map(|j| plan.gf.field.mul(y, plan.gf.pow(x, j))).collect()
}
