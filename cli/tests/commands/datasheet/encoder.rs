//! The other end of a link: an encoder that knows only a datasheet's text, and shares no code with the
//! product.

use super::sheet::{Sheet, hex};

pub struct Encoder<'a> {
    sheet: Sheet<'a>,
    poly: u32,
    /// The element for each bit of a symbol.
    basis: Vec<u32>,
    message_positions: Vec<usize>,
    pub data_bits: usize,
    words: usize,
}

fn xor_of(rows: &[u32], bits: u32) -> u32 {
    rows.iter().enumerate().fold(0, |sum, (bit, row)| sum ^ ((bits >> bit & 1) * row))
}

impl<'a> Encoder<'a> {
    /// `sheet` is the section on one code, whose symbols have `width` bits.
    pub fn new(sheet: Sheet<'a>, width: usize) -> Self {
        let rows = sheet.table("bit | symbol to element");
        let basis = match rows.is_empty() {
            true => (0..width).map(|bit| 1 << bit).collect(),
            false => rows.iter().rev().map(|row| u32::from_str_radix(row[1], 2).unwrap()).collect(),
        };
        Self {
            poly: hex(sheet.between("), polynomial ", ":").unwrap()),
            basis,
            message_positions: sheet.positions("message positions"),
            data_bits: sheet.number("bits of data in a message symbol").unwrap_or(width),
            words: sheet.number("interleaved words").unwrap_or(1),
            sheet,
        }
    }

    pub fn message_length(&self) -> usize {
        self.words * self.message_positions.len()
    }

    fn times(&self, a: u32, b: u32) -> u32 {
        (0..self.poly.ilog2()).rev().fold(0, |sum, bit| {
            let doubled = sum << 1;
            doubled.min(doubled ^ self.poly) ^ ((b >> bit & 1) * a)
        })
    }

    fn powers(&self, base: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(1), move |&power| Some(self.times(power, base)))
    }

    fn power(&self, base: u32, exponent: usize) -> u32 {
        self.powers(base).nth(exponent).unwrap()
    }

    /// The locator and the multiplier of each position that the checks cover, and the number of checks.
    fn columns(&self) -> (Vec<(u32, u32)>, usize) {
        let sheet = &self.sheet;
        let Some(alpha) = sheet.cell("primitive element α") else {
            let columns = sheet.numbers("Locators").into_iter().zip(sheet.numbers("Multipliers"));
            return (columns.collect(), sheet.number("checks r").unwrap());
        };
        let beta = self.power(hex(alpha), sheet.number("root step s").unwrap());
        let first_root = self.power(beta, sheet.number("first root b").unwrap());
        let top: usize = sheet.between("Positions 0 to ", " ").unwrap().parse().unwrap();
        let mut columns: Vec<_> =
            self.powers(beta).zip(self.powers(first_root)).take(top + 1).collect();
        columns.reverse();
        (columns, sheet.number("consecutive roots r").unwrap())
    }

    /// Solves the checks for the bits of the parity, by Gaussian elimination over GF(2).
    fn solve(&self, word: &mut [u32]) {
        let ((columns, checks), width) = (self.columns(), self.basis.len());
        let sums = |at: usize, symbol: u32| -> Vec<u32> {
            let (x, y) = columns[at];
            let first = self.times(y, xor_of(&self.basis, symbol));
            self.powers(x).take(checks).map(|power| self.times(first, power)).collect()
        };
        let add = |to: &mut [u32], from: &[u32]| to.iter_mut().zip(from).for_each(|(a, b)| *a ^= b);
        // A row is the sums of a word, and then that word.
        let reduced = |mut row: Vec<u32>, pivots: &[(usize, u32, Vec<u32>)]| {
            for (at, bit, pivot) in pivots {
                if row[*at] >> bit & 1 == 1 {
                    add(&mut row, pivot);
                }
            }
            row
        };
        let mut pivots = Vec::new();
        for at in (0..columns.len()).filter(|at| !self.message_positions.contains(at)) {
            for bit in 0..width {
                let mut row = [sums(at, 1 << bit), vec![0; word.len()]].concat();
                row[checks + at] = 1 << bit;
                let row = reduced(row, &pivots);
                let lead = row[..checks].iter().position(|&sum| sum != 0).expect("one solution");
                pivots.push((lead, row[lead].ilog2(), row));
            }
        }
        let mut row = [&vec![0; checks], &*word].concat();
        self.message_positions.iter().for_each(|&at| add(&mut row, &sums(at, word[at])));
        let row = reduced(row, &pivots);
        assert!(row[..checks].iter().all(|&sum| sum == 0), "no parity passes the checks");
        word.copy_from_slice(&row[checks..]);
    }

    /// The remainder of the word, without an overall parity symbol, divided by the generator polynomial.
    fn remainder(&self, word: &[u32]) -> Vec<u32> {
        let g: Vec<u32> = match self.basis.len() {
            1 => {
                let bits = self.sheet.bits("Generator polynomial").remove(0);
                bits.into_iter().rev().skip_while(|&bit| bit == 0).collect()
            }
            _ => self.sheet.numbers("Generator polynomial"),
        };
        let inner = &word[..self.columns().0.len()];
        let mut rest: Vec<_> = inner.iter().map(|&symbol| xor_of(&self.basis, symbol)).collect();
        for at in 0..self.message_positions.len() {
            let factor = rest[at];
            rest[at..].iter_mut().zip(&g).for_each(|(c, &g)| *c ^= self.times(factor, g));
        }
        let symbol = |&element: &u32| (0..).find(|&s| xor_of(&self.basis, s) == element).unwrap();
        rest[self.message_positions.len()..].iter().map(symbol).collect()
    }

    /// Follows the numbered steps.
    fn word(&self, message: &[u32]) -> Vec<u32> {
        let (sheet, positions) = (&self.sheet, &self.message_positions);
        let mut word = vec![0; sheet.positions("positions").len()];
        let parity: Vec<_> = (0..word.len()).filter(|at| !positions.contains(at)).collect();
        let punctured = sheet.positions("punctured positions");
        let [data, all] = [self.data_bits, self.basis.len()].map(|bits| (1 << bits) - 1);
        for step in sheet.between("To encode:\n\n", "\n\n").unwrap().lines() {
            let says = |words| step.contains(words);
            if says("at the message positions") {
                positions.iter().zip(message).for_each(|(&at, &symbol)| word[at] = symbol);
            } else if says("Keep the low") {
                positions.iter().for_each(|&at| word[at] &= data);
            } else if says("Complement every bit of data") {
                positions.iter().for_each(|&at| word[at] ^= data);
                parity
                    .iter()
                    .filter(|_| says("every parity symbol"))
                    .for_each(|&at| word[at] ^= all);
            } else if says("Find the parity") {
                let divided = says("divided by g(z)").then(|| self.remainder(&word));
                self.solve(&mut word);
                // The roots and the generator polynomial have to give the same parity.
                if let Some(divided) = divided {
                    assert_eq!(word[positions.len()..][..divided.len()], divided);
                }
                if sheet.text.contains("Generator polynomial") {
                    assert!(self.remainder(&word).iter().all(|&symbol| symbol == 0));
                }
            } else if says("XOR of all other symbols") {
                let at: usize = sheet.between("Set position ", ",").unwrap().parse().unwrap();
                word[at] = word.iter().fold(0, |sum, symbol| sum ^ symbol);
            } else if says("parity mask") {
                let sent = parity.iter().filter(|at| !punctured.contains(at));
                sent.zip(sheet.numbers("Parity mask")).for_each(|(&at, mask)| word[at] ^= mask);
            } else if says("Leave out the punctured") {
                punctured.iter().rev().for_each(|&at| _ = word.remove(at));
            } else {
                assert!(says("Interleave"), "{step}");
            }
        }
        word
    }

    pub fn frame(&self, message: &[u32]) -> Vec<u32> {
        let dealt = |i| message.iter().copied().skip(i).step_by(self.words).collect::<Vec<_>>();
        let words: Vec<_> = (0..self.words).map(|i| self.word(&dealt(i))).collect();
        (0..self.words * words[0].len()).map(|s| words[s % self.words][s / self.words]).collect()
    }

    pub fn data_bytes(&self) -> usize {
        self.sheet.between("a block has ", " bytes").unwrap().parse().unwrap()
    }

    /// The block of bytes that holds `data`.
    pub fn block(&self, data: &[u8]) -> Vec<u8> {
        let sheet = &self.sheet;
        let says = |words| sheet.text.contains(words);
        let order = sheet.between("fill a byte in the order ", ",").unwrap().split(' ');
        let order: Vec<u32> = order.map(|bit| bit.parse().unwrap()).collect();
        let places = |count: usize| -> Vec<usize> {
            let lowest_first = says("its least significant bit first");
            (0..count).map(|i| if lowest_first { i } else { count - 1 - i }).collect()
        };
        let [lead, tail] = ["The first ", "The last "].map(|start| {
            let count = sheet.between(start, " bits of the message");
            count.map_or(0, |count| count.parse().unwrap())
        });
        let unstored_bit = u32::from(says("of the message are ones"));
        let mut bits = vec![unstored_bit; lead];
        bits.extend(
            data.iter().flat_map(|&byte| order.iter().map(move |i| u32::from(byte) >> i & 1)),
        );
        bits.resize(bits.len() + tail, unstored_bit);
        let symbol =
            |bits: &[u32]| bits.iter().zip(places(bits.len())).map(|(bit, at)| bit << at).sum();
        let frame = self.frame(&bits.chunks(self.data_bits).map(symbol).collect::<Vec<u32>>());

        let punctured = sheet.positions("punctured positions");
        let sent = sheet.positions("positions").into_iter().filter(|at| !punctured.contains(at));
        let is_parity: Vec<_> = sent.map(|at| !self.message_positions.contains(&at)).collect();
        let mut symbols: Vec<_> =
            (0..).zip(frame).map(|(s, c)| (is_parity[s / self.words], c)).collect();
        if !says("The symbols keep their order") {
            symbols.sort_by_key(|&(is_parity, _)| is_parity);
        }
        let mut string = Vec::new();
        let mut message_bits = 0..;
        for (is_parity, symbol) in symbols {
            for at in places(if is_parity { self.basis.len() } else { self.data_bits }) {
                if is_parity || (lead..bits.len() - tail).contains(&message_bits.next().unwrap()) {
                    string.push(symbol >> at & 1);
                }
            }
        }
        string.resize(string.len().next_multiple_of(8), says("filled with ones").into());
        let byte = |bits: &[u32]| bits.iter().zip(&order).map(|(bit, at)| (bit << at) as u8).sum();
        string.chunks(8).map(byte).collect()
    }
}
