//! Chooses how the encoder finds the parity.

use std::sync::Arc;

use alternant_ref_model::{Code, Family};

use super::berlekamp::groups_lanes;
use super::checks::is_extended;
use super::{Columns, Given};
use crate::Options;
use crate::decoder::syndrome;
use crate::encoder::parity;

/// The spec for a code that is `alone` in its core, or else shares the register of a division.
pub(super) fn spec(
    Given { code, columns, .. }: &Given,
    options: &Options,
    alone: bool,
) -> parity::Spec {
    let columns = Arc::new(columns.clone());
    let divides = matches!(code.family(), Family::Rs | Family::Bch) && ends_with_remainder(code);
    let method = match (divides, alone) {
        (true, true) => cyclic_method(code, &columns, options),
        (true, false) => parity::Method::Division,
        (false, _) => parity::Method::Matrix,
    };
    parity::Spec { code: code.clone(), columns, method }
}

/// Whether the parity that is sent is the start of what a division leaves.
fn ends_with_remainder(code: &Code) -> bool {
    let frame = code.frame();
    let at_the_end = |&position| position >= code.n() && !is_extended(code);
    frame.parity_at().is_none() && frame.punctured().iter().all(at_the_end)
}

/// How the encoder of a cyclic code finds the parity.
fn cyclic_method(code: &Code, columns: &Arc<Columns>, options: &Options) -> parity::Method {
    /// Up to this many entries in the matrix from a beat to the remainder, division is the smallest.
    const LARGEST_DIVISION: usize = 192 * 192;
    /// The same where the length varies, and plain division has two matrices in its loop.
    const LARGEST_DOUBLE_DIVISION: usize = 128 * 128;
    /// With fewer lanes, the digits of the quotient cost less than moving the lanes.
    const FEWEST_LANES: usize = 8;
    /// Interpolation has two matrices, so it pays only if they are this much narrower than a beat.
    const LEAST_FOLDING: usize = 4;
    let Columns { gf, lanes, checks, beats, .. } = &**columns;
    let entries = lanes * checks * gf.bits.pow(2);
    let pace = checks.div_ceil(*beats);
    let frame = code.frame();
    if !frame.punctured().is_empty() || (options.variable_length && frame.interleave() > 1) {
        return parity::Method::Division;
    }
    if options.variable_length {
        let large = columns.width() == gf.bits && entries > LARGEST_DOUBLE_DIVISION;
        if large && (FEWEST_LANES..*checks).contains(lanes) {
            return parity::Method::Realigned;
        }
    } else if entries > LARGEST_DIVISION
        && groups_lanes(columns)
        && LEAST_FOLDING <= (lanes / pace).min(*beats)
    {
        let syndrome = syndrome::Spec::plain(columns, true);
        if parity::is_in_time(&syndrome) {
            return parity::Method::Evaluation { syndrome, pace };
        }
    }
    parity::Method::Division
}
