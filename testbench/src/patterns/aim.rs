//! Makes a word with chosen power sums, so that a test can aim at one weakness of a decoder.

use alternant_ref_model::{Alternant, Code, Element, Symbol};

/// The power sums of the single term `value` at `locator`: value · locator^j.
pub(super) fn powers(
    alternant: &Alternant,
    locator: Element,
    value: Element,
) -> impl Iterator<Item = Element> {
    let next = move |&term: &Element| Some(alternant.field().mul(term, locator));
    std::iter::successors(Some(value), next).take(alternant.checks())
}

pub(super) fn add(sums: &mut [Element], terms: impl IntoIterator<Item = Element>) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum ^= term);
}

/// The map from parity symbols to power sums, in echelon form over GF(2).
pub(super) struct Aim {
    checks: usize,
    degree: usize,
    /// The parity positions, counted from the end, so that they hold for a shortened word too.
    from_end: Vec<usize>,
    /// For each bit of the power sums, a row whose lowest set bit it is: the power sums, then the
    /// parity symbols that give them.
    rows: Vec<Option<Vec<u32>>>,
}

impl Aim {
    pub fn new(code: &Code, alternant: &Alternant) -> Self {
        let mut positions = code.parity_positions();
        positions.retain(|&position| position < alternant.locators().len());
        let (checks, degree) = (alternant.checks(), alternant.field().degree() as usize);
        let from_end = positions.iter().map(|position| code.n() - position).collect();
        let mut aim = Self { checks, degree, from_end, rows: vec![None; checks * degree] };
        for (index, &position) in positions.iter().enumerate() {
            for symbol in (0..code.symbol_bits()).map(|bit| 1 << bit) {
                let value = alternant
                    .field()
                    .mul(alternant.embed(symbol), alternant.multipliers()[position]);
                let mut row =
                    aim.reduce(powers(alternant, alternant.locators()[position], value).collect());
                row[checks + index] ^= symbol;
                if let Some(sum) = row[..checks].iter().position(|&sum| sum != 0) {
                    let lowest = sum * degree + row[sum].trailing_zeros() as usize;
                    aim.rows[lowest] = Some(row);
                }
            }
        }
        aim
    }

    /// Adds `sums` to the power sums of a word. Over a subfield not all sums can be had: then each
    /// bit that earlier bits do not decide is met.
    pub fn shift(&self, word: &mut [Symbol], sums: Vec<Element>) {
        let row = self.reduce(sums);
        for (from_end, symbol) in self.from_end.iter().zip(&row[self.checks..]) {
            word[word.len() - from_end] ^= symbol;
        }
    }

    fn reduce(&self, mut row: Vec<Element>) -> Vec<u32> {
        row.resize(self.checks + self.from_end.len(), 0);
        for (bit, pivot) in self.rows.iter().enumerate() {
            if let Some(pivot) =
                pivot.as_ref().filter(|_| row[bit / self.degree] >> (bit % self.degree) & 1 == 1)
            {
                add(&mut row, pivot.iter().copied());
            }
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reaches_the_power_sums_of_any_word() {
        for description in ["rs:m=4,n=12,k=7", "bch:m=5,t=3,n=25", "helgert:m=10,mu=2,order=2,w=2"]
        {
            let code: Code = description.parse().unwrap();
            let alternant = code.alternant().unwrap();
            let word: Vec<Symbol> =
                (0..code.n() as u32).map(|i| i * i / 3 % code.alphabet_size()).collect();
            let mut made = vec![0; code.n()];
            Aim::new(&code, alternant).shift(&mut made, alternant.power_sums(&word));
            assert_ne!(made, word);
            assert_eq!(alternant.power_sums(&made), alternant.power_sums(&word), "{description}");
        }
    }
}
