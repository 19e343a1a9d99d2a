//! Checks the cores of a memory against the model, with `enable` low at random clocks.

mod words;

use std::collections::VecDeque;

use alternant_hdl_gen::MemoryPlan;
use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_ref_model::Symbol;
use alternant_testbench::memory::{Answer, damaged, decoded, messages};
use alternant_testbench::{Layout, Pin};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::check::{Checker, Fault};
use crate::step::{Drive, Sample, Step};
use crate::verify::{Bench, nothing_to_check};
use crate::{Difference, Error, Report, Settings, Stimulus, effort};

/// As [`verify`](crate::verify), for the cores of a memory.
///
/// Beside random words, the decoder gets every pattern of errors up to the largest number for which
/// that is feasible: see [`Report::exhaustive_up_to`].
pub fn verify_memory(
    plan: &MemoryPlan,
    settings: &Settings,
    mut progress: impl FnMut(&Report),
) -> Result<Vec<Report>, Error> {
    let mut bench = Bench::new(settings, || plan.rtl(), &mut progress)?;
    let (code, mut reports) = (plan.code(), Vec::new());
    let default_words = effort::memory_words(settings.simulator, code);
    for (half, circuit) in [(Half::Encoder, plan.encoder()), (Half::Decoder, plan.decoder())] {
        let rng = &mut ChaCha8Rng::seed_from_u64(settings.seed);
        let (words, exhaustive_up_to) = match (&settings.stimulus, half) {
            (Stimulus::Random(count), Half::Encoder) => {
                (messages(code, count.unwrap_or(default_words), rng), None)
            }
            (Stimulus::Random(count), Half::Decoder) => {
                let mut all = damaged(code, count.unwrap_or(default_words), rng)?;
                let most = words::feasible_errors(code, effort::patterns(settings.simulator, code));
                most.iter()
                    .try_for_each(|&most| words::add_every_pattern(code, most, &mut all, rng))?;
                (all, most)
            }
            (Stimulus::Listed(batches), _) => (words::listed(code, half, batches)?, None),
        };
        if words.is_empty() {
            continue;
        }
        let layout = Layout::new(circuit);
        let core = Core::new(plan, half, &layout)?;
        let play = |drive: Drive| core.play(&words, rng, drive);
        let checker = MemoryChecker { core: &core, inside: VecDeque::new() };
        let report = bench.run(&layout, None, words.len(), 1, play, checker)?;
        reports.push(Report { exhaustive_up_to, ..report });
    }
    if reports.is_empty() {
        return Err(nothing_to_check());
    }
    Ok(reports)
}

/// One of the two cores of a memory.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Half {
    Encoder,
    Decoder,
}

struct Core<'a> {
    plan: &'a MemoryPlan,
    half: Half,
    layout: &'a Layout,
    input: Pin,
    enable: Option<Pin>,
}

impl<'a> Core<'a> {
    fn new(plan: &'a MemoryPlan, half: Half, layout: &'a Layout) -> Result<Self, Error> {
        let input = layout.pin(if half == Half::Encoder { "data_in" } else { "word_in" })?;
        let enable = (plan.options().stages > 0).then(|| layout.pin("enable")).transpose()?;
        Ok(Self { plan, half, layout, input, enable })
    }

    /// The words, and as many more as push the last of them out.
    fn play(&self, words: &[Vec<Symbol>], rng: &mut ChaCha8Rng, drive: Drive) -> Result<(), Error> {
        let (mut step, bits) = (Step::new(self.layout.words), self.plan.code().symbol_bits());
        for word in words.iter().chain(words.iter().cycle().take(self.plan.options().stages)) {
            while let Some(enable) = self.enable.filter(|_| rng.random_ratio(1, 4)) {
                self.input.map(&mut step.frame, |_| rng.random());
                enable.put(&mut step.frame, false);
                drive(&step)?;
            }
            self.enable.inspect(|enable| enable.put(&mut step.frame, true));
            for (position, &symbol) in word.iter().enumerate() {
                self.input.set(&mut step.frame, position * bits, bits, symbol);
            }
            step.probe = self.enable.is_some() && rng.random_ratio(1, 16);
            drive(&step)?;
        }
        Ok(())
    }

    fn answer(&self, frame: &[u32]) -> Result<Answer, Error> {
        let (code, bits) = (self.plan.code(), self.plan.code().symbol_bits());
        let given: Vec<_> = (0..self.input.width)
            .step_by(bits)
            .map(|low| self.input.get(frame, low, bits))
            .collect();
        match self.half {
            Half::Encoder => Ok(vec![("word_out", textbook(code).encode(&given)?)]),
            Half::Decoder => Ok(decoded(code, self.plan.options().low_latency, &given)?),
        }
    }
}

struct MemoryChecker<'a> {
    core: &'a Core<'a>,
    /// The answers to the words in the pipeline, the oldest first.
    inside: VecDeque<Answer>,
}

impl Checker for MemoryChecker<'_> {
    fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<(), Fault> {
        let Sample { frame, moved, .. } = sample;
        let Core { plan, layout, enable, .. } = self.core;
        if let Some(word) = moved.filter(|_| enable.is_some()) {
            return Err(Difference::Combinational { port: layout.name_at(word) }.into());
        }
        let (stages, moves) =
            (plan.options().stages, enable.is_none_or(|enable| enable.is_high(frame)));
        let filled = self.inside.len() == stages;
        if moves {
            self.inside.push_back(self.core.answer(frame)?);
        }
        let Some(answer) = self.inside.front().filter(|_| filled) else { return Ok(()) };
        for (name, symbols) in answer {
            let pin = layout.pin(name)?;
            sample.check_known(layout, (!symbols.is_empty()).then_some(pin))?;
            let bits = pin.width / symbols.len().max(1);
            for (index, &model) in symbols.iter().enumerate() {
                let hardware = pin.get(frame, index * bits, bits);
                if hardware != model {
                    return Err(
                        Difference::Value { port: (*name).into(), index, hardware, model }.into()
                    );
                }
            }
        }
        if moves {
            let is_set =
                |port| answer.iter().any(|(name, symbols)| *name == port && symbols[0] != 0);
            report.failed += u64::from(is_set("failed"));
            report.corrected += u64::from(is_set("changed"));
            (report.words, report.latency) = (report.words + 1, Some(stages as u64));
            self.inside.pop_front();
        }
        Ok(())
    }
}
