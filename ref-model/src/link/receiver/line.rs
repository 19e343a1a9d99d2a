//! The captured line, and the frames that it gives at a guess of their place.

use std::ops::Range;

use super::markers::Marker;
use crate::Symbol;
use crate::identify::log_ball;
use crate::link::bits::Window;
use crate::link::layout::Layout;
use crate::link::packets;

/// A guess at where a marker and its frame stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    /// The position that their first bit would have if the interleaver did not delay it.
    pub(super) at: i64,
    /// The branch of the interleaver that their first symbol takes.
    pub(super) branch: usize,
    pub(super) inverted: bool,
}

/// A frame as the decoder leaves it.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    /// The descrambled frame with its good words corrected.
    pub(super) symbols: Vec<Symbol>,
    pub(super) changed: usize,
    /// Whether every word decoded, and a packet has a sync byte.
    pub(super) is_ok: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub(super) layout: Layout,
    pub(super) window: Window,
    pub(super) marker: Marker,
    /// The bits from one marker to the next.
    pub(super) period: i64,
    /// The later frames that begin while the interleaver still holds some of a frame.
    pub(super) overlap: i64,
}

impl Line {
    pub(super) fn new(layout: Layout) -> Self {
        let marker_bits = layout.marker.len() * layout.marker_group_bits;
        let period = marker_bits + layout.frame_symbols * layout.symbol_bits;
        Self {
            window: Window::default(),
            marker: Marker::new(&layout),
            period: period as i64,
            overlap: (layout.longest_delay() * layout.symbol_bits).div_ceil(period) as i64,
            layout,
        }
    }

    /// The place that lies so many frames later, or earlier if `frames` is negative.
    pub(super) fn after(&self, place: Place, frames: i64) -> Place {
        let branch = place.branch as i64 + frames * self.layout.period_groups() as i64;
        let branch = branch.rem_euclid(self.layout.branches as i64) as usize;
        Place { at: place.at + frames * self.period, branch, ..place }
    }

    /// The branches that a marker can begin in.
    pub(super) fn first_branches(&self) -> Vec<usize> {
        let (count, period) = (self.layout.branches, self.layout.period_groups());
        let mut branches: Vec<usize> = (0..count).map(|frame| frame * period % count).collect();
        branches.sort_unstable();
        branches.dedup();
        branches
    }

    /// The bits by which the interleaver delays the most.
    pub(super) fn longest_delay(&self) -> i64 {
        (self.layout.longest_delay() * self.layout.symbol_bits) as i64
    }

    /// The position of each symbol of the frame.
    pub(super) fn positions(&self, place: Place) -> impl Iterator<Item = i64> {
        let offsets = self.layout.offsets(place.branch).skip(self.layout.marker.len());
        offsets.map(move |offset| place.at + offset as i64)
    }

    /// From the first bit of the marker or the frame to the end of the last.
    pub(super) fn extent(&self, place: Place) -> Range<i64> {
        if self.layout.branches == 1 {
            return place.at..place.at + self.period;
        }
        let offsets = self.layout.offsets(place.branch).map(|offset| offset as i64);
        let (first, last) = offsets.fold((i64::MAX, 0), |(a, b), at| (a.min(at), b.max(at)));
        place.at + first..place.at + last + self.layout.symbol_bits as i64
    }

    /// Whether the capture has all of the marker and the frame.
    pub(super) fn is_whole(&self, place: Place) -> bool {
        let end = self.window.end();
        if place.at >= 0 && place.at + self.period + self.longest_delay() <= end {
            return true;
        }
        // A frame with fewer symbols than the interleaver has branches may get through before the
        // flush ends. It is not counted, since it would be a filler.
        let extent = self.extent(place);
        extent.start >= 0 && extent.end <= end && place.at + self.longest_delay() + 7 < end
    }

    /// The group at a position, in the polarity of the place.
    #[inline]
    pub(super) fn group(&self, place: Place, position: i64) -> u32 {
        let bits = self.layout.symbol_bits;
        self.window.read(position, bits) ^ if place.inverted { (1 << bits) - 1 } else { 0 }
    }

    /// The groups of the frame, as received.
    pub(super) fn groups(&self, place: Place) -> Vec<u32> {
        let mut groups = Vec::with_capacity(self.layout.frame_symbols);
        groups.extend(self.positions(place).map(|position| self.group(place, position)));
        groups
    }

    pub(super) fn read(&self, place: Place) -> Reading {
        let received = self.layout.descramble(self.groups(place));
        let decoded = self.layout.code.decode_frame(&received, &[]);
        let decoded = decoded.expect("the code has a decoder, and every group is a symbol");
        let (changed, is_ok) = (decoded.changed(), decoded.is_ok());
        let symbols = decoded.frame.symbols;
        if is_ok && self.layout.link.dvb_packets && packets::starts_group(symbols[0]).is_none() {
            return Reading { symbols: received, changed: 0, is_ok: false };
        }
        Reading { symbols, changed, is_ok }
    }

    /// Whether a packet starts a group by its first byte as received, if that is a sync byte.
    pub(super) fn sync_byte_starts_group(&self, place: Place) -> Option<bool> {
        let is_captured = |at: &i64| (0..=self.window.end() - 8).contains(at);
        let position = self.positions(place).next().filter(is_captured)?;
        packets::starts_group(self.layout.descramble(vec![self.group(place, position)])[0])
    }

    /// Whether the frame is one symbol over and over on the line. A line that is dead or idle
    /// gives such frames, and many codes have them as codewords.
    pub(super) fn is_constant(&self, reading: &Reading) -> bool {
        let mut groups = self.layout.scrambled(&reading.symbols);
        let first = groups.next();
        groups.all(|group| Some(group) == first)
    }

    /// Random bits decode with as few corrections about once in 2 to this power.
    pub(super) fn code_evidence(&self, reading: &Reading) -> f64 {
        let Layout { code, frame_symbols, symbol_bits, .. } = &self.layout;
        if !reading.is_ok {
            return 0.0;
        }
        let parity_bits = code.frame().interleave() * (code.n() - code.k()) * symbol_bits;
        let evidence = parity_bits as f64 - log_ball(*frame_symbols, reading.changed, *symbol_bits);
        match self.is_constant(reading) {
            true if reading.changed > 0 => 0.0,
            true => evidence.min(8.0),
            false => evidence.max(0.0),
        }
    }
}
