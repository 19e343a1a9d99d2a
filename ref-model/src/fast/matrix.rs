//! A constant matrix over a field of up to 256 elements, for byte shuffles.

use super::Engine;
use super::vector::{Block, shuffle_dot};
use crate::Element;

pub(super) struct ByteMatrix {
    products: Box<[Block; 256]>,
    /// The nibbles of 32 columns of all rows, and then of the next columns.
    nibbles: Vec<[Block; 2]>,
    pub rows: usize,
    columns: usize,
}

impl ByteMatrix {
    /// `product` is that of a scalar and an entry, which both lie below `size`. It is linear in the entry.
    pub fn new(
        [rows, columns]: [usize; 2],
        size: u32,
        entry: impl Fn(usize, usize) -> Element,
        product: impl Fn(u32, Element) -> u32,
    ) -> Self {
        let tables = |scalar: usize| {
            std::array::from_fn(|at| {
                let (scalar, entry) = (scalar as u32, (at as u32 % 16) << (at / 16 * 4));
                if scalar.max(entry) < size { product(scalar, entry) as u8 } else { 0 }
            })
        };
        let split = |first: usize, row: usize| {
            let entries: Block = std::array::from_fn(|at| {
                if first + at < columns { entry(row, first + at) as u8 } else { 0 }
            });
            [entries.map(|entry| entry & 15), entries.map(|entry| entry >> 4)]
        };
        let blocks =
            (0..columns).step_by(32).flat_map(|first| (0..rows).map(move |row| (first, row)));
        let nibbles = blocks.map(|(first, row)| split(first, row)).collect();
        Self { products: Box::new(std::array::from_fn(tables)), nibbles, rows, columns }
    }

    /// The sum of `scalars` times the rows from `first` on; nothing if `engine` has no shuffles.
    pub fn apply(&self, engine: Engine, first: usize, scalars: &[u8]) -> Option<Vec<u8>> {
        let mut sums = Vec::with_capacity(self.columns.next_multiple_of(32));
        for rows in self.nibbles.chunks(self.rows) {
            sums.extend_from_slice(&shuffle_dot(engine, &self.products, scalars, &rows[first..])?);
        }
        sums.truncate(self.columns);
        Some(sums)
    }
}
