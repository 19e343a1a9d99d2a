//! What a stimulus tells a simulator, and what a checker hears from it.
//!
//! A stimulus never looks at the outputs. It is a list of steps, each of which says how long to
//! hold its inputs, so a simulator in another process runs ahead with no round trip per clock.

use alternant_testbench::{Layout, Pin};
use rand::Rng;

use crate::{Difference, Error};

/// When a step ends. Every step lasts at least one clock.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Until {
    /// After so many clocks.
    Clocks(u32),
    /// With the first edge at which this output is high.
    High(Pin),
    /// When the sink has taken so many words since the last `Reset`, modulo 2^32.
    Words(u32),
    /// After one clock, which clears the sink's count and its blockage.
    Reset,
}

/// How the sink drives `m_axis_tready`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Readiness {
    /// The sink is ready on clock c only if bit c mod 32 is set.
    pub pattern: u32,
    /// It is ready only while `m_axis_tvalid` is high, as AXI4-Stream allows.
    pub waits_for_valid: bool,
    /// If not zero, it is blocked for so many clocks from now on, also past this step.
    pub block: u32,
}

/// Input values and how long to hold them.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub frame: Vec<u32>,
    pub until: Until,
    pub readiness: Readiness,
    /// Complement all inputs between two edges, to find paths from inputs to outputs.
    pub probe: bool,
}

impl Step {
    /// One clock with all inputs low and the sink ready.
    pub fn new(words: usize) -> Self {
        Self {
            frame: vec![0; words],
            until: Until::Clocks(1),
            readiness: Readiness { pattern: u32::MAX, waits_for_valid: false, block: 0 },
            probe: false,
        }
    }

    /// Holds the frame `until` then. With `pressure`, the sink is ready in a pattern that changes now and then.
    pub fn play(
        &mut self,
        until: Until,
        pressure: bool,
        rng: &mut impl Rng,
        drive: Drive,
    ) -> Result<(), Error> {
        let sink = &mut self.readiness;
        if !pressure {
            (sink.pattern, sink.waits_for_valid) = (u32::MAX, false);
        } else if sink.pattern == u32::MAX || rng.random_ratio(1, 24) {
            let [a, b]: [u32; 2] = rng.random();
            let run = u32::MAX << rng.random_range(1..24);
            sink.pattern =
                [a, a | b, a & b, run][rng.random_range(0..4)] | 1 << rng.random_range(0..32);
            sink.waits_for_valid = rng.random_ratio(1, 4);
        }
        self.until = until;
        self.probe = rng.random_ratio(1, 16);
        drive(self)?;
        self.readiness.block = 0;
        Ok(())
    }

    /// What a harness in another process reads before the frame.
    pub fn header(&self) -> [u32; 6] {
        let (until, argument) = match self.until {
            Until::Clocks(clocks) => (0, clocks),
            Until::High(pin) => (1, pin.offset as u32),
            Until::Words(words) => (2, words),
            Until::Reset => (3, 0),
        };
        let sink = self.readiness;
        [until, argument, sink.pattern, sink.waits_for_valid.into(), sink.block, self.probe.into()]
    }
}

/// The ports just before a rising edge.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub frame: &'a [u32],
    /// If some bits are X or Z, a frame in which those are set. They are 0 in `frame`.
    pub unknown: Option<&'a [u32]>,
    /// A word of an output that changed since the last edge, in answer to the inputs.
    pub moved: Option<usize>,
}

impl Sample<'_> {
    /// Makes sure that none of these ports has an unknown bit.
    pub fn check_known(
        &self,
        layout: &Layout,
        pins: impl IntoIterator<Item = Pin>,
    ) -> Result<(), Difference> {
        let is_unknown = |bits: &[u32], pin: &Pin| bits[pin.range()].iter().any(|&word| word != 0);
        match self.unknown.and_then(|bits| pins.into_iter().find(|pin| is_unknown(bits, pin))) {
            Some(pin) => Err(Difference::Unknown { port: layout.name_at(pin.offset) }),
            None => Ok(()),
        }
    }
}

/// Takes the steps of a stimulus. An error ends the run.
pub(crate) type Drive<'a> = &'a mut dyn FnMut(&Step) -> Result<(), Error>;

/// Takes one sample a clock. An error ends the run, and is the only way out of a step that hangs.
pub(crate) type Observe<'a> = &'a mut dyn FnMut(Sample) -> Result<(), Error>;
