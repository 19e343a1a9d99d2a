//! The sequence of a linear-feedback shift register, a beat at a time.

use crate::circuit::{Gate, Module, Signal};

/// The sequence s with Σ h_j s_(i+j) = 0.
#[derive(Clone, Copy)]
pub(crate) struct Sequence {
    /// Bit j is h_j.
    polynomial: u64,
    /// Bit i is s_i, for i below the degree.
    start: u64,
}

impl Sequence {
    /// The sequence that begins with the bits of `seed`, the highest first.
    pub fn new(polynomial: u64, seed: u64) -> Self {
        Self { polynomial, start: seed.reverse_bits() >> (u64::BITS - polynomial.ilog2()) }
    }

    fn degree(self) -> usize {
        self.polynomial.ilog2() as usize
    }

    /// For each s_i, the bits of the state that sum to it: x^i modulo the polynomial.
    fn sums(self) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(1), move |&sum: &u64| {
            Some(if sum >> (self.degree() - 1) & 1 == 1 {
                sum << 1 ^ self.polynomial
            } else {
                sum << 1
            })
        })
    }

    pub fn bits(self) -> impl Iterator<Item = bool> {
        self.sums().map(move |sum| (sum & self.start).count_ones() % 2 == 1)
    }

    /// The same without its first `count` bits.
    pub fn skipping(self, count: usize) -> Self {
        let state = self.bits().skip(count).take(self.degree());
        Self { start: state.zip(0..).map(|(bit, i)| u64::from(bit) << i).sum(), ..self }
    }

    /// Whether it repeats after so many bits, once it has settled.
    pub fn repeats_after(self, count: usize) -> bool {
        let settled = self.skipping(self.degree());
        settled.skipping(count).start == settled.start
    }

    /// The recurrence, for comments.
    pub fn describe(self) -> String {
        let terms = (0..self.degree()).rev().filter(|j| self.polynomial >> j & 1 == 1);
        let terms: Vec<_> =
            terms.map(|j| if j == 0 { "s[i]".into() } else { format!("s[i+{j}]") }).collect();
        let sum = if terms.is_empty() { "0".into() } else { terms.join(" ^ ") };
        format!("s[i+{}] = {sum}", self.degree())
    }

    /// The state at the start, as a named constant.
    pub fn seed(self, m: &mut Module) -> Signal {
        let seed = Signal::from_bits(self.bits().take(self.degree()));
        m.parameter("seed", seed, "the first bits of the sequence, the earliest lowest")
    }

    /// The `count` bits from the `state` on, and the state after them.
    pub fn step(self, m: &mut Module, state: &Signal, count: usize) -> Signal {
        let bit = |sum: u64| {
            let terms = (0..self.degree()).filter(|j| sum >> j & 1 == 1).map(|j| state.bit(j));
            Signal::combine(Gate::Xor, 1, terms)
        };
        m.wire("sequence", Signal::concat(self.sums().take(count + self.degree()).map(bit)))
    }
}
