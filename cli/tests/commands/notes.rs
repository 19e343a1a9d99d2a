//! What a command says about a description or a layout that may not be what the user meant.

use crate::{Desk, Run};

#[test]
fn every_command_says_that_root_step_widened_the_symbols() {
    let desk = Desk::new().with("ALTERNANT_TOOLS", "none");
    // 3 divides 15, so the powers of a^3 number only 5 positions in GF(16).
    desk.write("c.toml", "family = 'rs'\nn = 15\nk = 13\nroot_step = 3\n");
    desk.write("run.json", desk.ok("ber c.toml --words 0 --json"));
    for line in [
        "info c.toml --json",
        "info rs:n=15,t=1..3,root_step=3",
        "generate c.toml -o out",
        "verify c.toml --words 1 --simulator builtin",
        "synth c.toml --target ecp5",
        "table c.toml",
        "encode c.toml",
        "decode c.toml",
        "analyze c.toml",
        "ber c.toml --words 0",
        "ber --merge run.json",
    ] {
        let Run { stderr, .. } = desk.feed(line, "");
        assert_eq!(stderr.matches("symbols have 5 bits, not 4").count(), 1, "{line}\n{stderr}");
    }
}

#[test]
fn only_a_default_field_that_is_larger_than_the_length_needs_has_a_note() {
    let desk = Desk::new();
    for (code, m, is_noted) in [
        ("rs:n=255,k=239,root_step=3", 9, true),
        ("rs:k=239,t=8,root_step=-5", 9, true),
        ("rs:p=3,n=8,k=4,root_step=2", 3, true),
        ("bch:n=255,t=2,root_step=3", 9, true),
        ("bch:k=239,t=2,root_step=3", 9, true),
        ("rs:n=85,k=69,root_step=3", 7, false),
        ("rs:n=255,k=239,root_step=7", 8, false),
        ("rs:n=255,k=239,root_step=3,m=9", 9, false),
        ("rs:n=255,k=239,root_step=3,q=512", 9, false),
        ("rs:n=255,k=239,root_step=3,field_poly=0x211", 9, false),
        ("bch:k=240,t=2", 9, false),
        ("ccsds-rs-255-223:n=40", 8, false),
    ] {
        let (stdout, stderr) = desk.run(0, &format!("info {code} --json"));
        assert_eq!(stdout.parse::<serde_json::Value>().unwrap()["field"]["m"], m, "{code}");
        assert_eq!(stderr.contains(&format!("so m is {m}")), is_noted, "{code}\n{stderr}");
        assert_eq!(stderr.is_empty(), !is_noted, "{code}\n{stderr}");
    }
}

#[test]
fn ecc_on_the_bad_block_marker_has_a_warning() {
    // Four sectors have 13 ECC bytes each.
    for (page, remedy) in [
        ("2048+64 --ecc-offset 0", Some("--ecc-offset 2 leaves")),
        ("2048+54 --ecc-offset 1", Some("--ecc-offset 2 leaves")),
        ("2048+52", Some("lower `t`")),
        ("2048+53", Some("lower `t`")),
        ("2048+54", None),
        ("2048+64 --ecc-offset 2", None),
    ] {
        for command in ["encode", "decode"] {
            let line = format!("{command} nand-bch-512-t8 --format raw --page {page}");
            let Run { status, stderr, .. } = Desk::new().feed(&line, "");
            assert_eq!(
                (status, stderr.contains("bad-block marker")),
                (0, remedy.is_some()),
                "{line}"
            );
            assert!(remedy.is_none_or(|remedy| stderr.contains(remedy)), "{stderr}");
        }
    }
}
