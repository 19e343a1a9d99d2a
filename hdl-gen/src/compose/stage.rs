//! A stage of a chain that the caller describes, with its model.

use super::model::StageModel;
use super::{Model, ModelError, Packet};
use crate::circuit::{Module, Signal, ports};
use crate::stream::{Status, Stream};

ports! {
    /// What goes beside a beat from one part of a chain to the next.
    pub struct Sideband {
        /// the lanes that are erased
        erased: Option<Signal>,
        /// what the decoder before says
        status: Option<Status>,
    }
}

pub(super) type Describe<'a> =
    Box<dyn FnOnce(&mut Module, Stream<Sideband>) -> Stream<Sideband> + 'a>;

/// A stage that changes the symbols of a packet and keeps its length, such as a scrambler or a channel.
pub struct Stage<'a> {
    pub(super) name: String,
    pub(super) purpose: String,
    pub(super) circuit: Describe<'a>,
    /// It is given the bits of a symbol.
    pub(super) model: Box<dyn FnOnce(usize) -> Model + 'a>,
}

impl<'a> Stage<'a> {
    /// `name` names the stage's module and its block in the diagram, and `purpose` is the comment on it.
    ///
    /// `circuit` describes the module as a function from its input stream to its output stream, whose
    /// signals have the same widths. It may add erasures for a decoder that takes them. While its output is
    /// ready, it has to take a beat on every clock. Its latency is what the builder counts.
    ///
    /// `model` gives the output packet for each input packet. It may keep a state, and a reset returns it
    /// to the one that it has now.
    pub fn new(
        name: &str,
        purpose: &str,
        circuit: impl FnOnce(&mut Module, Stream<Sideband>) -> Stream<Sideband> + 'a,
        model: impl FnMut(Packet) -> Packet + Clone + Send + Sync + 'static,
    ) -> Self {
        let stage = name.to_owned();
        let checked = |symbol_bits| {
            Model::of(CheckedModel { stage, symbol_bits, initial: model.clone(), running: model })
        };
        Self {
            name: name.into(),
            purpose: purpose.into(),
            circuit: Box::new(circuit),
            model: Box::new(checked),
        }
    }
}

/// The caller's model, whose answers are held against the stream that has to carry them.
#[derive(Clone)]
struct CheckedModel<F> {
    stage: String,
    symbol_bits: usize,
    initial: F,
    running: F,
}

impl<F: FnMut(Packet) -> Packet + Clone + Send + Sync + 'static> StageModel for CheckedModel<F> {
    fn answer(&mut self, packet: Packet) -> Result<Packet, ModelError> {
        let (length, number) = (packet.symbols.len(), packet.number);
        let words = |packet: &Packet| packet.verdict.as_ref().map(|verdict| verdict.failed.len());
        let (judged, answer) = (words(&packet), (self.running)(packet));
        let problem = if answer.symbols.len() != length {
            format!("gives {} symbols for a packet of {length}", answer.symbols.len())
        } else if answer.symbols.iter().any(|&symbol| u64::from(symbol) >> self.symbol_bits != 0) {
            format!("gives a symbol of more than {} bits", self.symbol_bits)
        } else if answer.erasures.iter().chain(&answer.unspecified).any(|&at| at >= length) {
            "marks a position past the end of the packet".into()
        } else if answer.number != number {
            "changes the number of the packet's code".into()
        } else if words(&answer) != judged {
            "does not pass on the decoder's verdict".into()
        } else {
            return Ok(answer);
        };
        Err(ModelError::Stage { stage: self.stage.clone(), problem })
    }

    fn boxed_clone(&self) -> Box<dyn StageModel> {
        Box::new(self.clone())
    }

    fn reset(&mut self) {
        self.running = self.initial.clone();
    }
}
