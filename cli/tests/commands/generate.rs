use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, SMALL};

/// Every file below a folder, with its bytes.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match entry.path().is_dir() {
            true => files.extend(
                tree(&entry.path())
                    .into_iter()
                    .map(|(path, bytes)| (name.join(path), bytes)),
            ),
            false => files.extend([(name, fs::read(entry.path()).unwrap())]),
        }
    }
    files
}

#[test]
fn generates_and_verifies_with_and_without_verilator() {
    let line = format!("generate {SMALL} --name link -o out --verify");
    for (desk, simulator) in [
        (Desk::new(), "Verilator"),
        (Desk::new().with("PATH", "none"), "built-in"),
    ] {
        let report = desk.ok(&line);
        for part in [
            simulator,
            "link_encoder",
            "link_decoder",
            "bit for bit",
            "15 clocks per word",
            "latency",
        ] {
            assert!(report.contains(part), "{report}");
        }
        assert!(
            desk.read("out/rtl/link_decoder.v")
                .contains("module link_decoder")
        );
    }
}

#[test]
fn writing_again_replaces_our_files_and_no_others() {
    let desk = Desk::new();
    for folder in ["used", "fresh"] {
        desk.write(&format!("{folder}/notes.txt"), "mine");
        desk.write(&format!("{folder}/rtl/old_wrapper.v"), "mine");
    }
    desk.ok("generate bch:m=5,t=2 --name old -o used");
    desk.ok(&format!("generate {SMALL} -o used"));
    desk.ok(&format!("generate {SMALL} -o fresh"));
    assert!(tree(&desk.path("used")) == tree(&desk.path("fresh")));
    assert_eq!(desk.read("used/rtl/old_wrapper.v"), "mine");
}

#[test]
fn a_run_that_fails_leaves_the_old_bundle_whole() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --name old -o out"));
    desk.write("out/rtl/new_encoder.v", "mine");
    let before = tree(&desk.path("out"));
    desk.assert_refused(
        &format!("generate {SMALL} --name new -o out"),
        "new_encoder.v is in the way",
    );
    desk.assert_refused(&format!("generate {SMALL} --parallel 16 -o out"), "15");
    desk.assert_refused(
        &format!("generate {SMALL} -o out/rtl/new_encoder.v"),
        "not a folder",
    );
    assert!(tree(&desk.path("out")) == before);
}

#[test]
fn a_manifest_cannot_reach_outside_its_folder() {
    let desk = Desk::new();
    desk.write("precious", "mine");
    desk.write(
        "out/.alternant-files",
        format!("../precious\n{}\n", desk.path("precious").display()),
    );
    desk.ok(&format!("generate {SMALL} -o out"));
    assert_eq!(desk.read("precious"), "mine");
}
