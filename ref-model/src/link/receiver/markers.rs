//! Compares the line with the marker, at one place and over a run of frames.

use super::line::{Line, Place};
use crate::identify::log_ball;
use crate::link::layout::Layout;
use crate::link::packets;

/// Markers in a row that chance gives once in 2 to this power show that the line is in step.
pub(super) const SURE_BITS: f64 = 20.0;

/// The most markers in a row that are added up for that.
pub(super) const LONGEST_RUN: i64 = 8;

/// The bits that the line has at the same place in every frame: `sync`, or else the sync byte of a
/// packet.
#[derive(Clone, Debug)]
pub(super) struct Marker {
    /// Its pieces, for each branch of the interleaver that it may begin in.
    pieces: Vec<Vec<Piece>>,
    pub(super) bits: usize,
    /// Whether its complement is a marker too, as that of a packet's sync byte is.
    pub(super) is_symmetric: bool,
    /// The markers in a row that one correctable burst can damage.
    pub(super) most_wiped: i64,
}

/// Bits of the marker that are neighbours on the line.
#[derive(Clone, Copy, Debug)]
struct Piece {
    offset: i64,
    bits: usize,
    value: u32,
}

impl Marker {
    pub(super) fn new(layout: &Layout) -> Self {
        let is_symmetric = layout.marker.is_empty() && layout.link.dvb_packets;
        let (groups, bits) = match is_symmetric {
            true => (layout.scrambled(&[packets::SYNC_BYTE.into()]).collect(), 8),
            false => (layout.marker.clone(), layout.marker_group_bits),
        };
        let pieces_from = |branch| {
            let mut pieces: Vec<Piece> = Vec::new();
            for (&value, offset) in groups.iter().zip(layout.offsets(branch)) {
                let offset = offset as i64;
                match pieces.last_mut() {
                    Some(last)
                        if last.offset + last.bits as i64 == offset && last.bits + bits <= 32 =>
                    {
                        (last.value, last.bits) = (last.value << bits | value, last.bits + bits);
                    }
                    _ => pieces.push(Piece { offset, bits, value }),
                }
            }
            pieces
        };
        let burst = layout.code.longest_burst() * layout.branches + groups.len();
        let wiped = burst.div_ceil(layout.period_groups()) * groups.len().min(layout.branches);
        Self {
            pieces: (0..layout.branches).map(pieces_from).collect(),
            bits: groups.len() * bits,
            is_symmetric,
            most_wiped: wiped.min(64) as i64,
        }
    }

    /// The markers over which a lock is kept while none is sure.
    pub(super) fn patience(&self) -> i64 {
        self.most_wiped + 12
    }
}

/// What the line has where a marker should be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    /// The bits of the marker that the capture has, and how many of them are wrong.
    pub(super) bits: usize,
    pub(super) errors: usize,
    /// Whether those bits are all alike, or alternate, as on a line that is dead or idle.
    pub(super) is_flat: bool,
    is_symmetric: bool,
}

impl Sighting {
    /// A byte has to be exact, and every five further bits allow one error.
    pub(super) fn matches(&self) -> bool {
        self.errors == 0 || (self.errors <= self.bits.saturating_sub(4) / 5 && !self.is_flat)
    }

    /// Random bits come as near to the marker about once in 2 to this power.
    pub(super) fn evidence(&self) -> f64 {
        let free_bits =
            log_ball(self.bits, self.errors, 1) + f64::from(u8::from(self.is_symmetric));
        (self.bits as f64 - free_bits).max(0.0)
    }
}

impl Line {
    /// The wrong bits of the marker if the line is not inverted. The search asks this at every bit.
    #[inline]
    pub(super) fn marker_errors(&self, at: i64, branch: usize) -> usize {
        let errors = |piece: &Piece| {
            (self.window.read(at + piece.offset, piece.bits) ^ piece.value).count_ones() as usize
        };
        self.marker.pieces[branch].iter().map(errors).sum()
    }

    /// The marker at a place, unless the capture has none of it.
    pub(super) fn sight(&self, place: Place) -> Option<Sighting> {
        self.sight_before(place, self.window.end())
    }

    /// The same for the pieces of the marker that lie before the position `end`.
    pub(super) fn sight_before(&self, place: Place, end: i64) -> Option<Sighting> {
        let is_symmetric = self.marker.is_symmetric;
        let (mut bits, mut errors, mut is_flat) = (0, 0, true);
        for piece in &self.marker.pieces[place.branch] {
            let position = place.at + piece.offset;
            if position >= 0 && position + piece.bits as i64 <= end {
                let value = self.window.read(position, piece.bits);
                bits += piece.bits;
                errors += (value ^ piece.value).count_ones() as usize;
                is_flat &= value >> 2 == value & (u32::MAX >> (32 - piece.bits)) >> 2;
            }
        }
        if if is_symmetric { 2 * errors > bits } else { place.inverted } {
            errors = bits - errors;
        }
        (bits > 0).then_some(Sighting { bits, errors, is_flat, is_symmetric })
    }

    /// Whether the capture has the marker at this place.
    pub(super) fn has_marker(&self, place: Place) -> bool {
        self.sight(place).is_some_and(|sighting| sighting.matches())
    }

    /// Whether the capture has something else there.
    pub(super) fn lacks_marker(&self, place: Place) -> bool {
        self.sight(place).is_some_and(|sighting| !sighting.matches())
    }

    /// Whether the markers in a row from this place on have so many bits of evidence. `direction`
    /// is 1 for the later ones and -1 for the earlier ones.
    pub(super) fn has_run(&self, place: Place, direction: i64, bits: f64) -> bool {
        let mut evidence = 0.0;
        let sight = |i| self.sight(self.after(place, direction * i)).filter(Sighting::matches);
        (0..LONGEST_RUN).map_while(sight).any(|sighting| {
            evidence += sighting.evidence();
            evidence >= bits
        })
    }

    /// How many markers are missing from this place to the first sure run, if one is near.
    pub(super) fn misses_before_run(&self, place: Place, direction: i64) -> Option<i64> {
        let mut misses = 0;
        for place in (0..self.marker.patience()).map(|i| self.after(place, direction * i)) {
            if self.has_run(place, direction, SURE_BITS) {
                return Some(misses);
            }
            misses += i64::from(!self.sight(place)?.matches());
        }
        None
    }
}
