//! Random small codes, and the comparison of the model with all the words that a definition gives.

use alternant_ref_model::{Code, Element, Field};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::oracle::{self, Word, all_words, damage, decoded, dot, nearest, rng, sum, weight};

pub type Matrix = Vec<Vec<Element>>;

/// A small field and alphabet, and the source of every further choice.
pub struct Draw {
    pub rng: ChaCha8Rng,
    pub field: Field,
    pub q: u32,
}

/// A code by its definition.
pub struct Defined {
    pub keys: String,
    /// One column of the check matrix for each position.
    pub columns: Matrix,
    pub distance: usize,
}

/// p, m, q. Binary codes come twice as often.
pub const FIELDS: [(u32, u32, u32); 10] = [
    (2, 3, 2),
    (2, 4, 2),
    (2, 4, 2),
    (2, 5, 2),
    (2, 4, 4),
    (2, 3, 8),
    (3, 2, 3),
    (3, 2, 9),
    (3, 3, 3),
    (7, 1, 7),
];

impl Draw {
    pub fn new(seed: u64, fields: &[(u32, u32, u32)]) -> Self {
        let mut rng = rng(seed);
        let &(p, m, q) = fields.choose(&mut rng).unwrap();
        Self { rng, field: Field::with_default_poly(p, m).unwrap(), q }
    }

    /// A length up to `most` whose words can all be listed.
    pub fn length(&mut self, most: usize) -> usize {
        let longest = most.min(35_000u32.ilog(self.q) as usize);
        self.rng.random_range(longest - longest / 5..=longest)
    }

    /// A number of checks, in units of `size`, that mostly leaves a message.
    pub fn checks(&mut self, n: usize, size: usize) -> usize {
        let degree = self.field.size().ilog(self.q) as usize;
        self.rng.random_range(1..=((n - 1) / degree / size).max(1))
    }

    pub fn shuffled(&mut self) -> Vec<Element> {
        let mut all: Vec<Element> = (0..self.field.size()).collect();
        all.shuffle(&mut self.rng);
        all
    }

    pub fn locators(&mut self, usable: impl Fn(Element) -> bool) -> Vec<Element> {
        let mut locators = self.shuffled();
        locators.retain(|&x| usable(x));
        locators.truncate(self.length(locators.len()));
        locators
    }

    pub fn nonzero(&mut self, count: usize) -> Vec<Element> {
        (0..count).map(|_| self.rng.random_range(1..self.field.size())).collect()
    }

    pub fn evaluate(&self, poly: &[Element], x: Element) -> Element {
        dot(&self.field, poly, &self.powers(x, poly.len()))
    }

    pub fn powers(&self, x: Element, count: usize) -> Vec<Element> {
        (0..count).map(|i| self.field.pow(x, i as i64)).collect()
    }

    /// The columns z / (x - w)^l for each pole w and l = 1 .. order.
    pub fn fractions(
        &self,
        (x, z): (&[Element], &[Element]),
        poles: &[Element],
        order: usize,
    ) -> Matrix {
        let field = &self.field;
        let column = |(&x, &z): (&Element, &Element)| {
            let of_pole =
                |&w| (1..=order as i64).map(move |l| field.mul(z, field.pow(field.sub(x, w), -l)));
            poles.iter().flat_map(of_pole).collect()
        };
        x.iter().zip(z).map(column).collect()
    }

    /// Holds the model to the words that pass the checks.
    pub fn check(self, Defined { keys, columns, distance }: Defined) {
        let elements = oracle::alphabet(&self.field, self.q);
        let passes = |word: &Word| {
            let term =
                |i: usize, j: usize| self.field.mul(elements[word[i] as usize], columns[i][j]);
            (0..columns[0].len())
                .all(|j| sum(&self.field, (0..word.len()).map(|i| term(i, j))) == 0)
        };
        let codewords = all_words(self.q, columns.len()).filter(passes).collect();
        self.check_words(&keys, codewords, distance);
    }

    pub fn check_words(mut self, keys: &str, mut codewords: Vec<Word>, distance: usize) {
        let (field, q) = (self.field.clone(), self.q);
        let (extended, invert) =
            (self.rng.random_bool(0.4), q % 2 == 0 && self.rng.random_bool(0.2));
        let (p, m) = (field.characteristic(), field.degree());
        let keys = format!("{keys},p={p},m={m},q={q},extended={extended},invert={invert}");
        if codewords.len() == 1 || distance > codewords[0].len() {
            assert!(keys.parse::<Code>().is_err(), "{keys} has no message, or too many checks");
            return;
        }
        let code = oracle::code(&keys);
        let gain = extended && if q == 2 { distance % 2 == 1 } else { !code.has_parity_symbol() };
        let distance = distance + usize::from(gain);
        if extended {
            codewords.iter_mut().for_each(|word| word.push(field.neg(sum(&field, word.clone()))));
        }
        assert_eq!(code.designed_distance(), distance, "{keys}");
        assert!(
            codewords.iter().map(|word| weight(word)).all(|w| w == 0 || w >= distance),
            "{keys}"
        );
        check_systematic_form(&code, &codewords);
        crate::analysis::check_against_words(&code, &codewords);
        if invert {
            codewords.iter_mut().flatten().for_each(|symbol| *symbol ^= q - 1);
        }

        let again = [Code::from_toml(&code.to_toml()).unwrap(), oracle::code(&code.to_inline())];
        for _ in 0..60 {
            let sent = codewords.choose(&mut self.rng).unwrap();
            for code in again.iter().chain([&code]) {
                assert_eq!(&code.encode(&code.message(sent)).unwrap(), sent, "{keys}");
            }
            let erased =
                self.rng.random_range(0..=distance.min(code.n())) * self.rng.random_range(0..2);
            let errors =
                self.rng.random_range(0..=(distance - erased) / 2 + 2).min(code.n() - erased);
            let (word, erasures) = damage(&mut self.rng, q, sent, (errors, erased));
            let expected = nearest(&codewords, distance, &word, &erasures);
            assert_eq!(decoded(&code, &word, &erasures), expected, "{keys}: {word:?} {erasures:?}");
        }
    }
}

fn check_systematic_form(code: &Code, codewords: &[Word]) {
    // A position can carry a message symbol if the earlier ones leave it free.
    let starts_at =
        |i: &usize| codewords.iter().any(|word| weight(&word[..*i]) == 0 && word[*i] != 0);
    let (message, parity): (Vec<usize>, Vec<usize>) = (0..code.n()).partition(starts_at);
    assert_eq!(code.message_positions(), message, "{code:?}");

    let (alternant, rows) = (code.alternant().unwrap(), code.parity_checks());
    assert_eq!(rows.len(), parity.len());
    for (row, own) in rows.iter().zip(&parity) {
        assert!(parity.iter().all(|i| row[*i] == Element::from(i == own)));
        assert!(row.iter().all(|&entry| alternant.project(entry).is_some()));
        for word in codewords {
            let elements: Vec<Element> =
                word.iter().map(|&symbol| alternant.embed(symbol)).collect();
            assert_eq!(dot(alternant.field(), row, &elements), 0, "{code:?}");
        }
    }
}
