//! Checks the files of a release's `data/` that are plain lists.

use std::fs;

use alternant_ref_model::{Code, format_word, presets};

use super::transcript::{Desk, read, sha256};

/// Each line of `flags.txt` is a command, a flag and perhaps a value.
pub fn assert_flags_are_accepted() {
    // The parser refuses a wrong flag or value before it comes to `--help`.
    let desk = Desk::new();
    let status = |line: &str| desk.run(line.split(' ').chain(["--help"]), "").status.code();
    for line in ["info --no-such-flag", "info --unit no-such-unit", "info --parallel"] {
        assert_eq!(status(line), Some(2), "{line}");
    }
    for line in read("flags.txt").lines() {
        assert_eq!(status(line), Some(0), "{line}");
    }
}

/// Each preset of `presets.txt`, and the description that it had, gives the recorded codeword.
pub fn assert_presets_are_the_same() {
    for line in read("presets.txt").lines() {
        let fields: Vec<&str> = line.split(' ').collect();
        let [name, n, k, t, q, description, digest] = fields[..] else { panic!("{line}") };
        let preset = presets().into_iter().find(|preset| preset.name == name).expect(name);
        let mut codes = vec![Code::preset(name).unwrap()];
        if preset.description != description {
            codes.push(description.parse().unwrap());
        }
        for code in codes {
            let size = code.alphabet_size() as usize;
            let sizes = [code.n(), code.k(), code.radius(), size].map(|size| size.to_string());
            assert_eq!(sizes, [n, k, t, q], "{name}");
            let message: Vec<u32> =
                (0..code.k()).map(|i| ((i * i / 7 + i) % size) as u32).collect();
            let word = format_word(&code, &code.encode(&message).unwrap());
            assert_eq!(sha256(word.as_bytes()), digest, "{name}");
        }
    }
}

/// The bundle of `code` takes the place of the files of `bundle-files.txt`, and of no other.
pub fn assert_bundle_is_replaced(code: &str) {
    let (desk, list) = (Desk::new(), read("bundle-files.txt"));
    let path = |name: &str| desk.path("out").join(name);
    for name in list.lines().chain(["notes.txt"]) {
        fs::create_dir_all(path(name).parent().unwrap()).unwrap();
        fs::write(path(name), "old").unwrap();
    }
    fs::write(path(".alternant-files"), &list).unwrap();

    assert!(desk.run(["generate", code, "-o", "out"], "").status.success());
    let is_old = |name: &str| fs::read(path(name)).is_ok_and(|bytes| bytes == b"old");
    assert_eq!(list.lines().find(|name| is_old(name)), None);
    assert!(is_old("notes.txt"));
}
