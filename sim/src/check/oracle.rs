//! What a core must answer to a word, from the model and the framing rules.

use std::collections::HashMap;

use alternant_hdl_gen::Plan;
use alternant_ref_model::{Code, Element, Received, Symbol};

use crate::Error;
use crate::answer::{self, Verdict};
use crate::core::{Core, Packet, Role};

/// How a packet ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Good,
    Early,
    Late,
    /// The ones of `tkeep` are not one run from the earliest lane, or not as many as the bytes.
    Gap,
    /// `s_axis_tid` is outside the set.
    UnknownCode,
}

pub(super) struct Expected {
    /// The symbols of the output, as far as they are specified.
    pub symbols: Vec<Option<Symbol>>,
    /// Unspecified for a word too short to hold a message, when only messages are sent.
    pub length: Option<usize>,
    /// The decoder's `m_axis_tuser`.
    pub status: Option<Verdict>,
    pub framing: Framing,
    /// The number of its code.
    pub number: usize,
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
            Framing::Gap => ", wrong tkeep",
            Framing::UnknownCode => ", no such code",
        };
        if self.number > 0 {
            text += &format!(", code {}", self.number);
        }
        match &self.status {
            Some(verdict) if verdict.is_ok() => format!("{text}, {} wrong", verdict.changed),
            Some(_) => text + ", not decodable",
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

    pub fn expect(&mut self, (number, word): Packet, framing: Framing) -> Result<Expected, Error> {
        let (shape, number) = (self.core.shape(number), self.core.taken_as(number));
        let (code, options) = (shape.member.code, self.core.plan.options());
        let (input_length, erasures) = (word.symbols.len(), word.erasures.len());
        let length = if options.variable_length { input_length } else { shape.input_length };
        let expected = |symbols, length, status| Expected {
            symbols,
            length,
            status,
            framing,
            number,
            input_length,
            erasures,
        };

        let padded = |mut symbols: Vec<Symbol>| {
            symbols.resize(length, 0);
            symbols
        };

        if self.core.role == Role::Encoder {
            let frame = answer::encode(code, &padded(word.symbols))?;
            let frame = frame.into_iter().map(Some).collect();
            return Ok(expected(frame, Some(length + shape.parity), None));
        }
        let (symbols, verdict) = match framing == Framing::Good && length >= shape.shortest {
            true => self.decode(code, &word)?,
            false => (answer::stored(code, padded(word.symbols)), Verdict::malformed(code)),
        };
        let specified = |(symbol, failed): (Symbol, &bool)| {
            (!(options.low_latency && *failed)).then_some(symbol)
        };
        let symbols: Vec<_> =
            symbols.into_iter().zip(verdict.failed.iter().cycle()).map(specified).collect();
        if !options.message_only {
            return Ok(expected(symbols, Some(length), Some(verdict)));
        }
        let message = answer::message(code, &symbols);
        let length = Some(message.len()).filter(|&length| length > 0);
        Ok(expected(message, length, Some(verdict)))
    }

    /// The word as it should come out, and its verdict.
    fn decode(&mut self, code: &Code, word: &Received) -> Result<(Vec<Symbol>, Verdict), Error> {
        if self.core.table.is_none() {
            return answer::decode(code, word);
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
        let (symbols, verdict) = answer::decode(code, &Received { symbols, erasures })?;
        Ok((order.iter().map(|&position| symbols[position]).collect(), verdict))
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
