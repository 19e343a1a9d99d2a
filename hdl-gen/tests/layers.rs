//! The folders of the crate are layers: each imports only from those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom to the top. Each has the names that the crate's root exports from it.
const LAYERS: &[(&str, &[&str])] = &[
    ("target", &["Estimate"]),
    ("circuit", &["Circuit", "CircuitBlock", "Direction", "Port", "SourceFile", "Waveform"]),
    ("logic", &[]),
    ("gf", &[]),
    ("spec", &[]),
    ("stream", &[]),
    ("decoder", &[]),
    ("encoder", &[]),
    ("line", &[]),
    ("memory", &[]),
    ("top", &[]),
    ("plan", &["Choice", "LinePlan", "LockRule", "Member", "MemoryPlan", "Plan"]),
    ("compose", &["Bus", "Contents", "Format", "Guarantees", "Model", "Packet", "StreamTop"]),
];

fn sources() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files under `path`, each with its code but without its tests and comments.
fn code_under(path: &Path) -> Vec<(PathBuf, String)> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return Vec::new();
    }
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|entry| code_under(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = before_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
    vec![(path.to_owned(), lines.collect())]
}

/// The names that `code` takes from the root of the crate.
fn imports(code: &str) -> Vec<&str> {
    let is_boundary = |c: char| !c.is_alphanumeric() && c != '_';
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(|path| path.trim_start().split(is_boundary).next().unwrap()).collect()
}

#[test]
fn no_folder_imports_one_above_it() {
    assert_eq!(imports("use crate::{Plan, gf::Gf}; crate::top::f()"), ["Plan", "gf", "top"]);
    for (level, (folder, _)) in LAYERS.iter().enumerate() {
        for (file, code) in code_under(&sources().join(folder)) {
            let imported = imports(&code);
            for (above, exports) in &LAYERS[level + 1..] {
                let found = imported.iter().find(|name| name == &above || exports.contains(name));
                assert_eq!(found, None, "{} imports from {above}/", file.display());
            }
        }
    }
}

#[test]
fn every_folder_is_a_layer() {
    for entry in fs::read_dir(sources()).unwrap() {
        let path = entry.unwrap().path();
        // `bench` serves the tests alone.
        let is_known =
            path.ends_with("bench") || LAYERS.iter().any(|(folder, _)| path.ends_with(folder));
        assert!(is_known || path.is_file(), "{} has no place among the layers", path.display());
    }
}
