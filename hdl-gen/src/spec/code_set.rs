//! The codes that share a stream or a datapath. Most cores have one.

use std::ops::Deref;

use super::{FrameLayout, Interleave, Layout, Length, Packing, WordLayout};
use crate::LaneOrder;
use crate::circuit::bits_for;

/// The layout of each code, and what they have in common.
#[derive(Clone)]
pub(crate) struct CodeSet<T> {
    layouts: Vec<T>,
    pub options: StreamOptions,
    /// Symbols a beat, bits a symbol, and the beats of the longest.
    pub lanes: usize,
    pub width: usize,
    pub beats: usize,
    pub length: Length,
    pub interleave: Interleave,
}

/// The packets on the ports of a core.
pub(crate) type Frames = CodeSet<FrameLayout>;

/// The words in one group of lanes.
pub(crate) type Words = CodeSet<WordLayout>;

/// What holds for the streams of a whole core.
#[derive(Clone, Copy)]
pub(crate) struct StreamOptions {
    /// The bits of the number of a code; 0 if there is only one.
    pub code_bits: usize,
    /// The beats of the longest frame of the core.
    pub most_beats: usize,
    pub lane_order: LaneOrder,
    /// The ports carry bytes. For each bit of the symbols of a byte, its place in that byte.
    pub bytes: Option<[usize; 8]>,
    /// Or they carry bytes into which symbols of two sizes are packed; see [`Frames::on_ports`].
    pub packing: Option<Packing>,
    /// On the ports each lane takes so many whole bytes.
    pub lane_bytes: Option<usize>,
    /// Each lane comes with an erasure mark.
    pub erasures: bool,
    /// There is a port that writes the table of columns.
    pub table_port: bool,
    /// A beat may leave before its word is known to be good.
    pub low_latency: bool,
    pub message_only: bool,
    /// Each beat comes out with its errors.
    pub report: bool,
    /// The decoder gives a list of errors in place of the word.
    pub errors_only: bool,
}

impl StreamOptions {
    /// Whether the verdict comes with every beat of a word, and not only with its last.
    pub fn has_steady_status(&self) -> bool {
        self.report && !self.low_latency
    }
}

impl<T: Clone + Deref<Target = Layout>> CodeSet<T> {
    pub fn new(layouts: Vec<T>, options: StreamOptions) -> Self {
        let Layout { lanes, width, length, interleave, .. } = *layouts[0];
        let beats = layouts.iter().map(|own| own.beats).fold(0, usize::max);
        Self { layouts, options, lanes, width, beats, length, interleave }
    }

    /// The layout of each code.
    pub fn each(&self) -> &[T] {
        &self.layouts
    }

    /// The layout with the most symbols. For one code, that is its own.
    pub fn longest(&self) -> &T {
        self.layouts.iter().max_by_key(|own| own.n).expect("a set has a code")
    }

    /// The codes that are `wanted`, of which there must be one.
    pub fn part(&self, wanted: impl Fn(&T) -> bool) -> Self {
        Self::new(self.layouts.iter().filter(|own| wanted(own)).cloned().collect(), self.options)
    }

    pub fn any(&self, holds: impl Fn(&T) -> bool) -> bool {
        self.layouts.iter().any(holds)
    }

    /// Whether the codes have different values.
    pub fn differ_in<V: PartialEq>(&self, value: impl Fn(&T) -> V) -> bool {
        let first = value(&self.layouts[0]);
        self.any(|own| value(own) != first)
    }

    /// The largest value that a code has.
    pub fn most(&self, value: impl Fn(&T) -> usize) -> usize {
        self.layouts.iter().map(value).fold(0, usize::max)
    }

    /// The bits of the symbols of one beat.
    pub fn beat_bits(&self) -> usize {
        self.lanes * self.width
    }

    /// Whether the decoder has to see the end of a word before it knows what to do with the symbols of its
    /// parity.
    pub fn finds_parity(&self) -> bool {
        matches!(self.length, Length::Variable | Length::Padded)
            && self.any(|own| own.mask.is_some() || own.data_bits < own.width)
    }

    /// The fewest beats that a word or a frame has inside the decoder.
    pub fn fewest_beats(&self) -> usize {
        match self.length {
            Length::Variable => 1,
            _ => self.layouts.iter().map(|own| own.beats).fold(self.beats, usize::min),
        }
    }
}

impl Frames {
    /// The words of these frames.
    pub fn words(&self) -> Words {
        Words::new(self.layouts.iter().map(|own| own.word.clone()).collect(), self.options)
    }

    /// The bits of a number of changed symbols in a frame.
    pub fn count_bits(&self) -> usize {
        bits_for(self.most(|own| own.word.full_radius) * self.interleave.words())
    }

    /// The bits of a beat that the decoder may ignore going in, and give a fixed value coming out: those
    /// above `data_bits`, and those that fill the last byte of a block.
    pub fn ignored_bits(&self) -> Vec<usize> {
        let is_fill = |own: &FrameLayout, bit: usize| {
            let used = own.last_lanes(own.n) * own.width;
            let in_last_byte = own.length != Length::Fixed || bit / 8 == used / 8;
            self.options.bytes.is_some() && in_last_byte && (1..=bit % 8).contains(&(used % 8))
        };
        let is_ignored =
            |&bit: &usize| self.any(|own| bit % own.width >= own.data_bits || is_fill(own, bit));
        (0..self.beat_bits()).filter(is_ignored).collect()
    }

    /// Whether the framer may have to hold the end of a word back, until its datapath is free or there is
    /// room for its list.
    pub fn may_hold(&self) -> bool {
        self.differ_in(|own| own.share.path)
            || self.any(|own| own.share.paced)
            || self.options.errors_only
    }
}

impl Words {
    /// The beats of the counter that leads the search. The end of a word of variable length is a state of the
    /// framer's counter, so there the two are alike.
    pub fn counted_beats(&self) -> usize {
        match self.length {
            Length::Variable => self.beats.max(self.options.most_beats),
            _ => self.beats,
        }
    }

    /// The bits of a number of changed symbols in a word.
    pub fn count_bits(&self) -> usize {
        bits_for(self.most(|own| own.full_radius))
    }
}
