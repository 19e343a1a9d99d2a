//! The check matrix of a memory's code, over the bits of the word as it is stored.

use alternant_ref_model::Code;

use super::markdown::{Lists, hexadecimal};
use crate::Error;

pub(super) struct CheckMatrix {
    /// One for each parity bit; a memory core has at most 128.
    pub rows: usize,
    /// The syndrome of each bit of the word. That of the j-th parity bit is bit j alone.
    pub columns: Vec<u128>,
    /// The syndrome of every valid word. Only `invert` and `parity_mask` make it other than zero.
    valid: u128,
}

impl CheckMatrix {
    pub fn new(code: &Code) -> Result<Self, Error> {
        let (width, checks) = (code.symbol_bits(), code.parity_checks());
        let times = |entry, bit: usize| match code.alternant() {
            Some(inner) => inner
                .project(inner.field().mul(entry, inner.embed(1 << bit)))
                .expect("the checks have their entries in the alphabet"),
            None => entry,
        };
        let column = |at: usize| {
            let symbols = checks.iter().map(|row| times(row[at / width], at % width));
            symbols.rfold(0, |column, symbol| column << width | u128::from(symbol))
        };
        let columns: Vec<u128> = (0..code.n() * width).map(column).collect();
        let word = code.encode(&vec![0; code.k()])?;
        let ones = (0..columns.len()).filter(|at| word[at / width] >> (at % width) & 1 == 1);
        let valid = ones.fold(0, |sum, at| sum ^ columns[at]);
        Ok(Self { rows: checks.len() * width, columns, valid })
    }

    pub fn section(&self, lists: &mut Lists) -> String {
        let row = |j: usize| hexadecimal(self.columns.iter().map(|column| column >> j & 1 == 1));
        let rows: Vec<_> = (0..self.rows).map(row).collect();
        format!(
            "## Check matrix\n\n\
             The matrix has {} rows, and a column for each of the {} bits of the word as it is stored. \
             Bit j of the syndrome is the XOR of the bits of the word that row j selects. A word is valid \
             if and only if its syndrome is `{:#x}`. Row j selects the j-th parity bit, counted from the \
             lowest, and no other, so it also gives that bit to an encoder.\n{}",
            self.rows,
            self.columns.len(),
            self.valid,
            lists.entries(
                "Check matrix",
                "Each row is one hexadecimal number whose bit i selects bit i of the word. Row 0 is first.",
                &rows
            )
        )
    }
}
