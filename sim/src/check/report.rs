//! What a decoder with `--report` gives beside the symbols of a word.

use alternant_ref_model::Symbol;
use alternant_testbench::Stream;

use super::expected::{Expected, Framing};
use crate::Difference;
use crate::step::Sample;

/// The beats so far of the word that is coming out.
#[derive(Default)]
pub(super) struct Reported {
    /// Every lane of `m_axis_error`, unless it has an X or Z bit.
    errors: Vec<Option<Symbol>>,
    /// The ports at each beat, where all must have the status.
    frames: Vec<Vec<u32>>,
}

impl Reported {
    pub fn beat(&mut self, stream: &Stream, sample: Sample) -> Result<(), Difference> {
        let Some(port) = stream.error else { return Ok(()) };
        let mut planes = sample.unknown.into_iter().chain([sample.frame]);
        if planes.any(|bits| stream.has_spare_bit(port, bits)) {
            return Err(Difference::ErrorPadding);
        }
        self.errors.extend((0..stream.bus.lanes).map(|index| {
            let is_known = sample.unknown.is_none_or(|bits| stream.lane_of(port, bits, index) == 0);
            is_known.then(|| stream.lane_of(port, sample.frame, index))
        }));
        if stream.has_steady_status() {
            self.frames.push(sample.frame.to_vec());
        }
        Ok(())
    }

    /// Judges a whole word, whose lanes came out as `output`. Even an unspecified symbol has to fit its error,
    /// unless it is among the `unknown`.
    pub fn compare(
        self,
        stream: &Stream,
        expected: &Expected,
        (output, unknown): (&[Symbol], &[usize]),
    ) -> Result<(), Difference> {
        self.frames.iter().try_for_each(|frame| expected.check_status(stream, frame))?;
        let Some(length) = expected.length() else { return Ok(()) };
        // The symbols that fill a last byte have been received too, if the block had its length.
        let fill = length..length + stream.fill(length);
        for (position, hardware) in self.errors.into_iter().enumerate() {
            let received = match expected.answer.received.get(position) {
                _ if unknown.contains(&position) => continue,
                Some(&symbol) => symbol,
                None if !fill.contains(&position) => 0,
                None if expected.framing == Framing::Good => expected.fill[position - length],
                None => continue,
            };
            let hardware =
                hardware.ok_or_else(|| Difference::Unknown { port: "m_axis_error".into() })?;
            let model = received ^ output[position];
            if hardware != model {
                let input = expected.describe_input();
                return Err(Difference::Reported { position, hardware, model, input });
            }
        }
        Ok(())
    }
}
