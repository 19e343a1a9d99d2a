//! The number of ones in a wide signal, over several clocks.

use super::count_ones;
use crate::circuit::{Module, Signal, Timed, bits_for};

/// The number of ones in `bits`, modulo 2^`width`.
pub(crate) fn staged_count(
    m: &mut Module,
    name: &str,
    bits: &Timed<Signal>,
    width: usize,
) -> Timed<Signal> {
    let mut counts = bits.with(bits.bits());
    if counts.len() > 1 {
        // Each bit of the count of such a group is one LUT.
        let (groups, own) = (counts.chunks(m.lut_inputs()), width.min(bits_for(m.lut_inputs())));
        let groups = groups.map(|bits| count_ones(&Signal::concat(bits.to_vec()), own));
        counts = m.pipe(&format!("group_{name}"), &bits.with(groups.collect()));
    }
    while counts.len() > 1 {
        let bits = width.min(counts[0].width() + 1);
        let add = |pair: &[Signal]| {
            pair[1..].iter().fold(pair[0].resize(bits), |sum, next| sum.plus(&next.resize(bits)))
        };
        let sums: Vec<_> = counts.chunks(2).map(add).collect();
        let name = format!("{name}_in_{}_parts", sums.len());
        let sums = Signal::concat(sums);
        counts = m.pipe(&name, &counts.with(sums)).map(|sums| sums.chunks(bits));
    }
    counts.map(|counts| counts[0].resize(width))
}
