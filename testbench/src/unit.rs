//! The inputs of each unit for a received word, and the results that the model gives.

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_hdl_gen::{LaneOrder, Plan, Unit};
use alternant_ref_model::{Alternant, Element, Field, Symbol};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Error, Layout, Patterns, Pin};

/// The input strobe and the output strobe. The multiplier works on every clock.
pub fn strobe_names(unit: Unit) -> Option<(&'static str, &'static str)> {
    match unit {
        Unit::Multiplier => None,
        Unit::Syndrome => Some(("valid", "done")),
        Unit::KeyEquation | Unit::Position => Some(("start", "done")),
        Unit::Chien => Some(("start", "valid")),
    }
}

/// Values of `bits` bits each on a port, from entry `first` up.
pub struct Bus {
    pub pin: Pin,
    pub first: usize,
    bits: usize,
    pub values: Vec<u32>,
}

impl Bus {
    pub fn write(&self, frame: &mut [u32]) {
        for (index, &value) in self.values.iter().enumerate() {
            self.pin.set(frame, (self.first + index) * self.bits, self.bits, value);
        }
    }

    pub fn read(&self, frame: &[u32], index: usize) -> u32 {
        self.pin.get(frame, (self.first + index) * self.bits, self.bits)
    }
}

/// The outputs at one clock.
pub struct Outcome {
    pub exact: Vec<Bus>,
    /// These may all be multiplied by one element that is not zero.
    pub scaled: Vec<Bus>,
    /// The key equation's result need only be one that the search will reject.
    pub unsolvable: bool,
}

impl Outcome {
    fn exactly(exact: Vec<Bus>) -> Self {
        Self { exact, scaled: Vec::new(), unsolvable: false }
    }
}

pub struct Case {
    pub beats: Vec<Vec<Bus>>,
    /// The clocks for which each beat is held.
    pub hold: usize,
    /// On consecutive clocks.
    pub outcomes: Vec<Outcome>,
}

pub struct Cases<'a> {
    plan: &'a Plan,
    alternant: &'a Alternant,
    unit: Unit,
    layout: &'a Layout,
    patterns: Patterns<'a>,
    rng: ChaCha8Rng,
}

impl<'a> Cases<'a> {
    pub fn new(plan: &'a Plan, unit: Unit, layout: &'a Layout, seed: u64) -> Self {
        let (patterns, rng) = (Patterns::new(plan, seed), ChaCha8Rng::seed_from_u64(!seed));
        Self { plan, alternant: plan.alternant(), unit, layout, patterns, rng }
    }

    pub fn field(&self) -> &'a Field {
        self.alternant.field()
    }

    pub fn draw(&mut self) -> Result<Case, Error> {
        match self.unit {
            Unit::Multiplier => self.multiplier(),
            Unit::Syndrome => self.syndrome(),
            Unit::KeyEquation => self.key_equation(),
            Unit::Chien => self.chien(),
            Unit::Position => self.position(),
        }
    }

    fn multiplier(&mut self) -> Result<Case, Error> {
        let [a, b] = [(); 2].map(|()| self.rng.random_range(0..self.alternant.field().size()));
        let outcome = Outcome::exactly(vec![self.number("product", self.field().mul(a, b))?]);
        Ok(Case {
            beats: vec![vec![self.number("a", a)?, self.number("b", b)?]],
            hold: 1,
            outcomes: vec![outcome],
        })
    }

    fn syndrome(&mut self) -> Result<Case, Error> {
        let word = self.word()?;
        let stored = self.complement(word.clone());
        let beats = stored
            .chunks(self.plan.options().parallel)
            .map(|beat| Ok(vec![self.lanes("symbols", beat)?]));
        let outcome = Outcome::exactly(vec![self.syndromes(&word)?]);
        Ok(Case { beats: beats.collect::<Result<_, Error>>()?, hold: 1, outcomes: vec![outcome] })
    }

    fn key_equation(&mut self) -> Result<Case, Error> {
        let word = self.word()?;
        let hold = self.plan.cycles_per_word();
        let outcome = match self.is_degenerate(&word) {
            true => Outcome { unsolvable: true, ..Outcome::exactly(Vec::new()) },
            false => self.solution(&word)?,
        };
        Ok(Case { beats: vec![vec![self.syndromes(&word)?]], hold, outcomes: vec![outcome] })
    }

    fn position(&mut self) -> Result<Case, Error> {
        let (word, code) = (self.word()?, self.plan.code());
        let (stored, model) = (self.complement(word.clone()), code.step_by_step()?);
        let all: Vec<usize> = (0..code.n()).collect();
        let digits = code.decode_positions(&stored, &all)?;
        let is_wrong = |position: usize| digits[position] != stored[position];
        // Few digits are wrong, so every other test goes on to the next that is.
        let first = self.rng.random_range(0..code.n());
        let aimed = self.rng.random();
        let position = (first..code.n())
            .chain(0..first)
            .find(|&position| aimed && is_wrong(position))
            .unwrap_or(first);
        let errors = model.error_count(model.syndrome(&word));
        Ok(Case {
            beats: vec![vec![self.syndromes(&word)?, self.number("position", position as u32)?]],
            hold: 1,
            outcomes: vec![Outcome::exactly(vec![
                self.number("wrong", is_wrong(position).into())?,
                self.number("errors", errors as u32)?,
            ])],
        })
    }

    fn chien(&mut self) -> Result<Case, Error> {
        let (word, code, field) = (self.word()?, self.plan.code(), self.field());
        let Outcome { exact: mut inputs, mut scaled, .. } = self.solution(&word)?;
        let factor = self.rng.random_range(1..field.size());
        scaled
            .iter_mut()
            .flat_map(|bus| &mut bus.values)
            .for_each(|value| *value = field.mul(*value, factor));
        inputs.extend(scaled);
        if code.has_parity_symbol() {
            inputs.push(self.number("parity", word.iter().fold(0, |sum, symbol| sum ^ symbol))?);
        }

        let decoded = textbook(code).decode(&self.complement(word), &[])?;
        let mut errors = vec![0; code.n()];
        for correction in decoded.iter().flat_map(|decoded| &decoded.corrections) {
            errors[correction.position] = correction.value;
        }
        let beats = self.plan.cycles_per_word();
        let mut outcomes = Vec::new();
        for (beat, errors) in errors.chunks(self.plan.options().parallel).enumerate() {
            let last = beat + 1 == beats;
            let mut buses = vec![self.number("last", last.into())?];
            if decoded.is_some() {
                buses.push(self.lanes("errors", errors)?);
            }
            if last {
                buses.push(self.number("failed", decoded.is_none().into())?);
                buses.push(self.number(
                    "changed",
                    decoded.as_ref().map_or(0, |decoded| decoded.changed as u32),
                )?);
            }
            outcomes.push(Outcome::exactly(buses));
        }
        Ok(Case { beats: vec![inputs], hold: beats, outcomes })
    }

    /// What passes from the key-equation unit to the search.
    fn solution(&self, word: &[Symbol]) -> Result<Outcome, Error> {
        let alternant = self.alternant;
        let solution = alternant.key_equation(&alternant.power_sums(self.located(word)), &[]);
        let overload = 2 * solution.length > alternant.checks();
        let mut outcome = Outcome::exactly(vec![self.number("overload", overload.into())?]);
        if overload {
            return Ok(outcome);
        }
        outcome.exact.push(self.number("length", solution.length as u32)?);
        // σ and ω are Λ and Ω read backwards. Only a narrow-sense binary BCH code keeps Λ.
        let (mut locator, mut evaluator) = (solution.locator, solution.evaluator);
        if !self.has_inverse_roots() {
            locator.reverse();
            evaluator.reverse();
        }
        outcome.scaled.push(self.elements("locator", locator)?);
        if self.layout.find("evaluator").is_some() {
            outcome.scaled.push(self.elements("evaluator", evaluator)?);
        }
        Ok(outcome)
    }

    /// Whether the power sums fit a short register only when read in one direction: a root is at
    /// zero or at infinity, where the code has no position for it. Whether a solver calls that an
    /// overload depends on the end at which it starts.
    fn is_degenerate(&self, word: &[Symbol]) -> bool {
        let alternant = self.alternant;
        let fits = |length: usize| 2 * length <= alternant.checks();
        let zero_locators = usize::from(alternant.locators().contains(&0));
        let mut sums = alternant.power_sums(self.located(word));
        let solution = alternant.key_equation(&sums, &[]);
        if fits(solution.length) {
            return solution.locator.iter().rev().take_while(|&&c| c == 0).count() > zero_locators;
        }
        // An error at the locator zero may account for S_0, which is now the last sum.
        sums.reverse();
        (0..=zero_locators).any(|at_zero| {
            fits(alternant.key_equation(&sums[..sums.len() - at_zero], &[]).length + at_zero)
        })
    }

    /// Whether the key-equation unit claims a locator that has all its roots in the code.
    pub fn claims_solution(&self, frame: &[u32]) -> Result<bool, Error> {
        let (field, locator) = (self.field(), self.elements("locator", Vec::new())?);
        let inverse = self.has_inverse_roots();
        let is_root = |&&x: &&Element| {
            let x = if inverse { field.inv(x) } else { x };
            let coefficients = (0..locator.values.len()).rev().map(|j| locator.read(frame, j));
            coefficients.fold(0, |sum, coefficient| field.mul(sum, x) ^ coefficient) == 0
        };
        let roots = self.alternant.locators().iter().filter(is_root).count();
        Ok(!self.layout.pin("overload")?.is_high(frame)
            && roots as u32 == self.number("length", 0)?.read(frame, 0))
    }

    /// Whether this is a narrow-sense binary BCH code: no error values, and geometric locators that
    /// are also the multipliers.
    fn has_inverse_roots(&self) -> bool {
        let (locators, field) = (self.alternant.locators(), self.field());
        self.layout.find("evaluator").is_none()
            && locators == self.alternant.multipliers()
            && locators.windows(3).all(|x| field.mul(x[0], x[2]) == field.mul(x[1], x[1]))
    }

    /// The next word, with `invert` undone.
    fn word(&mut self) -> Result<Vec<Symbol>, Error> {
        let word = self.patterns.received(self.plan.code().n())?;
        Ok(self.complement(word.symbols))
    }

    fn complement(&self, word: Vec<Symbol>) -> Vec<Symbol> {
        let zero = self.plan.code().stored_zero();
        word.into_iter().map(|symbol| symbol ^ zero).collect()
    }

    /// The symbols that have a locator.
    fn located<'w>(&self, word: &'w [Symbol]) -> &'w [Symbol] {
        &word[..self.alternant.locators().len()]
    }

    fn syndromes(&self, word: &[Symbol]) -> Result<Bus, Error> {
        self.elements("syndromes", self.alternant.syndromes(self.located(word)))
    }

    fn number(&self, port: &str, value: u32) -> Result<Bus, Error> {
        let pin = self.layout.pin(port)?;
        Ok(Bus { pin, first: 0, bits: pin.width, values: vec![value] })
    }

    /// Fills the rest of the port with zeros.
    fn elements(&self, port: &str, mut values: Vec<Element>) -> Result<Bus, Error> {
        let (pin, bits) = (self.layout.pin(port)?, self.field().degree() as usize);
        values.resize(pin.width / bits, 0);
        Ok(Bus { pin, first: 0, bits, values })
    }

    /// Leaves out the lanes past the end of a word.
    fn lanes(&self, port: &str, symbols: &[Symbol]) -> Result<Bus, Error> {
        let options = self.plan.options();
        let mut bus = Bus {
            pin: self.layout.pin(port)?,
            first: 0,
            bits: self.plan.code().symbol_bits(),
            values: symbols.to_vec(),
        };
        if options.lane_order == LaneOrder::MsbFirst {
            bus.values.reverse();
            bus.first = options.parallel - symbols.len();
        }
        Ok(bus)
    }
}
