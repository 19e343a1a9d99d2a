//! What can happen to a line between a transmitter and a receiver.

use std::ops::Range;

use alternant_ref_model::Code;
use rand::Rng;

use super::bits::{marker, noise};
use super::stages::link;

/// Where the frames of a link are on its line. All lengths are in bits.
pub(super) struct Geometry {
    pub width: usize,
    pub marker: Vec<bool>,
    pub period: usize,
    /// I and M of the interleaver.
    branches: usize,
    step: usize,
    /// The errors that a word can have, and the symbols in a row that a frame can.
    radius: usize,
    frame_burst: usize,
}

impl Geometry {
    pub fn new(code: &Code) -> Self {
        let (width, marker, words) = (code.symbol_bits(), marker(code), code.frame().interleave());
        let (branches, step) = link(code).convolutional().unwrap_or((1, 0));
        let period = marker.len() + code.n() * words * width;
        Self {
            width,
            marker,
            period,
            branches,
            step,
            radius: code.radius(),
            frame_burst: code.radius() * words,
        }
    }

    /// By which the interleaver and the deinterleaver together delay every bit.
    pub fn delay(&self) -> usize {
        (self.branches - 1) * self.step * self.branches * self.width
    }

    /// Where a bit stands on the line that stood `at` this place before the interleaver.
    pub fn on_line(&self, at: usize) -> usize {
        at + at / self.width % self.branches * self.step * self.branches * self.width
    }

    /// The places before the interleaver of the frame with this `number`, without its marker.
    pub fn frame(&self, number: usize) -> Range<usize> {
        number * self.period + self.marker.len()..(number + 1) * self.period
    }

    /// Flips bits in about as many symbols of a frame as it can correct: sometimes fewer, sometimes more.
    pub fn scatter(&self, errors: &mut [bool], number: usize, rng: &mut impl Rng) {
        let frame = self.frame(number);
        for _ in 0..rng.random_range(0..=self.frame_burst + 2) {
            errors[self.on_line(rng.random_range(frame.clone()))] = true;
        }
    }

    /// Flips so many bits, or fewer, of the marker before a frame, or of its sync byte.
    pub fn hit_marker(&self, errors: &mut [bool], number: usize, count: usize, rng: &mut impl Rng) {
        for _ in 0..count {
            errors[self
                .on_line(number * self.period + rng.random_range(0..self.marker.len().max(8)))] =
                true;
        }
    }

    /// Inverts as many symbols in a row as the link corrects, or gives them noise. Half of the bursts
    /// cover the marker before the frame with this `number`.
    pub fn burst(&self, errors: &mut [bool], number: usize, rng: &mut impl Rng) {
        let spread = self.step * self.branches * self.width >= self.period;
        let symbols = if spread { self.radius * self.branches } else { self.frame_burst };
        // It never reaches two markers.
        let symbols = symbols.min((self.period - self.marker.len()) / self.width);
        let (bits, period_symbols) = (symbols * self.width, self.period / self.width);
        let farthest = if rng.random() { symbols } else { period_symbols };
        let before = rng.random_range(0..=farthest) * self.width;
        let pattern = if rng.random() { vec![true; bits] } else { noise(bits, rng) };
        errors[number * self.period - before..][..bits].copy_from_slice(&pattern);
    }

    /// Makes the `line` show a marker inside the frame with this `number`, in another place than in the
    /// frames near it, by way of errors.
    pub fn fake_marker(&self, (line, errors): (&[bool], &mut [bool]), number: usize) {
        let frame = self.frame(number);
        let places = frame.len().saturating_sub(self.marker.len());
        if places > 8 {
            let start = frame.start + (places / 2 + 3 * number) % places;
            for (at, &bit) in (start..).zip(&self.marker) {
                errors[at] = line[at] ^ bit;
            }
        }
    }
}

/// Something that costs a receiver its lock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Upset {
    /// A few bits are lost or added.
    BitSlip,
    /// A symbol is, at the start of a frame. The rest of that frame may be near another codeword.
    SymbolSlip,
    /// The polarity changes at the start of a frame.
    Inversion,
    /// The line is all zeros for a while.
    Dropout,
    /// One whole period is lost.
    LostFrame,
}

impl Upset {
    /// The periods that a dropout lasts.
    pub const DEAD_PERIODS: usize = 3;

    /// Applies it to the `line`, in the period with this `number`.
    pub fn apply(
        self,
        geometry: &Geometry,
        line: &mut Vec<bool>,
        number: usize,
        rng: &mut impl Rng,
    ) {
        let frame = geometry.frame(number);
        let early = frame.start + geometry.width;
        let (at, bits) = match self {
            Self::BitSlip => (rng.random_range(frame), rng.random_range(1..8)),
            Self::SymbolSlip => (early, geometry.width),
            Self::Inversion => return line[early..].iter_mut().for_each(|bit| *bit ^= true),
            Self::Dropout => {
                return line[early..][..Self::DEAD_PERIODS * geometry.period].fill(false);
            }
            Self::LostFrame => return drop(line.drain(number * geometry.period..frame.end)),
        };
        match rng.random() {
            true => drop(line.drain(at..at + bits)),
            false => drop(line.splice(at..at, noise(bits, rng))),
        }
    }
}
