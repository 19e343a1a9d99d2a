//! The models of the encoder and the decoder: the software model, and the rules for a wrong length.

use alternant_ref_model::{Code, Symbol};

use super::{ModelError, Packet, StageModel, Table, Verdict, oracle};
use crate::{Options, Plan};

/// `packet` as a core takes it, and its code. One that is too long is cut, and one of a fixed length that
/// is too short is padded with zeros. `word_length` gives the symbols that each word of it should have.
fn framed<'a>(
    (codes, options): (&'a [Code], &Options),
    word_length: fn(&Code) -> usize,
    mut packet: Packet,
) -> (&'a Code, Packet) {
    if packet.number >= codes.len() {
        (packet.number, packet.misframed) = (0, true);
    }
    let code = &codes[packet.number];
    let (given, full) = (packet.symbols.len(), word_length(code) * code.frame().interleave());
    let length = if options.variable_length { given.min(full) } else { full };
    packet.misframed |= length != given;
    packet.symbols.resize(length, 0);
    packet.erasures.retain(|&position| position < length);
    (code, packet)
}

#[derive(Clone)]
pub(in crate::compose) struct EncoderModel {
    codes: Vec<Code>,
    options: Options,
}

impl EncoderModel {
    pub fn new(plan: &Plan) -> Self {
        Self { codes: plan.codes().into(), options: plan.options().clone() }
    }
}

impl StageModel for EncoderModel {
    fn answer(&mut self, packet: Packet) -> Result<Packet, ModelError> {
        let (code, message) = framed((&self.codes, &self.options), Code::k, packet);
        Ok(Packet {
            number: message.number,
            ..Packet::new(oracle::encode(code, &message.symbols)?)
        })
    }

    fn boxed_clone(&self) -> Box<dyn StageModel> {
        Box::new(self.clone())
    }
}

#[derive(Clone)]
pub(in crate::compose) struct DecoderModel {
    codes: Vec<Code>,
    options: Options,
    table: Option<Table>,
}

impl DecoderModel {
    pub fn new(plan: &Plan) -> Self {
        let table = plan.options().programmable.then(|| Table::new(plan));
        Self { codes: plan.codes().into(), options: plan.options().clone(), table }
    }

    /// The answer of `--errors-only`.
    fn list(
        &self,
        code: &Code,
        received: Vec<Symbol>,
        corrected: &[Symbol],
        verdict: Verdict,
    ) -> Packet {
        let words = verdict.failed.len();
        let is_listed = |position: usize| {
            !self.options.message_only
                || code.message_positions().binary_search(&(position / words)).is_ok()
        };
        let pairs = oracle::stored(code, received).into_iter().zip(corrected).enumerate();
        let errors = pairs.map(|(position, (a, b))| if is_listed(position) { a ^ b } else { 0 });
        let is_open = |position: &usize| {
            verdict.failed[position % words] && (self.options.low_latency || words > 1)
        };
        let unspecified = (0..corrected.len()).filter(is_open).collect();
        Packet { unspecified, verdict: Some(verdict), ..Packet::new(errors.collect()) }
    }
}

impl StageModel for DecoderModel {
    fn answer(&mut self, packet: Packet) -> Result<Packet, ModelError> {
        let (code, word) = framed((&self.codes, &self.options), Code::n, packet);
        let words = code.frame().interleave();
        let [shortest, full] = [code.n() - code.k() + 1, code.n()].map(|length| length * words);
        let mut received = word.symbols.clone();
        let (symbols, verdict) = match &mut self.table {
            _ if word.misframed || word.symbols.len() < shortest => {
                (oracle::stored(code, word.symbols), Verdict::malformed(code))
            }
            Some(table) => table.decode(&word)?,
            None => oracle::decode(code, word.symbols, &word.erasures)?,
        };
        if self.options.errors_only {
            return Ok(Packet {
                number: word.number,
                ..self.list(code, received, &symbols, verdict)
            });
        }
        let is_open = verdict.failed.iter().map(|&failed| failed && self.options.low_latency);
        let mut output: Vec<_> = symbols.into_iter().zip(is_open.cycle()).collect();
        // Of a word that has been cut, a core that looks for the parity cannot tell which bits are stored.
        let may_be_cut = self.options.variable_length && word.misframed && output.len() == full;
        if may_be_cut && code.frame().data_bits().is_some() {
            output[code.k() * words..].iter_mut().for_each(|(_, is_open)| *is_open = true);
        }
        if self.options.message_only {
            output = oracle::message(code, &output);
            received = oracle::message(code, &received);
        }
        Ok(Packet {
            number: word.number,
            symbols: output.iter().map(|&(symbol, _)| symbol).collect(),
            unspecified: (0..output.len()).filter(|&position| output[position].1).collect(),
            verdict: Some(verdict),
            received: if self.options.report { received } else { Vec::new() },
            ..Packet::default()
        })
    }

    fn boxed_clone(&self) -> Box<dyn StageModel> {
        Box::new(self.clone())
    }

    fn table(&mut self) -> Option<&mut Table> {
        self.table.as_mut()
    }
}
