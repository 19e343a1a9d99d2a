//! Plays steps on the built-in simulator. `harness.cpp` and `harness.v` are the same machine for
//! Verilator and Icarus.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use alternant_hdl_gen::{CircuitBlock, Direction, Waveform};
use alternant_testbench::{Channel, Pin};

use super::Run;
use crate::Error;
use crate::step::{Drive, Observe, Sample, Step, Until};

pub(super) fn play(
    run: &Run,
    stimulus: impl FnOnce(Drive) -> Result<(), Error>,
    observe: Observe,
) -> Result<(), Error> {
    let mut block = CircuitBlock::new(&run.layout.circuit, run.seed);
    block.settle();
    let open = |path| {
        let file = File::create(path).map_err(Error::io(path))?;
        Ok::<_, Error>((path, Waveform::new(BufWriter::new(file), &block)))
    };
    let mut machine = Machine {
        trace: run.trace.map(open).transpose()?,
        block,
        inputs: run.layout.side(Direction::Input),
        outputs: run.layout.side(Direction::Output),
        sink: run.sink,
        unprobed: run.layout.unprobed(),
        clock: 0,
        blocked_until: 0,
        words: 0,
    };
    stimulus(&mut |step| machine.hold(step, observe))
}

struct Machine<'a> {
    block: CircuitBlock,
    trace: Option<(&'a Path, Waveform<BufWriter<File>>)>,
    inputs: Vec<(usize, Pin)>,
    outputs: Vec<(usize, Pin)>,
    sink: Option<Channel>,
    unprobed: Option<usize>,
    clock: u64,
    blocked_until: u64,
    words: u32,
}

impl Machine<'_> {
    fn hold(&mut self, step: &Step, observe: Observe) -> Result<(), Error> {
        if step.readiness.block != 0 {
            self.blocked_until = self.clock + u64::from(step.readiness.block);
        }
        let mut frame = step.frame.clone();
        for held in 1.. {
            let moved = self.clock(step, &mut frame)?;
            observe(Sample { frame: &frame, unknown: None, moved })?;
            if self.sink.is_some_and(|sink| sink.transfers(&frame) && sink.last.is_high(&frame)) {
                self.words = self.words.wrapping_add(1);
            }
            let done = match step.until {
                Until::Clocks(clocks) => held >= clocks,
                Until::High(pin) => pin.is_high(&frame),
                Until::Words(words) => self.words == words,
                Until::Reset => {
                    (self.words, self.blocked_until) = (0, 0);
                    true
                }
            };
            if done {
                break;
            }
        }
        Ok(())
    }

    /// Runs one clock, and leaves in `frame` what the ports held before its edge.
    fn clock(&mut self, step: &Step, frame: &mut [u32]) -> Result<Option<usize>, Error> {
        self.read_outputs(frame);
        if let Some(sink) = self.sink {
            let ready = self.clock >= self.blocked_until
                && step.readiness.pattern >> (self.clock % 32) & 1 == 1
                && (!step.readiness.waits_for_valid || sink.valid.is_high(frame));
            sink.ready.put(frame, ready);
        }
        let mut moved = None;
        if step.probe {
            let mut flipped = frame.to_vec();
            for (_, pin) in self.inputs.iter().filter(|(_, pin)| Some(pin.offset) != self.unprobed)
            {
                pin.map(&mut flipped, |word| !word);
            }
            self.drive(&flipped);
            moved = self.read_outputs(frame);
        }
        self.drive(frame);
        moved = moved.or(self.read_outputs(frame));
        self.dump(10 * self.clock)?;
        self.block.tick();
        self.dump(10 * self.clock + 5)?;
        self.clock += 1;
        Ok(moved)
    }

    fn drive(&mut self, frame: &[u32]) {
        for (index, pin) in &self.inputs {
            self.block.set(*index, &frame[pin.range()]);
        }
        self.block.settle();
    }

    /// Copies the outputs into `frame`, and returns the first that it did not hold already.
    fn read_outputs(&self, frame: &mut [u32]) -> Option<usize> {
        let mut moved = None;
        for (index, pin) in &self.outputs {
            let value = self.block.get(*index);
            if frame[pin.range()] != value {
                frame[pin.range()].copy_from_slice(&value);
                moved = moved.or(Some(pin.offset));
            }
        }
        moved
    }

    fn dump(&mut self, time: u64) -> Result<(), Error> {
        match &mut self.trace {
            Some((path, waveform)) => waveform.sample(&self.block, time).map_err(Error::io(path)),
            None => Ok(()),
        }
    }
}
