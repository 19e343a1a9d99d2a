//! Messages, and the damage that is done to their codewords.

mod aim;

use alternant_hdl_gen::unstable::oracle::{block, data_mask, with_length};
use alternant_hdl_gen::{Contents, Packet, Plan, StreamTop};
use alternant_ref_model::{Alternant, Code, Element, Field, Received, Symbol};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::aim::{Aim, add, powers};
use crate::Error;

#[derive(Clone, Copy, Debug)]
enum Pattern {
    Clean,
    Single,
    /// Exactly as many errors as can be corrected.
    Full,
    /// Any number that can be corrected.
    Some,
    /// The first and the last position, and that of a zero locator.
    Ends,
    Parity,
    Burst,
    /// Correctable, but Berlekamp-Massey meets a zero discrepancy before it has found them all.
    ZeroDiscrepancy,
    OneTooMany,
    Many,
    Noise,
    /// One of the errors has a locator that the word lacks, as in its shortened part.
    RootOutside,
    /// The first power sums are off, which makes the register longer than the degree of Λ.
    FirstSums,
    /// Only the last power sum is off, which a decoder that drops it never sees.
    LastSum,
    /// The error values lie anywhere in the field, and not in the alphabet.
    FieldValues,
    /// The error locator has a double root.
    DoubleRoot,
    /// Most power sums are zero, so the register length jumps.
    SparseSums,
}

/// Words take these in turn. The count is prime, so each pattern meets each phase.
#[rustfmt::skip]
const CYCLE: [Pattern; 23] = {
    use Pattern::*;
    [
        Full, Ends, OneTooMany, Clean, RootOutside, Some, Burst, FirstSums, ZeroDiscrepancy, Single,
        LastSum, Parity, FieldValues, Full, Noise, Some, RootOutside, ZeroDiscrepancy, SparseSums,
        Ends, DoubleRoot, Some, Many,
    ]
};

pub struct Patterns<'a> {
    code: &'a Code,
    alternant: &'a Alternant,
    contents: Contents,
    erasures: bool,
    /// A packet is the bytes of a block.
    is_packed: bool,
    aim: Option<Aim>,
    rng: ChaCha8Rng,
    turn: usize,
}

impl<'a> Patterns<'a> {
    /// For the words of the first code of `plan`.
    pub(crate) fn new(plan: &'a Plan, seed: u64) -> Self {
        let input = (Contents::Words, plan.options().erasures);
        Self::of(input, (plan.code(), plan.alternant()), seed, 0)
    }

    /// For each format of `top`. They start with different patterns, as each may have few words.
    pub fn of_top(top: &'a StreamTop, seed: u64) -> Vec<Self> {
        let input = (top.input().contents, top.input().has_user);
        let formats = top.formats().iter().enumerate();
        formats
            .map(|(number, own)| Self::of(input, (&own.code, &own.alternant), seed, number))
            .map(|patterns| Self { is_packed: top.input().is_packed, ..patterns })
            .collect()
    }

    fn of(
        (contents, erasures): (Contents, bool),
        (code, alternant): (&'a Code, &'a Alternant),
        seed: u64,
        turn: usize,
    ) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(1 + turn as u64);
        Self { code, alternant, contents, erasures, is_packed: false, aim: None, rng, turn }
    }

    /// The next input of `length` symbols, with `number` on `s_axis_tid`.
    pub fn packet(&mut self, number: usize, length: usize) -> Result<Packet, Error> {
        let mut packet = Packet::default();
        packet.number = number;
        if self.is_packed {
            packet.symbols = self.block()?;
        } else if self.contents == Contents::Words {
            Received { symbols: packet.symbols, erasures: packet.erasures } =
                self.received(length)?;
        } else {
            packet.symbols = self.message(length);
        }
        Ok(packet)
    }

    /// The next frame or message of the full length, as bytes.
    fn block(&mut self) -> Result<Vec<Symbol>, Error> {
        let words = self.code.frame().interleave();
        let symbols = match self.contents {
            Contents::Words => self.received(self.code.n() * words)?.symbols,
            _ => self.message(self.code.k() * words),
        };
        Ok(block(self.code, &symbols, self.rng.random()))
    }

    pub fn message(&mut self, length: usize) -> Vec<Symbol> {
        let size = self.code.alphabet_size();
        match self.rng.random_range(0..16) {
            0 => vec![0; length],
            1 => vec![size - 1; length],
            _ => self.noise(length),
        }
    }

    /// The next frame of `length` symbols. Each of its words has a pattern of its own.
    pub(crate) fn received(&mut self, length: usize) -> Result<Received, Error> {
        let count = self.code.frame().interleave();
        // Left to chance, a frame of many words would never be good.
        let within = count > 1 && self.rng.random();
        let mut frame = Received { symbols: vec![0; length], erasures: Vec::new() };
        for first in 0..count.min(length) {
            let word = self.word((length - first).div_ceil(count), within)?;
            let places = frame.symbols.iter_mut().skip(first).step_by(count);
            places.zip(word.symbols).for_each(|(place, symbol)| *place = symbol);
            frame.erasures.extend(word.erasures.iter().map(|position| position * count + first));
        }
        frame.erasures.sort_unstable();
        Ok(frame)
    }

    /// The next word, of the code shortened to `length`. It may have to be `within` the radius.
    fn word(&mut self, length: usize, within: bool) -> Result<Received, Error> {
        let parity = self.code.n() - self.code.k();
        if length <= parity {
            // With zeros before it, this would be a codeword or close to one.
            let mut symbols = vec![self.code.stored_zero(); length];
            symbols[0] ^= self.rng.random_range(0..2);
            return Ok(Received { symbols, erasures: Vec::new() });
        }
        let mut message = self.message(length - parity);
        message.iter_mut().for_each(|symbol| *symbol &= data_mask(self.code));
        let mut symbols = with_length(self.code, length)?.encode(&message)?;
        let most = if within { self.code.designed_distance() - 1 } else { length };
        let erased = self.erasure_count().min(most).min(length);
        let mut radius = (self.code.designed_distance() - 1).saturating_sub(erased) / 2;
        // With the key `radius`, a decoder can go wrong at that and at the code's own.
        if self.code.frame().radius().is_some() && (within || self.rng.random()) {
            radius = radius.min(self.code.radius());
        }
        let mut errors = vec![0; length];
        let pattern = if within { Pattern::Some } else { CYCLE[self.turn % CYCLE.len()] };
        self.damage(pattern, &mut errors, radius);
        self.turn += usize::from(!within);
        let erasures = self.erase(&mut errors, erased);
        add(&mut symbols, errors);
        Ok(Received { symbols, erasures })
    }

    fn damage(&mut self, pattern: Pattern, errors: &mut [Symbol], radius: usize) {
        let (length, checks) = (errors.len(), self.alternant.checks());
        let some = self.rng.random_range(0..=radius);
        // Leaves room for one more, and half of the time for no more than that.
        let fewer = if self.rng.random() { radius } else { some }.saturating_sub(1);
        let mut sums = vec![0; checks];
        match pattern {
            Pattern::Clean => {}
            Pattern::Single => self.scatter(errors, 1),
            Pattern::Full => self.scatter(errors, radius),
            Pattern::Some => self.scatter(errors, some),
            Pattern::OneTooMany => self.scatter(errors, radius + 1),
            Pattern::Many => self.scatter(errors, radius + 2 + some),
            Pattern::Noise => errors.copy_from_slice(&self.noise(length)),
            Pattern::Ends => {
                let mut ends = vec![0, length - 1];
                ends.extend(self.columns(length).0.iter().position(|&locator| locator == 0));
                let turn = self.rng.random_range(0..ends.len());
                ends.rotate_left(turn);
                ends.truncate(radius);
                self.scatter(errors, (fewer + 1).saturating_sub(ends.len()));
                ends.into_iter().for_each(|position| errors[position] = self.error_value());
            }
            Pattern::Parity => {
                self.scatter(&mut errors[length + self.code.k() - self.code.n()..], radius)
            }
            Pattern::Burst => {
                let start = self.rng.random_range(0..=length - radius);
                self.scatter(&mut errors[start..start + radius], radius);
            }
            Pattern::ZeroDiscrepancy => {
                self.scatter(errors, fewer);
                self.make_singular(errors, fewer);
            }
            Pattern::RootOutside => {
                self.scatter(errors, fewer);
                let (locator, multiplier) = self.column_outside(length);
                let value = self
                    .alternant
                    .field()
                    .mul(self.alternant.embed(self.error_value()), multiplier);
                add(&mut sums, powers(self.alternant, locator, value));
            }
            Pattern::FirstSums => {
                self.scatter(errors, fewer);
                sums[self.rng.random_range(0..checks.min(3)) / 2] = self.element();
            }
            Pattern::LastSum => {
                self.scatter(errors, some);
                sums[checks - 1] = self.element();
            }
            Pattern::FieldValues => {
                self.scatter(errors, fewer);
                add(&mut sums, powers(self.alternant, self.locator(length), self.element()));
            }
            Pattern::DoubleRoot => {
                self.scatter(errors, fewer.saturating_sub(1));
                // The derivative of x^j is x^(j-1) for odd j, and zero for even j.
                let terms = powers(self.alternant, self.locator(length), self.element());
                sums.iter_mut().skip(1).zip(terms).step_by(2).for_each(|(sum, term)| *sum = term);
            }
            Pattern::SparseSums => {
                (0..2).for_each(|_| sums[self.rng.random_range(0..checks)] = self.element())
            }
        }
        if sums.iter().any(|&sum| sum != 0) {
            self.aim.get_or_insert_with(|| Aim::new(self.code, self.alternant)).shift(errors, sums);
        }
    }

    /// Adds one error to `count` others so that a leading Hankel minor of the power sums vanishes,
    /// if a short search finds one.
    fn make_singular(&mut self, errors: &mut [Symbol], count: usize) {
        let (alternant, field) = (self.alternant, self.alternant.field());
        let (locators, multipliers) = self.columns(errors.len());
        let column = |position: usize, symbol| {
            powers(
                alternant,
                locators[position],
                field.mul(alternant.embed(symbol), multipliers[position]),
            )
        };
        let mut sums = [0; 5];
        for position in (0..locators.len()).filter(|&position| errors[position] != 0) {
            add(&mut sums, column(position, errors[position]));
        }
        let order = self.rng.random_range(1..=count.clamp(1, 3));
        for _ in 0..(4 * field.size()).min(1 << 15) {
            let (position, symbol) = (self.rng.random_range(0..locators.len()), self.error_value());
            let mut trial = sums;
            add(&mut trial, column(position, symbol));
            if errors[position] == 0 && hankel_minor(field, order, trial) == 0 {
                errors[position] = symbol;
                return;
            }
        }
    }

    /// A locator and multiplier that continue the word's own geometrically, before its start or
    /// past its end. For RS and BCH these are the shortened positions and the unused lanes.
    fn column_outside(&mut self, length: usize) -> (Element, Element) {
        let field = self.alternant.field();
        let (locators, multipliers) = self.columns(length);
        let spare = (i64::from(field.size()) - 1 - locators.len() as i64).max(1);
        let steps = [1, self.rng.random_range(1..=spare), -(locators.len() as i64)]
            [self.rng.random_range(0..3)];
        if locators[0] == 0 || locators[1] == 0 {
            return (self.element(), self.element());
        }
        let extend =
            |row: &[Element]| field.mul(row[0], field.pow(field.div(row[0], row[1]), steps));
        (extend(locators), extend(multipliers))
    }

    /// The locators and multipliers of the code shortened to `length`.
    fn columns(&self, length: usize) -> (&'a [Element], &'a [Element]) {
        let dropped = self.code.n() - length;
        (&self.alternant.locators()[dropped..], &self.alternant.multipliers()[dropped..])
    }

    /// Counts crowd at the limit of what can be filled, and some are far beyond it.
    fn erasure_count(&mut self) -> usize {
        let most = self.code.designed_distance() - 1;
        match self.rng.random_range(0..16) {
            _ if !self.erasures => 0,
            0..4 => 0,
            4 | 5 => most,
            6 => most + 1,
            7 => self.rng.random_range(most..=self.code.n()),
            _ => self.rng.random_range(0..=most),
        }
    }

    /// Erases positions that hold no error, scattered or in a burst. Some keep the right value.
    fn erase(&mut self, errors: &mut [Symbol], count: usize) -> Vec<usize> {
        if count == 0 {
            return Vec::new();
        }
        let clean: Vec<usize> =
            (0..errors.len()).filter(|&position| errors[position] == 0).collect();
        let count = count.min(clean.len());
        let mut erasures: Vec<usize> = match self.rng.random_range(0..4) {
            // A burst across the end and the start.
            0 => clean
                .iter()
                .copied()
                .cycle()
                .skip(clean.len() - self.rng.random_range(0..=count))
                .take(count)
                .collect(),
            1 => clean[self.rng.random_range(0..=clean.len() - count)..][..count].to_vec(),
            _ => {
                sample(&mut self.rng, clean.len(), count).iter().map(|index| clean[index]).collect()
            }
        };
        erasures.sort_unstable();
        for &position in &erasures {
            errors[position] = if self.rng.random_ratio(1, 4) { 0 } else { self.error_value() };
        }
        erasures
    }

    fn scatter(&mut self, errors: &mut [Symbol], count: usize) {
        for position in sample(&mut self.rng, errors.len(), count.min(errors.len())) {
            errors[position] = self.error_value();
        }
    }

    fn noise(&mut self, length: usize) -> Vec<Symbol> {
        (0..length).map(|_| self.rng.random_range(0..self.code.alphabet_size())).collect()
    }

    /// Often a single bit, which a zero test that misses that bit cannot see.
    fn error_value(&mut self) -> Symbol {
        match self.rng.random_ratio(1, 4) {
            true => 1 << self.rng.random_range(0..self.code.symbol_bits()),
            false => self.rng.random_range(1..self.code.alphabet_size()),
        }
    }

    fn element(&mut self) -> Element {
        self.rng.random_range(1..self.alternant.field().size())
    }

    fn locator(&mut self, length: usize) -> Element {
        let locators = self.columns(length).0;
        locators[self.rng.random_range(0..locators.len())]
    }
}

/// The determinant of (S_{i+j}) for i, j < `order` ≤ 3, in characteristic 2.
fn hankel_minor(field: &Field, order: usize, [s0, s1, s2, s3, s4]: [Element; 5]) -> Element {
    let product = |a, b, c| field.mul(field.mul(a, b), c);
    match order {
        1 => s0,
        2 => field.mul(s0, s2) ^ field.mul(s1, s1),
        _ => product(s0, s2, s4) ^ product(s0, s3, s3) ^ product(s1, s1, s4) ^ product(s2, s2, s2),
    }
}

#[cfg(test)]
mod tests;
