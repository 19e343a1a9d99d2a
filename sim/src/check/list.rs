//! The lists of a decoder with `--errors-only`.

use std::collections::BTreeSet;

use alternant_ref_model::Symbol;
use alternant_testbench::Core;

use super::expected::Expected;
use crate::Difference;
use crate::step::Sample;

/// The entries so far of the list that is coming out, each a position and a value.
#[derive(Default)]
pub(super) struct List {
    pub entries: Vec<(u32, Symbol)>,
}

impl List {
    /// Takes a beat of the list of a word with so many `symbols` at the most.
    pub fn beat(&mut self, core: &Core, sample: Sample, symbols: usize) -> Result<(), Difference> {
        let (data, frame) = (core.output.data, sample.frame);
        sample.check_known(&core.layout, [data])?;
        let entry = (data.get(frame, 0, 32), data.get(frame, 32, data.width - 32));
        if core.output.channel.last.is_high(frame) {
            return if entry == (0, 0) { Ok(()) } else { Err(Difference::Padding) };
        }
        self.entries.push(entry);
        match self.entries.len() {
            beats if beats > symbols => Err(Difference::MissingLast { beats }),
            _ => Ok(()),
        }
    }

    /// Judges a whole list, but for its entries at the positions that are unspecified.
    pub fn compare(mut self, core: &Core, expected: &Expected) -> Result<(), Difference> {
        let (errors, unspecified) = (&expected.answer.symbols, &expected.answer.unspecified);
        let open: BTreeSet<_> = unspecified.iter().map(|&at| core.input.entry(at, 0).0).collect();
        self.entries.retain(|(position, _)| !open.contains(position));
        let due = core.input.list(errors);
        let differs = |&index: &usize| self.entries.get(index) != due.get(index);
        match (0..self.entries.len().max(due.len())).find(differs) {
            Some(index) => Err(Difference::Entry {
                index,
                hardware: self.entries.get(index).copied(),
                model: due.get(index).copied(),
                input: expected.describe_input(),
            }),
            None => Ok(()),
        }
    }
}
