//! Cores and stages in a row, as one top.

mod checks;
mod circuit;

use super::description::Behaviour;
use super::{Contents, Format, Stage, StreamTop, cores};
use crate::{Error, Plan};

/// What the name of a chain's top module ends with.
const KIND: &str = "top";

/// Encoders, decoders and stages of the caller, each of which feeds the next.
///
/// The chain begins with a core, whose input is that of the top. `m_axis_tuser` has the verdict of the last
/// core, if that is a decoder.
///
/// ```
/// use alternant_hdl_gen::unstable::Chain;
/// use alternant_hdl_gen::{Options, Plan};
///
/// let plan = Plan::new(&"rs:n=7,k=3".parse()?, &Options::default())?;
/// let top = Chain::new("loopback").encoder(&plan).decoder(&plan).build()?;
/// assert_eq!(top.circuit().name(), "loopback_top");
/// assert_eq!(top.circuit().diagram(), [["in", "encoder", "decoder", "out"]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Chain<'a> {
    prefix: String,
    /// Each with its name.
    parts: Vec<(String, Part<'a>)>,
}

enum Part<'a> {
    Encoder(&'a Plan),
    Decoder(&'a Plan),
    Stage(Stage<'a>),
}

impl<'a> Part<'a> {
    fn plan(&self) -> Option<&'a Plan> {
        match self {
            Self::Encoder(plan) | Self::Decoder(plan) => Some(plan),
            Self::Stage(_) => None,
        }
    }

    /// That of a core.
    fn behaviour(&self) -> Option<Behaviour> {
        match self {
            Self::Encoder(plan) => Some(cores::encoder(plan)),
            Self::Decoder(plan) => Some(cores::decoder(plan)),
            Self::Stage(_) => None,
        }
    }
}

impl<'a> Chain<'a> {
    /// An empty chain. The name of every module starts with `prefix`, and the top is `prefix_top`.
    pub fn new(prefix: &str) -> Self {
        Self { prefix: prefix.into(), parts: Vec::new() }
    }

    /// Adds the encoder of `plan`. A second one is named `encoder2`.
    pub fn encoder(self, plan: &'a Plan) -> Self {
        self.core("encoder", Part::Encoder(plan))
    }

    /// Adds the decoder of `plan`. A second one is named `decoder2`.
    pub fn decoder(self, plan: &'a Plan) -> Self {
        self.core("decoder", Part::Decoder(plan))
    }

    /// Adds a stage of the caller.
    pub fn stage(mut self, stage: Stage<'a>) -> Self {
        self.parts.push((stage.name.clone(), Part::Stage(stage)));
        self
    }

    fn core(mut self, kind: &str, part: Part<'a>) -> Self {
        let is_alike = |own: &Part| std::mem::discriminant(own) == std::mem::discriminant(&part);
        let name = match self.parts.iter().filter(|(_, own)| is_alike(own)).count() {
            0 => kind.to_owned(),
            earlier => format!("{kind}{}", earlier + 1),
        };
        self.parts.push((name, part));
        self
    }

    /// The top, or why its parts do not fit.
    ///
    /// # Panics
    ///
    /// The builder panics if the circuit of a [`Stage`] is malformed within itself, for example if it joins
    /// two signals of different widths or gives a register no update.
    pub fn build(self) -> Result<StreamTop, Error> {
        let Self { prefix, parts } = self;
        let (first, mut whole) = checks::check(&prefix, &parts)?;
        let mut wiring = circuit::Wiring::new(&prefix, first, &whole.input);
        for (index, (name, part)) in parts.into_iter().enumerate() {
            let core = if index == 0 { None } else { part.behaviour() };
            wiring = match part {
                Part::Encoder(plan) => wiring.encoder(&name, plan)?,
                Part::Decoder(plan) => wiring.decoder(&name, plan)?,
                Part::Stage(Stage { purpose, circuit, model, .. }) => {
                    let (wiring, latency) = wiring.stage(&name, &purpose, circuit)?;
                    whole.formats.iter_mut().for_each(|format| format.latency += latency);
                    whole.model.append(model(whole.output.symbol_bits));
                    wiring
                }
            };
            if let Some(core) = core {
                append(&mut whole, core);
            }
        }
        let circuit = wiring.finish(purpose(&whole))?;
        Ok(StreamTop { circuit, prefix, kind: KIND, behaviour: whole })
    }
}

/// Puts the core `next` behind `whole`.
fn append(whole: &mut Behaviour, next: Behaviour) {
    let guarantees = &mut whole.guarantees;
    guarantees.never_stalls &= next.guarantees.never_stalls;
    // A decoder that drops the parity leaves gaps in a packet, and those delay the next core.
    guarantees.exact_latency &= whole.output.contents != Contents::Messages;
    guarantees.steady_latency &= next.guarantees.steady_latency;
    guarantees.waits_between_packets &= next.guarantees.waits_between_packets;
    guarantees.steady_rate &= next.guarantees.steady_rate;
    guarantees.mixes_formats &= next.guarantees.mixes_formats;
    for (format, own) in whole.formats.iter_mut().zip(next.formats) {
        if own.cycles_per_word > format.cycles_per_word {
            // Packets queue up before a core that is slower than those before it.
            (guarantees.never_stalls, guarantees.steady_latency) = (false, false);
            format.cycles_per_word = own.cycles_per_word;
        }
        // The rate is promised for the full length alone, and only if this core keeps it there.
        let stalls = own.shortest_full_rate_length > own.input_length;
        let shortest = format.input_length + usize::from(stalls);
        format.shortest_full_rate_length = format.shortest_full_rate_length.max(shortest);
        format.output_length = own.output_length;
        format.latency += own.latency;
        for (whole, own) in format.full_rate_before.iter_mut().zip(own.full_rate_before) {
            *whole &= own;
        }
    }
    whole.output = next.output;
    whole.is_secret |= next.is_secret;
    whole.model.append(next.model);
}

fn purpose(whole: &Behaviour) -> String {
    let most = |figure: fn(&Format) -> usize| whole.formats.iter().map(figure).fold(0, usize::max);
    let (clocks, latency) = (most(|own| own.cycles_per_word), most(|own| own.latency));
    let bound = if whole.formats.len() > 1 { "at most " } else { "" };
    let late = if whole.guarantees.exact_latency { bound } else { "about " };
    let which = if whole.guarantees.steady_latency { "its" } else { "after a rest its" };
    format!(
        "A chain of stages, each of which feeds the next.\n\nA packet takes {bound}{clocks} clocks, and \
         {which} first beat comes out {late}{latency} clocks after it went in."
    )
}
