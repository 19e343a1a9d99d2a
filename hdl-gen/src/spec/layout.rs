//! Where the symbols of one code stand in the beats of a stream.

use std::ops::Deref;
use std::sync::Arc;

use alternant_ref_model::Symbol;

use super::Interleave;
use crate::circuit::Signal;

/// The positions of a word or of a frame.
#[derive(Clone)]
pub(crate) struct Layout {
    /// The symbols at the full length, and those of the message.
    pub n: usize,
    pub k: usize,
    pub message_positions: Arc<[usize]>,
    /// Symbols a beat, bits a symbol, and beats at the full length.
    pub lanes: usize,
    pub width: usize,
    pub beats: usize,
    pub length: Length,
    pub interleave: Interleave,
    /// What is added to each position on the way out of the encoder.
    pub mask: Option<Vec<Symbol>>,
    /// The low bits of a message symbol that are stored.
    pub data_bits: usize,
    /// Message symbols follow a parity that depends on them.
    pub early_parity: bool,
    /// Every bit is stored complemented.
    pub inverted: bool,
    /// The number of the code in its core, and how it shares the decoder with the others.
    pub number: usize,
    pub share: DatapathShare,
}

/// One word, in the lanes of its group. The stages that find errors or parity see these.
#[derive(Clone)]
pub(crate) struct WordLayout {
    pub layout: Layout,
    /// The most symbols that the decoder changes, and the most that the code would allow.
    pub radius: usize,
    pub full_radius: usize,
    /// The last position has no column: it makes all symbols sum to zero.
    pub parity_symbol: bool,
    /// For each position of a punctured word, its column of further checks; see `plan/residues.rs`.
    pub residues: Option<Vec<Signal>>,
}

/// A packet on the ports: one word, or several that are interleaved.
#[derive(Clone)]
pub(crate) struct FrameLayout {
    pub layout: Layout,
    pub word: WordLayout,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Length {
    Fixed,
    /// `tlast` and `tkeep` give it.
    Variable,
    /// The same on the ports, but the decoder fills every frame up with zeros.
    Padded,
    /// The same on the ports, but the decoder waits for the end of each word, and puts zeros in front of
    /// it. From its framer to its buffer, all words then have the full length.
    Aligned,
}

/// How a code shares the decoder with the others.
#[derive(Clone, Copy, Default)]
pub(crate) struct DatapathShare {
    /// The number of its datapath, and the beats of the longest word there.
    pub path: usize,
    pub path_beats: usize,
    /// With a variable length, the clocks that the datapath needs from the end of one word to the
    /// end of the next.
    pub spacing: Option<usize>,
    /// Every word then waits as long as the longest would.
    pub fills_up: bool,
    /// The lengths on this datapath are too far apart for a result to wait for the search of the
    /// word before. So the next word may end no sooner after this one than this one is long.
    pub paced: bool,
}

impl Layout {
    /// For each position the bits that are not stored, if there are any.
    pub fn unstored(&self) -> Option<Vec<Symbol>> {
        (self.data_bits < self.width).then(|| {
            let mut bits = vec![0; self.n];
            let high = (1 << self.width) - (1 << self.data_bits);
            self.message_positions.iter().for_each(|&position| bits[position] = high);
            bits
        })
    }

    /// Those bits in a beat that is all message.
    pub fn unstored_in_beat(&self) -> Signal {
        Signal::concat(vec![!Signal::ones(self.data_bits).resize(self.width); self.lanes])
    }

    /// The bits of the symbols of one beat.
    pub fn beat_bits(&self) -> usize {
        self.lanes * self.width
    }

    /// The lanes of the last beat that the first `symbols` symbols reach into.
    pub fn last_lanes(&self, symbols: usize) -> usize {
        symbols - (self.beats - 1) * self.lanes
    }

    /// Whether a parity symbol comes before the end of the message, as soon as it is known.
    pub fn is_scattered(&self) -> bool {
        !self.early_parity && self.message_positions.last().is_some_and(|&last| last >= self.k)
    }

    /// The fewest clocks from the end of one word to the end of the next.
    pub fn clocks_apart(&self) -> usize {
        self.share.spacing.unwrap_or(self.beats)
    }

    pub fn shortest_full_rate_length(&self) -> usize {
        if self.length == Length::Fixed {
            return self.n;
        }
        let beats = self.clocks_apart();
        ((beats - 1) * self.lanes + 1).max(self.n - self.k + self.interleave.words())
    }
}

impl WordLayout {
    /// The positions that have a locator.
    pub fn columns(&self) -> usize {
        self.n - usize::from(self.parity_symbol)
    }
}

impl FrameLayout {
    /// The frame of as many such words as are interleaved.
    pub fn of(word: WordLayout) -> Self {
        let Interleave { groups, channels } = word.interleave;
        let words = groups * channels;
        if words == 1 {
            return Self { layout: word.layout.clone(), word };
        }
        let spread = |&position: &usize| position * words..(position + 1) * words;
        let repeated = |&symbol: &Symbol| std::iter::repeat_n(symbol, words);
        let layout = Layout {
            n: word.n * words,
            k: word.k * words,
            message_positions: word.message_positions.iter().flat_map(spread).collect(),
            lanes: word.lanes * groups,
            beats: word.beats * channels,
            mask: word.mask.as_ref().map(|mask| mask.iter().flat_map(repeated).collect()),
            ..word.layout
        };
        Self { layout, word }
    }
}

impl Deref for WordLayout {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl Deref for FrameLayout {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}
