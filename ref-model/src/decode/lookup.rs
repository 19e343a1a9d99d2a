//! The decoder of a binary code of distance 4: the syndrome of one wrong bit is its column.

use std::collections::HashMap;

use crate::{Correction, Symbol};

pub(crate) struct Lookup {
    columns: Vec<u32>,
    positions: HashMap<u32, usize>,
}

impl Lookup {
    pub(crate) fn new(columns: Vec<u32>) -> Self {
        Self { positions: columns.iter().copied().zip(0..).collect(), columns }
    }

    /// The errors within reach, by ascending position. Every value of up to three `erasures` is tried.
    pub(super) fn find_errors(
        &self,
        word: &[Symbol],
        erasures: &[usize],
    ) -> Option<Vec<Correction>> {
        let syndrome =
            word.iter().zip(&self.columns).fold(0, |sum, (bit, column)| sum ^ (bit * column));
        (0..1 << erasures.len()).find_map(|guess: usize| {
            let flipped = (0..).zip(erasures).filter(|(index, _)| guess >> index & 1 == 1);
            let mut wrong: Vec<usize> = flipped.map(|(_, &position)| position).collect();
            let rest = wrong.iter().fold(syndrome, |sum, &position| sum ^ self.columns[position]);
            if rest != 0 {
                let error = self.positions.get(&rest);
                wrong.push(*error.filter(|at| erasures.len() <= 1 && !erasures.contains(at))?);
            }
            wrong.sort_unstable();
            Some(wrong.into_iter().map(|position| Correction { position, value: 1 }).collect())
        })
    }
}
