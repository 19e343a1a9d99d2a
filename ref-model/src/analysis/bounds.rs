//! The classical bounds on the distance of a linear code.

use num_bigint::BigUint;

/// Bounds on the distance d of a linear [n, k] code over GF(q).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// No code exceeds n - k + 1.
    pub singleton: usize,
    /// No code exceeds the largest d whose spheres of radius (d-1)/2 fit the space.
    pub hamming: usize,
    /// No code exceeds the largest d with Σ_{i<k} ⌈d / q^i⌉ ≤ n.
    pub griesmer: usize,
    /// Some code reaches the largest d with Σ_{i≤d-2} C(n-1, i) (q-1)^i < q^(n-k).
    pub gilbert_varshamov: usize,
}

impl Bounds {
    pub(super) fn new(n: usize, k: usize, q: u32) -> Self {
        let singleton = n - k + 1;
        let syndromes = BigUint::from(q).pow((n - k) as u32);
        let griesmer_length = |d: usize| {
            let terms = std::iter::successors(Some(d), |&term| Some(term.div_ceil(q as usize)));
            // The terms fall to 1 and stay there.
            k + terms.take(k).take_while(|&term| term > 1).map(|term| term - 1).sum::<usize>()
        };
        Self {
            singleton,
            hamming: n.min(2 * volumes(n, q).take_while(|volume| *volume <= syndromes).count()),
            griesmer: (1..=singleton).take_while(|&d| griesmer_length(d) <= n).count(),
            gilbert_varshamov: 1 + volumes(n - 1, q)
                .take_while(|volume| *volume < syndromes)
                .count(),
        }
    }
}

/// The words of length n within distance 0, 1, .. n of a given one.
fn volumes(n: usize, q: u32) -> impl Iterator<Item = BigUint> {
    let start = (BigUint::ZERO, BigUint::from(1u8));
    (0..=n).scan(start, move |(volume, shell), radius| {
        *volume += &*shell;
        *shell = &*shell * (n - radius) * (q - 1) / (radius + 1);
        Some(volume.clone())
    })
}
