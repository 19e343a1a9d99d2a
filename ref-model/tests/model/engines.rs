//! Every engine that this processor has, against the textbook.

use alternant_ref_model::{ByteCodec, Code, Engine};
use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;

use crate::oracle::{code, damage, random_word, rng, seeded};

/// The family, the field's degree and the alphabet. Each takes other loops.
const KINDS: [&str; 12] = [
    "rs:m=8",
    "rs:basis=ccsds-dual,m=8",
    "rs:m=4",
    "rs:m=5",
    "rs:m=10",
    "bch:m=5",
    "bch:m=8",
    "bch:m=9",
    "bch:m=13",
    "bch:m=8,q=4",
    "bch:m=9,q=8",
    "bch:m=16,q=256",
];
const KEYS: [&str; 9] = [
    "",
    ",extended=true",
    ",invert=true",
    ",radius=1",
    ",interleave=3",
    ",interleave=2,invert=true,parity_mask=1",
    ",bit_order=lsb-first,parity_mask=1",
    ",bit_order=[5,0,7,2,4,1,3,6]",
    ",parity_at=1",
];

fn codes() -> impl Strategy<Value = Code> {
    let sizes = (prop_oneof![1..=4, 1..=20], prop_oneof![1..=9, 1..=240, 1..=900]);
    let roots = (select(&[1, 1, 1, 0, 112][..]), select(&[1, 1, 11][..]));
    (select(&KINDS[..]), sizes, roots, select(&KEYS[..])).prop_filter_map(
        "no such code",
        |(kind, (t, k), (first, step), keys)| {
            format!("{kind},t={t},k={k},first_root={first},root_step={step}{keys}").parse().ok()
        },
    )
}

/// Words with every number of errors up to well past the radius, and erasures up to too many.
fn check_words(code: &Code, seed: u64) {
    let (rng, textbook) = (&mut rng(seed), code.with_engine(Engine::Textbook));
    let (n, q, distance) = (code.n(), code.alphabet_size(), code.designed_distance());
    for trial in 0..12 {
        let message = random_word(rng, q, code.k());
        let sent = textbook.encode(&message).unwrap();
        let erased = if trial % 3 == 2 { rng.random_range(1..=distance).min(n) } else { 0 };
        let room = (distance - 1).saturating_sub(erased) / 2;
        let errors =
            [room, rng.random_range(0..=room), room + 1, room + 2][trial % 4].min(n - erased);
        let (word, erasures) = damage(rng, q, &sent, (errors, erased));
        let due = textbook.decode(&word, &erasures).unwrap();
        for engine in Engine::available().skip(1) {
            let (own, what) = (code.with_engine(engine), (code.to_inline(), engine));
            assert_eq!(own.encode(&message).unwrap(), sent, "{what:?}");
            assert_eq!(own.decode(&word, &erasures).unwrap(), due, "{what:?}");
        }
    }
}

/// Blocks of any length, with wrong bits anywhere, in the fill too.
fn check_blocks(code: &Code, seed: u64) {
    let Ok(textbook) = ByteCodec::new(&code.with_engine(Engine::Textbook)) else { return };
    let (rng, most) = (&mut rng(seed), code.longest_burst() + 2);
    for trial in 0..8 {
        let length = if trial < 3 {
            textbook.data_bytes()
        } else {
            rng.random_range(1..=textbook.data_bytes())
        };
        let data: Vec<u8> = (0..length).map(|_| rng.random()).collect();
        let sent = textbook.encode(&data).unwrap();
        let mut block = sent.clone();
        for _ in 0..rng.random_range(0..=most) {
            let from = if rng.random_ratio(1, 4) { sent.len() - 1 } else { 0 };
            block[rng.random_range(from..sent.len())] ^= 1 << rng.random_range(0..8);
        }
        // The word then has errors where nothing is stored.
        let block = &block[usize::from(trial == 7 && length > 1)..];
        let corrected = |codec: &ByteCodec| {
            let mut block = block.to_vec();
            (codec.correct_words(&mut block).unwrap(), block)
        };
        let due = corrected(&textbook);
        for engine in Engine::available().skip(1) {
            let (own, what) =
                (ByteCodec::new(&code.with_engine(engine)).unwrap(), (code.to_inline(), engine));
            assert_eq!(own.encode(&data).unwrap(), sent, "{what:?}");
            assert_eq!(corrected(&own), due, "{what:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn drawn_codes_give_what_the_textbook_gives(code in codes(), seed in any::<u16>()) {
        check_words(&code, seed.into());
        check_blocks(&code, seed.into());
    }
}

#[test]
fn so_do_codes_of_standards() {
    let names = [
        "nand-bch-512-t8",
        "nand-bch-1024-t24:invert=true",
        "ccsds-rs-255-223:interleave=5",
        "ieee802.3-rs-544-514",
        "dvb-s2-bch-short-1-2",
        "bch:m=16,t=5,k=40000",
        "bch:m=12,t=9,root_step=5",
        "rs:n=255,k=120",
        "rs:n=40,k=31,punctured=[38,39],data_bits=5",
    ];
    for name in names {
        let code = code(name);
        if code.frame().data_bits().is_none() {
            check_words(&code, 1);
        }
        check_blocks(&code, 1);
    }
}

#[test]
fn the_fallback_is_always_there_and_vectors_where_the_processor_has_them() {
    let engines: Vec<_> = Engine::available().collect();
    assert_eq!(engines[..2], [Engine::Textbook, Engine::Portable]);
    #[cfg(target_arch = "x86_64")]
    assert_eq!(
        engines.contains(&Engine::Avx2),
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("pclmulqdq")
    );
}
