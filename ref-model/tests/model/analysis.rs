//! `analyze` against counting by hand.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use alternant_ref_model::{Code, Method};
use num_bigint::BigUint;

use crate::oracle::{Word, all_words, code, weight};

pub fn check_against_words(code: &Code, codewords: &[Word]) {
    let mut weights = BTreeMap::new();
    for word in codewords {
        *weights.entry(weight(word)).or_insert(BigUint::ZERO) += 1u8;
    }
    let analysis = code.analyze(|_, _| ());
    assert_eq!(analysis.distance, weights.keys().nth(1).copied(), "{code:?}");
    assert_eq!(analysis.weights, Some(weights), "{code:?}");
    let (d, bounds) = (analysis.distance.unwrap(), analysis.bounds);
    assert!(d <= bounds.griesmer.min(bounds.hamming) && bounds.griesmer <= bounds.singleton);
}

#[test]
fn dual_distance_is_that_of_the_orthogonal_words() {
    for keys in
        ["bch:n=15,t=3", "bch:n=13,t=1", "bch:q=3,n=8,t=1", "rs:p=5,n=4,k=2", "bch:q=3,n=8,t=2"]
    {
        let code = code(keys);
        let (q, k) = (code.alphabet_size(), code.k());
        let codewords: Vec<Word> = all_words(q, k).map(|m| code.encode(&m).unwrap()).collect();
        let dot = |a: &Word, b: &Word| a.iter().zip(b).map(|(a, b)| a * b).sum::<u32>() % q;
        let dual =
            all_words(q, code.n()).filter(|word| codewords.iter().all(|c| dot(word, c) == 0));
        let least = dual.map(|word| weight(&word)).filter(|&weight| weight > 0).min();
        assert_eq!(code.analyze(|_, _| ()).dual_distance, least, "{keys}");
    }
}

#[test]
fn a_count_in_many_tasks_reports_all_its_progress() {
    // MacWilliams and Sloane's table of BCH codes, and the ternary code's designed distance.
    for (keys, distance, words) in
        [("bch:n=63,t=4", 9, 1 << 24), ("bch:q=3,n=26,designed_distance=8", 8, 3u64.pow(11) / 2)]
    {
        let (code, done) = (code(keys), AtomicU64::new(0));
        let analysis = code.analyze(|more, total| {
            assert_eq!(total, words);
            done.fetch_add(more, Ordering::Relaxed);
        });
        assert_eq!((analysis.distance, done.into_inner()), (Some(distance), words));
        let size = BigUint::from(code.alphabet_size()).pow(code.k() as u32);
        assert_eq!(analysis.weights.unwrap().values().sum::<BigUint>(), size);
    }
}

#[test]
fn the_closed_form_counts_every_word_of_a_long_code() {
    let analysis = code("g709-rs-255-239").analyze(|_, _| ());
    assert_eq!(analysis.method, Method::ClosedForm);
    assert_eq!((analysis.distance, analysis.dual_distance), (Some(17), Some(240)));
    assert_eq!(analysis.weights.unwrap().values().sum::<BigUint>(), BigUint::from(256u32).pow(239));
}

#[test]
fn bounds_of_the_golay_code() {
    // The code is perfect. For d = 8, Griesmer's sum is 8 + 4 + 2 + 9·1 = 23. The ball of radius 3
    // in 22 bits has 1794 < 2^11 words.
    let b = code("bch:m=11,root_step=89,t=2").analyze(|_, _| ()).bounds;
    assert_eq!((b.singleton, b.hamming, b.griesmer, b.gilbert_varshamov), (12, 8, 8, 5));
}

#[test]
fn what_is_too_large_is_left_out() {
    let large = code("nand-bch-512-t8").analyze(|_, _| ());
    assert_eq!((large.method, large.distance, large.weights), (Method::BoundsOnly, None, None));
    let long = code("bch:m=16,t=1").analyze(|_, _| ());
    assert_eq!((long.distance, long.dual_distance, long.weights), (Some(3), Some(1 << 15), None));
    let everything = code("linear:generator=[[1,0],[0,1]]").analyze(|_, _| ());
    assert_eq!((everything.distance, everything.dual_distance), (Some(1), None));
    assert_eq!(everything.weights.unwrap()[&1], 2u8.into());
}
