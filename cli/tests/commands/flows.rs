//! What other tools and parts expect: AXI4-Stream to the letter, compilers, editors and netlists.

use std::os::unix::fs::PermissionsExt;
use std::{env, fs};

use crate::bundle::{edit, generate, icarus};
use crate::{Desk, Run, SMALL};

/// Sends the `beats`, each `{tlast, tkeep, tdata}`, from the first clock of a long reset on. Returns the
/// beats that come out.
fn through(desk: &Desk, core: &str, beats: &[u16]) -> Vec<u16> {
    let beats: String = beats.iter().map(|beat| format!("send({beat});")).collect();
    let user = if core == "decoder" { ", .m_axis_tuser(user)" } else { "" };
    desk.write(
        "out/own.v",
        format!(
            "module own;
               reg aclk = 0, aresetn = 0, valid = 0; reg [9:0] in = 0;
               wire ready, offered; wire [9:0] out; wire [15:0] user;
               always #5 aclk = !aclk;
               link_{core} core (.aclk(aclk), .aresetn(aresetn), .s_axis_tvalid(valid), .s_axis_tready(ready),
                 .s_axis_tlast(in[9]), .s_axis_tkeep(in[8]), .s_axis_tdata(in[7:0]), .m_axis_tready(1'b1),
                 .m_axis_tvalid(offered), .m_axis_tlast(out[9]), .m_axis_tkeep(out[8]), .m_axis_tdata(out[7:0]){user});
               task send(input [9:0] beat);
                 begin {{valid, in}} = {{1'b1, beat}}; while (!ready) #10; #10 valid = 0; end
               endtask
               initial #52 aresetn = 1;
               initial begin #10 {beats} #2000 $finish(0); end
               always @(posedge aclk) if (aresetn && offered)
                 $display(\"%0d\", {{out[9] && user[0] === 1'b1, out}});
             endmodule"
        ),
    );
    icarus(desk, "-s own own.v").1.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn no_beat_is_lost_in_reset_and_a_null_last_beat_adds_nothing() {
    const KEEP: u16 = 1 << 8;
    const LAST: u16 = 1 << 9;
    let desk = generate(&format!("{SMALL} --variable-length"));
    for (message, n) in [("1 2 3 4 5 6 7 8 9 a b", 15), ("7 1 c", 7)] {
        let word = desk.feed(
            &format!("encode {SMALL}").replace("n=15,k=11", &format!("n={n},k={}", n - 4)),
            message,
        );
        let kept = |symbol| u16::from_str_radix(symbol, 16).unwrap() | KEEP;
        let mut word: Vec<_> = word.text().1.split_whitespace().map(kept).collect();
        let [message, received] = [n - 4, n].map(|length| [&word[..length], &[LAST | 5]].concat());
        word[n - 1] |= LAST;
        assert_eq!(through(&desk, "encoder", &message), word);
        assert_eq!(through(&desk, "decoder", &received), word);
    }
}

#[test]
fn the_bench_offers_no_beat_at_the_first_edge_after_reset() {
    let desk = generate(SMALL);
    let rule = "reg was_reset = 1'b1;
        always @(posedge aclk) begin was_reset <= !aresetn; if (was_reset && s_axis_tvalid) $fatal(1); end
        endmodule";
    for core in ["encoder", "decoder"] {
        edit(&desk, &format!("rtl/link_{core}.v"), "endmodule", rule);
    }
    assert!(icarus(&desk, "tb/link_tb.v").1.ends_with("PASS\n"));
}

#[test]
fn byte_lanes_have_tkeep_and_the_status_for_each_byte() {
    for (code, bytes) in [("rs:m=10,n=20,k=16 --parallel 3", 6), ("bch:m=5,t=2 --parallel 4", 4)] {
        let sheet =
            generate(&format!("{code} --variable-length --byte-lanes")).read("out/datasheet.md");
        for (port, bits) in [("tdata", 8), ("tkeep", 1), ("tuser", 16)] {
            assert!(
                sheet.contains(&format!("`m_axis_{port}` | out | {} |", bits * bytes)),
                "{sheet}"
            );
        }
    }
    for other in ["--lane-order msb-first", "--bytes", "--unit chien", "--memory"] {
        let line = format!("info rs:m=8,n=9,k=7 --byte-lanes {other}");
        Desk::new().assert_refused(&line, "--byte-lanes");
    }
    Desk::new().assert_refused("info hsiao:k=8 --memory --reset sync-high", "--reset");
}

#[test]
fn memories_have_the_attributes_of_vivado_and_quartus() {
    let desk = generate(
        "dvb-rs-204-188 --parallel 3 --variant inverter=sequence-table,solver_update=inversionless",
    );
    let texts = fs::read_dir(desk.path("out/rtl"))
        .unwrap()
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    let text: String = texts.collect();
    let rams: Vec<_> = text.lines().filter(|line| line.contains(" ram [0:")).collect();
    assert!(
        !rams.is_empty() && rams.iter().all(|line| line.contains(r#"ramstyle = "no_rw_check""#))
    );
    assert!(text.contains(r#"(* rom_style = "block" *) reg [14:0] word_0_q;"#));
}

fn script(desk: &Desk, name: &str, text: &str) {
    desk.write(name, format!("#!/bin/sh\n{text}\n"));
    fs::set_permissions(desk.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn an_old_verilator_is_passed_over_or_named() {
    let (mut desk, path) = (Desk::new(), env::var("PATH").unwrap());
    let old = format!(
        r#"case $1 in --version) echo "Verilator 4.038 2020-07-11";; --getenv) PATH="{path}" verilator "$@";; *) exit 1;; esac"#
    );
    script(&desk, "old/verilator", &old);
    desk.environment.push(("PATH", format!("{}:{path}", desk.path("old").display()).into()));
    assert_eq!(desk.json(&format!("verify {SMALL} --words 4"))["simulator"], "icarus");
    desk.assert_refused(&format!("verify {SMALL} --simulator verilator"), "version 4.038");
}

#[test]
fn the_compiler_may_have_arguments() {
    let desk = Desk::new();
    script(
        &desk,
        "launcher",
        r#"test "$2" = --version || { echo "error: $1 was launched" >&2; exit 1; }"#,
    );
    let mut command = desk.command(&format!("verify {SMALL}"));
    command.env("CXX", format!("{} g++", desk.path("launcher").display()));
    Run::of(command.env("ALTERNANT_CACHE", desk.path("cache"))).assert_refused("g++ was launched");
}

#[test]
fn a_description_in_the_bundles_folder_stays_the_users() {
    let (desk, text) = (Desk::new(), "# mine\nfamily = 'rs'\nn = 7\nk = 3\n");
    desk.write("code.toml", text);
    for _ in 0..2 {
        desk.ok("generate code.toml -o .");
        assert_eq!(desk.read("code.toml"), text);
    }
    desk.assert_refused(&format!("generate {SMALL} -o ."), "in the way");
}

#[test]
fn an_empty_file_and_a_guessed_code_page_get_a_note() {
    let desk = Desk::new();
    for line in
        ["encode qr-rs-26-16", "encode qr-rs-26-16 --format raw", "decode qr-rs-26-16 --format raw"]
    {
        assert!(desk.feed(line, "").stderr.contains("no words"), "{line}");
    }
    // The second name is Cyrillic, in Windows-1251.
    for (name, noted) in [("Код".as_bytes(), false), (b"\xca\xee\xe4", true), (b"plain", false)]
    {
        desk.write(
            "code.toml",
            [b"# \xe9\nfamily = 'rs'\nn = 7\nk = 3\nname = '", name, b"'\n"].concat(),
        );
        assert_eq!(desk.run(0, "info code.toml").1.contains("Windows-1252"), noted);
    }
}

#[test]
fn a_netlist_is_checked_and_shows_what_only_simulation_gets_right() {
    let (code, check) = ("bch:m=3,t=1", "--rtl out --words 40");
    let desk = generate(code);
    assert_eq!(desk.json(&format!("verify {code} {check} --netlist"))["netlist"], true);
    let port = "assign m_axis_tdata = ";
    edit(&desk, "rtl/link_encoder.v", port, &format!("{port}\n`ifdef SYNTHESIS\n8'd1 ^\n`endif\n"));
    assert!(desk.run(1, &format!("verify {code} {check} --netlist")).1.contains("--netlist"));
    desk.assert_refused(&format!("verify {code} --netlist --simulator builtin"), "--netlist");
}

#[test]
fn a_macro_may_replace_a_ram_if_it_keeps_the_contract() {
    let desk = generate(SMALL);
    let files = desk.read("out/link.f");
    let file = files.lines().find(|file| file.contains("block_ram")).unwrap();
    let check = format!("verify {SMALL} --rtl out --words 100");
    let read = "<= ram[read_address]";
    edit(&desk, file, read, "<= ram[read_address] ^ {8{write && write_address == read_address}}");
    desk.ok(&check);
    edit(&desk, file, "if (read) word_q", "word_q");
    desk.run(1, &check);
}
