//! `verify` on a machine that has Icarus Verilog and no Verilator, and on one that has neither.

use std::os::unix::fs::symlink;
use std::{env, fs};

use crate::bundle::edit;
use crate::{Desk, SMALL};

/// A desk on whose path are only these tools.
fn desk_with(tools: &[&str]) -> Desk {
    let (desk, path) = (Desk::new().with("PATH", "tools"), env::var_os("PATH").unwrap());
    fs::create_dir(desk.path("tools")).unwrap();
    for tool in tools {
        let mut places = env::split_paths(&path).map(|folder| folder.join(tool));
        let program = places.find(|place| place.is_file()).expect("Icarus Verilog is installed");
        symlink(program, desk.path("tools").join(tool)).unwrap();
    }
    desk
}

/// The same with all of Icarus, and a bundle in `out`.
fn desk_with_bundle() -> Desk {
    let desk = desk_with(&["iverilog", "vvp"]);
    desk.ok(&format!("generate {SMALL} --name link -o out"));
    desk
}

/// Puts `text` at the end of the decoder's top module.
fn add_to_decoder(desk: &Desk, text: &str) {
    edit(desk, "rtl/link_decoder.v", "endmodule", &format!("{text}\nendmodule"));
}

#[test]
fn without_verilator_the_files_run_in_icarus() {
    let desk = desk_with(&["iverilog", "vvp"]);
    for core in [SMALL, "hsiao:k=8 --memory", "bch:m=4,t=2 --unit chien"] {
        let report = desk.ok(&format!("generate {core} -o out --verify"));
        assert!(report.contains("Simulated with Icarus Verilog"), "{report}");
        assert!(report.contains("bit for bit") && !report.contains("No tool"), "{report}");
    }
    let report = desk.json(&format!("verify {SMALL} --words 4"));
    assert!(report["simulator"] == "icarus" && report["verilog_read"] == true, "{report}");
}

#[test]
fn the_report_says_so_if_no_tool_read_the_files() {
    // The compiler alone cannot run anything.
    for desk in [desk_with(&[]), desk_with(&["iverilog"])] {
        let report = desk.ok(&format!("generate {SMALL} -o out --verify"));
        assert!(report.contains("No tool has read the Verilog files"), "{report}");
        assert_eq!(desk.json(&format!("verify {SMALL} --words 4"))["verilog_read"], false);
        desk.assert_refused(&format!("verify {SMALL} --simulator icarus"), "cannot run");
    }
}

#[test]
fn a_mismatch_leaves_a_waveform_and_a_command_that_repeats_it() {
    let desk = desk_with_bundle();
    add_to_decoder(&desk, "initial #1000 force m_axis_tvalid = 1'bx;");
    let (_, message) = desk.run(1, &format!("verify {SMALL} --rtl out --trace wave.vcd"));
    assert!(message.contains("clock 100: m_axis_tvalid has an unknown"), "{message}");
    let wave = desk.read("wave.vcd");
    assert!(wave.contains("m_axis_tuser") && wave.contains("\n#1005\n") && wave.ends_with('\n'));
    let (_, command) = message.trim_end().split_once("to repeat: alternant ").unwrap();
    assert!(command.contains("--simulator icarus"), "{command}");
    assert_eq!(desk.run(1, command).1, message);
}

#[test]
fn what_the_verilog_prints_is_shown_only_if_it_stops_the_run() {
    let (desk, line) = (desk_with_bundle(), format!("verify {SMALL} --rtl out --words 20"));
    add_to_decoder(&desk, r#"always @(posedge aclk) $write("tick");"#);
    assert!(!desk.ok(&line).contains("tick"));
    add_to_decoder(&desk, r#"initial #102 begin $display("out of paper"); $stop; end"#);
    desk.assert_refused(&line, "out of paper");
}

#[test]
fn files_that_do_not_fit_or_do_not_compile_are_bad_input() {
    let (desk, line) = (desk_with_bundle(), format!("verify {SMALL} --rtl out --words 2"));
    desk.assert_refused(&format!("{line} --parallel 3"), "where 16 are expected");
    desk.assert_refused(&format!("{line} --erasures"), "has no port s_axis_tuser");
    desk.assert_refused(&format!("{line} --reset sync-high"), "unexpected port aresetn");
    desk.assert_refused(&format!("{line} --netlist --simulator icarus"), "--netlist");
    add_to_decoder(&desk, "wire end;");
    desk.assert_refused(&line, "iverilog failed: rtl/link_decoder.v");
}
