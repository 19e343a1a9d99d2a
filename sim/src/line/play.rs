//! Plays the runs of a schedule. Whatever the top must ignore holds junk.

use alternant_hdl_gen::Direction;
use alternant_testbench::line::{Given, LineTop};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Pace, Schedule};
use crate::Error;
use crate::step::{Drive, Step, Until};

pub(super) fn play(schedule: &Schedule, drive: Drive) -> Result<(), Error> {
    let top = schedule.top;
    let (rng, step) = (ChaCha8Rng::seed_from_u64(schedule.seed), Step::new(top.layout.words));
    let mut player = Player { top, drive, rng, step, pressure: false };
    player.reset()?;
    for run in schedule.runs() {
        let (run, pace) = run?;
        let count =
            if pace.cut { player.rng.random_range(0..run.input.len()) } else { run.input.len() };
        player.send(&run.input[..count], pace)?;
        if !pace.cut {
            player.pressure = false;
            // This also ends a stop of the output that is still on.
            player.step.readiness.block = pace.pressure.into();
            player.idle(top.drain_clocks())?;
        }
        player.reset()?;
    }
    Ok(())
}

struct Player<'a> {
    top: &'a LineTop<'a>,
    drive: Drive<'a>,
    rng: ChaCha8Rng,
    step: Step,
    pressure: bool,
}

impl Player<'_> {
    fn send(&mut self, beats: &[Given], pace: Pace) -> Result<(), Error> {
        let input = &self.top.input;
        let gap_chance =
            if pace.gaps { [0.02, 0.2, 0.6][self.rng.random_range(0..3)] } else { 0.0 };
        // Once in a run the output stops for so long that the top fills up.
        let blocked = self.rng.random_range(0..=beats.len());
        self.pressure = pace.pressure;
        for (number, beat) in beats.iter().enumerate() {
            if self.rng.random_bool(gap_chance) {
                let clocks = self.rng.random_range(1..=3);
                self.idle(clocks)?;
            }
            if pace.pressure && number == blocked {
                self.step.readiness.block = self.top.drain_clocks() as u32;
            }
            let frame = self.junk();
            beat.bits
                .iter()
                .enumerate()
                .for_each(|(at, &bit)| input.data.set(frame, at, 1, bit.into()));
            input.channel.valid.put(frame, true);
            input.channel.last.put(frame, beat.last);
            self.hold(Until::High(input.channel.ready))?;
        }
        Ok(())
    }

    fn idle(&mut self, clocks: usize) -> Result<(), Error> {
        self.junk();
        self.hold(Until::Clocks(clocks as u32))
    }

    /// A reset of one clock, in which a beat may be offered.
    fn reset(&mut self) -> Result<(), Error> {
        let (top, offers) = (self.top, self.rng.random::<bool>());
        let frame = self.junk();
        top.reset.put(frame, true);
        top.input.channel.valid.put(frame, offers);
        self.hold(Until::Reset)
    }

    /// Starts a frame that asks nothing of the top.
    fn junk(&mut self) -> &mut [u32] {
        for (_, pin) in self.top.layout.side(Direction::Input) {
            pin.map(&mut self.step.frame, |_| self.rng.random());
        }
        self.top.reset.put(&mut self.step.frame, false);
        self.top.input.channel.valid.put(&mut self.step.frame, false);
        &mut self.step.frame
    }

    fn hold(&mut self, until: Until) -> Result<(), Error> {
        self.step.play(until, self.pressure, &mut self.rng, self.drive)
    }
}
