//! What a memory core needs of its code, and which method finds the errors.

use std::sync::Arc;

use alternant_ref_model::{Code, Symbol};

use super::cores::Found;
use super::stages::{Stages, Value};
use super::{peterson, single};
use crate::circuit::Module;
use crate::gf::{coordinates, image};
use crate::spec::{Columns, Decision};

pub(crate) const ERRORS: Decision<Spec> = Decision {
    stage: "errors",
    applies: |_| true,
    variants: &[single::DETECTION, single::COMPARISON, peterson::PETERSON],
};

/// A set of bits of a word, as a linear form.
pub(super) type Form = Vec<bool>;

#[derive(Clone)]
pub(crate) struct Spec {
    pub code: Code,
    pub low_latency: bool,
    /// The pipeline registers.
    pub stages: usize,
    /// The word of the message zero. The codewords are this plus those of a linear code.
    pub offset: Vec<Symbol>,
    /// For each parity bit, the bits of the word whose sum is zero in that linear code: itself, and
    /// message bits.
    pub checks: Vec<Form>,
    /// Those of an alternant code.
    pub columns: Option<Arc<Columns>>,
    /// Finds the errors in a word of the linear code.
    pub(super) find: fn(&mut Module, &mut Stages, &Spec, &Value) -> Found,
}

impl Spec {
    /// The spec before any variant is applied.
    pub fn new(
        code: &Code,
        columns: Option<Arc<Columns>>,
        low_latency: bool,
        stages: usize,
    ) -> Self {
        let (width, rows) = (code.symbol_bits(), code.parity_checks());
        let embed = |bit: usize| code.alternant().map_or(1, |alternant| alternant.embed(1 << bit));
        let basis: Vec<_> = (0..width).map(embed).collect();
        let bits = code.alternant().map_or(1, |alternant| alternant.field().degree() as usize);
        let symbol_of = coordinates(&basis, bits);
        let product = |entry, bit: usize| match code.alternant() {
            Some(alternant) => image(&symbol_of, alternant.field().mul(entry, basis[bit])),
            None => entry,
        };
        let form = |row: &Vec<_>, out: usize| {
            (0..code.n() * width)
                .map(|at| product(row[at / width], at % width) >> out & 1 == 1)
                .collect()
        };
        let checks =
            rows.iter().flat_map(|row| (0..width).map(move |out| form(row, out))).collect();
        let offset = code.encode(&vec![0; code.k()]).expect("a message of k symbols");
        Self {
            code: code.clone(),
            low_latency,
            stages,
            offset,
            checks,
            columns,
            find: single::find,
        }
    }

    pub fn width(&self) -> usize {
        self.code.symbol_bits()
    }
}
