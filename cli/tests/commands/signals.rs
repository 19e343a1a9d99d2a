//! Commands that a signal ends.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::{Desk, SMALL};

fn hidden_files(desk: &Desk) -> Vec<String> {
    let names = fs::read_dir(desk.path(".")).unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| name.into_string().unwrap()).filter(|name| name.starts_with('.')).collect()
}

/// Starts a command with an open, empty pipe as its input, and waits until it has a temporary file.
/// `signals` is an option of `env`, since the tests themselves may run with signals ignored.
fn start(desk: &Desk, signals: &str, line: &str) -> Child {
    let plain = desk.command(line);
    let mut child = Command::new("env")
        .args([signals, "TMPDIR=.", "ALTERNANT_TOOLS=."])
        .arg(plain.get_program())
        .args(plain.get_args())
        .current_dir(desk.path("."))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while hidden_files(desk).is_empty() {
        assert_eq!(child.try_wait().unwrap(), None, "{line}");
        sleep(Duration::from_millis(5));
    }
    child
}

fn send(child: &Child, signal: i32) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_leaves_the_old_output_and_nothing_hidden() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        for line in [
            format!("encode {SMALL} -o out"),
            "decode dvb-rs-204-188 --format raw -o out".into(),
            format!("ber {SMALL} --words 1000000000 --plot out"),
            format!("verify {SMALL} --words 100000 --simulator builtin --trace out"),
            format!("synth {SMALL} --target ecp5 --quick"),
        ] {
            let desk = Desk::new();
            desk.write("out", "old");
            // This stand-in runs for as long as the command does.
            desk.write("yosys", "#!/bin/sh\nwhile kill -0 $PPID; do sleep 0.1; done\n");
            fs::set_permissions(desk.path("yosys"), fs::Permissions::from_mode(0o755)).unwrap();
            let mut child = start(&desk, "--default-signal", &line);
            // `wait` would close the pipe, and so end the read that is to block.
            let _input = child.stdin.take();
            send(&child, signal);
            assert_eq!(child.wait().unwrap().signal(), Some(signal), "{line}");
            assert_eq!((hidden_files(&desk), desk.read("out")), (vec![], "old".into()), "{line}");
        }
    }
}

#[test]
fn an_input_that_ends_with_the_signal_gives_no_partial_output() {
    let desk = Desk::new();
    desk.write("out", "old");
    let mut child = start(&desk, "--default-signal", "encode rs:n=7,k=3 -o out");
    child.stdin.as_ref().unwrap().write_all(b"1 2 3\n").unwrap();
    send(&child, SIGINT);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!((hidden_files(&desk), desk.read("out")), (vec![], "old".into()));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let desk = Desk::new();
    let mut child = start(&desk, "--ignore-signal=HUP,INT", "encode rs:n=7,k=3 -o out");
    send(&child, SIGHUP);
    send(&child, SIGINT);
    child.stdin.as_ref().unwrap().write_all(b"0 0 0\n").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(desk.read("out"), "0 0 0 0 0 0 0\n");
}
