//! The rules of AXI4-Stream, registered outputs, and progress.

use alternant_testbench::{Channel, Core, Layout, Pin};

use crate::Difference;
use crate::step::Sample;

/// The ports that the rules are about.
pub(crate) struct Pins<'a> {
    pub layout: &'a Layout,
    pub input: Channel,
    pub output: Channel,
    /// The outputs that may have unspecified bits, and those beside `tlast` that never do.
    pub data: Vec<Pin>,
    pub framing: Vec<Pin>,
    /// `m_axis_tuser`, and whether it counts on every beat.
    pub status: Option<Pin>,
    pub steady_status: bool,
    /// The most clocks for which the top may have work and do none.
    pub patience: u64,
}

pub(crate) struct Handshake<'a> {
    pins: Pins<'a>,
    /// The outputs that must hold still while a beat waits.
    payload: Vec<Pin>,
    /// The last frame if its beat was offered and not taken, else empty.
    waiting: Vec<u32>,
    /// Clocks for which the core has had work and done none.
    stuck: u64,
    /// The last edge was one of a reset.
    after_reset: bool,
}

impl<'a> Handshake<'a> {
    pub fn new(core: &'a Core) -> Self {
        let output = &core.output;
        Self::of(Pins {
            layout: &core.layout,
            input: core.input.channel,
            output: output.channel,
            data: [output.data].into_iter().chain(output.error).collect(),
            framing: [output.keep, output.bytes, output.id].into_iter().flatten().collect(),
            status: output.user,
            steady_status: output.has_steady_status(),
            patience: 4 * core.transit() as u64 + 256,
        })
    }

    pub fn of(pins: Pins<'a>) -> Self {
        let handshake = [pins.output.valid, pins.output.last];
        let payload = [&pins.framing[..], pins.status.as_slice(), &handshake, &pins.data].concat();
        Self { pins, payload, waiting: Vec::new(), stuck: 0, after_reset: false }
    }

    pub fn reset(&mut self) {
        self.waiting.clear();
        (self.stuck, self.after_reset) = (0, true);
    }

    /// A core in reset takes no beat and offers none.
    pub fn is_quiet(&self, sample: Sample) -> Result<(), Difference> {
        self.check_known(sample)?;
        let pins = [self.pins.input.ready, self.pins.output.valid];
        match pins.into_iter().find(|pin| pin.is_high(sample.frame)) {
            Some(pin) => {
                Err(Difference::HighInReset { port: self.pins.layout.name_at(pin.offset) })
            }
            None => Ok(()),
        }
    }

    /// The handshake is never unknown, and neither is the framing of a beat that is offered. The
    /// scoreboard judges `m_axis_tdata`, as it knows which symbols are specified.
    fn check_known(&self, sample: Sample) -> Result<(), Difference> {
        let (Pins { layout, input, output, .. }, frame) = (&self.pins, sample.frame);
        sample.check_known(layout, [input.ready, output.valid])?;
        if !output.valid.is_high(frame) {
            return Ok(());
        }
        let status =
            self.pins.status.filter(|_| self.pins.steady_status || output.last.is_high(frame));
        let framing = self.pins.framing.iter().copied();
        sample.check_known(layout, [output.last].into_iter().chain(framing).chain(status))
    }

    pub fn clock(&mut self, sample: Sample, owes_output: bool) -> Result<(), Difference> {
        let frame = sample.frame;
        self.check_known(sample)?;
        if let Some(word) = sample.moved {
            return Err(Difference::Combinational { port: self.pins.layout.name_at(word) });
        }
        if std::mem::take(&mut self.after_reset) {
            self.is_quiet(sample)?;
        }
        if !self.waiting.is_empty()
            && let Some(pin) =
                self.payload.iter().find(|pin| frame[pin.range()] != self.waiting[pin.range()])
        {
            return Err(Difference::Unstable { port: self.pins.layout.name_at(pin.offset) });
        }
        let (input, output) = (self.pins.input, self.pins.output);
        self.waiting.clear();
        if output.valid.is_high(frame) && !output.ready.is_high(frame) {
            self.waiting.extend_from_slice(frame);
        }

        let has_work = owes_output || input.valid.is_high(frame);
        let works = output.valid.is_high(frame) || input.transfers(frame);
        self.stuck = if has_work && !works { self.stuck + 1 } else { 0 };
        if self.stuck > self.pins.patience {
            return Err(Difference::Hang { clocks: self.stuck });
        }
        Ok(())
    }
}
