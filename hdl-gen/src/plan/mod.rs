//! Turns a code and options into the specs of the stages. Only this folder reads the options.
//!
//! A plan has two halves. The [`Framing`] says what a word looks like on the ports, and is for the
//! edges of a core. The [`Datapath`] has a spec for each stage between them.

mod basis;
mod berlekamp;
mod checks;
mod columns;
mod corrections;
mod datapath;
mod folding;
mod frame_checks;
mod framing;
mod interleave;
mod residues;

use std::sync::OnceLock;

use alternant_ref_model::{Alternant, Code, Element};

pub(crate) use berlekamp::Berlekamp;
pub(crate) use columns::{Columns, Values};
pub(crate) use datapath::{Datapath, Finder};
pub(crate) use folding::Folding;
pub(crate) use framing::{Framing, Length};
pub(crate) use interleave::Interleave;

use crate::circuit::Module;
use crate::decoder::edge::buffer::Size;
use crate::{Error, Options, decoder, encoder};

/// The hardware for one code and one set of options: its figures, and its circuits on demand.
#[derive(Clone)]
pub struct Plan {
    pub(crate) code: Code,
    /// That of the positions that are sent.
    alternant: Alternant,
    pub(crate) options: Options,
    pub(crate) name: String,
    pub(crate) framing: Framing,
    pub(crate) datapath: Datapath,
    /// Counted in a sketch of each core, when it is first asked for.
    decoder_clocks: OnceLock<decoder::Clocks>,
    encoder_latency: OnceLock<usize>,
}

impl Plan {
    /// Plans the smallest hardware that never stalls its input.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        let alternant = code.alternant().ok_or(Error::NotAlternant)?;
        let field = alternant.field();
        if field.characteristic() != 2 {
            return Err(Error::OddCharacteristic(field.characteristic()));
        }
        checks::check_options(code, options)?;
        frame_checks::check_frame(code, alternant, options)?;
        let name = checks::module_prefix(code, options)?;
        checks::check_size(alternant, options.parallel, 0)?;
        let whole = columns::whole(code, alternant, options)?;
        let alternant = whole.punctured(code.frame().punctured());
        let columns = Columns::new(code, &alternant, options);
        let residues = residues::residues(code, &whole, &columns);
        let mut plans =
            Datapath::candidates(code, options, columns)?.into_iter().map(|datapath| Self {
                code: code.clone(),
                alternant: alternant.clone(),
                options: options.clone(),
                name: name.clone(),
                framing: Framing::new(code, options, &datapath, residues.clone()),
                datapath,
                decoder_clocks: OnceLock::new(),
                encoder_latency: OnceLock::new(),
            });
        let fastest = plans.next().expect("there is a datapath");
        checks::check_size(&alternant, options.parallel, fastest.solver_multipliers())?;

        // A smaller solver adds latency, and is not worth a larger buffer.
        let depth = |plan: &Self| {
            Size::new(&plan.framing, plan.datapath.corrections, plan.decoder_clocks().buffer)
                .addresses
        };
        let mut plan = plans.find(|slower| depth(slower) == depth(&fastest)).unwrap_or(fastest);
        if let Some(stages) = plan.datapath.berlekamp() {
            let latency = || plan.decoder_clocks().buffer;
            plan.datapath.corrections = corrections::choose(&plan.framing, stages, latency);
        }
        Ok(plan)
    }

    fn decoder_clocks(&self) -> &decoder::Clocks {
        let count = || {
            decoder::decoder(&mut Module::sketch(self.options.ram), &self.framing, &self.datapath)
        };
        self.decoder_clocks.get_or_init(count)
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The code as its decoder sees it, without the punctured positions.
    pub fn alternant(&self) -> &Alternant {
        &self.alternant
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The prefix of every module name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The clocks from one word to the next, or from one interleaved frame to the next.
    pub fn cycles_per_word(&self) -> usize {
        self.framing.beats
    }

    /// The clocks from the decoder's first beat in to its first beat out, for a word of the full
    /// length with no gaps and the output ready.
    pub fn decoder_latency(&self) -> usize {
        self.decoder_clocks().output
    }

    /// The same for the encoder.
    pub fn encoder_latency(&self) -> usize {
        let count = || {
            encoder::encoder(
                &mut Module::sketch(self.options.ram),
                &self.framing,
                &self.datapath.parity,
            )
        };
        *self.encoder_latency.get_or_init(count)
    }

    /// The fewest symbols a word may have without the decoder stalling its input after it.
    pub fn shortest_full_rate_length(&self) -> usize {
        self.framing.shortest_full_rate_length()
    }

    /// The clocks that the key equation of one word takes; 0 step by step.
    pub fn solver_cycles(&self) -> usize {
        self.datapath.folding().map_or(0, Folding::cycles)
    }

    /// The general multipliers of the solver; 0 step by step.
    pub fn solver_multipliers(&self) -> usize {
        self.datapath
            .berlekamp()
            .map_or(0, |specs| specs.solver.multipliers() * self.framing.interleave.groups)
    }

    /// The kind of solver, in a few words.
    pub fn solver_summary(&self) -> String {
        let none = || format!("none: {} determinant circuits", self.framing.lanes + 1);
        self.datapath.folding().map_or_else(none, Folding::summary)
    }

    /// The locator and the multiplier to write at each address of a programmable decoder.
    pub fn table(&self) -> Vec<(Element, Element)> {
        let Columns { locators, multipliers, .. } = &*self.datapath.columns;
        locators.iter().copied().zip(multipliers.iter().copied()).collect()
    }
}
