//! Streams of beats. A core is a function from one to another, and only a top gives it AXI ports.
//! Inside a top, lane 0 is always the earliest symbol.

pub(crate) mod axi;
mod by_code;
mod moving_mask;
mod pack;
mod packet;
mod selector;
mod skid;

pub(crate) use self::pack::{gathered, pack};
pub(crate) use self::packet::packet;
pub(crate) use self::selector::Selector;
pub(crate) use self::skid::{Go, skid};
use crate::circuit::{Latency, Module, Ports, Signal, Timed, ports};

/// The low bits of an entry in a list of errors, which hold its position. Its value stands above them.
pub(crate) const POSITION_BITS: usize = 32;

ports! {
    /// The forward signals of a stream, with the lanes in the order of time and no byte padding.
    pub struct Beat {
        /// a beat is offered
        valid: Signal as strobe,
        /// its symbols, lane 0 lowest
        symbols: Signal,
        /// with last: its lanes in use
        keep: Option<Signal>,
        /// it ends a word
        last: Signal,
        /// the number of that word's code
        code: Option<Signal>,
    }

    /// What the decoder is told beside a received beat.
    pub(crate) struct Marks {
        /// the lanes that are erased
        erased: Option<Signal>,
        /// with last: the bytes in use
        bytes: Option<Signal>,
    }

    /// What the decoder says beside a corrected beat. With `--report` and without `--low-latency`, all of it
    /// holds on every beat.
    pub struct Status {
        /// with last: the word cannot be corrected
        failed: Signal,
        /// with last: the symbols changed
        changed: Signal,
        /// with last: the words of an interleaved frame that cannot be corrected
        words: Option<Signal>,
        /// on every beat: what was received XOR what comes out, lane 0 lowest
        error: Option<Signal>,
    }

    /// The backward signal of a stream.
    pub struct Ready {
        /// the beat is taken
        ready: Signal,
    }

    /// The same as the input of a stage that has a `ready` of its own.
    pub(crate) struct Sink {
        /// from the output
        out: Ready,
    }
}

/// Signals that go forward, and wires that their receiver drives in answer. It is passed by value,
/// so it has one receiver.
#[must_use]
#[doc(hidden)]
pub struct Link<F, B> {
    pub forward: Timed<F>,
    pub back: B,
}

/// A stream of beats, each with a `U`.
pub type Stream<U> = Link<(Beat, U), Ready>;

impl Status {
    /// As a port shows it: all zero unless `ending`, and with no count for a word that failed.
    pub fn shown(&self, ending: &Signal) -> Self {
        // Synthesis makes a multiplexer with zero into the reset of the register that follows.
        let none = Signal::zeros(self.changed.width());
        // The count of a frame is that of its good words.
        let counts = Signal::flag(self.words.is_some()) | !&self.failed;
        Self {
            failed: ending & &self.failed,
            changed: (ending & counts).select(&self.changed, &none),
            words: self.words.as_ref().map(|words| words.gated(ending)),
            error: self.error.clone(),
        }
    }
}

impl Ready {
    /// The wire of a new stream.
    pub fn wire(m: &mut Module, stream: &str) -> Self {
        Self { ready: m.forward(&format!("{stream}_taken"), 1) }
    }
}

impl<F, B: Ports> Link<F, B> {
    /// How late the link is, and the same link with its clocks counted from here.
    pub fn restart(self) -> (Latency, Self) {
        let Self { forward, back } = self;
        (forward.latency(), Self { forward: Timed::start(forward.into_inner()), back })
    }

    /// The way back: the link, with its clocks counted from a point that is so much earlier.
    pub fn behind(self, start: Latency) -> Self {
        Self { forward: self.forward.behind(start), ..self }
    }

    /// Drives the wires that go back.
    pub fn answer(self, m: &mut Module, with: &B) {
        for (wire, value) in self.back.signals().iter().zip(with.signals()) {
            m.drive(wire, &value);
        }
    }
}

/// The lanes of an input beat that count: lane 0 always, and with `tlast` none after a gap.
pub(crate) fn kept_lanes(tkeep: &Signal, tlast: &Signal) -> Signal {
    Signal::concat((0..tkeep.width()).map(|lane| !tlast | tkeep.slice(1, lane).all()))
}
