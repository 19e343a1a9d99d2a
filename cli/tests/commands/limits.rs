//! The largest inputs, and a machine that lets the program down.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::{Desk, Run, SMALL};

/// Runs a line of arguments after shell commands that set limits.
fn limited(desk: &Desk, limits: &str, line: &str) -> Run {
    let plain = desk.command(line);
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{limits}; exec \"$0\" \"$@\"")]);
    shell.arg(plain.get_program()).args(plain.get_args());
    Run::of(shell.current_dir(desk.path(".")))
}

#[test]
fn the_largest_codes_in_real_use_have_cores() {
    for family in ["rs", "bch"] {
        let desk = Desk::new();
        desk.ok(&format!("generate {family}:n=65535,t=128 --name x -o out"));
        assert!(desk.read("out/rtl/x_decoder.v").contains("radius 128"));
    }
}

#[test]
fn oversized_requests_are_refused_within_100_megabytes() {
    let desk = Desk::new();
    for (request, cause) in [
        ("rs:m=21,t=2", "1 to 20"),
        ("rs:n=2000000,t=2", "1048576"),
        ("rs:m=16,t=2049", "2048"),
        ("rs:m=8,n=256,k=240", "grs"),
        ("rs:m=20,t=2 --parallel 100000", "8192"),
        ("rs:m=16,t=2048 --parallel 64", "too large"),
        ("goppa:m=20,locators=all,goppa_poly=random,t=16", "matrix"),
        ("alternant:m=20,locators=all,checks=13", "matrix"),
        ("srivastava:m=20,locators=all,poles=[1],order=4096", "matrix"),
        ("grs:m=17,locators=all,k=130816", "matrix"),
    ] {
        let line = format!("generate {request} -o out");
        limited(&desk, "ulimit -d 100000", &line).assert_refused(cause);
    }
    assert!(!desk.path("out").exists());
}

#[test]
fn a_full_disk_or_a_closed_pipe_is_one_line() {
    let desk = Desk::new();
    for line in [
        "presets".to_owned(),
        format!("info {SMALL} --json"),
        format!("table {SMALL}"),
        format!("analyze {SMALL}"),
        format!("generate {SMALL} -o out"),
        format!("verify {SMALL} --words 2 --simulator builtin"),
    ] {
        let full = File::create("/dev/full").unwrap();
        Run::of(desk.command(&line).stdout(full)).assert_refused("no space");
        let (_, closed) = io::pipe().unwrap();
        Run::of(desk.command(&line).stdout(closed)).assert_refused("closed the pipe");
    }
}

#[test]
fn a_waveform_that_does_not_fit_is_an_error() {
    for simulator in ["builtin", "verilator", "icarus"] {
        let line = format!("verify {SMALL} --words 2 --simulator {simulator} --trace /dev/full");
        Run::of(&mut Desk::new().command(&line)).assert_refused("space");
    }
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_files() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --name x -o out"));
    desk.write("table.hex", "old");
    let decoder = desk.read("out/rtl/x_decoder.v");
    for line in ["generate dvb-rs-204-188 --name x -o out", "table nand-bch-512-t8 -o table.hex"] {
        limited(&desk, "trap '' XFSZ; ulimit -f 16", line).assert_refused("cannot write");
    }
    assert_eq!(desk.read("out/rtl/x_decoder.v"), decoder);
    assert_eq!(desk.read("table.hex"), "old");
}

#[test]
fn a_failing_compiler_is_one_line() {
    let desk = Desk::new().with("CXX", "compiler").with("ALTERNANT_CACHE", "cache");
    let script = "#!/bin/sh\n[ $1 = --version ] && exit\necho 'note\nerror: no memory' >&2; exit 1";
    desk.write("compiler", script);
    fs::set_permissions(desk.path("compiler"), fs::Permissions::from_mode(0o755)).unwrap();
    Run::of(&mut desk.command(&format!("verify {SMALL}"))).assert_refused("error: no memory");
}
