//! `alternant identify` on a capture of a link.

use alternant_ref_model::identify::{FoundMarker, identify_link};

use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::{Output, note};

/// The bytes at the start of a capture that are searched.
const SEARCHED_BYTES: usize = 1 << 20;

pub fn run(mut input: Input) -> Result<()> {
    let capture = input.read_up_to(SEARCHED_BYTES)?;
    if capture.is_empty() {
        return Err(Error::in_file(input.name(), "it is empty"));
    } else if !input.read_up_to(1)?.is_empty() {
        note(format!(
            "note: only the first {SEARCHED_BYTES} bytes of {} are searched",
            input.name()
        ));
    }
    let found = identify_link(&capture);
    let mut output = Output::create(None)?;
    found.fits.iter().try_for_each(|fit| output.line(&fit.description))?;
    output.finish()?;

    found.marker.iter().flat_map(marker_lines).for_each(note);
    for (line, fit) in (1..).zip(&found.fits) {
        let (good, frames, corrected) = (fit.good, fit.frames, fit.corrected);
        note(format!(
            "line {line}: decodes {good} of {frames} frames, correcting {corrected} symbols"
        ));
    }
    match (found.fits.len(), found.marker) {
        (0, None) => Err(Error::Failed(
            "found no marker of 16 bits or more that comes at even distances, and no preset of a \
             link fits; for blocks without a marker, give --data and --ecc"
                .into(),
        )),
        (0, Some(_)) => Err(Error::Failed(
            "no Reed-Solomon preset decodes the frames after that marker; to search more codes, cut \
             the frames out and give --data and --ecc"
                .into(),
        )),
        (1, _) => Ok(()),
        _ => {
            note(
                "the capture cannot decide: the scrambler's sequence is a codeword, and the messages \
                 look random with it and without",
            );
            Ok(())
        }
    }
}

fn marker_lines(marker: &FoundMarker) -> Vec<String> {
    let FoundMarker { bytes, period, bit, inverted, scrambler, .. } = marker;
    let bytes: Vec<String> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    let in_bytes = if period % 8 == 0 { format!(" ({} bytes)", period / 8) } else { String::new() };
    let polarity = match inverted {
        Some(true) => ", inverted",
        Some(false) => "",
        None => "; the capture does not show its polarity",
    };
    let marker = format!(
        "marker {} every {period} bits{in_bytes}, from bit {bit}{polarity}",
        bytes.join(" ")
    );
    let scrambler = scrambler.map(|(polynomial, seed)| {
        format!("the frames are scrambled: scrambler={polynomial:#x},scrambler_seed={seed:#x}")
    });
    [marker].into_iter().chain(scrambler).collect()
}
