//! Finds the code that has been written into a programmable decoder.

use std::collections::HashMap;

use alternant_ref_model::{Code, Element, Symbol};

use super::{ModelError, Packet, Verdict, oracle};
use crate::{Options, Plan};

pub(super) const MISFIT: ModelError = ModelError::Table(
    "another code needs a programmable core of its length, alphabet, checks and field",
);

type Entries = Vec<(Element, Element)>;

#[derive(Clone)]
pub(in crate::compose) struct Table {
    options: Options,
    /// The codes with their tables. The last is the plan's own.
    known: Vec<(Code, Entries)>,
    written: Vec<Option<(Element, Element)>>,
    /// The place in `known` of the code in the table, and which of its positions each address holds.
    loaded: Option<(usize, Vec<usize>)>,
}

impl Table {
    pub fn new(plan: &Plan) -> Self {
        let (options, entries) = (plan.options().clone(), plan.table());
        let written = vec![None; entries.len()];
        Self { options, known: vec![(plan.code().clone(), entries)], written, loaded: None }
    }

    pub fn write(&mut self, address: usize, entry: (Element, Element)) {
        if let Some(place) = self.written.get_mut(address) {
            (*place, self.loaded) = (Some(entry), None);
        }
    }

    pub fn add_code(&mut self, code: &Code) -> Result<Entries, ModelError> {
        let size = |code: &Code| {
            let field = code.alternant().map(|own| (own.checks(), own.field().poly()));
            (code.n(), code.alphabet_size(), field)
        };
        let own = self.known.len() - 1;
        if size(code) != size(&self.known[own].0) {
            return Err(MISFIT);
        }
        let entries = Plan::new(code, &self.options)?.table();
        self.known.insert(own, (code.clone(), entries.clone()));
        self.loaded = None;
        Ok(entries)
    }

    /// A word of full length as it should come out, and its verdict.
    pub fn decode(&mut self, word: &Packet) -> Result<(Vec<Symbol>, Verdict), ModelError> {
        if self.loaded.is_none() {
            let recognize = |index| Some((index, self.order_of(&self.known[index])?));
            self.loaded = (0..self.known.len()).find_map(recognize);
        }
        let unknown = ModelError::Table("a word was sent before a whole table");
        let (index, order) = self.loaded.as_ref().ok_or(unknown)?;
        let mut symbols = vec![0; order.len()];
        for (&position, &symbol) in order.iter().zip(&word.symbols) {
            symbols[position] = symbol;
        }
        let mut erasures: Vec<_> = word.erasures.iter().map(|&address| order[address]).collect();
        erasures.sort_unstable();
        let (symbols, verdict) = oracle::decode(&self.known[*index].0, symbols, &erasures)?;
        Ok((order.iter().map(|&position| symbols[position]).collect(), verdict))
    }

    /// The position that each address holds, if the table has this code's entries in some order.
    fn order_of(&self, (code, entries): &(Code, Entries)) -> Option<Vec<usize>> {
        let mut positions: HashMap<_, _> = entries.iter().zip(0..).collect();
        let held = self.written.iter().map(|entry| positions.remove(entry.as_ref()?));
        let parity_symbol = (self.written.len()..code.n()).map(Some);
        let order = held.chain(parity_symbol).collect::<Option<_>>()?;
        positions.is_empty().then_some(order)
    }
}
