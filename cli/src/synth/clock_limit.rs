//! The highest clock rates of a device's parts. nextpnr checks the paths between registers, and
//! not these.

use serde::Serialize;

use super::reports::Area;

#[derive(Clone, Copy, Serialize)]
pub struct ClockLimit {
    pub mhz: f64,
    /// What sets the limit, in words.
    pub cause: &'static str,
    /// It holds for a circuit with a cell whose type starts with one of these.
    #[serde(skip)]
    cells: &'static [&'static str],
}

/// The rate of a clock that is high and then low for this long.
const fn of_pulse_width(picoseconds: f64) -> f64 {
    1e6 / (2.0 * picoseconds)
}

/// From the `Width` entries of `ECP5/timing/speed_8/cells.json` in the database of Project Trellis.
/// A PDPW16KD is the same block as a DP16KD. The write clock of a LUT RAM allows more than either.
pub(super) const ECP5: &[ClockLimit] = &[
    ClockLimit {
        mhz: of_pulse_width(1842.0),
        cause: "the minimum pulse width of the block RAM DP16KD",
        cells: &["DP16KD", "PDPW16KD"],
    },
    ClockLimit {
        mhz: of_pulse_width(1134.0),
        cause: "the minimum pulse width of a register",
        cells: &["TRELLIS_FF"],
    },
];

/// fMAX_GBUF of the iCE40 HX, which clocks every register and block RAM.
pub(super) const ICE40: &[ClockLimit] =
    &[ClockLimit { mhz: 275.0, cause: "the global clock network", cells: &["SB_DFF", "SB_RAM40"] }];

/// The lowest limit that holds for the circuit, if it is below the `mhz` that its paths allow.
pub(super) fn below(limits: &[ClockLimit], area: &Area, mhz: f64) -> Option<ClockLimit> {
    let has =
        |start: &&str| area.cells.iter().any(|(cell, &count)| count > 0 && cell.starts_with(start));
    let binding = limits.iter().filter(|limit| limit.mhz < mhz && limit.cells.iter().any(has));
    binding.min_by(|a, b| a.mhz.total_cmp(&b.mhz)).copied()
}
