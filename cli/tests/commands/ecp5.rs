//! `--ram ecp5`, from the command line to the tools.

use std::process::Command;

use crate::bundle::{edit, icarus};
use crate::{Desk, Run, SMALL};

/// Its buffers and its table of inverses are large enough for block RAM.
const CORE: &str = "rs:m=8,n=90,k=86 --ram ecp5";

fn generate() -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("generate {CORE} --name link -o out"));
    desk
}

#[test]
fn the_documented_command_runs_the_bench_with_the_model() {
    let desk = generate();
    let sheet = desk.read("out/datasheet.md");
    let command = sheet.lines().find(|line| line.contains("iverilog")).unwrap().trim();
    assert!(desk.read("out/tb/link_tb.v").contains(command));
    let shell = |line| Run::of(Command::new("sh").args(["-c", line]).current_dir(desk.path("out")));
    let run = shell(command);
    assert!(run.status == 0 && run.text().1.ends_with("PASS\n"), "{}", run.stderr);
    assert!(shell("iverilog -o tb.vvp -f link.f").stderr.contains("DP16KD"));
    assert!(desk.read("out/code.toml").contains("--ram ecp5"));
}

/// A library that finds its global nets as Lattice's does. Its RAM is the bundle's model, which is kept
/// idle until the power-up reset has come and gone, and for ever if `GSR` has neither of its two values.
fn mock_library(model: &str) -> String {
    let reset = r#"
  tri1 set_reset = GSR_INST.GSRNET, power_up = PUR_INST.PURNET;
  reg running;
  always @(posedge power_up) running = GSR == "DISABLED" || GSR == "ENABLED" && set_reset;
  initial #2 if (running !== 1'b1) force word_b = 36'bx;
endmodule

module GSR (input wire GSR);
  wire GSRNET = GSR;
endmodule

module PUR (input wire PUR);
  wire PURNET = PUR;
endmodule
"#;
    model.replace("endmodule", reset)
}

#[test]
fn the_bench_runs_with_a_library_that_needs_gsr_inst_and_pur_inst() {
    for core in [CORE, "rs:m=8,n=90,k=86 --ram ecp5 --unit chien"] {
        let desk = crate::bundle::generate(core);
        desk.write("out/library.v", mock_library(&desk.read("out/sim/DP16KD.v")));
        let (status, output) = icarus(&desk, "-s link_tb library.v tb/link_tb.v");
        assert!(status == 0 && output.ends_with("match the model\nPASS\n"), "{core}\n{output}");
    }
}

#[test]
fn the_primitives_have_no_global_reset() {
    let verilog = generate().read("out/rtl/link_dp16kd_2048x9.v");
    assert!(verilog.contains(r#".GSR("DISABLED")"#), "{verilog}");
}

#[test]
fn the_model_refuses_what_lattice_does_not_take() {
    let desk = generate();
    let run = |parameter: &str| {
        let top = format!(
            "module top;\nDP16KD #(.{parameter}) ram ();\ninitial #1 $display(\"ran\");\nendmodule\n"
        );
        desk.write("top.v", top);
        let script = "iverilog -s top top.v out/sim/DP16KD.v 2>&1 && vvp -n a.out";
        let run = Run::of(Command::new("sh").args(["-c", script]).current_dir(desk.path("")));
        run.text().1.to_owned()
    };
    let string = format!("INITVAL_07(\"0x{}\")", "1".repeat(80));
    for parameter in [r#"GSR("DISABLED")"#, r#"GSR("ENABLED")"#, r#"INIT_DATA("STATIC")"#, &string]
    {
        assert_eq!(run(parameter), "ran\n", "{parameter}");
    }
    for (name, value) in [
        ("GSR", r#""AUTO""#),
        ("REGMODE_B", r#""REG""#),
        ("WRITEMODE_A", r#""READFIRST""#),
        ("RESETMODE", r#""NONE""#),
        ("DATA_WIDTH_A", "8"),
        ("CLKAMUX", r#""CLKA""#),
    ] {
        let output = run(&format!("{name}({value})"));
        assert!(output.contains(name), "{name}: {output}");
    }
    assert!(run("INITVAL_07(320'h5)").contains("does not take this INITVAL"));
}

#[test]
fn verify_sees_an_output_register_that_ignores_back_pressure() {
    let desk = generate();
    let line = format!("verify {CORE} --rtl out --simulator verilator --words 60");
    desk.ok(&line);
    edit(&desk, "rtl/link_dp16kd_2048x9.v", ".OCEB(read)", ".OCEB(1'b1)");
    assert!(desk.run(1, &line).1.contains("hardware and model differ"));
}

#[test]
fn synthesis_takes_no_more_block_rams_and_fewer_registers() {
    let counts = |core: &str| {
        let report = Desk::new().json(&format!("synth {core} --target ecp5 --quick"));
        ["block_rams", "registers"].map(|key| report[key].as_u64().unwrap())
    };
    // Both have the same variants, so only the RAMs differ.
    let core = "bch:m=11,t=2 --parallel 12 --solver-cycles 15";
    let info = Desk::new().json(&format!("info {core}"));
    let choices = info["architecture"].as_object().unwrap().iter();
    let variants: Vec<_> =
        choices.map(|(stage, name)| format!("{stage}={}", name.as_str().unwrap())).collect();
    let core = &format!("{core} --variant {}", variants.join(","));
    let (ecp5, portable) = (counts(&format!("{core} --ram ecp5")), counts(core));
    assert!(ecp5[0] == portable[0] && ecp5[1] < portable[1], "{ecp5:?}, {portable:?}");
}

#[test]
fn another_target_is_refused() {
    for target in ["ice40", "xc7"] {
        Desk::new().assert_refused(
            &format!("synth {SMALL} --ram ecp5 --target {target}"),
            &format!("--ram ecp5 cannot be combined with --target {target}"),
        );
    }
}
