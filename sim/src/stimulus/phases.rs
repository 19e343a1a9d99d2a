//! The schedule of a random run: rounds of phases, each with its own pace or fault.

use alternant_hdl_gen::Packet;
use alternant_testbench::{Core, Patterns};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::numbers::{self, Order};
use super::source::{Pace, Source};
use crate::Error;

#[derive(Clone, Copy)]
enum Phase {
    /// Words of full length.
    Steady(Pace),
    /// The output is blocked until the core is full, and for many word times more. Then again, with
    /// words that end early, so that the core fills up while it pads.
    Blocked,
    /// Every other word has its `tlast` early, late or not at all.
    Misframed,
    /// Each word follows a reset at a random clock.
    Resets,
    /// With variable length: a new length for every word, and at times junk in `tkeep`.
    AnyLength,
    /// With variable length: a mix of the lengths that run at full rate, the two extremes above all.
    FullRateLengths,
    /// With several codes: short runs from rest, at full rate, whose latency or rate is promised.
    Runs(Order),
}

/// The phases of a round, each with its share of the words.
const ROUND: [(Phase, usize); 9] = [
    (Phase::Steady(Pace::FULL), 6),
    (Phase::Misframed, 3),
    (Phase::Resets, 1),
    (Phase::Blocked, 3),
    (Phase::Steady(Pace::BOTH), 1),
    (Phase::Steady(Pace::GAPS), 1),
    (Phase::Steady(Pace::PRESSURE), 2),
    (Phase::AnyLength, 8),
    (Phase::FullRateLengths, 5),
];
const SET_PHASES: [(Phase, usize); 2] =
    [(Phase::Runs(Order::Same), 4), (Phase::Runs(Order::Unstalled), 5)];
const FIXED_LENGTH_PHASES: usize = 7;
const MOST_WORDS_A_ROUND: usize = 512;

pub(super) fn play<'a>(
    core: &'a Core,
    source: Source<'a>,
    words: usize,
    seed: u64,
) -> Result<(), Error> {
    let variable = core.input.bus.variable_length;
    let round = if variable { &ROUND } else { &ROUND[..FIXED_LENGTH_PHASES] };
    let of_set = if core.input.id.is_some() { &SET_PHASES[..] } else { &[] };
    let round = [of_set, round].concat();
    let shares: usize = round.iter().map(|(_, share)| share).sum();
    let mut run = Phases {
        core,
        source,
        patterns: Patterns::of_top(core.top, seed),
        number: 0,
        runs: 0,
        rng: ChaCha8Rng::seed_from_u64(!seed),
        order: Vec::new(),
        faults: 0,
        resets: 0,
    };
    let mut left = words;
    for (index, &(phase, share)) in round.iter().cycle().enumerate() {
        // Twice a round, so that even a short run sees two tables.
        if matches!(index % round.len(), 0 | 3) {
            run.load_table()?;
        }
        let count = (words.min(MOST_WORDS_A_ROUND) * share / shares).max(2).min(left);
        run.phase(phase, count)?;
        run.source.drain()?;
        left -= count;
        if left == 0 {
            break;
        }
    }
    Ok(())
}

struct Phases<'a> {
    core: &'a Core<'a>,
    source: Source<'a>,
    patterns: Vec<Patterns<'a>>,
    /// On `s_axis_tid`.
    number: usize,
    /// Those of one code so far.
    runs: usize,
    rng: ChaCha8Rng,
    /// For a programmable core, the position of the code that each address holds.
    order: Vec<usize>,
    /// Misframed words so far.
    faults: usize,
    /// The sudden resets so far.
    resets: usize,
}

impl<'a> Phases<'a> {
    fn phase(&mut self, phase: Phase, count: usize) -> Result<(), Error> {
        let core = self.core;
        for index in 0..count {
            self.choose_code(phase, index)?;
            let mut length = core.format(self.number).input_length;
            match phase {
                Phase::Runs(_) => {}
                Phase::Steady(pace) => self.source.pace = pace,
                Phase::Blocked => {
                    let first_early = count - count / 3;
                    if index == 0 || index == first_early {
                        let more = self.rng.random_range(0..4 * core.cycles_per_word);
                        self.source.block(3 * core.transit() + more);
                    }
                    if index >= first_early {
                        let early = self.rng.random_range(1..=length.div_ceil(4));
                        let word = self.resized(early)?;
                        self.source.send(&word)?;
                        continue;
                    }
                }
                Phase::Misframed => {
                    self.vary_pace();
                    if index % 2 == 0 {
                        let word = self.misframed()?;
                        self.source.send(&word)?;
                        continue;
                    }
                }
                Phase::Resets => {
                    self.interrupt()?;
                    // Nothing that the broken word has left may make this one long enough.
                    if core.input.bus.variable_length && index % 2 == 1 {
                        length = (core.format(self.number).shortest_length - 1).max(1);
                    }
                }
                Phase::AnyLength => {
                    self.vary_pace();
                    self.source.loose_keep = self.rng.random_ratio(1, 4);
                    length = self.any_length();
                }
                Phase::FullRateLengths => {
                    self.source.pace = Pace::FULL;
                    let shortest = length.min(core.format(self.number).shortest_full_rate_length);
                    let any = self.rng.random_range(shortest..=length);
                    length = [length, shortest, shortest, any][index % 4];
                }
            }
            let word = self.word(length)?;
            self.source.send(&word)?;
        }
        Ok(())
    }

    fn choose_code(&mut self, phase: Phase, index: usize) -> Result<(), Error> {
        const UNSTALLED_RUN: usize = 12;
        let core = self.core;
        match phase {
            // Each code in turn, from the longest.
            Phase::Runs(Order::Same) if index.is_multiple_of(2) => {
                self.source.drain()?;
                self.number = (core.extremes()[0] + self.runs) % core.codes();
                self.runs += 1;
            }
            Phase::Runs(Order::Unstalled) if index.is_multiple_of(UNSTALLED_RUN) => {
                self.source.drain()?;
                self.number = self.rng.random_range(0..core.codes());
            }
            Phase::Runs(order) => {
                self.number = numbers::next(core, order, self.number, &mut self.rng)
            }
            Phase::FullRateLengths => {
                self.number = numbers::next(core, Order::Unstalled, self.number, &mut self.rng)
            }
            _ => self.number = numbers::next(core, Order::Any, self.number, &mut self.rng),
        }
        Ok(())
    }

    fn full_length(&self) -> usize {
        self.core.format(self.number).input_length
    }

    fn patterns(&mut self) -> &mut Patterns<'a> {
        &mut self.patterns[self.core.taken_as(self.number)]
    }

    fn vary_pace(&mut self) {
        if self.rng.random_ratio(1, 4) {
            self.source.pace = [Pace::FULL, Pace::FULL, Pace::GAPS, Pace::PRESSURE, Pace::BOTH]
                [self.rng.random_range(0..5)];
        }
    }

    fn word(&mut self, length: usize) -> Result<Packet, Error> {
        let (number, length) =
            (self.number, self.core.input.whole_length(length, self.full_length()));
        let mut word = self.patterns().packet(number, length)?;
        if !self.order.is_empty() {
            let is_erased =
                |&address: &usize| word.erasures.binary_search(&self.order[address]).is_ok();
            word.erasures = (0..length).filter(is_erased).collect();
            word.symbols = self.order.iter().map(|&position| word.symbols[position]).collect();
        }
        Ok(word)
    }

    /// Lengths crowd at both ends of the range, and one in eight or so is too short for a message.
    fn any_length(&mut self) -> usize {
        let (least, full) = (self.core.format(self.number).shortest_length, self.full_length());
        let near = self.rng.random_range(0..=2 * self.core.input.bus.lanes).min(full - least);
        match self.rng.random_range(0..16) {
            0 => self.rng.random_range(1..=least),
            1 => (least - 1).max(1),
            2 => least,
            3..6 => least + near,
            6..9 => full - near,
            _ => self.rng.random_range(least..=full),
        }
    }

    /// The next in a cycle of wrong lengths.
    fn misframed(&mut self) -> Result<Packet, Error> {
        let (full, lanes) = (self.full_length(), self.core.input.bus.lanes);
        let beats = full.div_ceil(lanes);
        let lengths = [
            (beats - 1) * lanes,
            beats * lanes + 1,
            // A missing tlast joins two words.
            beats * lanes + full,
            1,
            0,
            self.rng.random_range(1..=full),
            self.rng.random_range(full..=3 * beats * lanes),
            full + 1,
            full.saturating_sub(8 / self.core.input.bus.symbol_bits),
        ];
        // With `tkeep` a packet can be empty.
        let least = usize::from(!self.core.input.bus.variable_length);
        let length = lengths[self.faults % lengths.len()].max(least);
        self.faults += 1;
        self.resized(length)
    }

    /// A word that is good but for its length, so that only the framing can make it fail.
    fn resized(&mut self, length: usize) -> Result<Packet, Error> {
        let full = self.full_length();
        let mut word = self.word(full)?;
        word.symbols.extend(self.patterns().message(length.saturating_sub(full)));
        word.symbols.truncate(length);
        word.erasures.retain(|&position| position < length);
        Ok(word)
    }

    /// Starts more traffic, and resets the core somewhere in it.
    fn interrupt(&mut self) -> Result<(), Error> {
        let core = self.core;
        self.source.drain()?;
        self.vary_pace();
        for _ in 0..self.rng.random_range(0..4) {
            let word = self.word(self.full_length())?;
            self.source.send(&word)?;
        }
        if self.rng.random_ratio(1, 4) {
            self.source.block(core.transit());
        }
        let word =
            if self.rng.random() { self.misframed()? } else { self.word(self.full_length())? };
        self.source.send_beats(&word, self.rng.random_range(0..=2 * core.cycles_per_word))?;
        // By turns, so that even a short run has a flood before a reset.
        if self.resets.is_multiple_of(8) {
            self.source.flood()?;
        } else if self.rng.random_ratio(3, 7) {
            self.source.idle(self.rng.random_range(1..=core.transit()))?;
        }
        self.resets += 1;
        self.source.reset()?;
        self.source.pace = Pace::FULL;
        Ok(())
    }

    /// Loads the top's own table first, and later its entries in other orders. Each is another code of
    /// the same size, which the model decodes by putting the positions back.
    fn load_table(&mut self) -> Result<(), Error> {
        let Some((port, table)) = self.core.table.zip(self.core.top.table()) else {
            return Ok(());
        };
        let mut addresses: Vec<usize> = (0..table.len()).collect();
        if self.order.is_empty() {
            self.order = (0..self.full_length()).collect();
        } else {
            // A parity symbol with no entry stays last.
            self.order[..table.len()].shuffle(&mut self.rng);
            addresses.shuffle(&mut self.rng);
        }
        self.source
            .load(port, addresses.into_iter().map(|address| (address, table[self.order[address]])))
    }
}
