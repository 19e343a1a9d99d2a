//! The first stage: the power sums S_j = Σ c_i y_i x_i^j of a word, and the list of its erasures.

mod erasures;
mod horner;
mod mesh;
mod padding;
mod parts;
mod places;
mod powers;
mod running;
mod shared_terms;

use std::sync::Arc;

use alternant_ref_model::Element;

use self::places::Places;
use super::links::{Beats, Flags, Syndromes};
use super::scales;
use super::table::{TablePort, table};
use crate::circuit::{Module, Ports, Signal, Timed, always, ports};
use crate::spec::{Columns, Decision};

pub(crate) use self::mesh::MESH;

pub(crate) const SYNDROME: Decision<Spec> = Decision {
    stage: "syndrome",
    applies: |_| true,
    variants: &[
        shared_terms::SHARED_TERMS,
        shared_terms::REGISTERED_TERMS,
        horner::HORNER,
        mesh::MESH,
        parts::PARTS,
        powers::POWERS,
    ],
};

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    /// A constant factor on the sum for each check, where the locators are geometric.
    pub weights: Vec<Element>,
    pub scaling: scales::Spec,
    pub handover: Handover,
    /// The solver lists the erasures, so their flags are only passed on.
    pub passes_flags: bool,
    /// Prepares a beat for the loop of the sums.
    terms: fn(&mut Module, &Spec, &Lanes) -> Timed<Adder>,
}

/// The lanes of a beat.
struct Lanes {
    /// Each symbol, as an element if it fills one, and times its multiplier if that is in a table.
    weighted: Timed<Vec<Signal>>,
    /// The locators, if they are in a table.
    locators: Timed<Vec<Signal>>,
}

/// Gives the next value of each of the running sums, with a beat added.
type Adder = Box<dyn Fn(&mut Module, &Spec, &[Signal]) -> Vec<Signal>>;

/// How the syndromes of a word get to the solver.
#[derive(Clone)]
pub(crate) enum Handover {
    /// From registers, where all but the erasures stay until the next word.
    Held,
    /// Straight from the sums, each for one clock: that of check j so many clocks after `start`.
    /// The sum takes its beats that much later. The tag comes with `start`.
    Passing { lags: Vec<usize> },
    /// From the registers of the sums, in the one clock after the last beat.
    Settled,
    /// From registers, after they have been stepped to the full length of a word.
    Padded,
}

impl Spec {
    /// One that holds its sums, and scales nothing.
    pub fn plain(columns: &Arc<Columns>) -> Self {
        let ones = scales::Scales { seed: 1, erasure: 1, slot: 1, lanes: Vec::new() };
        let (weights, scaling) = (vec![1; columns.checks], scales::Spec::Fixed(ones));
        let (columns, handover) = (columns.clone(), Handover::Held);
        Self { columns, weights, scaling, handover, passes_flags: false, terms: horner::terms }
    }

    /// The clocks by which the sum for check j takes its terms late.
    fn lag(&self, j: usize) -> usize {
        match &self.handover {
            Handover::Held | Handover::Settled | Handover::Padded => 0,
            Handover::Passing { lags } => lags[j],
        }
    }
}

ports! {
    struct Step {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        closing: Signal as strobe,
    }

    struct Ending {
        /// the last beat of a word is here
        ending: Signal as strobe,
    }
}

pub(crate) fn syndrome<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    beats: &Timed<Beats<T>>,
    port: &Option<TablePort>,
) -> Timed<Syndromes<T>> {
    named(m, "syndrome", spec, beats, port)
}

/// The same as a module of another name, for a design that has two.
pub(crate) fn named<T: Ports>(
    m: &mut Module,
    name: &str,
    spec: &Spec,
    beats: &Timed<Beats<T>>,
    port: &Option<TablePort>,
) -> Timed<Syndromes<T>> {
    let columns = &spec.columns;
    let method = if columns.locator_ratio.is_some() { horner::METHOD } else { powers::METHOD };
    let which = match columns.odd_syndromes {
        true => "for even j: in a narrow-sense binary BCH code the others are squares of these",
        false => "for every check j",
    };
    let purpose = format!(
        "Sums the syndromes S_j = sum of c_i y_i x_i^j over the word, {which}.\n\n{method}"
    );
    m.stage("syndrome", "Sums the syndromes while the word comes in.");
    m.child(name, purpose, &(beats.clone(), port.clone()), |m, (beats, port)| {
        let entries = table(m, columns, &port, &beats.with(beats.walk()), true);
        let locators = entries.with(entries.locators.clone());
        let mut weighted = weigh(m, columns, &beats, &entries.map(|entries| entries.multipliers));
        if beats.turn.is_some() && weighted.clock() == beats.clock() {
            m.section("The symbols wait while their word's sums are read.");
            weighted = m.pipe("symbols", &weighted);
        }
        let lanes = Lanes { weighted, locators };
        let terms = (spec.terms)(m, spec, &lanes);
        accumulate(m, spec, &beats, &terms, &lanes.locators)
    })
}

fn accumulate<T: Ports>(
    m: &mut Module,
    spec: &Spec,
    beats: &Timed<Beats<T>>,
    terms: &Timed<Adder>,
    locators: &Timed<Vec<Signal>>,
) -> Timed<Syndromes<T>> {
    let (columns, gf) = (&spec.columns, &spec.columns.gf);
    let (held, mut places) =
        (matches!(spec.handover, Handover::Held | Handover::Padded), Places::of(beats));
    m.section("The beat whose terms are added now.");
    let ending = beats.with(Ending { ending: beats.last.clone() });
    let early =
        (terms.clock() > beats.clock()).then(|| m.align("early", &ending, terms.clock() - 1));
    let clear = early.as_ref().filter(|_| held).map(|early| {
        let clear =
            m.flag("clear", true, "closing or reset: it reaches every sum, with no gate after it");
        m.update(&clear, [(always(), early.ending.clone())]);
        clear
    });
    let ending = m.align("beat", early.as_ref().unwrap_or(&ending), terms.clock());
    let closing = m.wire("closing", ending.into_inner().ending);
    let beat = m.align("beat", beats, terms.clock());
    let beat = beat.map(|beat| Beats { last: closing.clone(), ..beat });
    let locators = m.align("beat_locators", locators, terms.clock());

    let step = terms.with(Step { valid: beat.valid.clone(), closing: closing.clone() });
    let settles = matches!(spec.handover, Handover::Settled);
    let next = match &mut places {
        Some(places) => running::in_ram(m, spec, terms, places),
        None if settles => running::settled(m, spec, terms, &step),
        None => running::in_registers(m, spec, terms, step, clear),
    };
    let scale = spec.scaling.factors(m, gf, &beat.valid, &closing);

    m.section("The word is handed over with its last beat.");
    let tag = beat.tag.clone();
    let word = Syndromes {
        start: closing.clone(),
        syndromes: next,
        erased: None,
        beat: None,
        scale,
        spare: None,
        tag,
    };
    if let Handover::Padded = spec.handover {
        return padding::pad(m, columns, &beat.valid, &terms.with(word));
    }
    let flags = beat.erased.clone().filter(|_| spec.passes_flags);
    let flags = flags.map(|erased| Flags { valid: beat.valid.clone(), erased });
    // Words that take turns all have one length.
    let word = match places {
        Some(_) => terms.after(columns.beats - 1, word),
        None => terms.at_word_end(columns.beats, word),
    };
    if settles {
        let syndromes = word.syndromes.clone();
        let word =
            m.capture("", &closing, &word.map(|word| Syndromes { syndromes: Vec::new(), ..word }));
        return word.map(|word| Syndromes { syndromes, ..word });
    }
    if !held {
        return word.map(|word| Syndromes { beat: flags, ..word });
    }
    m.capture("", &closing, &word).map(|word| {
        if spec.passes_flags {
            return Syndromes { beat: m.pipe("flags", &terms.with(flags)).into_inner(), ..word };
        }
        let erased = erasures::collect(m, columns, (&beat, &locators), &word.start, &mut places);
        Syndromes { erased, ..word }
    })
}

/// For each lane the element c_i y_i, if the multipliers come from a table. Else the symbol, or its
/// element where that is as wide: one change of basis is then cheaper than one in every sum.
fn weigh<T>(
    m: &mut Module,
    columns: &Columns,
    beats: &Timed<Beats<T>>,
    multipliers: &Timed<Vec<Signal>>,
) -> Timed<Vec<Signal>> {
    let (gf, width) = (&columns.gf, columns.width());
    m.section(match multipliers.is_empty() {
        true => "Each symbol as an element of the field.",
        false => "Each symbol as an element of the field, times its multiplier from the table.",
    });
    let embedded = width > 1 && (width == gf.bits || !multipliers.is_empty());
    let element = |(lane, symbol): (usize, Signal)| match embedded {
        true => gf.map(m, &format!("element_{lane}"), &symbol, columns.symbol_basis.clone()),
        false => symbol,
    };
    let elements =
        beats.with(beats.symbols.chunks(width).into_iter().enumerate().map(element).collect());
    if multipliers.is_empty() {
        return elements;
    }
    let weighted =
        m.join(("elements", &elements), ("multipliers", multipliers)).map(|(elements, y)| {
            let product = |(lane, (c, y))| gf.multiply(m, &format!("weighted_{lane}"), y, c);
            elements.iter().zip(&y).enumerate().map(product).collect()
        });
    m.pipe("weighted", &weighted)
}

/// The constant by which the stage's sum for each of `computed_syndromes` falls short of S_j.
pub(crate) fn normalization(columns: &Columns) -> Vec<Element> {
    let (gf, (x, y)) = (&columns.gf, columns.reference(columns.beats - 1));
    columns.computed_syndromes().into_iter().map(|j| gf.field.mul(y, gf.pow(x, j))).collect()
}
