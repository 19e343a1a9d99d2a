//! Checks one unit of the decoder alone, against the model's intermediate values.
//!
//! A unit has no back-pressure: a strobe marks its inputs and another its results. The cases come
//! from a seed, so the stimulus and the checker each make them for themselves.

use std::collections::VecDeque;

use alternant_hdl_gen::{Direction, Plan, Unit};
use alternant_testbench::unit::{Bus, Cases, Outcome, strobe_names};
use alternant_testbench::{Layout, Pin};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::check::{Checker, Fault};
use crate::step::{Drive, Sample, Step, Until};
use crate::{Difference, Error, Report};

#[derive(Clone, Copy)]
pub(crate) struct UnitBench<'a> {
    pub plan: &'a Plan,
    pub unit: Unit,
    pub layout: &'a Layout,
    pub words: usize,
    pub seed: u64,
}

impl<'a> UnitBench<'a> {
    fn strobes(&self) -> Result<Option<(Pin, Pin)>, Error> {
        let Some((input, output)) = strobe_names(self.unit) else {
            return Ok(None);
        };
        Ok(Some((self.layout.pin(input)?, self.layout.pin(output)?)))
    }

    /// More clocks than a unit may take to answer.
    fn patience(&self) -> u64 {
        4 * (self.plan.decoder_latency() + self.plan.cycles_per_word()) as u64 + 256
    }

    fn cases(&self) -> Cases<'a> {
        Cases::new(self.plan, self.unit, self.layout, self.seed)
    }

    pub fn play(&self, drive: Drive) -> Result<(), Error> {
        let (mut cases, mut rng) = (self.cases(), ChaCha8Rng::seed_from_u64(self.seed));
        let strobe = self.strobes()?.map(|(input, _)| input);
        let (inputs, reset) = (self.layout.side(Direction::Input), self.layout.reset()?);
        let mut step = Step::new(self.layout.words);
        reset.put(&mut step.frame, true);
        drive(&step)?;
        // Inputs that no bus covers hold junk.
        let mut hold = |rng: &mut ChaCha8Rng, buses: &[Bus], strobed: bool, clocks: u32| {
            inputs.iter().for_each(|(_, pin)| pin.map(&mut step.frame, |_| rng.random()));
            reset.put(&mut step.frame, false);
            strobe.inspect(|strobe| strobe.put(&mut step.frame, strobed));
            buses.iter().for_each(|bus| bus.write(&mut step.frame));
            (step.until, step.probe) = (Until::Clocks(clocks), rng.random_ratio(1, 16));
            drive(&step)
        };
        for word in 0..self.words {
            let case = cases.draw()?;
            // Sixteen words at full rate, then sixteen with gaps.
            let gaps = strobe.is_some() && word / 16 % 2 == 1;
            for beat in &case.beats {
                if gaps && rng.random_ratio(1, 3) {
                    let clocks = rng.random_range(1..4);
                    hold(&mut rng, &[], false, clocks)?;
                }
                hold(&mut rng, beat, true, 1)?;
                if case.hold > 1 {
                    hold(&mut rng, beat, false, case.hold as u32 - 1)?;
                }
            }
        }
        hold(&mut rng, &[], false, self.patience() as u32 + 2)
    }

    pub fn checker(self) -> Result<UnitChecker<'a>, Error> {
        Ok(UnitChecker {
            strobe: self.strobes()?.map(|(_, output)| output),
            cases: self.cases(),
            bench: self,
            pending: VecDeque::new(),
            held: None,
            waited: 0,
        })
    }
}

pub(crate) struct UnitChecker<'a> {
    bench: UnitBench<'a>,
    strobe: Option<Pin>,
    cases: Cases<'a>,
    /// The outcomes that the current case still owes.
    pending: VecDeque<Outcome>,
    /// Syndromes stay on their port until the next ones.
    held: Option<Outcome>,
    waited: u64,
}

impl Checker for UnitChecker<'_> {
    fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<(), Fault> {
        // Clock 0 is the reset, and the first input is taken at clock 1.
        if report.clocks == 0 {
            return Ok(());
        }
        sample.check_known(self.bench.layout, self.strobe)?;
        if let Some(word) = sample.moved {
            return Err(Difference::Combinational { port: self.bench.layout.name_at(word) }.into());
        }
        let finished = report.words == report.planned;
        if !self
            .strobe
            .map_or(report.clocks > 1 && !finished, |strobe| strobe.is_high(sample.frame))
        {
            self.waited += u64::from(!finished);
            if self.waited > self.bench.patience() || !self.pending.is_empty() {
                return Err(Difference::Hang { clocks: self.waited }.into());
            }
            return self.held.iter().try_for_each(|held| self.compare(held, sample));
        }
        self.waited = 0;
        if self.pending.is_empty() && !finished {
            self.pending = self.cases.draw()?.outcomes.into();
        }
        let outcome = self.pending.pop_front().ok_or(Difference::Spurious)?;
        self.compare(&outcome, sample)?;
        self.held = (self.bench.unit == Unit::Syndrome).then_some(outcome);
        report.words += u64::from(self.pending.is_empty());
        Ok(())
    }
}

impl UnitChecker<'_> {
    /// No bit that `compare` reads may be X or Z.
    fn check_known(&self, outcome: &Outcome, sample: Sample) -> Result<(), Fault> {
        let (layout, Some(unknown)) = (self.bench.layout, sample.unknown) else { return Ok(()) };
        if outcome.unsolvable {
            let overload = layout.pin("overload")?;
            sample.check_known(layout, [overload])?;
            if !overload.is_high(sample.frame) {
                sample.check_known(layout, [layout.pin("locator")?, layout.pin("length")?])?;
            }
        }
        let is_unknown = |bus: &&Bus| (0..bus.values.len()).any(|i| bus.read(unknown, i) != 0);
        match outcome.exact.iter().chain(&outcome.scaled).find(is_unknown) {
            Some(bus) => Err(Difference::Unknown { port: layout.name_at(bus.pin.offset) }.into()),
            None => Ok(()),
        }
    }

    fn compare(&self, outcome: &Outcome, sample: Sample) -> Result<(), Fault> {
        self.check_known(outcome, sample)?;
        let frame = sample.frame;
        if outcome.unsolvable && self.cases.claims_solution(frame)? {
            let port = "overload".to_owned();
            return Err(Difference::Value { port, index: 0, hardware: 0, model: 1 }.into());
        }
        let field = self.cases.field();
        // The first coefficient that is not zero shows the factor, which itself must not be zero.
        let factor = outcome.scaled.first().and_then(|bus| {
            let index = bus.values.iter().position(|&value| value != 0)?;
            Some(field.div(bus.read(frame, index), bus.values[index])).filter(|&factor| factor != 0)
        });
        let exact = outcome.exact.iter().map(|bus| (bus, None));
        for (bus, factor) in exact.chain(outcome.scaled.iter().map(|bus| (bus, factor))) {
            for (index, &value) in bus.values.iter().enumerate() {
                let (hardware, model) = (
                    bus.read(frame, index),
                    factor.map_or(value, |factor| field.mul(value, factor)),
                );
                if hardware != model {
                    let port = self.bench.layout.name_at(bus.pin.offset);
                    return Err(Difference::Value {
                        port,
                        index: bus.first + index,
                        hardware,
                        model,
                    }
                    .into());
                }
            }
        }
        Ok(())
    }
}
