use serde_json::json;

use crate::{Desk, SMALL};

#[test]
fn describes_the_code() {
    // The (15, 7) BCH code has the generator x^8 + x^7 + x^6 + x^4 + 1.
    let info = Desk::new().json("info bch:m=4,t=2 --parallel 4");
    assert_eq!([&info["n"], &info["k"], &info["t"], &info["cycles_per_word"]], [15, 7, 2, 4]);
    assert_eq!(info["field"], json!({ "p": 2, "m": 4, "field_poly": 0x13 }));
    assert_eq!(info["generator"], json!([1, 0, 0, 0, 1, 0, 1, 1, 1]));
    assert_eq!(info["message_positions"], json!([0, 1, 2, 3, 4, 5, 6]));
    let text = Desk::new().ok("info bch:m=4,t=2");
    for part in ["x^4 + x + 1", "0x1d1", "0 to 6", "latency"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn shows_the_choices_and_the_estimate_for_a_target() {
    let desk = Desk::new();
    let info = desk.json(&format!("info {SMALL} --target xc7 --variant corrections=queue"));
    assert_eq!([&info["target"], &info["architecture"]["corrections"]], ["xc7", "queue"]);
    assert!(["luts", "registers", "block_rams"].iter().all(|key| info["estimate"][key].is_u64()));
    let text = desk.ok(&format!("info {SMALL} --variant corrections=queue"));
    assert!(text.contains("corrections=queue") && text.contains("for ecp5"), "{text}");
    desk.assert_refused(&format!("info {SMALL} --variant corrections=tape"), "corrections can be");
}

#[test]
fn promises_what_verify_measures() {
    let desk = Desk::new();
    let info = desk.json(&format!("info {SMALL} --parallel 2"));
    let modules = &desk
        .json(&format!("verify {SMALL} --parallel 2 --words 40 --simulator builtin"))["modules"];
    assert!(info["latency"].is_u64());
    assert_eq!(modules[0]["latency"], info["encoder_latency"]);
    assert_eq!(modules[1]["latency"], info["latency"]);
    assert_eq!(modules[1]["cycles_per_word"], 8);
}

#[test]
fn a_code_without_a_core_is_still_described() {
    let (desk, code) = (Desk::new(), "rs:p=5,m=1,n=4,k=2");
    let info = desk.json(&format!("info {code}"));
    assert!(info["n"] == 4 && info["latency"].is_null() && info["no_core"].is_string());
    desk.assert_refused(&format!("info {code} --parallel 2"), "characteristic");
}

#[test]
fn table_lists_the_columns() {
    // Position i has the locator a^(6-i), and with first root 2 its square as the multiplier.
    let table = Desk::new().ok("table rs:m=3,n=7,k=3,first_root=2");
    assert_eq!(table, "0 5 7\n1 7 3\n2 6 2\n3 3 5\n4 4 6\n5 2 4\n6 1 1\n");
}

#[test]
fn the_table_of_an_extended_code_serves_a_core_with_erasures() {
    let (desk, line) = (Desk::new(), "table bch:n=15,t=2,extended=true");
    let table = desk.ok(line);
    assert_eq!((table.lines().count(), table.lines().last()), (16, Some("f 0 1")));
    assert_eq!(desk.ok(&format!("{line} --erasures")), table);
}
