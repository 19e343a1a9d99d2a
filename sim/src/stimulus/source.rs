//! Turns words into beats. Whatever the core must ignore holds junk.

use alternant_hdl_gen::{Direction, Packet};
use alternant_ref_model::Element;
use alternant_testbench::{Core, Pin, TablePort, flagged};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::step::{Drive, Step, Until};

/// How willing the two ends are.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The input has idle clocks.
    pub gaps: bool,
    /// The output is not always ready.
    pub pressure: bool,
}

impl Pace {
    pub const FULL: Self = Self { gaps: false, pressure: false };
    pub const GAPS: Self = Self { gaps: true, pressure: false };
    pub const PRESSURE: Self = Self { gaps: false, pressure: true };
    pub const BOTH: Self = Self { gaps: true, pressure: true };
}

pub(super) struct Source<'a> {
    core: &'a Core<'a>,
    drive: Drive<'a>,
    inputs: Vec<(usize, Pin)>,
    rng: ChaCha8Rng,
    step: Step,
    pub pace: Pace,
    /// `tkeep` holds junk wherever that does not change the length of a word.
    pub loose_keep: bool,
    /// Words ended by `tlast` since the last reset.
    sent: u32,
}

impl<'a> Source<'a> {
    /// Starts with a reset.
    pub fn new(core: &'a Core, seed: u64, drive: Drive<'a>) -> Result<Self, Error> {
        let mut source = Self {
            core,
            drive,
            inputs: core.layout.side(Direction::Input),
            rng: ChaCha8Rng::seed_from_u64(seed),
            step: Step::new(core.layout.words),
            pace: Pace::FULL,
            loose_keep: false,
            sent: 0,
        };
        source.reset()?;
        Ok(source)
    }

    /// Sends a word of any length, with `tlast` on its last beat.
    pub fn send(&mut self, packet: &Packet) -> Result<(), Error> {
        self.send_beats(packet, usize::MAX)
    }

    /// Sends no more than the first `limit` beats of a word.
    pub fn send_beats(&mut self, word: &Packet, limit: usize) -> Result<(), Error> {
        let (core, stream) = (self.core, &self.core.input);
        let gap_chance =
            if self.pace.gaps { [0.02, 0.2, 0.6][self.rng.random_range(0..3)] } else { 0.0 };
        let symbols = flagged(word);
        let mut beats: Vec<_> = symbols.chunks(stream.bus.lanes).collect();
        // A DMA engine may send `tlast` on a beat of its own.
        let has_keep = stream.keep.or(stream.bytes).is_some();
        if beats.is_empty() || (has_keep && self.pace.gaps && self.rng.random_ratio(1, 3)) {
            beats.push(&[]);
        }
        let (count, filled) = (beats.len(), symbols.len().div_ceil(stream.bus.lanes));
        for (beat, symbols) in beats.into_iter().enumerate().take(limit) {
            // The edges of a word are where a gap most often finds a fault.
            let edge = self.pace.gaps && (beat == 0 || beat + 1 == count);
            if self.rng.random_bool(if edge { 0.5 } else { gap_chance }) {
                let long = self.rng.random_range(0..4 * count) == 0;
                let clocks = self.rng.random_range(1..=if long { core.transit() } else { 2 });
                self.idle(clocks)?;
            }
            let last = beat + 1 == count;
            stream.put_beat(self.junk(), word.number, symbols, last);
            if let Some(keep) = stream.keep.filter(|_| self.loose_keep) {
                // Lane 0 counts whatever its bit is, unless it is the only one.
                let first = usize::from(symbols.len() > 1);
                let sets_length = |index| {
                    beat + 1 >= filled
                        && (symbols.is_empty() || (first..=symbols.len()).contains(&index))
                };
                for index in (0..stream.bus.lanes).filter(|&index| !sets_length(index)) {
                    let flipped = self.rng.random_ratio(1, 3);
                    let bit = (index < symbols.len()) != flipped;
                    stream.mark(keep, &mut self.step.frame, index, bit);
                }
            }
            self.hold(Until::High(stream.channel.ready))?;
            self.sent = self.sent.wrapping_add(last.into());
        }
        Ok(())
    }

    pub fn idle(&mut self, clocks: usize) -> Result<(), Error> {
        self.junk();
        self.hold(Until::Clocks(clocks as u32))
    }

    /// Blocks the output from the next step on.
    pub fn block(&mut self, clocks: usize) {
        self.step.readiness.block = clocks as u32;
    }

    /// Blocks the output and offers packets of one beat until the core is full, which one with a
    /// variable length may not get. They are not counted, so a reset must follow.
    pub fn flood(&mut self) -> Result<(), Error> {
        let (stream, clocks) = (&self.core.input, 3 * self.core.transit());
        self.block(clocks + 1);
        let frame = self.junk();
        stream.channel.valid.put(frame, true);
        stream.channel.last.put(frame, true);
        if let Some(keep) = stream.keep.or(stream.bytes) {
            keep.map(frame, |_| u32::MAX);
        }
        self.hold(Until::Clocks(clocks as u32))
    }

    /// Waits for every word to come out, and then for the core to come to rest.
    pub fn drain(&mut self) -> Result<(), Error> {
        self.junk();
        self.hold(Until::Words(self.sent))?;
        (self.pace, self.loose_keep) = (Pace::FULL, false);
        self.idle(self.core.rest())
    }

    /// Resets the core, mostly for one clock.
    pub fn reset(&mut self) -> Result<(), Error> {
        for _ in 0..if self.rng.random_ratio(1, 4) { 3 } else { 1 } {
            // The source may have a reset of its own, and offer a beat meanwhile.
            let (core, offers) = (self.core, self.rng.random::<bool>());
            let frame = self.junk();
            core.reset.put(frame, true);
            core.input.channel.valid.put(frame, offers);
            self.hold(Until::Reset)?;
        }
        self.sent = 0;
        Ok(())
    }

    /// Writes entries, each with its address, into a programmable core at rest.
    pub fn load(
        &mut self,
        port: TablePort,
        entries: impl IntoIterator<Item = (usize, (Element, Element))>,
    ) -> Result<(), Error> {
        for (address, entry) in entries {
            port.put(self.junk(), address, entry);
            self.hold(Until::Clocks(1))?;
        }
        Ok(())
    }

    /// Starts a frame that asks nothing of the core.
    fn junk(&mut self) -> &mut [u32] {
        let frame = &mut self.step.frame;
        for (_, pin) in &self.inputs {
            pin.map(frame, |_| self.rng.random());
        }
        self.core.reset.put(frame, false);
        self.core.input.channel.valid.put(frame, false);
        if let Some(table) = self.core.table {
            table.write.put(frame, false);
        }
        frame
    }

    fn hold(&mut self, until: Until) -> Result<(), Error> {
        self.step.play(until, self.pace.pressure, &mut self.rng, self.drive)
    }
}
