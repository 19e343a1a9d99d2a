//! Fills the lanes that carry no message.

mod division;
mod evaluation;
mod extension;
mod generator;
mod interpolation;
mod matrix;
mod realigned;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use alternant_ref_model::{Alternant, Code, Element};

pub(crate) use self::evaluation::is_in_time;
use self::generator::Generator;
use super::{Go, Open, Pipeline};
use crate::circuit::{Module, Signal, Timed, ports};
use crate::decoder::syndrome;
use crate::logic::keep_lanes;
use crate::plan::{Columns, Framing, Length};
use crate::stream::{Beat, Link};

#[derive(Clone)]
pub(crate) struct Spec {
    pub code: Code,
    pub columns: Arc<Columns>,
    pub method: Method,
}

#[derive(Clone)]
pub(crate) enum Method {
    /// By the generator polynomial.
    Division,
    /// The same for a variable length with one matrix. It needs several lanes, and more checks.
    Realigned,
    /// From the syndromes of a message of fixed length, so many parity symbols a clock. It needs a
    /// syndrome unit that [`is_in_time`].
    Evaluation { syndrome: syndrome::Spec, pace: usize },
    /// By the systematic check matrix.
    Matrix,
}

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
    framing: &Framing,
    specs: &[Spec],
    Link { forward, back }: Pipeline<Open>,
) -> Pipeline<Beat> {
    m.section("Fills the lanes that carry no message.");
    let stored = |m: &mut Module, symbols: Signal, lanes: &Signal, code: &Option<Signal>| {
        let inverted = framing.whether(m, "inverted", code, |own| own.inverted);
        inverted.select(&keep_lanes(&!&symbols, lanes), &symbols)
    };
    let open = forward.map(|open| {
        let data = framing.choose(m, "data_bits", &open.code, |_, own| {
            Signal::concat(vec![Signal::ones(own.data_bits).resize(own.width); own.lanes])
        });
        Open { symbols: stored(m, open.symbols, &open.message, &open.code) & data, ..open }
    });
    let filled = by_word(m, framing, (open, back.clone()), |m, inputs| {
        by_method(m, framing.word(), specs, inputs)
    });
    let forward = filled.map(|Beat { valid, symbols, keep, last, code }| {
        let keep = keep.unwrap_or_else(|| framing.lanes_below(framing.n, &last));
        let symbols = stored(m, symbols, &keep, &code);
        Beat { valid, symbols, keep: (framing.length != Length::Fixed).then_some(keep), last, code }
    });
    Link { forward, back }
}

/// Of several codes, all that only divide share a register. Each other has a circuit of its own.
fn by_method(
    m: &mut Module,
    framing: &Framing,
    specs: &[Spec],
    (open, go): (Timed<Open>, Go),
) -> Timed<Beat> {
    let shares = |own: &Framing| {
        let spec = &specs[own.number];
        matches!(spec.method, Method::Division) && own.k + Generator::new(spec).degree() >= own.n
    };
    let first_sharing = framing.each().iter().find(|own| open.code.is_some() && shares(own));
    let circuits: Vec<_> = framing
        .each()
        .iter()
        .map(|own| first_sharing.filter(|_| shares(own)).unwrap_or(own).number)
        .collect();
    if circuits.iter().all(|&circuit| circuit == 0) {
        return fill(m, framing, specs, (open, go));
    }
    let mut words = BTreeMap::new();
    for circuit in circuits.iter().copied().collect::<BTreeSet<_>>() {
        let (name, uses) =
            (format!("code_{circuit}"), |own: &Framing| circuits[own.number] == circuit);
        let valid = &open.valid & framing.whether(m, &format!("like_{name}"), &open.code, uses);
        let inputs = (open.with(Open { valid, ..(*open).clone() }), go.clone());
        let purpose =
            format!("Fills in the parity of code {circuit}, and of any that share its circuit.");
        let body = |m: &mut Module, inputs| Word {
            word: fill(m, &framing.part(uses), specs, inputs).symbols.clone(),
        };
        words.insert(circuit, m.apart(&name, purpose, &inputs, body).word);
    }
    open.map(|Open { valid, keep, last, code, .. }| {
        let symbols =
            framing.choose(m, "word", &code, |_, own| words[&circuits[own.number]].clone());
        Beat { valid, symbols, keep: Some(keep), last, code }
    })
}

/// `fill` for each group of lanes that has words of its own.
fn by_word(
    m: &mut Module,
    framing: &Framing,
    (open, go): (Timed<Open>, Go),
    fill: impl Fn(&mut Module, (Timed<Open>, Go)) -> Timed<Beat>,
) -> Timed<Beat> {
    let interleave = framing.interleave;
    if interleave.groups == 1 {
        return fill(m, (open, go));
    }
    let group = |group: usize| {
        let own = |bus: &Signal| interleave.dealt(bus, framing.lanes, group);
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
        Beat { symbols: interleave.merged(&symbols, framing.width), keep, ..groups[0].clone() }
    })
}

fn fill(
    m: &mut Module,
    framing: &Framing,
    specs: &[Spec],
    inputs: (Timed<Open>, Go),
) -> Timed<Beat> {
    let spec = &specs[framing.number];
    match &spec.method {
        Method::Division => at_once(m, inputs, division::PURPOSE, |m, beat| {
            division::division(m, framing, specs, beat)
        }),
        Method::Matrix => {
            at_once(m, inputs, matrix::PURPOSE, |m, beat| matrix::matrix(m, framing, spec, beat))
        }
        Method::Realigned => m.child("parity", realigned::PURPOSE, &inputs, |m, (open, go)| {
            realigned::realigned(m, framing, spec, &open, &go.go)
        }),
        Method::Evaluation { syndrome, pace } => {
            m.child("parity", evaluation::PURPOSE, &inputs, |m, (open, go)| {
                evaluation::evaluation(m, framing, spec, (syndrome, *pace), &open, &go.go)
            })
        }
    }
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
