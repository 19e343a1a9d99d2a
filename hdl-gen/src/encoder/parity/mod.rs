//! Fills the lanes that carry no message.

mod division;
mod evaluation;
mod extension;
mod generator;
mod interpolation;
mod matrix;
mod puncture;
mod realigned;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use alternant_ref_model::{Alternant, Code, Element};

use self::generator::Generator;
use super::{Go, Open, Pipeline};
use crate::circuit::{Module, Signal, Timed, ports};
use crate::logic::keep_lanes;
use crate::spec::{Columns, Decision, Frames, Length, WordLayout, Words};
use crate::stream::{Beat, Link};
use crate::target::Technology;

pub(crate) const PARITY: Decision<Spec> = Decision {
    stage: "encoder_parity",
    applies: |_| true,
    variants: &[division::DIVISION, evaluation::EVALUATION, realigned::REALIGNED, matrix::MATRIX],
};

#[derive(Clone)]
pub(crate) struct Spec {
    code: Code,
    columns: Arc<Columns>,
    technology: &'static Technology,
    /// The parity that is sent can be taken from what a division by the generator polynomial leaves.
    cyclic: bool,
    /// No other code is in the core, so the parity may take clocks of its own.
    alone: bool,
    /// It is found by plain division, whose register several codes can share.
    shares_register: bool,
    /// Fills in the words of this code, and of any others that share its register. It has the specs of
    /// all codes of the core.
    fill: fn(&mut Module, &Words, &[Spec], Inputs) -> Timed<Beat>,
}

type Inputs = (Timed<Open>, Go);

ports! {
    /// What a method takes that fills a beat within its clock.
    struct Message {
        /// the beat moves on
        step: Signal,
        /// its message; other lanes are zero
        symbols: Signal,
        /// the lanes that carry a message symbol
        message: Signal,
        /// it ends the word
        last: Signal,
        /// the number of the word's code
        code: Option<Signal>,
    }

    struct Word {
        /// the beat of the codeword
        word: Signal,
    }
}

pub(super) fn parity(
    m: &mut Module,
    codes: &Frames,
    specs: &[Spec],
    Link { forward, back }: Pipeline<Open>,
) -> Pipeline<Beat> {
    m.stage("parity", "Fills the lanes that carry no message.");
    let stored = |m: &mut Module, symbols: Signal, lanes: &Signal, code: &Option<Signal>| {
        let inverted = codes.whether(m, "inverted", code, |own| own.inverted);
        inverted.select(&keep_lanes(&!&symbols, lanes), &symbols)
    };
    let open = forward.map(|open| {
        let data = codes.choose(m, "data_bits", &open.code, |_, own| {
            Signal::concat(vec![Signal::ones(own.data_bits).resize(own.width); own.lanes])
        });
        Open { symbols: stored(m, open.symbols, &open.message, &open.code) & data, ..open }
    });
    let filled = by_word(m, codes, (open, back.clone()), |m, inputs| {
        by_method(m, &codes.words(), specs, inputs)
    });
    let forward = filled.map(|Beat { valid, symbols, keep, last, code }| {
        let keep = keep.unwrap_or_else(|| codes.longest().lanes_below(codes.longest().n, &last));
        let symbols = stored(m, symbols, &keep, &code);
        Beat { valid, symbols, keep: (codes.length != Length::Fixed).then_some(keep), last, code }
    });
    Link { forward, back }
}

/// Of several codes, all that only divide share a register. Each other has a circuit of its own.
fn by_method(
    m: &mut Module,
    codes: &Words,
    specs: &[Spec],
    (open, go): (Timed<Open>, Go),
) -> Timed<Beat> {
    let shares = |own: &WordLayout| {
        let spec = &specs[own.number];
        spec.shares_register && own.k + Generator::new(spec).degree() >= own.n
    };
    let first_sharing = codes.each().iter().find(|own| open.code.is_some() && shares(own));
    let circuits: Vec<_> = codes
        .each()
        .iter()
        .map(|own| first_sharing.filter(|_| shares(own)).unwrap_or(own).number)
        .collect();
    if circuits.iter().all(|&circuit| circuit == 0) {
        return fill(m, codes, specs, (open, go));
    }
    let mut words = BTreeMap::new();
    for circuit in circuits.iter().copied().collect::<BTreeSet<_>>() {
        let (name, uses) =
            (format!("code_{circuit}"), |own: &WordLayout| circuits[own.number] == circuit);
        let valid = &open.valid & codes.whether(m, &format!("like_{name}"), &open.code, uses);
        let inputs = (open.with(Open { valid, ..(*open).clone() }), go.clone());
        let purpose =
            format!("Fills in the parity of code {circuit}, and of any that share its circuit.");
        let body = |m: &mut Module, inputs| Word {
            word: fill(m, &codes.part(uses), specs, inputs).symbols.clone(),
        };
        words.insert(circuit, m.apart(&name, purpose, &inputs, body).word);
    }
    open.map(|Open { valid, keep, last, code, .. }| {
        let symbols = codes.choose(m, "word", &code, |_, own| words[&circuits[own.number]].clone());
        Beat { valid, symbols, keep: Some(keep), last, code }
    })
}

/// `fill` for each group of lanes that has words of its own.
fn by_word(
    m: &mut Module,
    codes: &Frames,
    (open, go): (Timed<Open>, Go),
    fill: impl Fn(&mut Module, (Timed<Open>, Go)) -> Timed<Beat>,
) -> Timed<Beat> {
    let interleave = codes.interleave;
    if interleave.groups == 1 {
        return fill(m, (open, go));
    }
    let group = |group: usize| {
        let own = |bus: &Signal| interleave.dealt(bus, codes.lanes, group);
        let [symbols, message, keep] = [&open.symbols, &open.message, &open.keep].map(own);
        let inputs = open.with((Open { symbols, message, keep, ..(*open).clone() }, go.clone()));
        let purpose = || "Fills in the parity of the words that come in one group of lanes.".into();
        m.shared([&format!("words_{group}"), "word_parity"], purpose, &inputs, |m, inputs| {
            fill(m, (inputs.with(inputs.0.clone()), inputs.1.clone()))
        })
    };
    (0..interleave.groups).map(group).collect::<Timed<Vec<_>>>().map(|groups| {
        let symbols: Vec<_> = groups.iter().map(|beat| beat.symbols.clone()).collect();
        let keep: Option<Vec<_>> = groups.iter().map(|beat| beat.keep.clone()).collect();
        let keep = keep.map(|keep| interleave.merged(&keep, 1));
        Beat { symbols: interleave.merged(&symbols, codes.width), keep, ..groups[0].clone() }
    })
}

fn fill(m: &mut Module, codes: &Words, specs: &[Spec], inputs: Inputs) -> Timed<Beat> {
    (specs[codes.longest().number].fill)(m, codes, specs, inputs)
}

/// The beats of a `method` that takes no clock.
fn at_once(
    m: &mut Module,
    (open, Go { go, .. }): (Timed<Open>, Go),
    purpose: &str,
    method: impl FnOnce(&mut Module, &Message) -> Word,
) -> Timed<Beat> {
    open.map(|Open { valid, symbols, message, keep, last, code }| {
        let beat =
            Message { step: &valid & go, symbols, message, last: last.clone(), code: code.clone() };
        let Word { word } = m.child("parity", purpose, &beat, |m, beat| method(m, &beat));
        Beat { valid, symbols: word, keep: Some(keep), last, code }
    })
}

impl Message {
    /// The message symbols, and `parity` in the other lanes.
    fn merge(&self, parity: &Signal) -> Signal {
        &self.symbols | keep_lanes(parity, &!&self.message)
    }
}

impl Spec {
    /// The spec before any variant is applied. `cyclic` and `alone` are as in its fields.
    pub fn new(
        (code, columns): (&Code, &Arc<Columns>),
        [cyclic, alone]: [bool; 2],
        technology: &'static Technology,
    ) -> Self {
        let (code, columns, fill) = (code.clone(), columns.clone(), matrix::fill);
        Self { code, columns, technology, cyclic, alone, shares_register: false, fill }
    }

    /// Whether the parity is one whole remainder, of a code that is alone in its core.
    fn is_one_remainder(&self) -> bool {
        self.cyclic && self.alone && self.code.frame().punctured().is_empty()
    }

    fn alternant(&self) -> &Alternant {
        self.code.alternant().expect("a plan is made only for an alternant code")
    }

    /// Multiplication by an element of the alphabet, as a matrix on the bits of a symbol.
    fn times(&self, factor: Element) -> Vec<Element> {
        let product = |&basis| self.alternant().project(self.columns.gf.field.mul(basis, factor));
        let images = self.columns.symbol_basis.iter().map(product);
        images.map(|image| image.expect("the alphabet is a field")).collect()
    }
}
