//! The generator polynomial of a cyclic code, and the constants of a division by it.

use alternant_ref_model::Element;

use super::Spec;

/// Polynomials have their highest coefficient first.
pub(super) struct Generator<'a> {
    spec: &'a Spec,
    pub coefficients: Vec<Element>,
}

impl<'a> Generator<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let code = &spec.code.unframed();
        if let Some(generator) = code.generator_polynomial() {
            return Self { spec, coefficients: generator.iter().rev().copied().collect() };
        }
        // The extension has a locator of its own. The codeword of the message 1 is the generator
        // of the code before it.
        let alternant = spec.alternant();
        let zero = code.stored_zero();
        let mut message = vec![zero; code.k()];
        message[code.k() - 1] ^= alternant.project(1).expect("1 is in every alphabet");
        let word = code.encode(&message).expect("a message of k symbols");
        let cyclic = word[code.k() - 1..code.n() - 1].iter();
        Self { spec, coefficients: cyclic.map(|symbol| alternant.embed(symbol ^ zero)).collect() }
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// What each coefficient does to a symbol, whichever field it is written in.
    pub fn matrices(&self) -> Vec<Vec<Element>> {
        self.coefficients.iter().map(|&coefficient| self.spec.times(coefficient)).collect()
    }

    /// For each lane, the generator polynomial with its leading 1 in that lane, but without that 1.
    pub fn shifted(&self, lanes: usize) -> Vec<Vec<Element>> {
        let tail = &self.coefficients[1..];
        (0..lanes)
            .map(|lane| [&vec![0; lane + 1], tail, &vec![0; lanes - 1 - lane]].concat())
            .collect()
    }

    /// The remainders of x^r, x^(r+1), .. by the generator polynomial of degree r.
    pub fn remainders(&self) -> impl Iterator<Item = Vec<Element>> {
        let tail = &self.coefficients[1..];
        std::iter::successors(Some(tail.to_vec()), move |before| {
            let shifted = before[1..].iter().chain(&[0]).zip(tail);
            Some(
                shifted
                    .map(|(&own, &g)| own ^ self.spec.columns.gf.field.mul(before[0], g))
                    .collect(),
            )
        })
    }

    /// For each lane, what a 1 there leaves after the whole beat is divided.
    pub fn reduced_powers(&self, lanes: usize) -> Vec<Vec<Element>> {
        let mut powers: Vec<_> = self
            .remainders()
            .take(lanes)
            .map(|remainder| [vec![0; lanes], remainder].concat())
            .collect();
        powers.reverse();
        powers
    }
}
