//! A packet that has gone in, and the model's answer to it.

use alternant_hdl_gen::{Model, ModelError, Packet};
use alternant_ref_model::Symbol;
use alternant_testbench::{Stream, status_words};

use crate::Difference;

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
    pub answer: Packet,
    pub framing: Framing,
    /// With `--bytes`, the symbols that filled the last byte going in.
    pub fill: Vec<Symbol>,
    input_length: usize,
    erasures: usize,
}

impl Expected {
    pub fn new(model: &mut Model, mut input: Packet, framing: Framing) -> Result<Self, ModelError> {
        let (input_length, erasures) = (input.symbols.len(), input.erasures.len());
        input.misframed = framing != Framing::Good;
        Ok(Self { answer: model.answer(input)?, framing, fill: Vec::new(), input_length, erasures })
    }

    /// The symbols of the output, as far as they are specified.
    pub fn symbols(&self) -> Vec<Option<Symbol>> {
        let mut symbols: Vec<_> = self.answer.symbols.iter().copied().map(Some).collect();
        self.answer.unspecified.iter().for_each(|&position| symbols[position] = None);
        symbols
    }

    /// It is unspecified for a word too short to hold a message, when only messages are sent.
    pub fn length(&self) -> Option<usize> {
        Some(self.answer.symbols.len()).filter(|&length| length > 0)
    }

    /// Judges `m_axis_tuser` in a `frame`.
    pub fn check_status(&self, stream: &Stream, frame: &[u32]) -> Result<(), Difference> {
        let user = stream.user.map_or(&[][..], |user| &frame[user.range()]);
        let copies = stream.status_copies();
        let due = self.answer.verdict.iter().flat_map(|verdict| status_words(verdict, copies));
        // Of a wider port, the first 32 bits that differ.
        match user.iter().zip(due).find(|(hardware, model)| *hardware != model) {
            Some((&hardware, model)) => {
                Err(Difference::Status { hardware, model, input: self.describe_input() })
            }
            None => Ok(()),
        }
    }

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
        if self.answer.number > 0 {
            text += &format!(", code {}", self.answer.number);
        }
        match &self.answer.verdict {
            Some(verdict) if verdict.is_ok() => format!("{text}, {} wrong", verdict.changed),
            Some(_) => text + ", not decodable",
            None => text,
        }
    }
}
