//! No command replaces a description, a key, or an input that it could not give back.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use crate::generate::tree;
use crate::{Desk, Run, SMALL};

const MINE: &str = "# My only copy.\nfamily = 'rs'\nn = 7\nk = 3\n";
const REFUSAL: &str = "which this command reads";

/// Other names for the file `name` of a desk.
fn spellings(desk: &Desk, name: &str) -> Vec<String> {
    fs::create_dir(desk.path("sub")).unwrap();
    symlink(name, desk.path("soft")).unwrap();
    fs::hard_link(desk.path(name), desk.path("hard")).unwrap();
    let absolute = desk.path(name).display().to_string();
    vec![name.into(), format!("sub/../{name}"), absolute, "soft".into(), "hard".into()]
}

#[test]
fn no_output_replaces_the_description() {
    let desk = Desk::new();
    desk.write("c.toml", MINE);
    desk.write("empty", "");
    for name in spellings(&desk, "c.toml") {
        for (read, written) in [("c.toml", &*name), (&name, "c.toml")] {
            for line in [
                format!("table {read} -o {written}"),
                format!("encode {read} empty -o {written}"),
                format!("decode {read} empty -o {written}"),
                format!("ber {SMALL} {read} --words 0 --plot {written}"),
                format!("verify {read} --words 1 --simulator builtin --trace {written}"),
            ] {
                desk.assert_refused(&line, REFUSAL);
                assert_eq!(desk.read("c.toml"), MINE, "{line}");
            }
        }
    }
    for read in ["/dev/stdin", "/dev/fd/0"] {
        let mut command = desk.command(&format!("table {read} -o c.toml"));
        Run::of(command.stdin(File::open(desk.path("c.toml")).unwrap())).assert_refused(REFUSAL);
    }
    assert_eq!(desk.read("c.toml"), MINE);
}

#[test]
fn a_plot_or_waveform_replaces_no_file_that_it_was_made_from() {
    let desk = Desk::new();
    desk.write("run.json", desk.ok(&format!("ber {SMALL} --words 0 --json")));
    desk.write("cases", "1 | 111 | 101 | ok 1\n");
    let before = tree(&desk.path("."));
    desk.assert_refused("ber --merge run.json --plot run.json", REFUSAL);
    desk.assert_refused(
        "verify bch:m=2,t=1 --simulator builtin --vectors cases --trace cases",
        REFUSAL,
    );
    assert!(tree(&desk.path(".")) == before);
}

/// A desk with a made-up McEliece key in the file `key`.
fn desk_with_key() -> Desk {
    let desk = Desk::new();
    let key = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release_1/data/mceliece/test.key");
    desk.write("key", fs::read(key).unwrap());
    desk
}

#[test]
fn no_output_replaces_a_key() {
    let desk = desk_with_key();
    desk.write("empty", "");
    let before = tree(&desk.path("."));
    for line in ["mceliece key empty -o key", "table key -o key"] {
        desk.assert_refused(line, REFUSAL);
    }
    assert!(tree(&desk.path(".")) == before);
}

#[test]
fn generate_keeps_a_description_that_it_once_wrote() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --name x -o out"));
    assert_eq!(desk.run(0, "generate out/code.toml --name x -o out").1, "");
    desk.write("out/code.toml", MINE);
    let (_, stderr) = desk.run(0, "generate out/code.toml --name x -o out");
    assert_eq!(desk.read("out/code.toml"), MINE);
    assert!(stderr.contains("stays as it is"), "{stderr}");
    assert!(desk.read("out/datasheet.md").contains("rs-7-3"));
    // A run that does not read it may still replace it.
    desk.ok(&format!("generate {SMALL} --name x -o out"));
    assert_ne!(desk.read("out/code.toml"), MINE);
}

#[test]
fn generate_refuses_a_description_in_the_place_of_another_file() {
    let desk = Desk::new();
    desk.ok("generate rs:n=7,t=1..2 --name x -o out");
    desk.ok("generate out/codes/0.toml out/codes/1.toml --name x --parallel 2 -o out");
    for name in ["datasheet.md", ".alternant-staging/c.toml"] {
        desk.write(&format!("out/{name}"), MINE);
    }
    let before = tree(&desk.path("out"));
    desk.assert_refused("generate out/codes/1.toml out/codes/0.toml --name x -o out", REFUSAL);
    desk.assert_refused("generate out/datasheet.md --name x -o out", REFUSAL);
    desk.assert_refused("generate out/.alternant-staging/c.toml --name x -o out", REFUSAL);
    assert!(tree(&desk.path("out")) == before);
}

#[test]
fn synth_keeps_a_description_among_its_working_files() {
    for name in ["top.json", "cells.json", "report.json", "yosys.log"] {
        let desk = Desk::new().with("ALTERNANT_TOOLS", "tools");
        desk.write("tools/yosys", "#!/bin/sh\necho lost | tee top.json cells.json report.json\n");
        fs::set_permissions(desk.path("tools/yosys"), fs::Permissions::from_mode(0o755)).unwrap();
        desk.write("work/c.toml", MINE);
        symlink("c.toml", desk.path("work").join(name)).unwrap();
        desk.assert_refused("synth work/c.toml --target ecp5 --quick --keep work", REFUSAL);
        assert_eq!(desk.read("work/c.toml"), MINE);
    }
}

#[test]
fn message_only_keeps_its_input_once_a_word_fails() {
    // Zeros are a codeword. With `radius=0` any other word of weight 1 fails.
    let code = "rs:m=8,n=6,k=2,radius=0";
    let blocks = [[0; 6], [0, 0, 0, 0, 0, 1]].concat();
    for (format, dump) in [
        ("text", &b"0 0 0 0 0 0\n0 0 0 0 0 1\n"[..]),
        ("raw", &blocks),
        ("raw --page 2+4", &blocks),
    ] {
        let desk = Desk::new();
        desk.write("dump", dump);
        let line = format!("decode {code} --format {format}");
        for name in spellings(&desk, "dump") {
            for input in [" dump", ""] {
                let mut command = desk.command(&format!("{line}{input} --message-only -o {name}"));
                let run = Run::of(command.stdin(File::open(desk.path("dump")).unwrap()));
                assert_eq!((run.status, desk.bytes(&name)), (1, dump.to_vec()));
                for part in ["1 of 2 words failed", "is unchanged", "another file"] {
                    assert!(run.stderr.contains(part), "{}", run.stderr);
                }
            }
        }
        desk.run(1, &format!("{line} dump --message-only -o data"));
        let data: &[u8] = if format == "text" { b"00 00 | ok 0\n00 00 | fail\n" } else { &[0; 4] };
        assert_eq!(desk.bytes("data"), data);
    }
}

#[test]
fn other_work_in_place_goes_on() {
    let (desk, options) = (Desk::new(), "rs:m=8,n=6,k=2 file -o file --format raw");
    desk.write("file", "data");
    desk.ok(&format!("encode {options}"));
    assert_eq!(desk.bytes("file").len(), 12);
    desk.ok(&format!("decode {options} --message-only"));
    assert_eq!(desk.read("file"), "data");

    // The first block has one error, and the second has two where only one may be corrected.
    desk.write("file", [[0, 0, 9, 0, 0, 0], [0, 0, 0, 0, 1, 1]].concat());
    desk.run(1, "decode rs:m=8,n=6,k=2,radius=1 file -o file --format raw");
    assert_eq!(desk.bytes("file"), [[0; 6], [0, 0, 0, 0, 1, 1]].concat());
}

#[test]
fn zeros_do_not_replace_a_ciphertext_that_fails() {
    let desk = desk_with_key();
    // A syndrome of weight 1 is one error, not the t = 64 that a ciphertext has.
    let ciphertext = [&[1][..], &[0; 95]].concat();
    desk.write("file", &ciphertext);
    let (_, stderr) = desk.run(1, "mceliece key file -o file --format raw");
    assert_eq!(desk.bytes("file"), ciphertext, "{stderr}");
}
