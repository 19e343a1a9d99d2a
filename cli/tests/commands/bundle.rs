//! The files around the RTL, in the tools that read them.

use std::process::Command;

use crate::coders::mceliece_vectors;
use crate::generate::tree;
use crate::{Desk, Run, SMALL};

const HELGERT: &str = "helgert:m=15,mu=3,order=2,w=a";

/// Compiles the bundle in `out` with more arguments, and runs it.
pub fn icarus(desk: &Desk, arguments: &str) -> (i32, String) {
    let script = format!("iverilog -g2001 -Wall -o ../sim -f link.f {arguments} && vvp ../sim");
    let mut shell = Command::new("sh");
    let run = Run::of(shell.args(["-c", &script]).current_dir(desk.path("out")));
    assert_eq!(run.stderr, "");
    (run.status, run.text().1.to_owned())
}

/// Replaces text that must be there, in a file of the bundle in `out`.
pub fn edit(desk: &Desk, file: &str, from: &str, to: &str) {
    let path = format!("out/{file}");
    let text = desk.read(&path);
    assert!(text.contains(from), "{file} has no {from}");
    desk.write(&path, text.replace(from, to));
}

pub fn generate(arguments: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("generate {arguments} --name link -o out"));
    desk
}

#[test]
fn the_bench_passes_with_every_option_and_unit() {
    let mut plans = [
        "qr-rs-26-16 --parallel 3 --lane-order msb-first --erasures --low-latency",
        "rs:m=5,n=30,k=24 --parallel 4 --variable-length --message-only --erasures",
        "rs:m=10,n=20,k=16 --parallel 20 --solver-cycles 9",
        "bch:m=6,t=3,invert=true --parallel 8 --variable-length --lane-order msb-first",
        "bch:m=5,t=2,extended=true --reset async-low",
        "rs:m=10,n=13,k=9 --parallel 3 --variable-length --erasures --byte-lanes --reset sync-high",
        "rs:m=4,t=1 --unit syndrome --reset sync-high",
        "goppa:m=4,locators=all,goppa_poly=random,t=2 --parallel 3 --programmable",
        "alternant:m=4,q=4,locators=all,checks=3 --parallel 2 --message-only",
        "bch:m=5,t=2 --parallel 4 --unit key-equation",
        "rs:n=15,k=11,parity_at=3 --parallel 2 --report --message-only",
        "bch:m=6,k=24,t=2,parity_mask=1 --parallel 8 --bytes --variable-length --errors-only",
        "rs:n=15,k=9 --parallel 5 --errors-only --low-latency --byte-lanes",
        "rs:m=9,n=10,k=6,data_bits=8 --parallel 2 --bytes",
    ]
    .map(String::from)
    .to_vec();
    plans.push(SMALL.to_owned());
    plans.push(format!("{HELGERT} --algorithm step-by-step --parallel 2"));
    plans.push(format!("{HELGERT} --unit position"));
    for unit in ["multiplier", "syndrome", "key-equation", "chien"] {
        plans.push(format!("{SMALL} --parallel 2 --unit {unit}"));
    }
    for plan in plans {
        let (status, output) = icarus(&generate(&plan), "tb/link_tb.v");
        assert!(status == 0 && output.ends_with("match the model\nPASS\n"), "{plan}\n{output}");
    }
}

#[track_caller]
fn assert_fails(desk: &Desk, cause: &str) {
    let (status, output) = icarus(desk, "tb/link_tb.v");
    assert!(status != 0 && output.contains("FAIL") && !output.contains("PASS"), "{output}");
    assert!(output.contains(cause), "{output}");
}

#[test]
fn the_bench_fails_on_broken_ports() {
    let faults = [
        ("encoder", "assign m_axis_tdata = ", "8'd1 ^ ", "m_axis_tdata"),
        ("decoder", "assign m_axis_tdata = ", "8'hx ^ ", "m_axis_tdata"),
        ("decoder", "assign m_axis_tuser = ", "16'hfffe & ", "m_axis_tuser"),
        ("decoder", "assign m_axis_tlast = ", "1'b0 & ", "m_axis_tlast"),
        ("decoder", "assign m_axis_tvalid = ", "1'b0 & ", "no output"),
        ("decoder", "= m_axis_tready", " | 1'b1", "decoder"),
    ];
    for (core, place, addition, cause) in faults {
        let (desk, file) = (generate(SMALL), format!("rtl/link_{core}.v"));
        edit(&desk, &file, place, &format!("{place}{addition}"));
        assert_fails(&desk, cause);
    }
}

#[test]
fn the_bench_fails_on_the_rtl_of_another_field() {
    let units = ["multiplier", "syndrome", "key-equation", "chien"];
    let options = units.map(|unit| format!(" --unit {unit}"));
    for options in options.into_iter().chain([String::new()]) {
        let bench = generate(&format!("{SMALL}{options}")).read("out/tb/link_tb.v");
        let other = generate(&format!("{SMALL},field_poly=0x19{options}"));
        other.write("out/tb/link_tb.v", bench);
        assert_fails(&other, "wrong");
    }
}

#[test]
fn the_command_in_code_toml_makes_the_same_bytes() {
    for arguments in [
        "qr-rs-26-16 --parallel 2 --erasures --lane-order msb-first",
        "goppa:m=4,locators=all,goppa_poly=[a^3,1,1] --programmable",
        "bch:m=5,field_poly=0x25,t=2 --unit chien",
        "qr-rs-26-16 --target ice40 --variant syndrome=horner --variant corrections=ram",
        "hsiao:k=8 --memory --target asic",
    ] {
        let desk = generate(arguments);
        let description = desk.read("out/code.toml");
        let mut lines = description.lines();
        let command = lines.find_map(|line| line.strip_prefix("#   alternant "));
        desk.write("code.toml", &description);
        desk.ok(command.unwrap());
        assert!(tree(&desk.path("DIR")) == tree(&desk.path("out")));
    }
}

#[test]
fn the_datasheet_has_the_latency_that_its_diagram_shows() {
    let desk = generate("qr-rs-26-16");
    let (sheet, info) = (desk.read("out/datasheet.md"), desk.json("info qr-rs-26-16"));
    let latency = &info["latency"];
    assert!(sheet.contains(&format!("| `link_decoder` | 26 | {latency} |")));
    let row = |label| sheet.lines().find(|line| line.starts_with(label)).unwrap();
    let rise = row("m_axis_tvalid").chars().position(|c| c == '/').unwrap();
    let clock = row("clock")[rise..].split_whitespace().next().unwrap();
    assert_eq!(clock, latency.to_string());

    let picture = desk.read("out/diagrams/timing.svg");
    assert!(
        sheet.contains("(diagrams/timing.svg)") && picture.contains(&format!(">{latency}</text>"))
    );
    let blocks = desk.read("out/diagrams/link_decoder.svg");
    assert!(
        [">solver<", ">buffer<", ">aclk<", ">m_axis_tuser[15:0]<"]
            .iter()
            .all(|part| blocks.contains(part))
    );

    let large = generate("dvb-s2-bch-normal-1-2").read("out/datasheet.md");
    assert!(large.contains("small code") && !sheet.contains("small code"));
}

#[test]
fn the_datasheet_has_the_target_the_variants_and_the_estimate() {
    for (arguments, target, stage, variant) in [
        ("qr-rs-26-16 --target ice40 --variant corrections=ram", "ice40", "corrections", "ram"),
        ("bch:m=5,t=2 --memory --target xc7", "xc7", "errors", "peterson"),
    ] {
        let desk = generate(arguments);
        let (sheet, info) =
            (desk.read("out/datasheet.md"), desk.json(&format!("info {arguments}")));
        let [luts, registers, rams] =
            ["luts", "registers", "block_rams"].map(|key| &info["estimate"][key]);
        for part in [
            format!("--target {target}"),
            format!("The target is `{target}`."),
            format!("| `{stage}` | `{variant}` | "),
            format!("| `link_decoder` | {luts} | {registers} | {rams} |"),
            "This area is an estimate".into(),
        ] {
            assert!(sheet.contains(&part), "{part}\n{sheet}");
        }
    }
}

#[test]
fn the_block_diagram_has_two_datapaths_side_by_side() {
    let desk = generate("rs:m=4,n=15,k=11 rs:m=4,n=9,k=7,field_poly=0x19");
    let picture = desk.read("out/diagrams/link_decoder.svg");
    let [framer, first, second, merge] = ["framer", "path_0", "path_1", "merge"].map(|stage| {
        let label = picture.lines().find(|line| line.contains(&format!(">{stage}<"))).unwrap();
        [1, 3].map(|field| label.split('"').nth(field).unwrap().parse::<usize>().unwrap())
    });
    assert!(framer[0] < first[0] && first[0] == second[0] && second[0] < merge[0]);
    assert!(framer[1] == first[1] && first[1] != second[1] && first[1] == merge[1]);
    assert!(!desk.read("out/datasheet.md").contains(" -> "));
}

#[test]
fn the_chance_of_miscorrection_is_the_share_of_syndromes() {
    for (code, chance) in [
        // A Hamming code is perfect.
        ("bch:m=4,t=1", "1.00e0"),
        // (1 + 15·15 + 105·15²) / 16⁴ = 23851 / 65536
        (SMALL, "3.64e-1"),
        // These two were summed in exact integers.
        ("ccsds-rs-255-223", "2.61e-14"),
        ("rs:m=10,n=1023,k=623", "7.51e-385"),
    ] {
        let sheet = generate(code).read("out/datasheet.md");
        assert!(sheet.contains(&format!("**{chance}**")), "{code}\n{sheet}");
    }
}

#[test]
fn the_name_of_a_code_stays_text() {
    let desk = Desk::new();
    let name = r#"1 <b>|`x` [exit] $y */ "q": \ #"#;
    desk.write("odd.toml", format!("family = 'rs'\nn = 7\nk = 3\nname = '{name}'"));
    desk.ok("generate odd.toml -o out");
    assert_eq!(desk.json("info out/code.toml")["name"], name);
    let escaped = r#"| code | 1 \<b\>\|\`x\` \[exit\] \$y \*\/ \"q\": \\ \# |"#;
    assert!(desk.read("out/datasheet.md").contains(escaped));
    for (path, bytes) in tree(&desk.path("out")) {
        let has_name = String::from_utf8(bytes).unwrap().contains("[exit]");
        assert_eq!(has_name, path.ends_with("code.toml"), "{path:?}");
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn the_bundle_of_a_programmable_core_is_the_same_for_a_secret_key() {
    let desk = Desk::new();
    desk.write("key", mceliece_vectors().1);
    desk.ok("generate key --programmable -o secret");
    desk.ok("generate mceliece348864 --programmable -o public");
    assert!(tree(&desk.path("secret")) == tree(&desk.path("public")));

    desk.ok("generate key --unit multiplier -o fixed");
    let description = desk.read("fixed/code.toml");
    assert!(description.contains("goppa_poly = \"secret\"") && description.len() < 400);
}
