use std::{fs, thread};

use crate::{Desk, SMALL};

/// The repetition code of length 3, whose vectors can be written down.
const REPETITION: &str = "bch:m=2,t=1";

#[test]
fn broken_verilog_fails_and_the_printed_command_repeats_it() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --name link -o out"));
    let check = format!("verify {SMALL} --rtl out --seed 7");
    desk.ok(&check);

    // The first XOR in the decoder's Verilog becomes an OR.
    let mut files: Vec<_> =
        fs::read_dir(desk.path("out/rtl")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.file_name().unwrap().to_str().unwrap().contains("syndrome"));
    files.sort();
    let text = fs::read_to_string(&files[0]).unwrap();
    let line = text.lines().find(|line| line.split("//").next().unwrap().contains(" ^ ")).unwrap();
    fs::write(&files[0], text.replacen(line, &line.replacen(" ^ ", " | ", 1), 1)).unwrap();

    let (_, message) = desk.run(1, &format!("{check} --trace wave.vcd"));
    for part in ["link_decoder", "seed 7", "word ", "in hardware", "in the model"] {
        assert!(message.contains(part), "{message}");
    }
    let (_, command) = message.trim_end().split_once("to repeat: alternant ").unwrap();
    assert_eq!(desk.run(1, command).1.lines().count(), 2);
    assert!(desk.read("wave.vcd").contains("m_axis_tuser"));
    desk.assert_refused(&format!("{check} --simulator builtin"), "only Verilator");
}

#[test]
fn a_bundle_that_cannot_be_simulated_is_bad_input() {
    let desk = Desk::new();
    desk.assert_refused(&format!("verify {SMALL} --rtl out"), "cannot read out");
    desk.ok(&format!("generate {SMALL} --name link -o out"));
    desk.assert_refused(&format!("verify {SMALL} --rtl out --parallel 3"), "where 16 are expected");
    desk.write("out/rtl/link_encoder.v", "module link_encoder(");
    desk.write("wave.vcd", "old");
    desk.assert_refused(&format!("verify {SMALL} --rtl out --trace wave.vcd"), "link_encoder.v");
    assert_eq!(desk.read("wave.vcd"), "old");
}

#[test]
fn the_name_of_a_unit_is_found_too() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} --unit syndrome --name link -o out"));
    let report = desk.ok(&format!("verify {SMALL} --unit syndrome --rtl out --simulator builtin"));
    assert!(report.contains("link_syndrome_unit"), "{report}");
}

#[test]
fn a_missing_verilator_is_named() {
    let desk = Desk::new().with("PATH", "none");
    desk.assert_refused(&format!("verify {SMALL} --simulator verilator"), "cannot run verilator");
}

#[test]
fn vectors_are_held_against_model_and_hardware() {
    let desk = Desk::new();
    let line = format!("verify {REPETITION} --vectors cases.txt --simulator builtin");
    desk.write("cases.txt", "1 | 111 | 101 | ok 1\n0 | 000 | 000 | ok 0\n1 | 111 | ??1 | ok 0\n");
    assert!(desk.ok(&line).contains("skipped 1"));
    let report = desk.json(&line);
    assert_eq!([&report["modules"][0]["words"], &report["modules"][1]["words"]], [6, 4]);
    assert_eq!(desk.json(&format!("{line} --erasures"))["modules"][1]["words"], 6);

    for wrong in ["1 | 110 | 110 | ok 0", "1 | 111 | 101 | fail", "1 | 111 | 001 | ok 1"] {
        desk.write("cases.txt", format!("# a comment\n{wrong}\n"));
        assert!(desk.run(1, &line).1.contains("line 2"));
    }
    desk.write("cases.txt", "# nothing\n");
    desk.assert_refused(&line, "no case");
}

#[test]
fn the_built_in_simulator_writes_a_waveform() {
    let desk = Desk::new();
    desk.ok(&format!("verify {SMALL} --words 2 --simulator builtin --trace wave.vcd"));
    let wave = desk.read("wave.vcd");
    assert!(wave.contains("m_axis_tuser") && wave.contains("#155"));
    desk.assert_refused(&format!("verify {SMALL} --trace none/wave.vcd"), "cannot write");
    desk.assert_refused(&format!("verify {SMALL} --words 0"), "--words");
}

#[test]
fn concurrent_runs_share_an_empty_cache() {
    let desk = Desk::new().with("ALTERNANT_CACHE", "cache");
    let line = format!("verify {REPETITION} --simulator verilator");
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| desk.ok(&line));
        }
    });
    let names = fs::read_dir(desk.path("cache"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(
        names.filter(|name| name.starts_with("model-") && !name.ends_with(".lock")).count(),
        2
    );
}
