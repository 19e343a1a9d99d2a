//! Weight spectra from formulas. Each gives the counts for weights 0 to n, one at a time.

use num_bigint::{BigInt, BigUint};

/// The spectrum of the dual of a code with these counts B_i: A_j = Σ_i B_i K_j(i) / Σ_i B_i.
pub(super) fn macwilliams(counts: &[u64], q: u32) -> impl Iterator<Item = BigUint> {
    let (n, q) = (counts.len() as i64 - 1, i64::from(q));
    let size: u64 = counts.iter().sum();
    // For each weight i that occurs, B_i times the Krawtchouk values K_{j-1}(i) and K_j(i).
    let occurring = (0..).zip(counts).filter(|&(_, &count)| count != 0);
    let mut terms: Vec<_> =
        occurring.map(|(i, &count)| (i, BigInt::ZERO, BigInt::from(count))).collect();
    (0..=n).map(move |j| {
        let sum: BigInt = terms.iter().map(|(_, _, current)| current).sum();
        for (i, previous, current) in &mut terms {
            let rising = &*current * ((q - 1) * (n - j) + j - q * *i);
            let next = (rising - &*previous * ((q - 1) * (n - j + 1))) / (j + 1);
            *previous = std::mem::replace(current, next);
        }
        (sum / size).into_parts().1
    })
}

/// The spectrum of a code with d = n - k + 1: A_w = C(n, w) (q-1) T_w for w ≥ d, where
/// T_w = Σ_{j≤w-d} (-1)^j C(w-1, j) q^(w-d-j). By Pascal's rule,
/// T_{w+1} = (q-1) T_w + (-1)^(w+1-d) C(w-1, w+1-d).
pub(super) fn mds_weights(n: usize, k: usize, q: u32) -> impl Iterator<Item = BigUint> {
    let d = n - k + 1;
    let (mut positions, mut sum, mut term) =
        (BigInt::from(1), BigInt::from(1), -BigInt::from(d - 1));
    (0..=n).map(move |w| {
        let count =
            if w >= d { &positions * (q - 1) * &sum } else { BigInt::from(u8::from(w == 0)) };
        positions = &positions * (n - w) / (w + 1);
        if w >= d {
            sum = &sum * (q - 1) + &term;
            term = -&term * w / (w + 2 - d);
        }
        count.into_parts().1
    })
}
