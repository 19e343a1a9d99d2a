//! Turns a code and options into the specs of the stages. Only this folder reads the options.
//!
//! A plan has two halves. The [`Framing`] says what a word looks like on the ports, and is for the
//! edges of a core. The [`Datapath`] has a spec for each stage between them.

mod basis;
mod berlekamp;
mod checks;
mod choice;
mod columns;
mod corrections;
mod datapath;
mod folding;
mod frame_checks;
mod framing;
mod given;
mod interleave;
mod parity;
mod residues;
mod set;

use std::sync::OnceLock;

use alternant_ref_model::{Alternant, Code, Element};

pub(crate) use berlekamp::Berlekamp;
pub(crate) use checks::module_prefix;
pub(crate) use columns::{Columns, Values};
pub(crate) use datapath::{Datapath, Finder};
pub(crate) use folding::Folding;
pub(crate) use framing::{Framing, Length};
pub(crate) use given::Given;
pub(crate) use interleave::Interleave;
pub use set::Member;
pub(crate) use set::Seat;

use crate::circuit::Module;
use crate::decoder::edge::buffer::{self, Size};
use crate::{Error, Options, decoder, encoder};

/// The hardware for a code, or for several, and one set of options: its figures, and its circuits on
/// demand. Of several codes it gives the largest figures, and [`members`](Self::members) has each one's.
#[derive(Clone)]
pub struct Plan {
    codes: Vec<Code>,
    /// Those of the positions that are sent.
    alternants: Vec<Alternant>,
    pub(crate) options: Options,
    pub(crate) name: String,
    pub(crate) framing: Framing,
    pub(crate) datapaths: Vec<Datapath>,
    pub(crate) corrections: buffer::Spec,
    /// For each code.
    pub(crate) parity: Vec<encoder::parity::Spec>,
    /// Counted in a sketch of each core, when it is first asked for.
    decoder_clocks: OnceLock<decoder::Clocks>,
    encoder_latency: OnceLock<usize>,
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
        let given = set::given(codes, options)?;
        let name = checks::module_prefix(&set::common_name(codes), options)?;
        checks::check_set_size(codes, options.parallel)?;
        let groups = set::groups(&given);
        let candidates = groups.iter().map(|group| Datapath::candidates(group, options));
        let candidates = candidates.collect::<Result<Vec<_>, _>>()?;
        let with =
            |datapaths: Vec<Datapath>| Self::assemble(&given, &groups, datapaths, options, &name);
        let mut plan = with(candidates.iter().map(|all| all[0].clone()).collect());
        for own in &given {
            checks::check_size(&own.alternant, options.parallel, plan.solver_multipliers())?;
        }

        // A smaller solver adds latency, and is not worth a larger buffer.
        let depth = |plan: &Self| plan.buffer_size(plan.corrections).addresses;
        for (path, all) in candidates.iter().enumerate() {
            let mut slower = all[1..].iter().map(|slower| {
                let mut datapaths = plan.datapaths.clone();
                datapaths[path] = slower.clone();
                with(datapaths)
            });
            if let Some(slower) = slower.find(|slower| depth(slower) == depth(&plan)) {
                plan = slower;
            }
        }
        let stages: Option<Vec<_>> = plan.datapaths.iter().map(Datapath::berlekamp).collect();
        if let Some(stages) = stages {
            plan.corrections =
                corrections::choose(&plan.framing, &stages, |spec| plan.buffer_size(spec));
        }
        Ok(plan)
    }

    fn assemble(
        given: &[Given],
        groups: &[Vec<&Given>],
        datapaths: Vec<Datapath>,
        options: &Options,
        name: &str,
    ) -> Self {
        let mut members = Vec::new();
        for (path, (group, datapath)) in groups.iter().zip(&datapaths).enumerate() {
            let seat = Seat::new(given, path, datapath);
            members.extend(group.iter().map(|own| {
                Framing::new(&own.code, options, datapath, own.residues.clone(), (own.number, seat))
            }));
        }
        members.sort_by_key(|member| member.number);
        let alone = given.len() == 1;
        Self {
            codes: given.iter().map(|own| own.code.clone()).collect(),
            alternants: given.iter().map(|own| own.alternant.clone()).collect(),
            options: options.clone(),
            name: name.into(),
            framing: if alone { members.remove(0) } else { Framing::of_set(members) },
            corrections: buffer::Spec::in_ram(datapaths[0].columns.channels),
            datapaths,
            parity: given.iter().map(|own| parity::spec(own, options, alone)).collect(),
            decoder_clocks: OnceLock::new(),
            encoder_latency: OnceLock::new(),
        }
    }

    fn buffer_size(&self, spec: buffer::Spec) -> Size {
        Size::new(&self.framing, spec, &self.decoder_clocks().buffer)
    }

    /// That of code 0.
    pub(crate) fn datapath(&self) -> &Datapath {
        &self.datapaths[0]
    }

    fn decoder_clocks(&self) -> &decoder::Clocks {
        let count = || {
            let mut m = Module::sketch(self.options.ram);
            decoder::decoder(&mut m, &self.framing, &self.datapaths, self.corrections)
        };
        self.decoder_clocks.get_or_init(count)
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
        &self.alternants[0]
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
        self.decoder_clocks().longest()
    }

    /// The same for the encoder.
    pub fn encoder_latency(&self) -> usize {
        let count =
            || encoder::encoder(&mut Module::sketch(self.options.ram), &self.framing, &self.parity);
        *self.encoder_latency.get_or_init(count)
    }

    /// The fewest symbols a word may have without the decoder stalling its input after it.
    pub fn shortest_full_rate_length(&self) -> usize {
        self.framing.most(Framing::shortest_full_rate_length)
    }

    /// The clocks that the key equation of one word takes; 0 step by step.
    pub fn solver_cycles(&self) -> usize {
        let stages = self.datapaths.iter().filter_map(Datapath::berlekamp);
        stages.map(|specs| specs.solver.cycles()).fold(0, usize::max)
    }

    /// The general multipliers of the solver; 0 step by step.
    pub fn solver_multipliers(&self) -> usize {
        let stages = self.datapaths.iter().filter_map(Datapath::berlekamp);
        stages.map(|specs| specs.solver.multipliers() * self.framing.interleave.groups).sum()
    }

    /// The kind of solver, in a few words.
    pub fn solver_summary(&self) -> String {
        let none = || format!("none: {} determinant circuits", self.framing.lanes + 1);
        let summary = |datapath: &Datapath| datapath.folding().map_or_else(none, Folding::summary);
        self.datapaths.iter().map(summary).collect::<Vec<_>>().join("; ")
    }

    /// The locator and the multiplier to write at each address of a programmable decoder.
    pub fn table(&self) -> Vec<(Element, Element)> {
        let Columns { locators, multipliers, .. } = &*self.datapath().columns;
        locators.iter().copied().zip(multipliers.iter().copied()).collect()
    }
}
