//! Plans the encoder.

use alternant_ref_model::{Code, Family};

use super::CheckedCode;
use super::checks::is_extended;
use super::chooser::{Candidates, Chooser, Chosen};
use super::picker::Picker;
use crate::encoder::{self, parity, sequencer};
use crate::spec::Frames;
use crate::target::Technology;
use crate::{Error, Options, top};

/// Its sketch gives its latency.
pub(super) type Encoder = Chosen<encoder::Spec, usize>;

pub(super) fn choose(
    (codes, frames): (&[CheckedCode], &Frames),
    options: &Options,
    technology: &'static Technology,
) -> Result<Encoder, Error> {
    let spec = |picker: &mut Picker| spec(picker, (codes, frames), options);
    let (required, limit) = (&options.variants, options.max_encoder_latency);
    let candidates = Candidates {
        technology,
        required,
        spec: &spec,
        sketch: &top::encoder,
        latency: |&clocks| clocks,
    };
    Chooser::new(candidates).within(limit).map_err(|least| Error::Latency {
        option: "--max-encoder-latency",
        asked: limit.unwrap_or(0),
        least,
        advice: "",
    })
}

pub(super) fn spec(
    picker: &mut Picker,
    (codes, frames): (&[CheckedCode], &Frames),
    options: &Options,
) -> encoder::Spec {
    let keep_bits = options.variable_length.then_some(options.parallel);
    let mut sequencer = sequencer::Spec { keep_bits, pipelined: false };
    picker.decide(&sequencer::MESSAGE_END, &mut sequencer);
    let parity = |own: &CheckedCode| {
        let kind = [is_cyclic(&own.code, options), codes.len() == 1];
        let mut spec = parity::Spec::new((&own.code, &own.columns), kind, picker.technology);
        picker.number = own.number;
        picker.decide(&parity::PARITY, &mut spec);
        spec
    };
    encoder::Spec { codes: frames.clone(), sequencer, parity: codes.iter().map(parity).collect() }
}

/// Whether the parity that is sent is the start of what a division by the generator polynomial leaves. With
/// a variable length there is no other way, and the division closes any gaps.
fn is_cyclic(code: &Code, options: &Options) -> bool {
    let frame = code.frame();
    let at_the_end = |&position| position >= code.n() && !is_extended(code);
    let is_whole = options.variable_length || frame.punctured().iter().all(at_the_end);
    let in_place = frame.parity_at().is_none() && is_whole;
    matches!(code.family(), Family::Rs | Family::Bch) && in_place
}
