//! `synth --target asic`, with a library whose figures are easy to add up.

use crate::{Desk, SMALL};

/// Each gate: its name, its area, its inputs and its function. The larger NAND must not be the unit.
const GATES: [(&str, u64, &[&str], &str); 5] = [
    ("BIG_NAND", 9, &["A", "B"], "!(A&B)"),
    ("NAND", 4, &["A", "B"], "!(A&B)"),
    ("NOR", 5, &["A", "B"], "!(A|B)"),
    ("INV", 2, &["A"], "!A"),
    ("BUF", 3, &["A"], "A"),
];
const FLIP_FLOP_AREA: u64 = 20;

/// Every cell takes 100 ps, whatever it drives, and a flip-flop has no setup time.
fn library(with_flip_flop: bool) -> String {
    let table = |name: &str, value: u32| {
        format!("{name}(t) {{ values(\"{value},{value}\", \"{value},{value}\"); }}\n")
    };
    let delays = ["cell_rise", "cell_fall", "rise_transition", "fall_transition"]
        .map(|name| table(name, 100))
        .concat();
    let mut text = String::from(
        "library(test) {\ndelay_model : table_lookup;\ntime_unit : \"1ps\";\ncapacitive_load_unit(1, pf);\n\
         lu_table_template(t) {\nvariable_1 : input_net_transition;\nvariable_2 : total_output_net_capacitance;\n\
         index_1(\"1,1000\");\nindex_2(\"0.001,1\");\n}\n",
    );
    for edge in ["rise", "fall"] {
        for (point, percent) in
            [("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80)]
        {
            text += &format!("{point}_threshold_pct_{edge} : {percent};\n");
        }
    }
    for (name, area, inputs, function) in GATES {
        text += &format!("cell({name}) {{\narea : {area};\n");
        let mut arcs = String::new();
        for pin in inputs {
            let sense = if function.starts_with('!') { "negative_unate" } else { "positive_unate" };
            text += &format!("pin({pin}) {{ direction : input; capacitance : 0.01; }}\n");
            arcs += &format!(
                "timing() {{\nrelated_pin : \"{pin}\";\ntiming_sense : {sense};\n{delays}}}\n"
            );
        }
        text +=
            &format!("pin(Y) {{\ndirection : output;\nfunction : \"{function}\";\n{arcs}}}\n}}\n");
    }
    if with_flip_flop {
        text += &format!(
            "cell(FF) {{\narea : {FLIP_FLOP_AREA};\nff(S, SN) {{ next_state : \"D\"; clocked_on : \"C\"; }}\n\
             pin(C) {{ direction : input; clock : true; capacitance : 0.01; }}\n\
             pin(D) {{\ndirection : input;\ncapacitance : 0.01;\n\
             timing() {{\nrelated_pin : \"C\";\ntiming_type : setup_rising;\n\
             rise_constraint(scalar) {{ values(\"0\"); }}\nfall_constraint(scalar) {{ values(\"0\"); }}\n}}\n}}\n\
             pin(Q) {{\ndirection : output;\nfunction : \"S\";\n\
             timing() {{\nrelated_pin : \"C\";\ntiming_type : rising_edge;\n{delays}}}\n}}\n}}\n"
        );
    }
    text + "}\n"
}

#[test]
fn the_area_is_that_of_the_cells_and_the_clock_that_of_the_longest_path() {
    let desk = Desk::new();
    desk.write("test.lib", library(true));
    let report = desk.json(&format!("synth {SMALL} --target asic --liberty test.lib --keep work"));
    let netlist = desk.read("work/netlist.v");
    let count = |cell: &str| {
        netlist.lines().filter(|line| line.split_whitespace().next() == Some(cell)).count() as u64
    };
    let area = GATES.iter().map(|&(name, area, ..)| area * count(name)).sum::<u64>()
        + FLIP_FLOP_AREA * count("FF");
    assert!(count("FF") > 50);
    assert_eq!(report["cells"]["FF"], count("FF"));
    assert_eq!(report["gate_equivalents"], area as f64 / 4.0);
    // The buffer holds two words of 15 symbols at least, and is no part of the netlist.
    assert!(report["memory_bits"].as_u64().unwrap() >= 2 * 15 * 4);
    assert!(!netlist.lines().any(|line| line.starts_with("module") && line.contains("block_ram")));
    let cells_on_path = 1e4 / report["mhz"].as_f64().unwrap();
    assert!(
        (cells_on_path - cells_on_path.round()).abs() < 0.01
            && (4.0..60.0).contains(&cells_on_path)
    );

    let memory = desk.json("synth hsiao:k=8 --memory --target asic --liberty test.lib");
    assert!(
        memory["cells"]["FF"].is_null() && memory["mhz"].is_f64() && memory["memory_bits"] == 0
    );
}

#[test]
fn a_library_that_does_not_serve_is_refused_with_the_cause() {
    let desk = Desk::new();
    desk.write("gates.lib", library(false));
    desk.write("notes.txt", "some words");
    for (options, cause) in [
        ("--target asic", "give --liberty FILE"),
        ("--liberty gates.lib", "--liberty cannot be combined with --target ecp5"),
        ("--target asic --liberty none.lib", "none.lib"),
        ("--target asic --liberty notes.txt", "no Liberty file"),
        ("--target asic --liberty gates.lib --quick", "flip-flop"),
    ] {
        desk.assert_refused(&format!("synth {SMALL} --encoder {options}"), cause);
    }
}
