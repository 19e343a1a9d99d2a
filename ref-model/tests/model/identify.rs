//! `identify` finds the code that made its samples, and says when it cannot.

use alternant_ref_model::identify::{Doubt, Identification, Samples, identify};
use alternant_ref_model::{ByteCodec, Symbol, format_word};
use rand::Rng;

use crate::oracle::{code, rng};

const CLEAN: [usize; 8] = [0; 8];
const SOME: [usize; 8] = [1, 0, 2, 0, 0, 1, 0, 1];
const ALL: [usize; 8] = [1, 2, 1, 1, 2, 1, 2, 1];

/// Random blocks of a code, each with so many bits flipped.
fn blocks(keys: &str, flips: &[usize], seed: u64) -> Vec<Vec<u8>> {
    let codec = ByteCodec::new(&code(keys)).unwrap();
    let mut random = rng(seed);
    let block = |&flips: &usize| {
        let mut block: Vec<u8> = (0..codec.data_bytes()).map(|_| random.random()).collect();
        block.extend(codec.ecc(&block).unwrap());
        for bit in rand::seq::index::sample(&mut random, 8 * block.len(), flips) {
            block[bit / 8] ^= 1 << (bit % 8);
        }
        block
    };
    flips.iter().map(block).collect()
}

fn identify_blocks(keys: &str, blocks: &[Vec<u8>]) -> Identification {
    let codec = ByteCodec::new(&code(keys)).unwrap();
    let mut samples = Samples::raw(codec.data_bytes(), codec.ecc_bytes()).unwrap();
    blocks.iter().for_each(|block| samples.add_block(block).unwrap());
    identify(&samples)
}

/// The best fit must be sure, and make the same blocks of other data.
#[track_caller]
fn assert_found(keys: &str, flips: &[usize]) -> String {
    let found = identify_blocks(keys, &blocks(keys, flips, 1));
    let best = found.fits.first().unwrap_or_else(|| panic!("nothing fits {keys}, {flips:?}"));
    assert!(blocks(&best.description, &CLEAN, 2) == blocks(keys, &CLEAN, 2), "{keys}: {best:?}");
    assert_eq!((found.doubt, best.decoded), (None, flips.len()), "{keys}: {found:?}");
    assert_eq!(code(&best.description).radius(), code(keys).radius(), "{keys}");
    best.description.clone()
}

#[test]
fn presets_are_found_and_named() {
    for name in ["nand-bch-512-t4", "ccsds-rs-255-223", "ieee802.16-rs-40-36", "il2p-rs-15-13"] {
        let found = identify_blocks(name, &blocks(name, &[1, 0, 1, 1, 0, 1, 0, 1], 3));
        assert_eq!((found.doubt, &found.fits[0].presets[..]), (None, &[name.to_owned()][..]));
    }
}

/// These are written as `identify` writes them.
#[test]
fn the_keys_come_back_with_errors_in_none_some_or_all_blocks() {
    for keys in [
        "bch:m=10,field_poly=0x481,k=512,t=6",
        "bch:m=13,field_poly=0x2027,k=4096,t=8,invert=true,bit_order=lsb-first",
        "bch:m=9,field_poly=0x211,k=256,t=4,parity_mask=1,bit_order=[3,2,1,0,7,6,5,4]",
        "bch:m=9,field_poly=0x21b,k=256,designed_distance=8,first_root=0",
        "bch:m=8,field_poly=0x12b,k=128,t=3,extended=true",
        "rs:m=8,field_poly=0x12d,n=60,k=50,first_root=37",
        "rs:m=8,field_poly=0x11d,n=60,k=48,first_root=9,root_step=7,invert=true",
        "rs:m=8,field_poly=0x187,n=80,k=64,first_root=3,root_step=13,basis=ccsds-dual",
        "rs:m=8,field_poly=0x11b,n=18,k=10,primitive_element=3",
        "rs:m=8,field_poly=0x11d,n=40,k=32,parity_mask=[0x9,0x8,0x7,0x6,0x5,0x4,0x3,0xfe]",
        "rs:m=8,field_poly=0x11d,n=30,k=22,first_root=0,interleave=3",
        "rs:m=6,field_poly=0x5b,n=40,k=32,bit_order=lsb-first",
    ] {
        for flips in [CLEAN, SOME, ALL] {
            assert_eq!(assert_found(keys, &flips), keys);
        }
    }
}

#[test]
fn other_spellings_give_the_same_blocks() {
    let mask: Vec<String> = (0..54).map(|i| (i * i % 7 % 2).to_string()).collect();
    assert_found(&format!("bch:m=9,k=256,t=6,parity_mask=[{}]", mask.join(",")), &ALL);
    for keys in [
        "bch:m=10,k=512,t=4,root_step=5",
        "bch:m=9,k=256,t=4,first_root=77",
        "rs:m=8,n=40,k=32,root_step=254",
        "rs:m=10,n=524,k=516,data_bits=8,bit_order=lsb-first,invert=true",
        "rs:m=10,n=100,k=94,invert=true,bit_order=lsb-first",
    ] {
        assert_found(keys, &SOME);
    }
}

/// The difference of two of these blocks has more errors than the code corrects.
#[test]
fn single_bit_errors_give_away_the_mask_of_a_weak_code() {
    let punctured = "punctured=[20,21,22,23,24,25,26,27,28,29,30,31]";
    for (keys, flips) in [
        ("rs:m=8,field_poly=0x12d,n=12,k=9,parity_mask=[0x5,0x31,0xc4]".to_owned(), [1; 8]),
        (format!("rs:m=8,field_poly=0x12b,n=32,k=16,{punctured},parity_mask=0x35"), ALL),
    ] {
        assert_eq!(assert_found(&keys, &flips), keys);
    }
}

/// Other roots than the usual ones allow 7 errors at most.
#[test]
fn the_roots_of_a_preset_are_tried_with_other_polynomials() {
    let keys = "rs:m=8,field_poly=0x12d,n=64,k=32,first_root=112,root_step=11";
    assert_eq!(assert_found(keys, &[12; 8]), keys);
}

#[test]
fn text_is_read_in_every_form() {
    type Form = fn(String) -> String;
    let as_hex: Form = |bits| format!("{:#010x}", u32::from_str_radix(&bits, 2).unwrap());
    let cases: [(&str, Form); 4] = [
        ("rs:m=5,field_poly=0x2f,n=20,k=14,parity_mask=0x15", |line| line + " # a word"),
        ("rs:m=8,field_poly=0x14d,n=12,k=8", |line| line.replace(' ', "")),
        ("bch:m=6,field_poly=0x67,k=30,t=3", |line| line),
        ("bch:m=5,field_poly=0x29,k=16,t=3", as_hex),
    ];
    let mut random = rng(4);
    for (keys, form) in cases {
        let code = code(keys);
        let mut samples = Samples::symbols(code.k(), code.n() - code.k()).unwrap();
        for _ in 0..8 {
            let message: Vec<Symbol> =
                (0..code.k()).map(|_| random.random_range(0..code.alphabet_size())).collect();
            samples.add_line(&form(format_word(&code, &code.encode(&message).unwrap()))).unwrap();
        }
        assert_eq!(identify(&samples).fits[0].description, keys);
    }
}

#[test]
fn blank_repeated_and_ruined_blocks_do_not_mislead() {
    let keys = "bch:m=10,field_poly=0x481,k=512,t=4";
    let good = blocks(keys, &[0, 40, 0, 1, 0, 40, 0], 5);
    let mut worn = vec![0xff; good[0].len()];
    worn[9] = 0xef;
    let blocks = [vec![worn; 20], vec![good[0].clone(); 20], good].concat();
    let best = &identify_blocks(keys, &blocks).fits[0];
    assert_eq!((best.description.as_str(), best.decoded, best.corrected), (keys, 5, 1));
}

#[test]
fn it_says_when_the_samples_cannot_decide() {
    let doubt = |keys, blocks: &[Vec<u8>]| identify_blocks(keys, blocks).doubt;
    let keys = "rs:m=8,n=40,k=28,parity_mask=[1,2,3,4,5,6,7,8,9,10,11,12]";
    assert_eq!(doubt(keys, &[vec![0; 40], vec![0xff; 40]]), Some(Doubt::Blank));
    assert_eq!(doubt(keys, &blocks(keys, &[0, 1], 6)), Some(Doubt::Mask));
    assert_eq!(doubt(keys, &blocks(keys, &[0, 0], 6)), None);
    let keys = "qr-rs-26-16";
    assert_eq!(doubt(keys, &vec![blocks(keys, &[0], 6).remove(0); 8]), Some(Doubt::OneBlock));
    let keys = "rs:m=8,n=6,k=4";
    assert_eq!(doubt(keys, &blocks(keys, &[0; 3], 6)), Some(Doubt::Chance));
}

#[test]
fn random_words_fit_nothing() {
    let mut random = rng(7);
    for (data, ecc, size) in [(11, 4, 16), (20, 2, 32), (16, 15, 2), (1, 1, 2), (1, 2, 4)] {
        let mut samples = Samples::symbols(data, ecc).unwrap();
        for _ in 0..8 {
            let word: Vec<Symbol> = (0..data + ecc).map(|_| random.random_range(0..size)).collect();
            samples.add_word(&word).unwrap();
        }
        assert!(identify(&samples).fits.is_empty(), "{data} + {ecc}");
    }
}
