//! Judges a core from its ports alone. It shares nothing with the stimulus, and serves every
//! simulator.

mod expected;
mod handshake;
mod list;
mod report;
mod scoreboard;
mod timing;

use alternant_hdl_gen::Model;
use alternant_testbench::Core;

pub(crate) use self::handshake::{Handshake, Pins};
use self::scoreboard::Scoreboard;
use self::timing::Timing;
use crate::step::Sample;
use crate::{Difference, Error, Report};

/// Why a check stopped the run.
pub(crate) enum Fault {
    Hardware(Difference),
    Bench(Error),
}

impl From<Difference> for Fault {
    fn from(difference: Difference) -> Self {
        Self::Hardware(difference)
    }
}

impl<E: Into<Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Bench(error.into())
    }
}

/// Watches a circuit clock by clock, and keeps its counts in a report.
pub(crate) trait Checker {
    fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<(), Fault>;
}

/// All checks of a top with streams.
pub(crate) struct CoreChecker<'a> {
    core: &'a Core<'a>,
    handshake: Handshake<'a>,
    scoreboard: Scoreboard<'a>,
    timing: Timing<'a>,
    /// Before the first reset the outputs mean nothing.
    was_reset: bool,
}

impl<'a> CoreChecker<'a> {
    /// `model` has to know every code that the stimulus loads into a programmable core.
    pub fn new(core: &'a Core, model: Model) -> Self {
        Self {
            core,
            handshake: Handshake::new(core),
            scoreboard: Scoreboard::new(core, model),
            timing: Timing::new(core),
            was_reset: false,
        }
    }
}

impl Checker for CoreChecker<'_> {
    fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<(), Fault> {
        let (reset, active) = (self.core.reset, self.core.reset.is_active(sample.frame));
        if active && reset.is_asynchronous() {
            // Verilator sees no edge in a reset that is active from the start.
            if self.was_reset {
                self.handshake.is_quiet(sample)?;
            }
        } else if self.was_reset {
            self.handshake.clock(sample, self.scoreboard.owes_output())?;
        }
        if active {
            report.resets += u64::from(self.was_reset);
            self.was_reset = true;
            self.handshake.reset();
            self.scoreboard.reset();
            self.timing.reset();
            return Ok(());
        }
        let events = self.scoreboard.clock(sample, report)?;
        Ok(self.timing.clock(sample.frame, &events, report)?)
    }
}
