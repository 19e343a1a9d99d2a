//! The commands for the cores on a bus, and for a link.

use std::process::Command;

use crate::{Desk, Run, SMALL};

const LINK: &str =
    "rs:m=8,n=20,k=14,sync=[0xeb,0x90,0x1d,0x33],scrambler=0x1a9,scrambler_seed=0xff";

#[test]
fn info_gives_the_lanes_that_keep_up_and_the_keys_of_a_link() {
    let desk = Desk::new();
    let info = desk.json("info ccsds-tm-link:interleave=5 --bus 32");
    assert_eq!((&info["parallel"], &info["bus"]), (&5.into(), &32.into()));
    assert_eq!(info["cycles_per_word"], (4.0 + 5.0 * 255.0) / 4.0);
    assert_eq!(info["link"]["sync"], serde_json::json!([0x1a, 0xcf, 0xfc, 0x1d]));
    assert!(desk.ok("info dvb-link").contains("12 branches, in steps of 17"));
    assert_eq!(desk.json(&format!("info {SMALL} --bus 12"))["cycles_per_word"], 5);
}

#[test]
fn what_a_line_cannot_join_is_refused_by_name() {
    let desk = Desk::new();
    for other in [
        "--erasures",
        "--variable-length",
        "--programmable",
        "--report",
        "--errors-only",
        "--bytes",
    ] {
        desk.assert_refused(
            &format!("info {SMALL} --bus 8 {other}"),
            &format!("--bus cannot be combined with {other}"),
        );
        desk.assert_refused(
            &format!("info {LINK} {other}"),
            &format!("a link cannot be combined with {other}"),
        );
    }
    for (line, reason) in [
        (format!("info {SMALL} --bus 45"), "from 1 to 44 bits"),
        (format!("info {SMALL} --bus 0"), "from 1 to 44 bits"),
        (format!("info {SMALL} --bus 8 --parallel 2"), "--parallel"),
        (format!("info {SMALL} --bus 8 --memory"), "--memory cannot be combined with --bus"),
        (format!("info {SMALL} {SMALL} --bus 8"), "--bus cannot be combined with several codes"),
        (format!("info {SMALL} --unit scrambler"), "a code without `scrambler`"),
        (format!("explore {LINK} --rate 10 --clock 100"), "explore cannot be combined with a link"),
        (format!("table {LINK}"), "a link cannot be combined with --programmable"),
        ("info dvb-link --low-latency".into(), "`packets` cannot be combined with --low-latency"),
        ("info dvb-link --bus 104".into(), "at most one symbol for each branch"),
        (
            "info dvb-link --unit interleaver --parallel 5".into(),
            "must divide the number of its branches",
        ),
    ] {
        desk.assert_refused(&line, reason);
    }
}

fn bench(desk: &Desk) -> Run {
    let script = "iverilog -o tb.vvp -f core.f tb/core_tb.v && vvp tb.vvp";
    Run::of(Command::new("sh").args(["-c", script]).current_dir(desk.path("out")))
}

#[test]
fn the_bench_of_a_bundle_passes_until_the_verilog_is_broken() {
    let bundles = [
        (format!("{SMALL} --bus 7 --reset sync-high"), "decoder", "## The bus"),
        (
            format!("{LINK},convolutional=[3,1] --bus 12"),
            "encoder",
            "The bytes eb 90 1d 33 go before",
        ),
        (format!("{LINK} --unit synchronizer"), "synchronizer", "locks at any bit offset"),
    ];
    for (arguments, top, sentence) in bundles {
        let desk = Desk::new();
        desk.ok(&format!("generate {arguments} --name core -o out"));
        assert!(desk.read("out/datasheet.md").contains(sentence), "{arguments}");
        let run = bench(&desk);
        assert!(
            run.text().1.lines().any(|line| line == "PASS"),
            "{arguments}: {:?} {}",
            run.text(),
            run.stderr
        );
        let lint = format!("verilator --lint-only -Wall -f core.f --top-module core_{top}");
        let lint = Run::of(Command::new("sh").args(["-c", &lint]).current_dir(desk.path("out")));
        assert_eq!((lint.status, lint.stderr.as_str()), (0, ""), "{arguments}");

        let path = format!("out/rtl/core_{top}.v");
        desk.write(
            &path,
            desk.read(&path).replace("assign m_axis_tdata =", "assign m_axis_tdata = 1'b1 |"),
        );
        let run = bench(&desk);
        assert!(run.status != 0 && run.text().1.contains("differs from the model"), "{arguments}");
    }
}
