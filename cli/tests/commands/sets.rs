//! Several codes on one command line.

use serde_json::json;

use crate::Desk;
use crate::bundle::icarus;

#[test]
fn lists_ranges_and_named_sets_are_numbered_in_order() {
    let desk = Desk::new();
    desk.write("two.toml", "family = 'rs'\nm = 10\nn = 100\nt = '3..2'");
    let info = desk.json("info rs:m=10,n=40..41,t=1..2 ieee802.3-rs two.toml");
    let sizes: Vec<_> =
        info["codes"].as_array().unwrap().iter().map(|code| [&code["n"], &code["t"]]).collect();
    assert_eq!(
        json!(sizes),
        json!([[40, 1], [40, 2], [41, 1], [41, 2], [528, 7], [544, 15], [100, 3], [100, 2]])
    );

    let presets = desk.ok("presets dvb-s2");
    let info = desk.json("info dvb-s2-bch --parallel 8");
    let names = info["codes"].as_array().unwrap().iter().map(|code| code["name"].as_str().unwrap());
    assert_eq!(
        names.collect::<Vec<_>>(),
        presets.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>()
    );
    assert_eq!(info["module_prefix"], "dvb_s2_bch");
    assert!(info["stalls"].as_str().unwrap().contains("never stalls within a word or frame"));
}

#[test]
fn a_command_for_one_code_refuses_a_set() {
    let desk = Desk::new();
    desk.assert_refused("encode rs:n=15,t=1..2", "a range gives several codes");
    desk.assert_refused("analyze dvb-s2-bch", "names 21 codes");
    desk.assert_refused("info rs:n=15,t=6..8", "with t=8");
    desk.assert_refused("info rs:m=16,n=100..400,t=1", "at most 256 codes");
}

#[test]
fn the_bundle_has_constants_and_makes_itself_again() {
    let desk = Desk::new();
    desk.ok("generate bch:m=5,t=1..2 bch:m=6,k=8,t=3 --parallel 2 --name link -o out");
    assert!(icarus(&desk, "tb/link_tb.v").1.ends_with("PASS\n"));
    desk.write("out/user.v", "module user;\n`include \"include/link_codes.vh\"\ninitial $display(\"%0d\", CODE_BCH_26_8);\nendmodule\n");
    assert_eq!(icarus(&desk, "-s user user.v").1, "2\n");
    let sheet = desk.read("out/datasheet.md");
    assert!(sheet.contains("| 1 | bch-31-21 | `CODE_BCH_31_21` | 31 | 21 | 2 |"), "{sheet}");

    desk.ok("generate out/codes/0.toml out/codes/1.toml out/codes/2.toml --parallel 2 --name link -o again");
    assert_eq!(desk.read("again/rtl/link_decoder.v"), desk.read("out/rtl/link_decoder.v"));
}

#[test]
fn each_vector_goes_to_its_own_code() {
    let desk = Desk::new();
    // The multiples of x^3 + x + 1, and of x^6 + .. + 1.
    desk.write("a.txt", "1 | 1111111 | 0001111 | ok 3\n");
    desk.write("b.txt", "0001 | 0001011 | 0001111 | ok 1\n");
    let report = desk
        .json("verify bch:m=3,t=1 bch:m=3,t=3 --vectors a.txt --vectors b.txt --simulator builtin");
    assert_eq!([&report["vectors"]["cases"], &report["modules"][1]["corrected"]], [2, 4]);
    desk.write("c.txt", "01 | 00101 | 00101 | ok 0\n");
    desk.assert_refused("verify bch:m=3,t=1 bch:m=3,t=3 --vectors c.txt", "none of the 2 codes");
}
