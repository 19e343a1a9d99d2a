//! Memory cores through the commands, and their bundle in the tools that read it.

use std::path::Path;
use std::process::Command;

use crate::bundle::{edit, icarus};
use crate::{Desk, Run};

fn generate(arguments: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("generate {arguments} --memory --name link -o out"));
    desk
}

fn is_proved(desk: &Desk) -> bool {
    let mut yosys = Command::new("yosys");
    let run = Run::of(yosys.args(["-q", "proof/prove.ys"]).current_dir(desk.path("out")));
    let proved = run.text() == (0, "PROVED\n");
    assert!(
        proved || run.stderr.contains("proof did fail") || run.stderr.contains("Assertion failed"),
        "{}",
        run.stderr
    );
    proved
}

#[test]
fn the_bench_and_the_proof_pass_and_fail_with_one_gate_changed() {
    let cases = [
        ("hsiao:k=8,parity_mask=1", "parity", " ^ ", " | "),
        ("rs:m=3,n=5,k=3,parity_at=1 --stages 1 --low-latency", "decoder", "= !fits", "= fits"),
        ("bch:m=4,t=2,extended=true --stages 2", "and_3x15", " & ", " | "),
    ];
    for (arguments, module, from, to) in cases {
        let desk = generate(arguments);
        assert!(icarus(&desk, "tb/link_tb.v").1.ends_with("PASS\n"), "{arguments}");
        assert!(is_proved(&desk), "{arguments}");
        let file = format!("out/rtl/link_{module}.v");
        let text = desk.read(&file);
        let (comments, code) = text.split_once("\n);").unwrap();
        assert!(code.contains(from), "{arguments}");
        desk.write(&file, format!("{comments}\n);{}", code.replacen(from, to, 1)));
        assert!(!is_proved(&desk), "{arguments}");
        assert!(icarus(&desk, "tb/link_tb.v").1.contains("FAIL"), "{arguments}");
    }
}

#[test]
fn the_proof_sees_a_register_that_is_missing_or_ignores_enable() {
    for (from, to) in
        [("if (enable) word_stage_1_q <=", "word_stage_1_q <="), ("word_stage_1_q ^", "word_in ^")]
    {
        let desk = generate("hsiao:k=4 --stages 1");
        edit(&desk, "rtl/link_decoder.v", from, to);
        assert!(!is_proved(&desk), "{to}");
        desk.run(1, "verify hsiao:k=4 --memory --stages 1 --rtl out --words 50");
    }
}

#[test]
fn verify_says_whether_it_was_exhaustive() {
    let desk = Desk::new();
    let text = desk.ok("generate hsiao:k=8 --memory -o out --verify");
    assert!(text.contains("exhaustive: every pattern of up to 3 errors"), "{text}");
    // Beside the 10 random words: 1 + 13 + 78 + 286 patterns.
    let report = desk.json("verify hsiao:k=8 --memory --stages 2 --words 10 --simulator builtin");
    assert_eq!([&report["modules"][1]["words"], &report["modules"][1]["latency"]], [388, 2]);
    let text = desk.ok("verify rs:m=8,n=6,k=2 --memory --words 20 --simulator builtin");
    assert!(text.contains("not exhaustive: every pattern of up to 1 errors, but t = 2"), "{text}");
}

#[test]
fn a_refusal_says_what_to_do() {
    let desk = Desk::new();
    desk.assert_refused("info bch:k=64,t=4 --memory", "--parallel 92");
    desk.assert_refused("info rs:n=15,t=3 --memory", "radius=2");
    desk.assert_refused("generate hsiao:k=64 -o out", "add --memory");
    desk.assert_refused(
        "info hsiao:k=64 --memory --erasures",
        "--memory cannot be combined with --erasures",
    );
    desk.assert_refused(
        "info rs:n=15,t=1..2 --memory",
        "--memory cannot be combined with several codes",
    );
}

#[test]
fn hsiao_works_in_software() {
    let desk = Desk::new();
    let code = "hsiao:columns=[7,11,13,14]";
    assert_eq!(desk.feed(&format!("encode {code}"), "1000\n").text(), (0, "10001110\n"));
    let decoded = desk.feed(&format!("decode {code}"), "10001010\n01001110\n");
    assert_eq!(decoded.text(), (1, "10001110 | ok 1\n01001110 | fail\n"));
    assert_eq!(
        desk.json(&format!("analyze {code}"))["weights"],
        serde_json::json!({"0": "1", "4": "14", "8": "1"})
    );
    assert!(desk.ok("ber hsiao:k=64 --words 100").contains("hsiao-72-64"));
}

#[test]
fn the_example_ram_survives_its_faults() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/ecc-ram");
    let desk = Desk::new();
    for file in ["code.toml", "ecc_ram.v", "ecc_ram_tb.v"] {
        desk.write(file, std::fs::read(folder.join(file)).unwrap());
    }
    desk.ok("generate code.toml --memory -o out");
    desk.write("out/link.f", desk.read("out/ecc.f"));
    assert_eq!(icarus(&desk, "../ecc_ram.v ../ecc_ram_tb.v").1.lines().next(), Some("PASS"));
    desk.write("ecc_ram.v", desk.read("ecc_ram.v").replace("|bytes || changed", "|bytes"));
    assert!(icarus(&desk, "../ecc_ram.v ../ecc_ram_tb.v").1.contains("FAIL"));
}
