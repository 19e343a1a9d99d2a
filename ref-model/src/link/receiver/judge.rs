//! Decides whether there is a frame at a place, and whether what it decodes to was sent.
//!
//! That a frame decodes is not enough. A code of full length is cyclic, and often has all ones and
//! the scrambler's sequence among its words. A frame that has slipped by whole symbols, or is
//! inverted, or is a dead line, then decodes to a message that nobody sent. Markers on both sides
//! of a frame rule that out. Without them, each of those explanations is tried.

use super::Verdict;
use super::line::{Line, Place, Reading};
use crate::link::packets;

/// The evidence that a frame needs from its own bits when the markers around it are missing.
const LONE_BITS: f64 = 16.0;

/// The evidence from which the markers of another place count against a frame.
const RIVAL_BITS: f64 = 19.0;

/// The longest slip, in symbols, that is tried as an explanation.
pub(super) const LONGEST_SLIP: usize = 256;

pub(super) struct Judgement {
    pub(super) reading: Reading,
    pub(super) verdict: Verdict,
    /// Whether the line is known to go on at another place.
    pub(super) ends_lock: bool,
}

impl Line {
    /// The frame at a place that is whole, or nothing if the line does not have one there.
    pub(super) fn judge(&self, place: Place) -> Option<Judgement> {
        let reading = self.read(place);
        let plain = |reading, verdict| Some(Judgement { reading, verdict, ends_lock: false });
        if self.marker.bits == 0 {
            let verdict = if reading.is_ok { Verdict::Good } else { Verdict::Failed };
            return plain(reading, verdict);
        }
        let before = self.misses_before_run(place, -1);
        let after = self.misses_before_run(self.closing(place), 1);
        let is_framed = before.zip(after).is_some_and(|(a, b)| a + b <= self.marker.most_wiped);
        let has_begun = before.is_some() || self.has_marker(place);
        let is_marked = has_begun && (after.is_some() || self.lasts(place));
        if before.is_none() && self.is_interleaver_filling(place, &reading) {
            return None;
        }
        if !reading.is_ok {
            return plain(reading, Verdict::Failed).filter(|_| is_marked);
        }
        if self.is_constant(&reading) {
            let is_dead = self.may_be_dead(place, &reading, is_framed);
            let verdict = if is_dead { Verdict::Doubtful } else { Verdict::Good };
            if is_dead || !is_marked {
                return plain(reading, verdict).filter(|_| is_marked);
            }
        }
        if self.may_be_inverted_packet(place, &reading) && self.has_inverted_neighbour(place) {
            return plain(reading, Verdict::Doubtful).filter(|_| is_marked);
        }
        if is_framed {
            return plain(reading, Verdict::Good);
        }
        let own_evidence = self.sight(place).map_or(0.0, |sighting| sighting.evidence());
        if !is_marked && own_evidence + self.code_evidence(&reading) < LONE_BITS {
            return None;
        }
        let has_slipped = self.has_rival_markers(place, &reading)
            || (!self.has_marker(self.closing(place)) && self.is_better_with_slip(place, &reading));
        if has_slipped {
            let judgement = Judgement { reading, verdict: Verdict::Doubtful, ends_lock: true };
            return self.has_marker(place).then_some(judgement);
        }
        self.judge_polarity(place, reading)
    }

    /// The place of the first marker that follows all symbols of the frame.
    fn closing(&self, place: Place) -> Place {
        self.after(place, self.overlap + 1)
    }

    /// Whether the line still has its marker while the last symbols of the frame come.
    fn lasts(&self, place: Place) -> bool {
        let end = self.window.end().min(place.at + self.period + self.longest_delay());
        let sight = |i| self.sight_before(self.after(place, i), end);
        (0..=self.overlap).rev().find_map(sight).is_some_and(|sighting| sighting.matches())
    }

    /// Before its first frame, a line has noise in the branch without delay and zeros in the
    /// others. One time in 256, that noise has a marker of one byte.
    fn is_interleaver_filling(&self, place: Place, reading: &Reading) -> bool {
        let branches = self.layout.branches;
        if branches == 1 || (reading.is_ok && !self.is_constant(reading)) {
            return false;
        }
        let (mut symbols, mut zeros) = ([0; 2], [0; 2]);
        for (i, group) in (place.branch + self.layout.marker.len()..).zip(self.groups(place)) {
            let is_delayed = usize::from(i % branches != 0);
            symbols[is_delayed] += 1;
            zeros[is_delayed] += usize::from(group == 0);
        }
        self.marker.bits < 16 && 4 * zeros[0] < symbols[0] && 8 * zeros[1] > 7 * symbols[1]
    }

    /// For a frame that is one symbol over and over. Without a scrambler a message of zeros is such
    /// a frame, so there it takes a marker that is dead too, or one that looks so anyway.
    fn may_be_dead(&self, place: Place, reading: &Reading, is_framed: bool) -> bool {
        let ends = [place, self.closing(place)].map(|place| self.sight(place));
        let mut missing = ends.into_iter().flatten().filter(|sighting| !sighting.matches());
        let is_blank = |byte| self.layout.link.sync.iter().all(|&other| other == byte);
        match self.layout.link.scrambler {
            _ if is_blank(0) || is_blank(0xff) => true,
            Some(_) => reading.changed > 0 || missing.next().is_some(),
            None => !is_framed && missing.any(|sighting| sighting.is_flat),
        }
    }

    /// Whether a packet that starts a group also decodes as one in the other polarity that does not.
    pub(super) fn may_be_inverted_packet(&self, place: Place, reading: &Reading) -> bool {
        self.marker.is_symmetric
            && packets::starts_group(reading.symbols[0]) == Some(true)
            && self.read(Place { inverted: !place.inverted, ..place }).is_ok
    }

    /// Whether a packet near this one starts a group too, as seven of eight seem to in the wrong
    /// polarity.
    fn has_inverted_neighbour(&self, place: Place) -> bool {
        let others = [-2, -1, 1, 2].into_iter().map(|frames| self.after(place, frames));
        others.filter_map(|other| self.sync_byte_starts_group(other)).any(|starts| starts)
    }

    /// The places that lie up to `symbols` before and after this one.
    fn neighbours(&self, place: Place, symbols: usize) -> impl Iterator<Item = Place> {
        let shifts = (1..=symbols.min(LONGEST_SLIP)).map(|d| (d * self.layout.symbol_bits) as i64);
        shifts
            .flat_map(|bits| [bits, -bits])
            .map(move |bits| Place { at: place.at + bits, ..place })
    }

    /// Whether a missing marker stands a few symbols away, where the frame decodes to another
    /// message. A slip of d symbols takes about d corrections, so no longer one is tried.
    fn has_rival_markers(&self, place: Place, reading: &Reading) -> bool {
        let reach = match (reading.changed, self.has_marker(place)) {
            (0, true) => return false,
            (changed, _) => changed + 2,
        };
        let sides = [0, self.overlap + 1].into_iter();
        let sides: Vec<i64> = sides.filter(|&i| !self.has_marker(self.after(place, i))).collect();
        let polarities = |other: Place| [other, Place { inverted: !other.inverted, ..other }];
        self.neighbours(place, reach).flat_map(polarities).any(|other| {
            let differs = |rival: Reading| rival.is_ok && rival.symbols != reading.symbols;
            sides.iter().any(|&i| self.is_rival(self.after(other, i))) && differs(self.read(other))
        })
    }

    fn is_rival(&self, place: Place) -> bool {
        [1, -1].into_iter().any(|direction| self.has_run(place, direction, RIVAL_BITS))
    }

    /// For a frame that no marker follows: whether another codeword with one slip in it agrees with
    /// clearly more of the line than this one does.
    fn is_better_with_slip(&self, place: Place, reading: &Reading) -> bool {
        let mut order: Vec<(i64, usize)> = self.positions(place).zip(0..).collect();
        order.sort_unstable();
        let count = order.len();
        let is_better = |other: Place| {
            let rival = self.read(other);
            if !rival.is_ok || rival.symbols == reading.symbols {
                return false;
            }
            let sent: Vec<u32> = self.layout.scrambled(&rival.symbols).collect();
            // How many of the first i symbols in the order of time agree with the line.
            let [early, late] = [place, other].map(|place| {
                let (groups, mut sums) = (self.groups(place), vec![0]);
                for &(_, i) in &order {
                    sums.push(sums[sums.len() - 1] + usize::from(groups[i] == sent[i]));
                }
                sums
            });
            let lost_bits = (place.at - other.at).max(0);
            (0..count).any(|slip| {
                let resume = order.partition_point(|&(at, _)| at < order[slip].0 + lost_bits);
                let agree = early[slip] + late[count] - late[resume];
                let differ = slip + count - resume - agree;
                let gain = (agree + reading.changed).saturating_sub(count + 2 * differ);
                gain * self.layout.symbol_bits >= 8
            })
        };
        self.neighbours(place, reading.changed).filter(|&other| self.is_whole(other)).any(is_better)
    }

    /// Judges a frame beside which the polarity may have changed, if the code cannot tell.
    ///
    /// The bits between the change and the nearer end of the frame are corrected as errors. So the
    /// frame has the polarity of the marker at whose side its outermost bit is not corrected.
    fn judge_polarity(&self, place: Place, reading: Reading) -> Option<Judgement> {
        let other = Place { inverted: !place.inverted, ..place };
        let changes_later = self.lacks_marker(self.closing(place))
            && self.has_run(self.closing(other), 1, RIVAL_BITS.min(self.marker.bits as f64));
        let changed_before = !self.has_marker(place) && self.marker_ends_inverted(place);
        if !(changes_later || changed_before) || !self.read(other).is_ok {
            return Some(Judgement { reading, verdict: Verdict::Good, ends_lock: false });
        }
        let follows_failure = || {
            let previous = self.after(place, -1);
            self.has_marker(previous) && self.has_marker(other) && !self.read(previous).is_ok
        };
        let burst_goes_on = || {
            let next = self.closing(place);
            let reading = self.read(next);
            self.is_whole(next)
                && !self.has_marker(self.closing(self.closing(other)))
                && (reading.is_ok && self.corrected_ends(next, &reading)[0])
        };
        // A frame of the other polarity is left to the next lock.
        let verdict = match (changes_later, self.corrected_ends(place, &reading)) {
            (true, _) if !self.has_marker(place) => return None,
            (true, [true, false]) => return None,
            (true, [false, true]) | (false, [true, _]) => Verdict::Good,
            (true, [false, false]) if burst_goes_on() => Verdict::Good,
            (false, _) if follows_failure() => return None,
            _ => Verdict::Doubtful,
        };
        Some(Judgement { reading, verdict, ends_lock: false })
    }

    /// Whether the last byte of the marker has come as its complement.
    fn marker_ends_inverted(&self, place: Place) -> bool {
        let (marker, bits) = (&self.layout.marker, self.layout.marker_group_bits);
        let mask = if place.inverted { 0 } else { (1 << bits) - 1 };
        let pieces = self.layout.offsets(place.branch).zip(marker);
        let mut last = pieces.skip(marker.len().saturating_sub(8usize.div_ceil(bits)));
        let is_inverted = |(offset, group): (usize, &u32)| {
            self.window.read(place.at + offset as i64, bits) == group ^ mask
        };
        !marker.is_empty() && last.all(is_inverted)
    }

    /// Whether the decoder changed the earliest bit of the frame, and the latest.
    fn corrected_ends(&self, place: Place, reading: &Reading) -> [bool; 2] {
        let symbols = self.positions(place).zip(self.layout.scrambled(&reading.symbols));
        let errors: Vec<_> = symbols.map(|(at, sent)| (at, self.group(place, at) ^ sent)).collect();
        let top = self.layout.symbol_bits - 1;
        [
            errors.iter().min().is_some_and(|(_, error)| error >> top == 1),
            errors.iter().max().is_some_and(|(_, error)| error & 1 == 1),
        ]
    }
}
