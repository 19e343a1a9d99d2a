//! Turns a code and options into the specs of the stages. Only this folder reads the options, and only
//! `chooser` chooses among the variants of a stage.

mod checked;
mod checks;
mod chooser;
mod columns;
mod datapath;
mod decoder;
mod design;
#[cfg(test)]
pub(crate) mod drawn;
mod encoder;
mod frame_checks;
mod layout;
mod line;
mod memory;
mod picker;
mod residues;
mod set;

use std::sync::OnceLock;

use alternant_ref_model::{Alternant, Code, Element};

use self::checked::CheckedCode;
pub use self::line::{LinePlan, LockRule};
pub use self::memory::MemoryPlan;
pub use self::picker::Choice;
use self::picker::Made;
pub use self::set::Member;
use crate::circuit::Module;
use crate::decoder::{Clocks, Datapath};
use crate::spec::{Columns, Frames};
use crate::target::Technology;
use crate::{Error, Estimate, Options, top};

/// The hardware for a code, or for several, and one set of options: its figures, and its circuits on
/// demand. Of several codes it gives the largest figures, and [`members`](Self::members) has each one's.
#[derive(Clone)]
pub struct Plan {
    codes: Vec<Code>,
    checked: Vec<CheckedCode>,
    options: Options,
    name: String,
    technology: &'static Technology,
    decoder: decoder::Decoder,
    /// Chosen when it is first asked for.
    encoder: OnceLock<encoder::Encoder>,
    /// Those of the whole decoder, for a plan that has only a unit of it.
    clocks: OnceLock<Clocks>,
}

impl Plan {
    /// Plans the smallest hardware that never stalls its input.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        Self::of_set(std::slice::from_ref(code), options)
    }

    /// The same for cores that take the number of one of `codes` with each word, on `s_axis_tid`.
    /// They are `rs` or `bch` codes with one width of symbol.
    ///
    /// ```
    /// use alternant_hdl_gen::{Options, Plan};
    /// use alternant_ref_model::Code;
    ///
    /// let plan = Plan::of_set(&Code::set("ieee802.3-rs")?, &Options::default())?;
    /// assert_eq!(plan.members()[0].cycles_per_word, 528);
    /// assert!(plan.runs_without_stall(1, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_set(codes: &[Code], options: &Options) -> Result<Self, Error> {
        let only =
            |within: decoder::Within| Ok(vec![(options.max_latency, within(options.max_latency)?)]);
        Ok(Self::several(codes, options, only)?.remove(0))
    }

    /// The plan for these options, and then some with ever less latency, down to the least. Each differs
    /// from the first only in its `max_latency`, and [`of_set`](Self::of_set) gives it again.
    ///
    /// ```
    /// use alternant_hdl_gen::{Options, Plan};
    ///
    /// let plans = Plan::by_latency(&["rs:n=15,k=11".parse()?], &Options::default())?;
    /// assert!(plans.is_sorted_by(|a, b| a.decoder_latency() > b.decoder_latency()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn by_latency(codes: &[Code], options: &Options) -> Result<Vec<Self>, Error> {
        Self::several(codes, options, |within| decoder::ever_quicker(within, options.max_latency))
    }

    /// A plan for each of the decoders that `ask` chooses, with the limit on its latency.
    fn several(
        codes: &[Code],
        options: &Options,
        ask: impl FnOnce(decoder::Within) -> Result<Vec<decoder::Limited>, Error>,
    ) -> Result<Vec<Self>, Error> {
        let (checked, technology) = (set::checked(codes, options)?, checks::technology(options)?);
        let name = checks::module_prefix(&set::common_name(codes), options)?;
        checks::check_set_size(codes, options.parallel)?;
        let plan = |(max_latency, decoder): decoder::Limited| {
            let plan = Self {
                decoder,
                codes: codes.into(),
                checked: checked.clone(),
                options: Options { max_latency, ..options.clone() },
                name: name.clone(),
                technology,
                encoder: OnceLock::new(),
                clocks: OnceLock::new(),
            };
            if options.max_encoder_latency.is_some() {
                let encoder = plan.choose_encoder()?;
                plan.encoder.get_or_init(|| encoder);
            }
            let refusal =
                options.variants.iter().find_map(|asked| picker::refusal(&plan.decisions(), asked));
            refusal.map_or(Ok(plan), Err)
        };
        let decoders = decoder::choose(&checked, options, technology, ask);
        if matches!(decoders, Err(Error::Latency { .. })) && !options.variants.is_empty() {
            // A variant that cannot be had is the first fault, since the least latency depends on it.
            Self::of_set(codes, &Options { max_latency: None, ..options.clone() })?;
        }
        decoders?.into_iter().map(plan).collect()
    }

    /// The decisions for the circuits that the plan has.
    fn decisions(&self) -> Vec<&Made> {
        let is_built =
            |made: &&Made| self.options.unit.is_none_or(|unit| top::has_stage(unit, made.key.0));
        let encoder = self.has_encoder().then(|| &self.chosen_encoder().made);
        self.decoder.made.iter().filter(is_built).chain(encoder.into_iter().flatten()).collect()
    }

    fn has_encoder(&self) -> bool {
        self.options.unit.is_none() && !self.options.programmable
    }

    fn choose_encoder(&self) -> Result<encoder::Encoder, Error> {
        encoder::choose((&self.checked, self.frames()), &self.options, self.technology)
    }

    fn chosen_encoder(&self) -> &encoder::Encoder {
        self.encoder.get_or_init(|| self.choose_encoder().expect("only a limit can be missed"))
    }

    pub(crate) fn decoder_spec(&self) -> &crate::decoder::Spec {
        &self.decoder.spec
    }

    pub(crate) fn encoder_spec(&self) -> &crate::encoder::Spec {
        &self.chosen_encoder().spec
    }

    fn frames(&self) -> &Frames {
        &self.decoder.spec.codes
    }

    /// That of code 0.
    fn datapath(&self) -> &Datapath {
        &self.decoder.spec.datapaths[0]
    }

    fn decoder_clocks(&self) -> &Clocks {
        let count = || top::decoder(&mut Module::sketch(self.technology), &self.decoder.spec);
        self.decoder.timing.as_ref().unwrap_or_else(|| self.clocks.get_or_init(count))
    }

    /// The variant that each stage has: those of the decoder or the unit, and then those of the encoder.
    ///
    /// ```
    /// use alternant_hdl_gen::{Options, Plan};
    ///
    /// let plan = Plan::new(&"nand-bch-512-t8".parse()?, &Options::default())?;
    /// let choices = plan.architecture();
    /// let values = choices.iter().find(|choice| choice.stage == "error_values");
    /// assert_eq!(values.map(|choice| choice.variant), Some("ones"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn architecture(&self) -> Vec<Choice> {
        picker::choices(self.decisions())
    }

    /// The area of the decoder, or of the unit, on the target. It runs no tool.
    pub fn estimate(&self) -> Estimate {
        self.decoder.estimate
    }

    /// That estimate as one number, in LUTs. On an FPGA it is the share of the device that the scarcest
    /// resource takes, and on a chip the sum of all three.
    pub fn estimated_cells(&self) -> usize {
        self.technology.cells(self.estimate()).round() as usize
    }

    /// The code, or the first of several.
    pub fn code(&self) -> &Code {
        &self.codes[0]
    }

    /// All codes, in the order of their numbers.
    pub fn codes(&self) -> &[Code] {
        &self.codes
    }

    /// The first code as its decoder sees it, without the punctured positions.
    pub fn alternant(&self) -> &Alternant {
        &self.checked[0].alternant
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
        self.frames().on_ports().beats
    }

    /// The clocks from the decoder's first beat in to its first beat out, for a word of the full
    /// length with no gaps and the output ready.
    pub fn decoder_latency(&self) -> usize {
        self.decoder_clocks().longest()
    }

    /// The same for the encoder.
    pub fn encoder_latency(&self) -> usize {
        self.chosen_encoder().timing
    }

    /// The fewest symbols a word may have without the decoder stalling its input after it.
    pub fn shortest_full_rate_length(&self) -> usize {
        self.frames().most(|own| own.shortest_full_rate_length())
    }

    /// The clocks that the key equation of one word takes; 0 step by step.
    pub fn solver_cycles(&self) -> usize {
        decoder::solver_cycles(&self.decoder.spec, self.technology)
    }

    /// The general multipliers of the solver; 0 step by step.
    pub fn solver_multipliers(&self) -> usize {
        decoder::solver_multipliers(&self.decoder.spec)
    }

    /// The kind of solver, in a few words.
    pub fn solver_summary(&self) -> String {
        let none = || format!("none: {} determinant circuits", self.frames().lanes + 1);
        let summary =
            |own: &Datapath| own.solver().map_or_else(none, |solver| solver.folding.summary());
        self.decoder.spec.datapaths.iter().map(summary).collect::<Vec<_>>().join("; ")
    }

    /// The locator and the multiplier to write at each address of a programmable decoder.
    pub fn table(&self) -> Vec<(Element, Element)> {
        let Columns { locators, multipliers, .. } = &*self.datapath().columns;
        locators.iter().copied().zip(multipliers.iter().copied()).collect()
    }
}
