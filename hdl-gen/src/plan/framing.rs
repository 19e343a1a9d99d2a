//! What a word looks like on the ports. Only the edges of a core know this.

use std::collections::BTreeMap;

use alternant_ref_model::{Code, Symbol};

use super::{Datapath, Interleave, Seat};
use crate::circuit::{Module, Signal, bits_for};
use crate::logic::{Schedule, lane_mask, one_of};
use crate::{LaneOrder, Options};

/// The half of a plan that is about lengths, lanes and marks. An interleaved frame counts as one
/// word here, and has the framing of its own words inside.
#[derive(Clone)]
pub(crate) struct Framing {
    /// The symbols of a word of the full length, and of its message.
    pub n: usize,
    pub k: usize,
    pub message_positions: Vec<usize>,
    /// The most symbols that the decoder changes in a word, and the most that the code would allow.
    pub radius: usize,
    pub reach: usize,
    pub interleave: Interleave,
    pub(super) word: Option<Box<Self>>,
    /// Where a core has several codes: the framing of each; see `choice.rs`.
    pub(super) members: Vec<Self>,
    /// The number of this code, and how it shares the decoder with the others.
    pub number: usize,
    pub seat: Seat,
    /// What is added to each position on the way out of the encoder.
    pub mask: Option<Vec<Symbol>>,
    /// The low bits of a message symbol that are stored.
    pub data_bits: usize,
    /// Message symbols follow a parity that depends on them.
    pub early_parity: bool,
    /// Symbols a beat, bits a symbol, and beats a word of the full length.
    pub lanes: usize,
    pub width: usize,
    pub beats: usize,
    pub lane_order: LaneOrder,
    /// The ports carry bytes. For each bit of the symbols of a byte, its place in that byte.
    pub bytes: Option<[usize; 8]>,
    /// On the ports each lane takes so many whole bytes.
    pub lane_bytes: Option<usize>,
    pub length: Length,
    /// Each lane comes with an erasure mark.
    pub erasures: bool,
    /// Every bit is stored complemented.
    pub inverted: bool,
    /// The last position has no column: it makes all symbols sum to zero.
    pub parity_symbol: bool,
    /// For each position of a punctured word, its column of further checks; see `residues.rs`.
    pub residues: Option<Vec<Signal>>,
    /// There is a port that writes the table of columns.
    pub table_port: bool,
    /// A beat may leave before its word is known to be good.
    pub low_latency: bool,
    pub message_only: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Length {
    Fixed,
    /// `tlast` and `tkeep` give it. The datapath needs `spacing` clocks from the end of one word to
    /// the end of the next.
    Variable {
        spacing: usize,
    },
    /// The same on the ports, but the decoder fills every frame up with zeros.
    Padded,
}

impl Framing {
    pub fn new(
        code: &Code,
        options: &Options,
        datapath: &Datapath,
        residues: Option<Vec<Signal>>,
        (number, seat): (usize, Seat),
    ) -> Self {
        let word = Self { residues, number, seat, ..Self::of_word(code, options, datapath) };
        let words = word.interleave.words();
        if words == 1 {
            return word;
        }
        let spread = |&position: &usize| position * words..(position + 1) * words;
        let repeated = |&symbol: &Symbol| std::iter::repeat_n(symbol, words);
        Self {
            n: word.n * words,
            k: word.k * words,
            message_positions: word.message_positions.iter().flat_map(spread).collect(),
            lanes: options.parallel,
            beats: word.beats * word.interleave.channels,
            mask: word.mask.as_ref().map(|mask| mask.iter().flat_map(repeated).collect()),
            // The first beat needs the corrections of all words, and so waits for the last.
            low_latency: word.low_latency && word.interleave.channels == 1,
            word: Some(Box::new(word.clone())),
            ..word
        }
    }

    fn of_word(code: &Code, options: &Options, datapath: &Datapath) -> Self {
        let (frame, data_bits) = (code.frame(), code.data_bits());
        let sent = (0..code.n()).map(|at| frame.unframed_position(at));
        let mut mask: Vec<_> = sent.map(|at| frame.mask().map_or(0, |mask| mask[at])).collect();
        // The bits that are not stored are not inverted either.
        for &position in code.message_positions() {
            mask[position] = code.stored_zero() >> data_bits << data_bits;
        }
        Self {
            n: code.n(),
            k: code.k(),
            message_positions: code.message_positions().to_vec(),
            radius: code.radius(),
            reach: (code.designed_distance() - 1) / 2,
            interleave: Interleave::new(code, options),
            word: None,
            members: Vec::new(),
            number: 0,
            seat: Seat::default(),
            mask: mask.iter().any(|&symbol| symbol != 0).then_some(mask),
            data_bits,
            early_parity: frame.parity_at().is_some(),
            lanes: datapath.columns.lanes,
            width: code.symbol_bits(),
            beats: code.n().div_ceil(datapath.columns.lanes),
            lane_order: options.lane_order,
            bytes: options.bytes.then(|| byte_layout(code)),
            lane_bytes: options
                .byte_lanes
                .then(|| code.symbol_bits().div_ceil(8).next_power_of_two()),
            length: match options.variable_length {
                true if datapath.columns.uneven => Length::Variable { spacing: datapath.spacing() },
                true => Length::Padded,
                false => Length::Fixed,
            },
            erasures: options.erasures,
            inverted: code.inverted(),
            parity_symbol: datapath.columns.parity_symbol,
            residues: None,
            table_port: options.programmable,
            low_latency: options.low_latency,
            message_only: options.message_only,
        }
    }

    /// The framing of one word, in the lanes of its group.
    pub fn word(&self) -> &Self {
        self.word.as_deref().unwrap_or(self)
    }

    /// For each position the bits that are not stored, if there are any.
    pub fn unstored(&self) -> Option<Vec<Symbol>> {
        (self.data_bits < self.width).then(|| {
            let mut bits = vec![0; self.n];
            let high = (1 << self.width) - (1 << self.data_bits);
            self.message_positions.iter().for_each(|&position| bits[position] = high);
            bits
        })
    }

    /// Of `symbols`, which has one for each position, those of the beat. `step` goes on to the next.
    pub(super) fn by_position(
        &self,
        m: &mut Module,
        name: &str,
        step: &Signal,
        symbols: &[Symbol],
    ) -> Signal {
        let mut beats: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (beat, symbols) in symbols.chunks(self.lanes).enumerate() {
            if symbols.iter().any(|&symbol| symbol != 0) {
                beats.entry(symbols).or_default().push(beat);
            }
        }
        let mut cases: Vec<_> = beats.into_iter().collect();
        cases.sort_by_key(|(_, beats)| beats[0]);
        let mut schedule = Schedule::new(m, self.beats, step);
        let constant = |&symbol: &Symbol| Signal::constant(self.width, symbol as usize);
        let case = |(symbols, beats): (&[Symbol], _)| {
            let value = Signal::concat(symbols.iter().map(constant)).resize(self.beat_bits());
            (schedule.during(m, beats), value)
        };
        let value = one_of(self.beat_bits(), cases.into_iter().map(case));
        m.wire(name, value)
    }

    /// The bits of the symbols of one beat.
    pub fn beat_bits(&self) -> usize {
        self.lanes * self.width
    }

    /// The bits of a number of changed symbols.
    pub fn count_bits(&self) -> usize {
        let words = if self.word.is_some() { self.interleave.words() } else { 1 };
        bits_for(self.reach * words)
    }

    /// The lanes of the last beat that the first `symbols` symbols of a word reach into.
    pub fn last_lanes(&self, symbols: usize) -> usize {
        symbols - (self.beats - 1) * self.lanes
    }

    /// The lanes that have one of those symbols, in a beat that may be the `last`.
    pub fn lanes_below(&self, symbols: usize, last: &Signal) -> Signal {
        lane_mask(self.lanes, self.last_lanes(symbols), last)
    }

    /// The same as a bit for each byte, of a packet of so many `symbols`.
    pub fn bytes_below(&self, symbols: usize, last: &Signal) -> Signal {
        let used = ((symbols - 1) % self.lanes + 1) * self.width;
        lane_mask(self.beat_bits() / 8, used.div_ceil(8), last)
    }

    /// The fewest beats that a word has inside the decoder.
    pub fn fewest_beats(&self) -> usize {
        match self.length {
            Length::Variable { .. } => 1,
            _ => self.each().iter().map(|own| own.beats).fold(self.beats, usize::min),
        }
    }

    /// The positions that have a column.
    pub fn located(&self) -> usize {
        self.n - usize::from(self.parity_symbol)
    }

    /// Whether a parity symbol comes before the end of the message, as soon as it is known.
    pub fn is_scattered(&self) -> bool {
        !self.early_parity && self.message_positions.last().is_some_and(|&last| last >= self.k)
    }

    pub fn shortest_full_rate_length(&self) -> usize {
        let beats = match self.length {
            Length::Fixed => return self.n,
            Length::Variable { spacing } => spacing,
            Length::Padded => self.beats,
        };
        ((beats - 1) * self.lanes + 1).max(self.n - self.k + self.interleave.words())
    }
}

fn byte_layout(code: &Code) -> [usize; 8] {
    let (frame, width) = (code.frame(), code.symbol_bits());
    std::array::from_fn(|bit| {
        let within = if frame.symbols_lsb_first() { bit % width } else { width - 1 - bit % width };
        frame.bit_order()[bit - bit % width + within].into()
    })
}
