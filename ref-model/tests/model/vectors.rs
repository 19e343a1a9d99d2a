//! Words made by other implementations, from the folder that `ALTERNANT_VECTORS` names.

use std::path::PathBuf;

use alternant_ref_model::{ByteCodec, Code, McElieceKey, format_word, parse_vectors};

use crate::bytes::to_bytes;
use crate::mceliece::shared_secret;

/// The name and text of each vector file whose name has this part.
fn files(part: &str) -> Vec<(String, String)> {
    let folder = std::env::var_os("ALTERNANT_VECTORS").expect("ALTERNANT_VECTORS is set");
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".txt")?.to_owned();
        name.contains(part).then(|| (name, std::fs::read_to_string(&path).unwrap()))
    };
    let entries = std::fs::read_dir(folder).unwrap();
    let files: Vec<_> = entries.filter_map(|entry| read(entry.unwrap().path())).collect();
    assert!(!files.is_empty(), "no vector file has `{part}` in its name");
    files
}

fn header<'a>(text: &'a str, key: &str) -> &'a str {
    let prefix = format!("# {key}: ");
    text.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap()
}

fn assert_sizes(code: &Code, text: &str) {
    for (key, value) in [("n", code.n()), ("k", code.k()), ("t", code.radius())] {
        assert_eq!(header(text, key), value.to_string(), "{key} of {code:?}");
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn rs_and_bch_presets_match_other_implementations() {
    for (name, text) in [files("-rs-"), files("-bch-")].concat() {
        let code = Code::preset(&name).unwrap();
        assert_sizes(&code, &text);
        let cases = parse_vectors(&code, &text).unwrap();
        assert!(!cases.is_empty(), "{name}");
        for case in cases {
            let place = format!("{name}, line {}", case.line);
            assert_eq!(code.encode(&case.message).unwrap(), case.codeword, "{place}");
            assert!(text.contains(&format_word(&code, &case.codeword)), "{place}");
            let decoded = code.decode(&case.received.symbols, &case.received.erasures).unwrap();
            let expected = case.expected.map(|changed| (case.codeword, changed));
            assert_eq!(decoded.map(|d| (d.codeword, d.changed)), expected, "{place}");
        }
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn ecc_bytes_are_those_of_linux() {
    for (name, text) in files("nand-") {
        let plain = Code::preset(&name).unwrap();
        let inverted: Code = format!("{},invert=true", plain.to_inline()).parse().unwrap();
        let mask = hex::decode(header(&text, "erased_page_mask")).unwrap();
        for case in parse_vectors(&plain, &text).unwrap() {
            let data = to_bytes(&case.message, 0);
            let ecc = to_bytes(&case.codeword[plain.k()..], 0);
            let masked: Vec<u8> = ecc.iter().zip(&mask).map(|(byte, mask)| byte ^ mask).collect();
            assert_eq!(ByteCodec::new(&plain).unwrap().ecc(&data).unwrap(), ecc);
            assert_eq!(ByteCodec::new(&inverted).unwrap().ecc(&data).unwrap(), masked);
            let mut block = to_bytes(&case.received.symbols, 0);
            block[data.len()..].iter_mut().zip(&mask).for_each(|(byte, mask)| *byte ^= mask);
            let changed = ByteCodec::new(&inverted).unwrap().correct(&mut block).unwrap();
            assert_eq!(changed, case.expected, "{name}, line {}", case.line);
            assert!(changed.is_none() || block == [data, masked].concat());
        }
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn mceliece_ciphertexts_give_their_errors_and_secrets() {
    let files = files("mceliece");
    assert_eq!(files.len(), 5);
    for (name, text) in files {
        let key = McElieceKey::from_bytes(&hex::decode(header(&text, "secret_key_hex")).unwrap())
            .unwrap();
        assert_eq!(key.code().name(), name);
        assert_sizes(key.code(), &text);
        assert_sizes(&Code::preset(&name).unwrap(), &text);
        let support =
            header(&text, "support").split(' ').map(|x| u32::from_str_radix(x, 16).unwrap());
        assert!(support.eq(key.code().alternant().unwrap().locators().iter().copied()));
        let cases: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
        assert!(!cases.is_empty());
        for case in cases {
            let columns: Vec<&str> = case.split(" | ").collect();
            let ciphertext = hex::decode(columns[0]).unwrap();
            let positions = columns[1].split(' ').map(|i| i.parse().unwrap()).collect();
            assert_eq!(key.error_positions(&ciphertext), Ok(Some(positions)), "{name}");
            assert_eq!(hex::encode(shared_secret(&key, &ciphertext)), columns[2], "{name}");
        }
    }
}
