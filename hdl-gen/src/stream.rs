//! The AXI4-Stream ports of a core. Inside a core, lane 0 is always the earliest symbol.

use crate::LaneOrder;
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::logic::keep_lanes;
use crate::plan::{Framing, Length};

/// The bits of the decoder's `m_axis_tuser`.
const STATUS_BITS: usize = 16;

ports! {
    /// The forward signals of a stream, with the lanes in the order of time and no byte padding.
    pub(crate) struct Beat {
        /// a beat is offered
        valid: Signal as strobe,
        /// its symbols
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

    /// What the decoder says beside a corrected beat.
    pub(crate) struct Status {
        /// with last: the word cannot be corrected
        failed: Signal,
        /// with last: the symbols changed
        changed: Signal,
        /// with last: the words of an interleaved frame that cannot be corrected
        words: Option<Signal>,
    }

    /// The backward signal of a stream.
    pub(crate) struct Ready {
        /// the beat is taken
        ready: Signal,
    }
}

/// Signals that go forward, and wires that their receiver drives in answer. It is passed by value,
/// so it has one receiver.
#[must_use]
pub(crate) struct Link<F, B> {
    pub forward: Timed<F>,
    pub back: B,
}

/// A stream of beats, each with a `U`.
pub(crate) type Stream<U> = Link<(Beat, U), Ready>;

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
    /// Drives the wires that go back.
    pub fn answer(self, m: &mut Module, with: &B) {
        for (wire, value) in self.back.signals().iter().zip(with.signals()) {
            m.drive(wire, &value);
        }
    }
}

/// Turns the lanes of `bus` from the order of the ports into the order of time, or back.
pub(crate) fn reorder(framing: &Framing, bus: &Signal) -> Signal {
    match framing.lane_order {
        LaneOrder::MsbFirst => {
            Signal::concat(bus.chunks(bus.width() / framing.lanes).into_iter().rev())
        }
        LaneOrder::LsbFirst => bus.clone(),
    }
}

/// The lanes of an input beat that count: lane 0 always, and with `tlast` none after a gap.
pub(crate) fn kept_lanes(tkeep: &Signal, tlast: &Signal) -> Signal {
    Signal::concat((0..tkeep.width()).map(|lane| !tlast | tkeep.slice(1, lane).all()))
}

/// Declares an input that has so many `bits` for each lane, and `per_byte` for each byte of a lane
/// that takes whole bytes. Returns the lanes, in the order of time.
fn lanes_in(
    m: &mut Module,
    framing: &Framing,
    (name, meaning): (&str, &str),
    [bits, per_byte]: [usize; 2],
) -> Signal {
    let stride = framing.lane_bytes.map_or(bits, |bytes| bytes * per_byte);
    let port = m.input(name, (framing.lanes * stride).next_multiple_of(per_byte), meaning);
    reorder(
        framing,
        &Signal::concat((0..framing.lanes).map(|lane| port.slice(lane * stride, bits))),
    )
}

/// The meaning of a port with a bit for each lane.
fn mark_meaning(framing: &Framing, meaning: &str) -> String {
    match framing.lane_bytes {
        Some(2..) => format!("{meaning}; a bit a byte, of which the lowest of a lane counts"),
        _ => meaning.into(),
    }
}

/// Moves bit `from(i)` of each byte of `bus` to bit i.
fn within_bytes(bus: &Signal, from: impl Fn(usize) -> usize) -> Signal {
    Signal::concat((0..bus.width()).map(|bit| bus.bit(bit - bit % 8 + from(bit % 8))))
}

fn data_meaning(framing: &Framing) -> String {
    if framing.bytes.is_some() {
        return "the bytes of a block, data and then ECC, the earliest lowest".into();
    }
    let earliest = match framing.lane_order {
        LaneOrder::LsbFirst => "lowest",
        LaneOrder::MsbFirst => "highest",
    };
    let each =
        framing.lane_bytes.map_or(String::new(), |bytes| format!(" in {} bits each", 8 * bytes));
    match framing.lanes {
        1 => format!("one {}-bit symbol", framing.width),
        lanes => format!("{lanes} {}-bit symbols{each}, the earliest {earliest}", framing.width),
    }
}

/// Declares the `s_axis_` ports of an encoder.
pub(crate) fn slave(m: &mut Module, framing: &Framing) -> Stream<()> {
    let Link { forward, back } = slave_with_bytes(m, framing);
    Link { forward: forward.map(|(beat, _)| (beat, ())), back }
}

fn slave_with_bytes(m: &mut Module, framing: &Framing) -> Stream<Option<Signal>> {
    let bits = framing.beat_bits();
    let mut symbols =
        lanes_in(m, framing, ("s_axis_tdata", &data_meaning(framing)), [framing.width, 8]);
    let meaning = mark_meaning(framing, "with tlast: the lanes in use");
    let keep = (framing.length != Length::Fixed)
        .then(|| lanes_in(m, framing, ("s_axis_tkeep", &meaning), [1, 1]));
    let bytes =
        framing.bytes.map(|_| m.input("s_axis_tkeep", bits / 8, "with tlast: the bytes in use"));
    let valid = m.input("s_axis_tvalid", 1, "a beat is offered");
    let back = Ready::wire(m, "input");
    m.output("s_axis_tready", &back.ready, "the beat is taken");
    let last = m.input("s_axis_tlast", 1, "the last beat of a word");
    let code = (framing.seat.code_bits > 0)
        .then(|| m.input("s_axis_tid", framing.seat.code_bits, "the number of the word's code"));
    if let Some((layout, bytes)) = framing.bytes.zip(bytes.as_ref()) {
        let used = m.wire("used_bytes", keep_lanes(&symbols, &((!&last).repeat(bits / 8) | bytes)));
        symbols = m.wire("input_symbols", within_bytes(&used, |bit| layout[bit]));
    }
    Link { forward: Timed::start((Beat { valid, symbols, keep, last, code }, bytes)), back }
}

/// Declares those of a decoder.
pub(crate) fn marked_slave(m: &mut Module, framing: &Framing) -> Stream<Marks> {
    let Link { forward, back } = slave_with_bytes(m, framing);
    let meaning = mark_meaning(framing, "the lanes that are erased");
    let erased = framing.erasures.then(|| lanes_in(m, framing, ("s_axis_tuser", &meaning), [1, 1]));
    Link { forward: forward.map(|(beat, bytes)| (beat, Marks { erased, bytes })), back }
}

/// Declares the `m_axis_` ports of an encoder. Returns the clock of their first beat.
pub(crate) fn master(m: &mut Module, framing: &Framing, stream: Stream<()>) -> usize {
    master_of(m, framing, |own| own.n, stream)
}

/// The same for packets that have `length` symbols at the most.
fn master_of<U>(
    m: &mut Module,
    framing: &Framing,
    length: impl Fn(&Framing) -> usize,
    stream: Stream<U>,
) -> usize {
    let ready = m.input("m_axis_tready", 1, "the output beat is taken");
    let (Beat { valid, symbols, keep, last, code }, _) = &*stream.forward;
    let mut data = reorder(framing, symbols).resize(framing.beat_bits().next_multiple_of(8));
    if let Some(bytes) = framing.lane_bytes {
        data =
            Signal::concat(symbols.chunks(framing.width).iter().map(|own| own.resize(8 * bytes)));
    }
    if let Some(layout) = framing.bytes {
        // The bits that fill the last byte are zeros of the code, and so are inverted with it.
        let fill = framing.choose(m, "fill", code, |_, own| {
            let used = ((length(own) - 1) % own.lanes + 1) * own.width;
            let is_fill = |bit| own.inverted && (used..used.next_multiple_of(8)).contains(&bit);
            Signal::from_bits((0..data.width()).map(is_fill))
        });
        let filled = m.wire("output_symbols", data | fill.gated(last));
        data = within_bytes(&filled, |bit| layout.iter().position(|&at| at == bit).expect("a bit"));
    }
    m.output("m_axis_tdata", &data, &data_meaning(framing));
    if framing.bytes.is_some() {
        let bytes = framing.choose(m, "bytes", code, |_, own| own.bytes_below(length(own), last));
        m.output("m_axis_tkeep", &bytes, "the bytes in use");
    }
    if let Some(keep) = keep {
        let lanes = reorder(framing, keep).bits();
        let marks = lanes.iter().map(|lane| lane.repeat(framing.lane_bytes.unwrap_or(1)));
        m.output("m_axis_tkeep", &Signal::concat(marks), "the lanes in use");
    }
    m.output("m_axis_tvalid", valid, "a beat is offered");
    m.output("m_axis_tlast", last, "the last beat of a word");
    if let Some(code) = code {
        m.output("m_axis_tid", code, "the number of the word's code");
    }
    let clock = stream.forward.clock();
    stream.answer(m, &Ready { ready });
    clock
}

/// The same for a decoder.
pub(crate) fn status_master(m: &mut Module, framing: &Framing, stream: Stream<Status>) -> usize {
    let Status { failed, changed, words } = stream.forward.1.clone();
    let meaning = match words {
        None => "with tlast: bit 0 failed, bits 15:1 symbols changed",
        Some(_) => {
            "with tlast: bit 0 some word failed, bits 15:1 symbols changed in the others, \
             bit 16 + i word i failed"
        }
    };
    let status = (Signal::concat([failed, changed]).resize(STATUS_BITS), words).pack();
    let length = |own: &Framing| if own.message_only { own.k } else { own.n };
    let clock = master_of(m, framing, length, stream);
    // A part that drops null bytes drops their share of `tuser`, so every byte has all of it.
    let copies = framing.lane_bytes.map_or(1, |bytes| bytes * framing.lanes);
    let again = if copies > 1 { "; then the same for each other byte" } else { "" };
    m.output("m_axis_tuser", &Signal::concat(vec![status; copies]), &format!("{meaning}{again}"));
    clock
}
