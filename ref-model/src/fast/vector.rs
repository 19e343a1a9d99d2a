//! The loops in vector instructions. Those with an `Option` give nothing where the engine has none.
//!
//! This is the only `unsafe` code: calls of functions that need what `best` has found, and casts of
//! vectors to bytes.

#![allow(unsafe_code)]

use super::Engine;

/// Thirty-two bytes, or two tables of sixteen.
pub type Block = [u8; 32];

/// The OR of XORs: each is of so many `terms` of the `windows`, which are where they start in `table`.
#[inline(always)]
fn any_of_sums_plain<const WINDOW: usize>(
    table: &[u8],
    windows: &[usize],
    terms: usize,
) -> [u8; WINDOW] {
    let mut any = [0; WINDOW];
    for windows in windows.chunks_exact(terms) {
        let mut sum = [0; WINDOW];
        for &start in windows {
            let window = &table[start..start + WINDOW];
            for at in 0..WINDOW {
                sum[at] ^= window[at];
            }
        }
        for at in 0..WINDOW {
            any[at] |= sum[at];
        }
    }
    any
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use self::none::*;
#[cfg(target_arch = "x86_64")]
pub(super) use self::x86::*;

#[cfg(not(target_arch = "x86_64"))]
mod none {
    use super::{Block, Engine};

    pub fn best() -> Engine {
        Engine::Portable
    }

    pub fn any_of_sums<const WINDOW: usize>(
        _: Engine,
        table: &[u8],
        windows: &[usize],
        terms: usize,
    ) -> [u8; WINDOW] {
        super::any_of_sums_plain(table, windows, terms)
    }

    pub fn carryless_dot(_: Engine, _: &[u64], _: &[u64]) -> Option<u128> {
        None
    }

    pub fn shuffle_dot(_: Engine, _: &[Block; 256], _: &[u8], _: &[[Block; 2]]) -> Option<Block> {
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Block, Engine, any_of_sums_plain};

    pub fn best() -> Engine {
        let base = is_x86_feature_detected!("ssse3") && is_x86_feature_detected!("pclmulqdq");
        match (base, is_x86_feature_detected!("avx2")) {
            (false, _) => Engine::Portable,
            (true, false) => Engine::Ssse3,
            (true, true) => Engine::Avx2,
        }
    }

    /// As [`any_of_sums_plain`].
    pub fn any_of_sums<const WINDOW: usize>(
        engine: Engine,
        table: &[u8],
        windows: &[usize],
        terms: usize,
    ) -> [u8; WINDOW] {
        #[target_feature(enable = "avx2")]
        fn wide<const WINDOW: usize>(
            table: &[u8],
            windows: &[usize],
            terms: usize,
        ) -> [u8; WINDOW] {
            any_of_sums_plain(table, windows, terms)
        }
        match engine.min(best()) {
            // SAFETY: `best` has found AVX2.
            Engine::Avx2 => unsafe { wide(table, windows, terms) },
            _ => any_of_sums_plain(table, windows, terms),
        }
    }

    /// The sum of the products of `a` and `b`, as polynomials over GF(2).
    pub fn carryless_dot(engine: Engine, a: &[u64], b: &[u64]) -> Option<u128> {
        // SAFETY: `best` has found PCLMULQDQ.
        (engine.min(best()) >= Engine::Ssse3).then(|| unsafe { carryless(a, b) })
    }

    /// The sum of `scalars` times `rows`. A row is its low and its high nibbles, and `products` has for
    /// each scalar its products with all low and all high nibbles.
    pub fn shuffle_dot(
        engine: Engine,
        products: &[Block; 256],
        scalars: &[u8],
        rows: &[[Block; 2]],
    ) -> Option<Block> {
        match engine.min(best()) {
            // SAFETY: `best` has found AVX2.
            Engine::Avx2 => Some(unsafe { wide(products, scalars, rows) }),
            // SAFETY: `best` has found SSSE3.
            Engine::Ssse3 => Some(unsafe { narrow(products, scalars, rows) }),
            _ => None,
        }
    }

    #[inline]
    #[target_feature(enable = "sse2")]
    fn number(vector: __m128i) -> u128 {
        let [low, high] = [vector, _mm_unpackhi_epi64(vector, vector)];
        u128::from(_mm_cvtsi128_si64(high) as u64) << 64 | u128::from(_mm_cvtsi128_si64(low) as u64)
    }

    /// The low or the high half of a block. It compiles to one load.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn half(block: &Block, index: usize) -> __m128i {
        let words = block.as_chunks().0;
        _mm_set_epi64x(
            i64::from_le_bytes(words[2 * index + 1]),
            i64::from_le_bytes(words[2 * index]),
        )
    }

    #[target_feature(enable = "pclmulqdq")]
    fn carryless(a: &[u64], b: &[u64]) -> u128 {
        let mut sum = _mm_setzero_si128();
        for (&a, &b) in a.iter().zip(b) {
            let product =
                _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
            sum = _mm_xor_si128(sum, product);
        }
        number(sum)
    }

    #[target_feature(enable = "ssse3")]
    fn narrow(products: &[Block; 256], scalars: &[u8], rows: &[[Block; 2]]) -> Block {
        let mut sums = [_mm_setzero_si128(); 2];
        for (&scalar, [low, high]) in scalars.iter().zip(rows) {
            let tables = &products[usize::from(scalar)];
            for (index, sum) in sums.iter_mut().enumerate() {
                let low = _mm_shuffle_epi8(half(tables, 0), half(low, index));
                let high = _mm_shuffle_epi8(half(tables, 1), half(high, index));
                *sum = _mm_xor_si128(*sum, _mm_xor_si128(low, high));
            }
        }
        // SAFETY: any 32 bytes are a block.
        unsafe { transmute::<[__m128i; 2], Block>(sums) }
    }

    #[target_feature(enable = "avx2")]
    fn wide(products: &[Block; 256], scalars: &[u8], rows: &[[Block; 2]]) -> Block {
        let mut sum = _mm256_setzero_si256();
        for (&scalar, row) in scalars.iter().zip(rows) {
            let product = |index: usize| {
                let table =
                    _mm256_broadcastsi128_si256(half(&products[usize::from(scalar)], index));
                _mm256_shuffle_epi8(
                    table,
                    _mm256_set_m128i(half(&row[index], 1), half(&row[index], 0)),
                )
            };
            sum = _mm256_xor_si256(sum, _mm256_xor_si256(product(0), product(1)));
        }
        // SAFETY: any 32 bytes are a block.
        unsafe { transmute::<__m256i, Block>(sum) }
    }
}
