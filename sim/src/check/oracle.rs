//! What a core must answer to a word, from the model and the framing rules.

use std::collections::HashMap;

use alternant_hdl_gen::Plan;
use alternant_ref_model::{Code, Element, Received, Symbol};

use crate::Error;
use crate::core::{Core, FAILED, Role, with_length};

/// How a packet ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Good,
    Early,
    Late,
    /// The ones of `tkeep` are not one run from the earliest lane.
    Gap,
}

pub(super) struct Expected {
    /// The first symbols of the output. The others are unspecified.
    pub symbols: Vec<Symbol>,
    /// Unspecified for a word too short to hold a message, when only messages are sent.
    pub length: Option<usize>,
    /// The decoder's `m_axis_tuser`.
    pub status: Option<u32>,
    pub framing: Framing,
    input_length: usize,
    erasures: usize,
}

impl Expected {
    pub fn describe_input(&self) -> String {
        let mut text = format!("input of {} symbols", self.input_length);
        if self.erasures > 0 {
            text += &format!(", {} erased", self.erasures);
        }
        text += match self.framing {
            Framing::Good => "",
            Framing::Early => ", early tlast",
            Framing::Late => ", late tlast",
            Framing::Gap => ", gap in tkeep",
        };
        match self.status {
            Some(FAILED) => text + ", not decodable",
            Some(status) => format!("{text}, {} wrong", status >> 1),
            None => text,
        }
    }
}

pub(super) struct Oracle<'a> {
    core: &'a Core<'a>,
    codes: &'a [Plan],
    table: Vec<(Element, Element)>,
    /// The code in the table, and which of its positions each address holds.
    loaded: Option<(&'a Code, Vec<usize>)>,
}

impl<'a> Oracle<'a> {
    pub fn new(core: &'a Core, codes: &'a [Plan]) -> Self {
        Self { core, codes, table: Vec::new(), loaded: None }
    }

    pub fn write_table(&mut self, address: usize, entry: (Element, Element)) {
        self.table.resize(self.table.len().max(address + 1), (0, 0));
        self.table[address] = entry;
        self.loaded = None;
    }

    pub fn expect(&mut self, word: Received, framing: Framing) -> Result<Expected, Error> {
        let (code, options) = (self.core.plan.code(), self.core.plan.options());
        let parity = code.n() - code.k();
        let (input_length, erasures) = (word.symbols.len(), word.erasures.len());
        let length = if options.variable_length { input_length } else { self.core.input_length };
        let expected = |symbols, length, status| Expected {
            symbols,
            length,
            status,
            framing,
            input_length,
            erasures,
        };

        let padded = |mut symbols: Vec<Symbol>| {
            symbols.resize(length, 0);
            symbols
        };

        if self.core.role == Role::Encoder {
            let codeword = with_length(code, length + parity)?.encode(&padded(word.symbols))?;
            return Ok(expected(codeword, Some(length + parity), None));
        }
        let decodable = framing == Framing::Good && length > parity;
        let (mut symbols, status) =
            match decodable.then(|| self.decode(&word)).transpose()?.flatten() {
                Some((codeword, changed)) => (codeword, (changed as u32) << 1),
                None if options.low_latency => (Vec::new(), FAILED),
                None => (padded(word.symbols), FAILED),
            };
        if !options.message_only {
            return Ok(expected(symbols, Some(length), Some(status)));
        }
        let message_length = length.saturating_sub(parity);
        symbols = code.message(&symbols);
        symbols.truncate(message_length);
        Ok(expected(symbols, (message_length > 0).then_some(message_length), Some(status)))
    }

    /// The codeword, and how many unerased symbols differ from it.
    fn decode(&mut self, word: &Received) -> Result<Option<(Vec<Symbol>, usize)>, Error> {
        if self.core.table.is_none() {
            let code = with_length(self.core.plan.code(), word.symbols.len())?;
            let decoded = code.decode(&word.symbols, &word.erasures)?;
            return Ok(decoded.map(|decoded| (decoded.codeword, decoded.changed)));
        }
        if self.loaded.is_none() {
            self.loaded = self.codes.iter().find_map(|plan| self.recognize(plan));
        }
        let unknown = || Error::Stimulus("a word was sent before a whole table".to_owned());
        let (code, order) = self.loaded.as_ref().ok_or_else(unknown)?;
        let mut symbols = vec![0; order.len()];
        for (&position, &symbol) in order.iter().zip(&word.symbols) {
            symbols[position] = symbol;
        }
        let mut erasures: Vec<usize> =
            word.erasures.iter().map(|&address| order[address]).collect();
        erasures.sort_unstable();
        let decoded = code.decode(&symbols, &erasures)?;
        Ok(decoded.map(|decoded| {
            (order.iter().map(|&position| decoded.codeword[position]).collect(), decoded.changed)
        }))
    }

    /// Whether the table holds this plan's entries in some order.
    fn recognize(&self, plan: &'a Plan) -> Option<(&'a Code, Vec<usize>)> {
        let mut positions: HashMap<_, _> = plan.table().into_iter().zip(0..).collect();
        let entries = self.table.iter().map(|entry| positions.remove(entry));
        let parity_symbol = (self.table.len()..plan.code().n()).map(Some);
        let order = entries.chain(parity_symbol).collect::<Option<_>>()?;
        positions.is_empty().then_some((plan.code(), order))
    }
}
