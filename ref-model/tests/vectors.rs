//! Words made by other implementations, from the folder that `ALTERNANT_VECTORS` names.

use std::path::PathBuf;

use alternant_ref_model::{Code, format_word, parse_vectors};

/// The name and text of each vector file whose name has this part.
fn files(part: &str) -> Vec<(String, String)> {
    let folder = std::env::var_os("ALTERNANT_VECTORS").expect("ALTERNANT_VECTORS is set");
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".txt")?.to_owned();
        name.contains(part)
            .then(|| (name, std::fs::read_to_string(&path).unwrap()))
    };
    let entries = std::fs::read_dir(folder).unwrap();
    let files: Vec<_> = entries
        .filter_map(|entry| read(entry.unwrap().path()))
        .collect();
    assert!(!files.is_empty(), "no vector file has `{part}` in its name");
    files
}

fn header<'a>(text: &'a str, key: &str) -> &'a str {
    let prefix = format!("# {key}: ");
    text.lines()
        .find_map(|line| line.strip_prefix(&prefix))
        .unwrap()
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
            assert_eq!(
                code.encode(&case.message).unwrap(),
                case.codeword,
                "{place}"
            );
            assert!(
                text.contains(&format_word(&code, &case.codeword)),
                "{place}"
            );
            let decoded = code
                .decode(&case.received.symbols, &case.received.erasures)
                .unwrap();
            let expected = case.expected.map(|changed| (case.codeword, changed));
            assert_eq!(
                decoded.map(|d| (d.codeword, d.changed)),
                expected,
                "{place}"
            );
        }
    }
}
