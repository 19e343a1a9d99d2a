//! Runs every command of the README, and follows its links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Desk;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn readme() -> String {
    fs::read_to_string(root().join("README.md")).unwrap()
}

#[test]
fn every_command_runs() {
    let desk = Desk::new();
    desk.write("examples/goppa.toml", fs::read(root().join("examples/goppa.toml")).unwrap());
    let readme = readme();
    let commands: Vec<_> = readme.lines().filter_map(|line| line.strip_prefix("    ")).collect();
    assert!(commands.len() > 2);
    for command in commands {
        // That script is what runs this test.
        if command != "scripts/test" {
            let arguments = command.strip_prefix("cargo run --release -- ");
            assert!(
                !desk.ok(arguments.unwrap_or_else(|| panic!("cannot run {command}"))).is_empty()
            );
        }
    }
}

#[test]
fn the_table_of_docs_lists_every_page_and_no_other() {
    let readme = readme();
    let links = readme.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
    for link in links {
        assert!(root().join(link).exists(), "{link}");
    }
    for entry in fs::read_dir(root().join("docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.ends_with(".md") || readme.contains(&format!("(docs/{name})")), "{name}");
    }
}
