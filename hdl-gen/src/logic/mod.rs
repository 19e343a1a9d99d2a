//! Small pieces of logic that know nothing of codes.

mod channels;
mod count;
mod counter;
mod cover;
mod lanes;
mod level;
mod line;
mod queue;
mod schedule;
mod xor_network;
mod xor_table;

pub(crate) use channels::Channels;
pub(crate) use count::staged_count;
pub(crate) use counter::{BeatCounter, Lfsr};
pub(crate) use cover::{COVER_INPUTS, Row, cover, sketched_cover};
pub(crate) use lanes::{encoded, first_free, gap, skip};
pub(crate) use level::{equal_level, gate_level, mapped_alone};
pub(crate) use line::{Line, Lines, Taps};
pub(crate) use queue::{Queue, occupancy};
pub(crate) use schedule::{Schedule, beat_table, recent_symbols};
pub(crate) use xor_network::{sketched_network, xor_network, xor_tree};
pub(crate) use xor_table::xor_table;

use crate::circuit::{Gate, Signal};

/// The value whose select bit is set, or zero. At most one may be set.
pub(crate) fn one_of(width: usize, cases: impl IntoIterator<Item = (Signal, Signal)>) -> Signal {
    Signal::combine(Gate::Or, width, cases.into_iter().map(|(select, value)| value.gated(&select)))
}

/// Whether `number` is one of `numbers`.
pub(crate) fn is_among(number: &Signal, numbers: impl IntoIterator<Item = usize>) -> Signal {
    Signal::combine(Gate::Or, 1, numbers.into_iter().map(|own| number.is(own)))
}

/// The value that `cases` has for `number`, which must be among them. Without a number there is one
/// value. A value that all have takes no gate.
pub(crate) fn by_number(
    number: &Option<Signal>,
    cases: impl IntoIterator<Item = (usize, Signal)>,
) -> Signal {
    let mut groups: Vec<(Signal, Vec<usize>)> = Vec::new();
    for (own, value) in cases {
        match groups.iter_mut().find(|(known, _)| *known == value) {
            Some((_, numbers)) => numbers.push(own),
            None => groups.push((value, vec![own])),
        }
    }
    let among = |numbers: &[usize]| {
        is_among(number.as_ref().expect("values that differ have a number"), numbers.to_vec())
    };
    match &groups[..] {
        [(only, _)] => only.clone(),
        [(first, numbers), (second, _)] if first.width() > 1 => {
            among(numbers).select(first, second)
        }
        _ => {
            let cases = groups.iter().map(|(value, numbers)| (among(numbers), value.clone()));
            one_of(groups[0].0.width(), cases)
        }
    }
}

/// The number of ones in `bits`, modulo 2^width.
pub(crate) fn count_ones(bits: &Signal, width: usize) -> Signal {
    if bits.width() == 1 {
        return bits.resize(width);
    }
    let half = bits.width() / 2;
    let width_needed = width.min(crate::circuit::bits_for(bits.width()));
    let low = count_ones(&bits.slice(0, half), width_needed);
    let high = count_ones(&bits.slice(half, bits.width() - half), width_needed);
    low.plus(&high).resize(width)
}

/// `symbols` with the lanes whose bit of `keep` is clear set to zero.
pub(crate) fn keep_lanes(symbols: &Signal, keep: &Signal) -> Signal {
    let width = symbols.width() / keep.width();
    symbols & Signal::concat(keep.bits().iter().map(|lane| lane.repeat(width)))
}

/// A mask of `lanes` lanes, in which all from `used` up are clear while `last` is set.
pub(crate) fn lane_mask(lanes: usize, used: usize, last: &Signal) -> Signal {
    Signal::concat([Signal::ones(used), (!last).repeat(lanes - used)])
}
