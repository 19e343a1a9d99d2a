//! A link: what a standard does to a run of frames on its way to the line and back.
//!
//! | file | job |
//! |---|---|
//! | `transmitter`, `receiver` | the two block diagrams |
//! | `units` | each stage as a top of its own |
//! | `sequence` | the shift register of both scramblers |
//! | `scrambler`, `dispersal` | the scrambler of the frames, and DVB's of the packets |
//! | `marker` | puts the marker before each frame |
//! | `sync/` | finds the markers again, and says which frames can be trusted |
//! | `interleaver` | the convolutional interleaver and its inverse |
//!
//! Between the scrambler and the line's port, bits stand in the order of time.

mod dispersal;
mod interleaver;
mod marker;
mod receiver;
mod scrambler;
mod sequence;
mod sync;
mod transmitter;
mod units;

pub(crate) use self::dispersal::SYNC_BYTE;
pub(crate) use self::interleaver::Branches;
pub(crate) use self::receiver::receiver;
pub(crate) use self::sequence::Sequence;
pub(crate) use self::sync::{FEWEST_BEATS, Hunt, PATIENCE};
pub(crate) use self::transmitter::transmitter;
pub(crate) use self::units::unit;
use super::gearbox::pack::{self, Beside, pack};
use super::ports::{self, Side};
use super::{changed, rewired};
use crate::circuit::{Module, Signal};
use crate::logic::{keep_lanes, lane_mask};
use crate::stream::{Beat, Stream};

#[derive(Clone)]
pub(crate) struct Spec {
    /// The bits of `tdata` on both sides. Without it the line is a byte wide, and the messages have the
    /// lanes of the core.
    pub bus: Option<usize>,
    /// The bits of a symbol, the symbols of a beat of the core, and those of a frame and of its message.
    pub width: usize,
    pub lanes: usize,
    pub n: usize,
    pub k: usize,
    /// The bits of a byte in the order of time, and whether a symbol's lowest bit goes first.
    pub byte_order: [usize; 8],
    pub symbols_lsb_first: bool,
    /// The messages are MPEG transport packets.
    pub packets: bool,
    pub scrambler: Option<Sequence>,
    /// The bits before each frame.
    pub marker: Vec<bool>,
    pub branches: Option<Branches>,
    /// How the receiver finds the frames on the line, or the branches of an interleaver.
    pub line_hunt: Option<Hunt>,
    /// How it finds a marker that has gone through the interleaver, behind the deinterleaver.
    pub inner_hunt: Option<Hunt>,
}

impl Spec {
    /// The bits of the line's port.
    pub fn line_bits(&self) -> usize {
        self.bus.unwrap_or(8)
    }

    /// The same in whole bytes, within which the bits have their order.
    pub fn byte_bits(&self) -> usize {
        self.line_bits().next_multiple_of(8)
    }

    pub fn core_bits(&self) -> usize {
        self.lanes * self.width
    }

    pub fn frame_bits(&self) -> usize {
        self.n * self.width
    }

    /// The bits from one marker to the next.
    pub fn period(&self) -> usize {
        self.marker.len() + self.frame_bits()
    }

    fn line_side(&self, last: &'static str) -> Side {
        Side::line(self.line_bits(), self.byte_order[0], last)
    }

    fn message_side(&self) -> Side {
        let last = "the last beat of a message";
        match self.bus {
            Some(bits) => Side::bus(bits, "a message", last),
            None => Side::lanes(self.lanes, self.width, last),
        }
    }

    /// A `beat` of a packet of so many `symbols`, with zeros in the lanes that the `last` does not use.
    fn without_padding(&self, beat: &Signal, symbols: usize, last: &Signal) -> Signal {
        keep_lanes(beat, &lane_mask(self.lanes, (symbols - 1) % self.lanes + 1, last))
    }

    /// Turns the bits of each symbol into the order of time, or back.
    fn symbols_in_time(&self, symbols: &Signal) -> Signal {
        let reversed = |symbol: Signal| Signal::concat(symbol.bits().into_iter().rev());
        match self.symbols_lsb_first {
            true => symbols.clone(),
            false => Signal::concat(symbols.chunks(self.width).into_iter().map(reversed)),
        }
    }
}

/// Moves bit `from(i)` of each byte to bit i.
fn within_bytes(bytes: &Signal, from: impl Fn(usize) -> usize) -> Signal {
    Signal::concat((0..bytes.width()).map(|bit| bytes.bit(bit - bit % 8 + from(bit % 8))))
}

/// `line` in beats of so many `bits`, with `last` where a frame ends.
fn regrouped(m: &mut Module, name: &str, spec: &Spec, bits: usize, line: Stream<()>) -> Stream<()> {
    let shape = pack::Shape::of_line([line.forward.0.symbols.width(), bits], spec.period());
    let line = pack(m, name, &shape, changed(line, |beat, ()| (beat, Beside::default())));
    changed(line, |beat, _| (beat, ()))
}

/// Declares the ports of a line that comes in. Returns its bits in the order of time, in whole bytes.
fn line_in(m: &mut Module, spec: &Spec) -> Stream<()> {
    let line = ports::slave(m, &spec.line_side("ignored"));
    let line = changed(line, |beat, ()| (Beat { last: Signal::flag(false), ..beat }, ()));
    let bytes = regrouped(m, "byte_gearbox", spec, spec.byte_bits(), line);
    rewired(bytes, |bytes| within_bytes(bytes, |time| spec.byte_order[time]))
}

/// The way back, from whole bytes in the order of time to the beats of the line's port.
fn line_out(m: &mut Module, spec: &Spec, bytes: Stream<()>) -> Stream<()> {
    let time =
        |bit| spec.byte_order.iter().position(|&own| own == bit).expect("each bit has a time");
    let bytes = rewired(bytes, |bytes| within_bytes(bytes, time));
    regrouped(m, "port_gearbox", spec, spec.line_bits(), bytes)
}
