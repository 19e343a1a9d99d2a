//! The AXI4-Stream ports of a top.

use super::{Beat, Link, Marks, POSITION_BITS, Ready, Status, Stream};
use crate::LaneOrder;
use crate::circuit::{Module, Ports, Signal, Timed};
use crate::logic::keep_lanes;
use crate::spec::{FrameLayout, Frames, Length};

/// The bits of the decoder's `m_axis_tuser`.
const STATUS_BITS: usize = 16;

/// Turns the lanes of `bus` from the order of the ports into the order of time, or back.
pub(crate) fn reorder(codes: &Frames, bus: &Signal) -> Signal {
    match codes.options.lane_order {
        LaneOrder::MsbFirst => {
            Signal::concat(bus.chunks(bus.width() / codes.lanes).into_iter().rev())
        }
        LaneOrder::LsbFirst => bus.clone(),
    }
}

/// Declares an input that has so many `bits` for each lane, and `per_byte` for each byte of a lane
/// that takes whole bytes. Returns the lanes, in the order of time.
fn lanes_in(
    m: &mut Module,
    codes: &Frames,
    (name, meaning): (&str, &str),
    [bits, per_byte]: [usize; 2],
) -> Signal {
    let stride = codes.options.lane_bytes.map_or(bits, |bytes| bytes * per_byte);
    let port = m.input(name, (codes.lanes * stride).next_multiple_of(per_byte), meaning);
    reorder(codes, &Signal::concat((0..codes.lanes).map(|lane| port.slice(lane * stride, bits))))
}

/// The meaning of a port with a bit for each lane.
fn mark_meaning(codes: &Frames, meaning: &str) -> String {
    match codes.options.lane_bytes {
        Some(2..) => format!("{meaning}; a bit a byte, of which the lowest of a lane counts"),
        _ => meaning.into(),
    }
}

/// Moves bit `from(i)` of each byte of `bus` to bit i.
fn within_bytes(bus: &Signal, from: impl Fn(usize) -> usize) -> Signal {
    Signal::concat((0..bus.width()).map(|bit| bus.bit(bit - bit % 8 + from(bit % 8))))
}

fn data_meaning(codes: &Frames) -> String {
    if codes.options.bytes.is_some() {
        return "the bytes of a block, data and then ECC, the earliest lowest".into();
    }
    let earliest = match codes.options.lane_order {
        LaneOrder::LsbFirst => "lowest",
        LaneOrder::MsbFirst => "highest",
    };
    let each = codes
        .options
        .lane_bytes
        .map_or(String::new(), |bytes| format!(" in {} bits each", 8 * bytes));
    match codes.lanes {
        1 => format!("one {}-bit symbol", codes.width),
        lanes => format!("{lanes} {}-bit symbols{each}, the earliest {earliest}", codes.width),
    }
}

/// Declares the `s_axis_` ports of an encoder.
pub(crate) fn slave(m: &mut Module, codes: &Frames) -> Stream<()> {
    let Link { forward, back } = slave_with_bytes(m, codes);
    Link { forward: forward.map(|(beat, _)| (beat, ())), back }
}

fn slave_with_bytes(m: &mut Module, codes: &Frames) -> Stream<Option<Signal>> {
    let bits = codes.beat_bits();
    let mut symbols = lanes_in(m, codes, ("s_axis_tdata", &data_meaning(codes)), [codes.width, 8]);
    let meaning = mark_meaning(codes, "with tlast: the lanes in use");
    let variable = codes.length != Length::Fixed;
    let mut keep = (variable && codes.options.bytes.is_none())
        .then(|| lanes_in(m, codes, ("s_axis_tkeep", &meaning), [1, 1]));
    let mut bytes = codes
        .options
        .bytes
        .map(|_| m.input("s_axis_tkeep", bits / 8, "with tlast: the bytes in use"));
    let valid = m.input("s_axis_tvalid", 1, "a beat is offered");
    let back = Ready::wire(m, "input");
    m.output("s_axis_tready", &back.ready, "the beat is taken");
    let last = m.input("s_axis_tlast", 1, "the last beat of a word");
    let code = (codes.options.code_bits > 0)
        .then(|| m.input("s_axis_tid", codes.options.code_bits, "the number of the word's code"));
    if let Some((layout, bytes)) = codes.options.bytes.zip(bytes.as_ref()) {
        let used = m.wire("used_bytes", keep_lanes(&symbols, &((!&last).repeat(bits / 8) | bytes)));
        symbols = m.wire("input_symbols", within_bytes(&used, |bit| layout[bit]));
    }
    if let Some(bytes) = bytes.take_if(|_| variable) {
        keep = Some(codes.marked_lanes(&bytes));
    }
    Link { forward: Timed::start((Beat { valid, symbols, keep, last, code }, bytes)), back }
}

/// Declares those of a decoder.
pub(crate) fn marked_slave(m: &mut Module, codes: &Frames) -> Stream<Marks> {
    let Link { forward, back } = slave_with_bytes(m, codes);
    let meaning = mark_meaning(codes, "the lanes that are erased");
    let erased =
        codes.options.erasures.then(|| lanes_in(m, codes, ("s_axis_tuser", &meaning), [1, 1]));
    Link { forward: forward.map(|(beat, bytes)| (beat, Marks { erased, bytes })), back }
}

/// The `symbols` of a beat as they lie on `m_axis_tdata`.
fn lanes_out(codes: &Frames, symbols: &Signal) -> Signal {
    if let Some(bytes) = codes.options.lane_bytes {
        return Signal::concat(symbols.chunks(codes.width).iter().map(|own| own.resize(8 * bytes)));
    }
    match codes.options.bytes {
        Some(layout) => {
            within_bytes(symbols, |bit| layout.iter().position(|&at| at == bit).expect("a bit"))
        }
        None => reorder(codes, symbols).resize(codes.beat_bits().next_multiple_of(8)),
    }
}

/// Declares the `m_axis_` ports of an encoder.
pub(crate) fn master(m: &mut Module, codes: &Frames, stream: Stream<()>) {
    master_of(m, codes, |own| own.n, stream)
}

/// The same for packets that have `length` symbols at the most.
fn master_of<U>(
    m: &mut Module,
    codes: &Frames,
    length: impl Fn(&FrameLayout) -> usize,
    stream: Stream<U>,
) {
    let ready = m.input("m_axis_tready", 1, "the output beat is taken");
    let (Beat { symbols, keep, last, code, .. }, _) = &*stream.forward;
    let mut symbols = symbols.clone();
    if codes.options.bytes.is_some() {
        // The bits that fill the last byte are zeros of the code, and so are inverted with it.
        let fill = match keep {
            Some(keep) => {
                let lanes = codes.fill_lanes(keep);
                let inverted = codes.whether(m, "fill_inverted", code, |own| own.inverted);
                keep_lanes(&inverted.repeat(symbols.width()), &lanes)
            }
            None => codes
                .choose(m, "fill", code, |_, own| {
                    let used = ((length(own) - 1) % own.lanes + 1) * own.width;
                    let is_fill =
                        |bit| own.inverted && (used..used.next_multiple_of(8)).contains(&bit);
                    Signal::from_bits((0..symbols.width()).map(is_fill))
                })
                .gated(last),
        };
        symbols = m.wire("output_symbols", symbols | fill);
    }
    m.output("m_axis_tdata", &lanes_out(codes, &symbols), &data_meaning(codes));
    if codes.options.bytes.is_some() {
        let bytes = match keep {
            Some(keep) => codes.marks(keep),
            None => codes.choose(m, "bytes", code, |_, own| own.bytes_below(length(own), last)),
        };
        m.output("m_axis_tkeep", &bytes, "the bytes in use");
    } else if let Some(keep) = keep {
        let lanes = reorder(codes, keep).bits();
        let marks = lanes.iter().map(|lane| lane.repeat(codes.options.lane_bytes.unwrap_or(1)));
        m.output("m_axis_tkeep", &Signal::concat(marks), "the lanes in use");
    }
    handshake_out(m, "the last beat of a word", stream, ready);
}

/// The same for lists of errors. Returns the bytes of `m_axis_tdata`.
fn list_master<U>(m: &mut Module, codes: &Frames, stream: Stream<U>) -> usize {
    let ready = m.input("m_axis_tready", 1, "the output beat is taken");
    let entry = &stream.forward.0.symbols;
    let bytes = entry.width().div_ceil(8);
    let bytes = if codes.options.lane_bytes.is_some() { bytes.next_power_of_two() } else { bytes };
    let counted = match codes.options.bytes {
        Some(_) => "8 times the number of its byte, plus that of its lowest bit",
        None => "the position of its symbol, from 0",
    };
    let meaning = format!(
        "one error, or zero with tlast: bits {}:0 {counted}; above them the value to XOR",
        POSITION_BITS - 1
    );
    m.output("m_axis_tdata", &entry.resize(8 * bytes), &meaning);
    handshake_out(m, "the beat holds no error, and ends the list of a word", stream, ready);
    bytes
}

/// The ports that every output has besides its data. `ending` is the meaning of `tlast`.
fn handshake_out<U>(m: &mut Module, ending: &str, stream: Stream<U>, ready: Signal) {
    let (Beat { valid, last, code, .. }, _) = &*stream.forward;
    m.output("m_axis_tvalid", valid, "a beat is offered");
    m.output("m_axis_tlast", last, ending);
    if let Some(code) = code {
        m.output("m_axis_tid", code, "the number of the word's code");
    }
    stream.answer(m, &Ready { ready });
}

/// The same for a decoder.
pub(crate) fn status_master(m: &mut Module, codes: &Frames, stream: Stream<Status>) {
    let Status { failed, changed, words, error } = stream.forward.1.clone();
    let when = if codes.options.has_steady_status() { "on every beat" } else { "with tlast" };
    let meaning = match words {
        None => "bit 0 failed, bits 15:1 symbols changed",
        Some(_) => {
            "bit 0 some word failed, bits 15:1 symbols changed in the others, bit 16 + i word i failed"
        }
    };
    let status = (Signal::concat([failed, changed]).resize(STATUS_BITS), words).pack();
    let length = |own: &FrameLayout| if codes.options.message_only { own.k } else { own.n };
    let bytes = if codes.options.errors_only {
        list_master(m, codes, stream)
    } else {
        master_of(m, codes, length, stream);
        codes.options.lane_bytes.unwrap_or(1) * codes.lanes
    };
    // A part that drops null bytes drops their share of `tuser`, so every byte has all of it.
    let copies = codes.options.lane_bytes.map_or(1, |_| bytes);
    let again = if copies > 1 { "; then the same for each other byte" } else { "" };
    m.output(
        "m_axis_tuser",
        &Signal::concat(vec![status; copies]),
        &format!("{when}: {meaning}{again}"),
    );
    if let Some(error) = error {
        m.output("m_axis_error", &lanes_out(codes, &error), "what was received XOR m_axis_tdata");
    }
}
