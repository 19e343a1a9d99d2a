//! The numbers of lanes that are worth trying for a bus.

use alternant_ref_model::Code;

use crate::line::gearbox::unit_of;
use crate::{Error, Options};

/// Each candidate takes a whole plan of the core.
const MOST_CANDIDATES: usize = 3;

fn marker_bits(code: &Code) -> usize {
    8 * code.link().map_or(0, |link| link.sync().len())
}

/// The symbols of a word, or of a frame of interleaved words.
fn symbols(code: &Code) -> usize {
    code.n() * code.frame().interleave()
}

/// The bits that a frame takes on the line.
pub(super) fn period(code: &Code) -> usize {
    marker_bits(code) + symbols(code) * code.symbol_bits()
}

/// Whether a core with so many `lanes` has a marker and a frame in the time that a line of so many `bits` has.
pub(super) fn keep_up(code: &Code, lanes: usize, bits: usize) -> bool {
    let beats =
        symbols(code).div_ceil(lanes) + marker_bits(code).div_ceil(lanes * code.symbol_bits());
    beats * bits <= period(code)
}

/// The fewest lanes that keep up with the bus. After them come those, up to twice as many, that have more
/// in common with the bus and the frame: each saves the gearboxes a level of multiplexers at least.
pub(super) fn candidates(code: &Code, options: &Options) -> Result<Vec<usize>, Error> {
    let Some(bits) = options.bus else { return Ok(vec![options.parallel]) };
    let words = code.frame().interleave();
    let mut possible = (1..=symbols(code))
        .filter(|lanes| words.is_multiple_of(*lanes) || lanes.is_multiple_of(words))
        .filter(|&lanes| keep_up(code, lanes, bits));
    let fewest = possible.next().ok_or(Error::Conflict {
        option: "this --bus",
        other: "`sync`",
        reason: "a marker and a frame together must take two beats at least",
    })?;
    let offsets = |lanes: usize| {
        let beat = lanes * code.symbol_bits();
        beat.max(bits) / unit_of([beat, bits, period(code), marker_bits(code)])
    };
    let mut chosen = vec![fewest];
    for lanes in possible.take_while(|&lanes| lanes <= 2 * fewest) {
        if 2 * offsets(lanes) <= offsets(chosen[chosen.len() - 1]) {
            chosen.push(lanes);
        }
    }
    chosen.truncate(MOST_CANDIDATES);
    Ok(chosen)
}
