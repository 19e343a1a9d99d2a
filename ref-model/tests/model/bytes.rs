//! Blocks of bytes against the symbol interface.

use alternant_ref_model::{ByteCodec, Code, Symbol};
use rand::Rng;

use crate::oracle::{code, rng};

fn bits_of(symbols: impl IntoIterator<Item = Symbol>, width: usize) -> Vec<u32> {
    symbols.into_iter().flat_map(|symbol| (0..width).rev().map(move |i| symbol >> i & 1)).collect()
}

fn join(bits: &[u32], width: usize) -> Vec<Symbol> {
    bits.chunks(width).map(|chunk| chunk.iter().fold(0, |value, bit| value << 1 | bit)).collect()
}

/// Bits as bytes, most significant first, with `fill` bits up to a whole byte.
pub fn to_bytes(bits: &[u32], fill: u32) -> Vec<u8> {
    let mut bits = bits.to_vec();
    bits.resize(bits.len().next_multiple_of(8), fill);
    join(&bits, 8).into_iter().map(|byte| byte as u8).collect()
}

/// The documented layout, bit by bit.
fn expected_ecc(code: &Code, data: &[u8]) -> Vec<u8> {
    let (width, fill) = (code.symbol_bits(), u32::from(code.inverted()));
    let mut bits = vec![fill; code.k() * width - 8 * data.len()];
    bits.extend(bits_of(data.iter().map(|&byte| byte.into()), 8));
    let codeword = code.encode(&join(&bits, width)).unwrap();
    let parity = (0..code.n()).filter(|i| !code.message_positions().contains(i));
    to_bytes(&bits_of(parity.map(|i| codeword[i]), width), fill)
}

#[test]
fn blocks_of_every_length_are_protected() {
    let codes = [
        "bch:n=250,k=202",
        "bch:n=250,k=202,invert=true",
        "bch:n=31,t=2,extended=true",
        "bch:q=4,n=63,t=3",
        "qr-rs-26-16",
        "rs:m=10,n=40,k=27,invert=true",
        "rs:m=16,n=20,k=13",
        "rs:m=3,n=7,k=3",
        "goppa:m=6,locators=all,goppa_poly=random,t=4,invert=true",
    ];
    let mut rng = rng(1);
    for code in codes.map(code) {
        let codec = ByteCodec::new(&code).unwrap();
        for length in 1..=codec.data_bytes() {
            let data: Vec<u8> = (0..length).map(|_| rng.random()).collect();
            let ecc = codec.ecc(&data).unwrap();
            assert_eq!(ecc, expected_ecc(&code, &data), "{code:?}, {length} bytes");
            let sent = [data, ecc].concat();
            let mut block = sent.clone();
            for _ in 0..code.radius() {
                block[rng.random_range(0..sent.len())] ^= 1 << rng.random_range(0..8);
            }
            assert!(codec.correct(&mut block).unwrap().unwrap() <= code.radius());
            assert_eq!(block, sent, "{code:?}");
        }
        assert!(codec.correct(&mut vec![0; codec.ecc_bytes()]).is_err());
        assert!(codec.ecc(&vec![0; codec.data_bytes() + 1]).is_err());
    }
}

#[test]
fn a_correction_in_the_shortened_part_is_a_failure() {
    let codec = ByteCodec::new(&code("qr-rs-26-16")).unwrap();
    let received = [vec![7, 8], codec.ecc(&[1, 7, 8]).unwrap()].concat();
    let mut block = received.clone();
    assert_eq!(codec.correct(&mut block), Ok(None));
    assert_eq!(block, received);
}

#[test]
fn codes_without_room_for_a_byte_are_refused() {
    assert!(ByteCodec::new(&code("bch:n=7,t=1")).is_err());
    assert!(ByteCodec::new(&code("rs:p=59,n=40,k=12")).is_err());
}
