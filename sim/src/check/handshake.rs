//! The rules of AXI4-Stream, registered outputs, and progress.

use alternant_testbench::{Core, Layout, Pin};

use crate::Difference;
use crate::step::Sample;

pub(super) struct Handshake<'a> {
    core: &'a Core<'a>,
    layout: &'a Layout,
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
        let (layout, output) = (&core.layout, &core.output);
        let always = [output.channel.valid, output.channel.last, output.data];
        let payload = [output.keep, output.bytes, output.user, output.id, output.error]
            .into_iter()
            .flatten()
            .chain(always)
            .collect();
        Self { core, layout, payload, waiting: Vec::new(), stuck: 0, after_reset: false }
    }

    pub fn reset(&mut self) {
        self.waiting.clear();
        (self.stuck, self.after_reset) = (0, true);
    }

    /// A core in reset takes no beat and offers none.
    pub fn is_quiet(&self, sample: Sample) -> Result<(), Difference> {
        self.check_known(sample)?;
        let pins = [self.core.input.channel.ready, self.core.output.channel.valid];
        match pins.into_iter().find(|pin| pin.is_high(sample.frame)) {
            Some(pin) => Err(Difference::HighInReset { port: self.layout.name_at(pin.offset) }),
            None => Ok(()),
        }
    }

    /// The handshake is never unknown, and neither is the framing of a beat that is offered. The
    /// scoreboard judges `m_axis_tdata`, as it knows which symbols are specified.
    fn check_known(&self, sample: Sample) -> Result<(), Difference> {
        let (output, frame) = (&self.core.output, sample.frame);
        sample.check_known(self.layout, [self.core.input.channel.ready, output.channel.valid])?;
        if !output.channel.valid.is_high(frame) {
            return Ok(());
        }
        let status = output
            .user
            .filter(|_| output.has_steady_status() || output.channel.last.is_high(frame));
        let pins = [Some(output.channel.last), output.keep, output.bytes, output.id, status];
        sample.check_known(self.layout, pins.into_iter().flatten())
    }

    pub fn clock(&mut self, sample: Sample, owes_output: bool) -> Result<(), Difference> {
        let frame = sample.frame;
        self.check_known(sample)?;
        if let Some(word) = sample.moved {
            return Err(Difference::Combinational { port: self.layout.name_at(word) });
        }
        if std::mem::take(&mut self.after_reset) {
            self.is_quiet(sample)?;
        }
        if !self.waiting.is_empty()
            && let Some(pin) =
                self.payload.iter().find(|pin| frame[pin.range()] != self.waiting[pin.range()])
        {
            return Err(Difference::Unstable { port: self.layout.name_at(pin.offset) });
        }
        let (input, output) = (self.core.input.channel, self.core.output.channel);
        self.waiting.clear();
        if output.valid.is_high(frame) && !output.ready.is_high(frame) {
            self.waiting.extend_from_slice(frame);
        }

        let has_work = owes_output || input.valid.is_high(frame);
        let works = output.valid.is_high(frame) || input.transfers(frame);
        self.stuck = if has_work && !works { self.stuck + 1 } else { 0 };
        if self.stuck > 4 * self.core.transit() as u64 + 256 {
            return Err(Difference::Hang { clocks: self.stuck });
        }
        Ok(())
    }
}
