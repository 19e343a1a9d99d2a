//! The AXI4-Stream ports of a top that has a line on one side at least.

use super::beat;
use crate::circuit::{Module, Ports, Signal, Timed, always};
use crate::stream::{Link, Ready, Status, Stream};

/// The bits of `m_axis_tuser` below those for the words of a frame.
const STATUS_BITS: usize = 16;

/// What one side of a top carries.
#[derive(Clone)]
pub(crate) struct Side {
    /// The bits of `tdata` that are used, and all of them.
    bits: usize,
    port_bits: usize,
    data: String,
    last: &'static str,
}

impl Side {
    /// Exactly so many `bits` of a string of `what`.
    pub fn bus(bits: usize, what: &str, last: &'static str) -> Self {
        let data = format!("the next {bits} bits of {what}, the earliest lowest");
        Self { bits, port_bits: bits, data, last }
    }

    /// So many `bits` of the bytes of a line, whose bit `first` is the earliest.
    pub fn line(bits: usize, first: usize, last: &'static str) -> Self {
        let data = match bits {
            8 => format!("a byte of the line, whose bit {first} is the earliest"),
            _ => format!(
                "the line's bytes, the earliest lowest; bit {first} of each is its earliest"
            ),
        };
        Self { bits, port_bits: bits, data, last }
    }

    /// The symbols of a core, in whole bytes.
    pub fn lanes(lanes: usize, width: usize, last: &'static str) -> Self {
        let data = match lanes {
            1 => format!("one {width}-bit symbol"),
            _ => format!("{lanes} {width}-bit symbols, the earliest lowest"),
        };
        Self { bits: lanes * width, port_bits: (lanes * width).next_multiple_of(8), data, last }
    }
}

/// Declares the `s_axis_` ports.
pub(super) fn slave(m: &mut Module, side: &Side) -> Stream<()> {
    let data = m.input("s_axis_tdata", side.port_bits, &side.data);
    let valid = m.input("s_axis_tvalid", 1, "a beat is offered");
    let running = m.follow("running", &always(), "the reset is over");
    let back = Ready::wire(m, "input");
    m.output("s_axis_tready", &(&back.ready & &running), "the beat is taken");
    let last = m.input("s_axis_tlast", 1, side.last);
    let valid = m.wire("input_valid", valid & running);
    Link { forward: Timed::start((beat(valid, data.slice(0, side.bits), last), ())), back }
}

/// Declares the `m_axis_` ports. Returns the clocks that a beat takes to get here.
pub(super) fn master<U>(m: &mut Module, side: &Side, stream: Stream<U>) -> usize {
    let ready = m.input("m_axis_tready", 1, "the output beat is taken");
    let (beat, clocks) = (&stream.forward.0, stream.forward.clock());
    m.output("m_axis_tdata", &beat.symbols.resize(side.port_bits), &side.data);
    m.output("m_axis_tvalid", &beat.valid, "a beat is offered");
    m.output("m_axis_tlast", &beat.last, side.last);
    stream.answer(m, &Ready { ready });
    clocks
}

/// Declares `m_axis_tuser`, which counts with the port `when`.
pub(super) fn status(m: &mut Module, when: &str, Status { failed, changed, words, .. }: Status) {
    let meaning = match words {
        None => "bit 0 failed, bits 15:1 symbols changed",
        Some(_) => {
            "bit 0 some word failed, bits 15:1 symbols changed in the others, \
             bit 16 + i word i failed"
        }
    };
    let status = (Signal::concat([failed, changed]).resize(STATUS_BITS), words).pack();
    m.output("m_axis_tuser", &status, &format!("with {when}: {meaning}"));
}

pub(super) fn word_end(m: &mut Module, ends: &Signal) {
    m.output("m_axis_word_end", ends, "a word ends in this beat");
}

pub(super) fn locked(m: &mut Module, locked: &Signal) {
    m.output("locked", locked, "the frames of the line have been found");
}
