//! A top with streams, as a test bench sees it.

use alternant_ref_model::{Alternant, Code, Element};

use super::Model;
use crate::{Circuit, LaneOrder, RamStyle, SourceFile};

/// A top module between two AXI4-Stream interfaces, with all that is needed to check it: its packets, its
/// timing and its model. One packet comes out for each that goes in.
///
/// ```
/// use alternant_hdl_gen::{Options, Packet, Plan};
///
/// let plan = Plan::new(&"rs:n=7,k=3".parse()?, &Options::default())?;
/// let [encoder, decoder] = &plan.stream_tops()[..] else { unreachable!() };
/// assert_eq!(encoder.formats()[0].output_length, 7);
///
/// let mut word = encoder.model().answer(Packet::new(vec![1, 2, 3]))?;
/// word.symbols[0] ^= 5;
/// assert_eq!(decoder.model().answer(word)?.symbols[..3], [1, 2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct StreamTop {
    pub(super) circuit: Circuit,
    pub(super) prefix: String,
    pub(super) kind: &'static str,
    pub(super) behaviour: Behaviour,
}

/// All of a top, or of a part of a chain, but its circuit.
#[derive(Clone)]
pub(super) struct Behaviour {
    pub input: Bus,
    pub output: Bus,
    pub formats: Vec<Format>,
    pub guarantees: Guarantees,
    pub model: Model,
    pub table: Option<Vec<(Element, Element)>>,
    pub ram: RamStyle,
    pub is_secret: bool,
}

/// How packets lie on one AXI4-Stream interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bus {
    /// What a packet holds.
    pub contents: Contents,
    /// The interleaved words in a packet.
    pub interleave: usize,
    /// The symbols in a beat.
    pub lanes: usize,
    /// The bits of a symbol.
    pub symbol_bits: usize,
    /// Where in a beat its earliest symbol stands.
    pub lane_order: LaneOrder,
    /// Each lane takes so many whole bytes of `tdata`, and `tkeep` and `tuser` go by bytes.
    pub lane_bytes: Option<usize>,
    /// `tdata` carries bytes, and `tkeep` has a bit for each. For each bit of the symbols of a byte, the
    /// earliest symbol and its lowest bit first, this gives its place in that byte.
    pub byte_layout: Option<[usize; 8]>,
    /// The symbols of a packet are the bytes of a block, into which those of a code with `data_bits` are packed.
    pub is_packed: bool,
    /// A packet may be shorter than its [`Format`] says, and `tkeep` marks the lanes of its last beat.
    pub variable_length: bool,
    /// There is a `tuser`. On an input it marks erasures, and on an output it has the
    /// [`Verdict`](super::Verdict).
    pub has_user: bool,
    /// The symbols of a word that has failed may be anything.
    pub failed_words_unspecified: bool,
    /// There is an `m_axis_error`. Unless failed words are unspecified, `tuser` holds on every beat.
    pub has_errors: bool,
}

/// What the packets of a stream hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// Any symbols.
    Messages,
    /// Codewords, which may have errors.
    Words,
    /// The errors of a word, one in each beat, and a last beat of zeros. Bits 31:0 of a beat hold a position,
    /// and the others the value to XOR there.
    Errors,
}

/// The lengths and the timing of the packets that have one value of `s_axis_tid`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Format {
    /// The code whose messages or words go in.
    pub code: Code,
    /// That code as its decoder sees it, without the punctured positions.
    pub alternant: Alternant,
    /// The symbols of an input packet of full length.
    pub input_length: usize,
    /// The symbols that come out for it. A list of errors has no more entries.
    pub output_length: usize,
    /// The fewest symbols that an input packet needs to carry a message.
    pub shortest_length: usize,
    /// After an input packet of fewer symbols than this, the input may wait.
    pub shortest_full_rate_length: usize,
    /// The clocks from one packet of full length to the next.
    pub cycles_per_word: usize,
    /// The clocks from its first beat in to its first beat out, with no gaps and the output ready.
    pub latency: usize,
    /// For each format, whether a packet of it may follow one of this format at full rate.
    pub full_rate_before: Vec<bool>,
}

/// What a top promises while its input has no gaps and its output is ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantees {
    /// The input takes a beat on every clock, where the formats allow the full rate.
    pub never_stalls: bool,
    /// Where they do not, it waits between packets alone.
    pub waits_between_packets: bool,
    /// The latency is exact. Otherwise it is the least that the top may take.
    pub exact_latency: bool,
    /// A packet may also come out sooner than that, as a list does that begins with the first error found.
    pub may_be_early: bool,
    /// The latency holds for every packet. Otherwise it holds for the first after a rest.
    pub steady_latency: bool,
    /// The first beats of the packets leave as far apart as they came.
    pub steady_rate: bool,
    /// The latency and the rate also hold among packets of several formats.
    pub mixes_formats: bool,
    /// An input beat without `tlast` waits for the next, which may be a last beat with no symbol.
    pub looks_ahead: bool,
}

impl StreamTop {
    /// The circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The prefix of every module name.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    /// What follows the prefix in the name of the top module, such as `decoder`.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// The Verilog of this top alone, one module a file, sorted by name.
    pub fn rtl(&self) -> Vec<SourceFile> {
        let header =
            concat!("Generated by Alternant ", env!("CARGO_PKG_VERSION"), "; do not edit.");
        Circuit::files_of(std::slice::from_ref(&self.circuit), header)
    }

    /// The `s_axis_` ports.
    pub fn input(&self) -> &Bus {
        &self.behaviour.input
    }

    /// The `m_axis_` ports.
    pub fn output(&self) -> &Bus {
        &self.behaviour.output
    }

    /// The format for each value of `s_axis_tid`. A top with one format has no such port.
    pub fn formats(&self) -> &[Format] {
        &self.behaviour.formats
    }

    /// What holds at full rate.
    pub fn guarantees(&self) -> Guarantees {
        self.behaviour.guarantees
    }

    /// A new model, in its state after a reset.
    pub fn model(&self) -> Model {
        self.behaviour.model.clone()
    }

    /// If the top has the `table_` ports, the locator and the multiplier to write at each address.
    pub fn table(&self) -> Option<&[(Element, Element)]> {
        self.behaviour.table.as_deref()
    }

    /// What its block memories are made of.
    pub fn ram(&self) -> RamStyle {
        self.behaviour.ram
    }

    /// Whether it was made from a secret key.
    pub fn is_secret(&self) -> bool {
        self.behaviour.is_secret
    }
}
