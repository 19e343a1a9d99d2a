//! Plans the cores on a bus, and the transmitter and the receiver of a link.

mod checks;
mod design;
mod lanes;
mod link;

use alternant_ref_model::Code;

pub use self::link::LockRule;
use super::picker::{self, Made, Picker, Picks};
use super::{Choice, Plan};
use crate::circuit::{Estimator, Module};
use crate::line::gearbox::Shifter;
use crate::line::{self, bus};
use crate::{Error, Estimate, Options};

/// The hardware for a code whose words stand on a *line*, one after another without a gap: with
/// [`Options::bus`], or with the [link keys](Code::link) of the code, or both.
///
/// ```
/// use alternant_hdl_gen::{LinePlan, Options};
///
/// let mut options = Options::default();
/// options.bus = Some(32);
/// let plan = LinePlan::new(&"ccsds-tm-link:interleave=5".parse()?, &options)?;
///
/// assert_eq!(plan.cycles_per_word(), 319.75);
/// assert_eq!(plan.core().options().parallel, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct LinePlan {
    code: Code,
    options: Options,
    name: String,
    core: Plan,
    line: Line,
    /// The decisions for what stands around the core.
    made: Vec<Made>,
    /// Those of the decoder, or of the unit.
    estimate: Estimate,
    latency: usize,
}

#[derive(Clone)]
enum Line {
    Bus(usize, Shifter),
    Link(Box<line::link::Spec>),
}

impl LinePlan {
    /// Whether this kind of plan is the one for `code` and `options`, and not a [`Plan`].
    pub fn applies(code: &Code, options: &Options) -> bool {
        super::checks::line_option(code, options).is_some()
    }

    /// Plans the smallest hardware that keeps up with the line.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        checks::check(code, options)?;
        let mut best: Option<Result<Self, Error>> = None;
        for lanes in lanes::candidates(code, options)? {
            let plan = Self::within_limits(code, options, lanes);
            best = Some(match (best, plan) {
                (Some(Ok(old)), Ok(new)) if new.price() < old.price() => Ok(new),
                (
                    Some(Err(Error::Latency { least: old, .. })),
                    Err(new @ Error::Latency { least, .. }),
                ) if least < old => Err(new),
                (None | Some(Err(_)), Ok(new)) => Ok(new),
                (Some(old), _) => old,
                (None, error) => error,
            });
        }
        best.expect("there is a number of lanes")
    }

    /// The limits on the latency are for the whole top, so the core has them less what stands around it.
    fn within_limits(code: &Code, options: &Options, lanes: usize) -> Result<Self, Error> {
        let free = Self::with_core(code, options, lanes, [None, None])?;
        let limits = [options.max_latency, options.max_encoder_latency];
        if limits == [None, None] {
            return Ok(free);
        }
        let around = [
            free.decoder_latency() - free.core.decoder_latency(),
            free.encoder_latency() - free.core.encoder_latency(),
        ];
        let inner = [0, 1].map(|top| limits[top].map(|limit| limit.saturating_sub(around[top])));
        Self::with_core(code, options, lanes, inner).map_err(|error| match error {
            Error::Latency { option, least, .. } => {
                let top = usize::from(option != "--max-latency");
                let (asked, least) = (limits[top].unwrap_or(0), least + around[top]);
                Error::Latency { option, asked, least, advice: "" }
            }
            other => other,
        })
    }

    fn with_core(
        code: &Code,
        options: &Options,
        parallel: usize,
        [max_latency, max_encoder_latency]: [Option<usize>; 2],
    ) -> Result<Self, Error> {
        let name = super::checks::module_prefix(code.name(), options)?;
        let is_ours = |asked: &String| {
            code.link().is_none() && asked.split('=').next() == Some(bus::GEARBOX.stage)
        };
        let (ours, variants): (Vec<_>, _) = options.variants.iter().cloned().partition(is_ours);
        let inner = Options {
            variants,
            name: Some(name.clone()),
            parallel,
            max_latency,
            max_encoder_latency,
            message_only: options.message_only || code.link().is_some(),
            // The transport error indicator is in the second byte, so it needs the status early.
            report: code.link().is_some_and(|link| link.dvb_packets()),
            bus: None,
            link_unit: None,
            behind_gearbox: options.bus.is_some(),
            ..options.clone()
        };
        let core = Plan::new(&code.without_link(), &inner)?;
        let around_core = |line, made| {
            let (code, options, name, core) =
                (code.clone(), options.clone(), name.clone(), core.clone());
            let mut plan = Self {
                code,
                options,
                name,
                core,
                line,
                made,
                estimate: Estimate::default(),
                latency: 0,
            };
            let mut m = Module::sketch(plan.core.technology);
            plan.latency = plan.describe_main(&mut m).0;
            plan.estimate = Estimator::new(plan.core.technology).estimate(&m.finish_top(""));
            plan
        };
        let (None, Some(bits)) = (code.link(), options.bus) else {
            return Ok(around_core(
                Line::Link(link::spec(code, options, parallel)?.into()),
                Vec::new(),
            ));
        };
        let with_variant = |number| {
            let (picks, mut shifter) =
                (Picks::from([((bus::GEARBOX.stage, 0), number)]), Shifter::default());
            let mut picker = Picker::new(core.technology, &picks, &ours);
            picker.decide(&bus::GEARBOX, &mut shifter);
            around_core(Line::Bus(bits, shifter), picker.made)
        };
        let plans = (0..bus::GEARBOX.variants.len()).map(with_variant);
        let is_late = |plan: &Self| options.max_latency.is_some_and(|limit| plan.latency > limit);
        let order =
            |a: &Self, b: &Self| is_late(a).cmp(&is_late(b)).then(a.price().total_cmp(&b.price()));
        let plan = plans.min_by(order).expect("there is a variant");
        let made: Vec<_> = plan.made.iter().collect();
        ours.iter().find_map(|asked| picker::refusal(&made, asked)).map_or(Ok(()), Err)?;
        Ok(plan)
    }

    fn price(&self) -> f64 {
        self.core.technology.price(self.estimate)
    }

    /// Describes the decoder or the unit. Returns its latency, and what a unit is for.
    fn describe_main(&self, m: &mut Module) -> (usize, String) {
        let core = self.core.decoder_spec();
        match (&self.line, self.options.link_unit) {
            (&Line::Bus(bits, shifter), _) => {
                (bus::decoder(m, (bits, shifter), core), String::new())
            }
            (Line::Link(link), None) => (line::link::receiver(m, link, core), String::new()),
            (Line::Link(link), Some(unit)) => (0, line::link::unit(m, unit, link)),
        }
    }

    fn describe_encoder(&self, m: &mut Module) -> usize {
        match &self.line {
            Line::Bus(bits, _) => bus::encoder(m, *bits, self.core.encoder_spec()),
            Line::Link(link) => line::link::transmitter(m, link, self.core.encoder_spec()),
        }
    }

    /// The code, with its link keys.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The prefix of every module name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The plan of the encoder and the decoder inside. Its options have the lanes that were chosen.
    pub fn core(&self) -> &Plan {
        &self.core
    }

    /// The bits of `tdata` on the side of the line.
    pub fn line_bits(&self) -> usize {
        self.options.bus.unwrap_or(8)
    }

    /// The clocks from one word or frame to the next, on average. It is the time that the line takes,
    /// unless the lanes of a link without a bus are too few for that.
    pub fn cycles_per_word(&self) -> f64 {
        let on_line = lanes::period(&self.code) as f64 / self.line_bits() as f64;
        on_line.max(self.core.cycles_per_word() as f64)
    }

    /// Whether the decoder takes a beat on every clock, and the encoder gives one, for as long as their
    /// other sides keep up. With a bus they always do.
    pub fn keeps_up(&self) -> bool {
        let narrow = matches!(&self.line, Line::Link(link)
            if link.branches.is_some_and(|own| own.lanes * link.width < link.line_bits()));
        !narrow && lanes::keep_up(&self.code, self.core.options().parallel, self.line_bits())
    }

    /// The most clocks from the beat with the first bit of a word or of its marker going into the decoder
    /// to the first beat of that word coming out, at full rate. In a link, it includes the interleaver.
    pub fn decoder_latency(&self) -> usize {
        self.latency
    }

    /// The most clocks from the first beat going into an idle encoder to its first beat coming out.
    pub fn encoder_latency(&self) -> usize {
        self.describe_encoder(&mut Module::sketch(self.core.technology))
    }

    /// How the receiver or the synchronizer of a link finds its frames, if the line has a marker.
    pub fn lock_rule(&self) -> Option<LockRule> {
        match &self.line {
            Line::Bus(..) => None,
            Line::Link(link) => link::lock_rule(link),
        }
    }

    /// As [`Plan::architecture`]. A unit has no choices.
    pub fn architecture(&self) -> Vec<Choice> {
        match self.options.link_unit {
            Some(_) => Vec::new(),
            None => [picker::choices(&self.made), self.core.architecture()].concat(),
        }
    }

    /// The area of the whole decoder, or of the unit, on the target. It runs no tool.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }
}
