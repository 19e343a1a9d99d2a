use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Desk, SMALL};

/// Every file below a folder, with its bytes.
pub fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match entry.path().is_dir() {
            true => files.extend(
                tree(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)),
            ),
            false => files.extend([(name, fs::read(entry.path()).unwrap())]),
        }
    }
    files
}

#[test]
fn generates_and_verifies_with_and_without_verilator() {
    let line = format!("generate {SMALL} --name link -o out --verify");
    for (desk, simulator) in
        [(Desk::new(), "Verilator"), (Desk::new().with("PATH", "none"), "built-in")]
    {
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
        assert!(desk.read("out/rtl/link_decoder.v").contains("module link_decoder"));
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
    desk.assert_refused(&format!("generate {SMALL} -o out/rtl/new_encoder.v"), "not a folder");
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

#[test]
fn a_run_that_is_killed_while_it_writes_leaves_the_old_bundle_whole() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --name old -o out"));
    let before = tree(&desk.path("out"));
    // The limit ends the program at its first large file, after it has written smaller ones.
    let line = format!("generate {SMALL} --name new -o");
    let script = format!("ulimit -c 0; ulimit -f 16; exec \"$0\" {line} out");
    let killed = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_alternant")])
        .current_dir(&desk.folder)
        .output();
    assert!(!killed.unwrap().status.success());
    let mut after = tree(&desk.path("out"));
    after.retain(|path, _| !path.starts_with(".alternant-staging"));
    assert!(after == before);

    desk.ok(&format!("{line} out"));
    desk.ok(&format!("{line} fresh"));
    assert!(tree(&desk.path("out")) == tree(&desk.path("fresh")));
}

#[test]
fn a_unit_names_each_option_that_leaves_its_logic_as_it_is() {
    let (desk, helgert) = (Desk::new(), "helgert:m=6,field_poly=0x43,mu=2,order=2,w=a");
    // The statements of all modules, with one name for the reset port.
    let logic = || {
        let files = std::fs::read_dir(desk.path("out/rtl")).unwrap();
        let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
        paths.sort();
        let text: String =
            paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
        let code = text.lines().filter_map(|line| line.split("//").next());
        code.flat_map(str::split_whitespace).collect::<String>().replace("aresetn", "areset")
    };
    let options =
        ["--parallel 2", "--lane-order msb-first", "--solver-cycles 9", "--reset sync-high"];
    for unit in ["multiplier", "syndrome", "key-equation", "chien", "position"] {
        let code = if unit == "position" { helgert } else { "rs:m=6,t=2" };
        for option in options.into_iter().filter(|&own| (unit, own) != ("position", options[2])) {
            let lanes = if option == options[1] { " --parallel 3" } else { "" };
            let command = format!("generate {code} -o out --unit {unit}{lanes}");
            desk.ok(&command);
            let (before, (_, stderr)) = (logic(), desk.run(0, &format!("{command} {option}")));
            let flag = option.split(' ').next().unwrap();
            let warned = stderr.contains(&format!("warning: {flag} has no effect"));
            assert_eq!(warned, logic() == before, "--unit {unit} {option}");
        }
    }
    let (_, stderr) = desk.run(0, "info rs:m=8,t=2 --unit multiplier --ram ecp5");
    assert!(stderr.contains("--ram has no effect"), "{stderr}");
}
