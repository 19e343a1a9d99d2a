//! Joins stimulus, simulator and checker for each circuit of a plan.

use alternant_hdl_gen::{Circuit, Plan, SourceFile, StreamTop, Unit};
use alternant_testbench::{Channel, Core, Layout};

use crate::backend::Run;
use crate::check::{Checker, CoreChecker, Fault};
use crate::step::Drive;
use crate::unit::UnitBench;
use crate::{Error, Mismatch, Settings, Simulator, Stimulus, effort, stimulus};

/// What one circuit has been through without a mismatch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The top module.
    pub module: String,
    /// How many words the stimulus holds, not counting those around a reset.
    pub planned: u64,
    /// Words that were compared with the model.
    pub words: u64,
    /// Those in which the decoder changed a symbol.
    pub corrected: u64,
    /// Those that the decoder flagged as failed.
    pub failed: u64,
    /// Those whose `tlast` came early or late.
    pub misframed: u64,
    /// Resets after the first.
    pub resets: u64,
    /// Clocks simulated.
    pub clocks: u64,
    /// Measured clocks from one word to the next, if two went through at full rate.
    pub cycles_per_word: Option<u64>,
    /// Measured clocks from a word's first beat in to its first beat out.
    pub latency: Option<u64>,
    /// A memory's decoder had every pattern of up to so many errors.
    pub exhaustive_up_to: Option<usize>,
}

/// Simulates each circuit of the plan, the encoder first, and compares it with the model.
///
/// `progress` is called when a circuit starts and after each word. The first difference ends the
/// run with [`Error::Mismatch`].
pub fn verify(
    plan: &Plan,
    settings: &Settings,
    mut progress: impl FnMut(&Report),
) -> Result<Vec<Report>, Error> {
    let mut bench = Bench::new(settings, || plan.rtl(), &mut progress)?;
    let mut reports = Vec::new();
    for top in plan.stream_tops() {
        reports.extend(bench.stream(&top)?);
    }
    if let Some((unit, circuit)) = plan.options().unit.zip(plan.unit()) {
        reports.push(bench.unit(plan, unit, circuit)?);
    }
    if reports.is_empty() {
        return Err(nothing_to_check());
    }
    Ok(reports)
}

/// As [`verify`], for any one top that comes with its model.
///
/// ```
/// use alternant_hdl_gen::{Options, Plan};
/// use alternant_sim::{Settings, verify_top};
///
/// let plan = Plan::new(&"rs:n=7,k=3".parse()?, &Options::default())?;
/// let report = verify_top(&plan.stream_tops()[0], &Settings::default(), |_| {})?;
/// assert_eq!(report.module, "rs_7_3_encoder");
/// # Ok::<(), alternant_sim::Error>(())
/// ```
pub fn verify_top(
    top: &StreamTop,
    settings: &Settings,
    mut progress: impl FnMut(&Report),
) -> Result<Report, Error> {
    Bench::new(settings, || top.rtl(), &mut progress)?.stream(top)?.ok_or_else(nothing_to_check)
}

pub(crate) fn nothing_to_check() -> Error {
    Error::Stimulus("no word is left to send, so nothing would be checked".to_owned())
}

pub(crate) struct Bench<'a> {
    settings: &'a Settings,
    progress: &'a mut dyn FnMut(&Report),
}

impl<'a> Bench<'a> {
    /// `own` gives the Verilog of the circuits.
    pub fn new(
        settings: &'a Settings,
        own: impl FnOnce() -> Vec<SourceFile>,
        progress: &'a mut dyn FnMut(&Report),
    ) -> Result<Self, Error> {
        if let (Simulator::Builtin, Some(rtl)) = (settings.simulator, &settings.rtl) {
            // This simulator reads no Verilog, so it can vouch only for the text of its own circuits.
            if let Some(own) = own().into_iter().find(|own| !rtl.contains(own)) {
                return Err(Error::NeedsVerilator { file: own.name });
            }
        }
        Ok(Self { settings, progress })
    }

    /// There is no report if the stimulus has no word for this top.
    fn stream(&mut self, top: &StreamTop) -> Result<Option<Report>, Error> {
        let (core, mut model) = (Core::new(top)?, top.model());
        let (stimulus, seed) = (&self.settings.stimulus, self.settings.seed);
        let words = stimulus::word_count(&core, stimulus, self.settings.simulator);
        if words == 0 {
            return Ok(None);
        }
        let tables = stimulus::tables(top, stimulus, &mut model)?;
        let play = |drive: Drive| stimulus::play(&core, stimulus, words, &tables, seed, drive);
        let (sink, checker) = (Some(core.output.channel), CoreChecker::new(&core, model));
        self.run(&core.layout, sink, words, core.cycles_per_word, play, checker).map(Some)
    }

    fn unit(&mut self, plan: &Plan, unit: Unit, circuit: Circuit) -> Result<Report, Error> {
        let Stimulus::Random(words) = self.settings.stimulus else {
            return Err(Error::Stimulus(
                "a unit takes random words only; listed ones are for the cores".to_owned(),
            ));
        };
        let layout = &Layout::new(circuit);
        let clocks = if matches!(unit, Unit::Multiplier | Unit::Position) {
            1
        } else {
            plan.cycles_per_word()
        };
        let beat_bits = plan.options().parallel * plan.code().symbol_bits();
        let words = words.unwrap_or_else(|| {
            effort::words(self.settings.simulator, plan.codes(), beat_bits, clocks)
        });
        let bench = UnitBench { plan, unit, layout, words, seed: self.settings.seed };
        self.run(layout, None, words, clocks, |drive| bench.play(drive), bench.checker()?)
    }

    pub fn run(
        &mut self,
        layout: &Layout,
        sink: Option<Channel>,
        words: usize,
        cycles_per_word: usize,
        stimulus: impl FnOnce(Drive) -> Result<(), Error> + Send,
        mut checker: impl Checker,
    ) -> Result<Report, Error> {
        let Settings { simulator, seed, rtl, trace, .. } = self.settings;
        let run = Run {
            simulator: *simulator,
            layout,
            sink,
            rtl: rtl.as_deref(),
            seed: *seed,
            trace: trace.as_deref(),
            clocks: (words as u64).saturating_mul(cycles_per_word as u64),
        };
        let mut report = Report {
            module: layout.circuit.name().to_owned(),
            planned: words as u64,
            ..Report::default()
        };
        (self.progress)(&report);
        run.play(stimulus, &mut |sample| {
            let word = report.words;
            checker.clock(sample, &mut report).map_err(|fault| match fault {
                Fault::Bench(error) => error,
                Fault::Hardware(difference) => Error::Mismatch(Box::new(Mismatch {
                    module: report.module.clone(),
                    seed: *seed,
                    word,
                    clock: report.clocks,
                    difference,
                })),
            })?;
            report.clocks += 1;
            if report.words != word {
                (self.progress)(&report);
            }
            Ok(())
        })?;
        if report.words < report.planned {
            let message = format!("it ended after {} of {words} words", report.words);
            return Err(Error::Tool { tool: simulator.to_string(), message });
        }
        Ok(report)
    }
}
