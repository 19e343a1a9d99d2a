//! What the printer writes as a function, and that the tools take it as the same logic.

use std::process::Command;

use crate::RamStyle;
use crate::bench::technology;
use crate::circuit::{Circuit, Gate, Module, Signal};

/// A circuit without a clock, from the 16 bits of `x` to `y`.
fn circuit(body: impl FnOnce(&mut Module, &Signal) -> Signal) -> Circuit {
    let mut m = Module::top("test", "top", technology(RamStyle::Portable));
    let x = m.input("x", 16, "");
    let y = body(&mut m, &x);
    m.output("y", &y, "");
    m.finish_plain("")
}

/// Four rows, each the sum of `shared` and two bits of `x`. They leave out some bits between.
fn matrix(x: &Signal, shared: &Signal) -> Signal {
    Signal::concat([(0, 5), (2, 9), (1, 7), (3, 6)].map(|(i, j)| x.bit(i) ^ x.bit(j) ^ shared))
}

/// What `command` prints in a folder with the circuit as `test_top.v` and `bench` as `bench.v`.
fn run(circuit: &Circuit, bench: &str, command: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test_top.v"), text(circuit)).unwrap();
    std::fs::write(folder.path().join("bench.v"), bench).unwrap();
    let output = Command::new("sh").args(["-c", command]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn text(circuit: &Circuit) -> String {
    circuit.files().remove(0).text
}

/// Passes lint, and gives the bits `y` in Icarus for an `x` that has its value from the start.
fn assert_gives(circuit: &Circuit, x: u16, y: &str) {
    run(circuit, "", "verilator --lint-only -Wall test_top.v");
    let bench = format!(
        "module bench; reg [15:0] x = {x}; wire [{}:0] y; test_top top (.x(x), .y(y));
         initial #1 $display(\"%b\", y); endmodule",
        y.len() - 1
    );
    let command = "iverilog -g2012 -o bench.vvp test_top.v bench.v && vvp bench.vvp";
    assert_eq!(run(circuit, &bench, command).trim(), y);
}

#[test]
fn matrices_that_share_a_sum_are_one_function() {
    let circuit = circuit(|m, x| {
        let shared = m.wire("shared", x.bit(14) ^ x.bit(15));
        // This takes the name that the function's argument would have.
        let other = m.wire("x_i", !x.slice(4, 10));
        Signal::concat([m.wire("a", matrix(x, &shared)), m.wire("b", matrix(&other, &shared))])
    });
    assert_eq!(text(&circuit).matches("endfunction").count(), 1);
    assert!(text(&circuit).contains("assign {b, a} = "));
    assert_gives(&circuit, 0x8021, "10111111");
}

#[test]
fn a_function_does_not_read_its_own_result() {
    let circuit = circuit(|m, x| {
        let shared = m.wire("shared", x.bit(14) ^ x.bit(15));
        let a = m.wire("a", matrix(x, &shared));
        let between = m.wire("between", Signal::concat([a, x.slice(10, 6)]));
        m.wire("b", matrix(&between, &shared))
    });
    assert!(!text(&circuit).contains("assign {b, a} = "));
    assert_gives(&circuit, 0x8021, "0010");
}

#[test]
fn bits_that_only_a_function_reads_or_that_nothing_reads_pass_lint() {
    let circuit = circuit(|m, x| {
        let gated = m.wire("gated", x.slice(0, 12).gated(&x.bit(15)));
        let shared = m.wire("shared", gated.bit(4) ^ x.bit(14));
        m.wire("a", matrix(&gated, &shared)) & gated.slice(0, 4)
    });
    assert!(text(&circuit).contains("assign {a, gated} = "));
    assert_gives(&circuit, 0x8027, "0110");
}

#[test]
fn a_large_shuffle_is_a_function() {
    let circuit = circuit(|_, x| Signal::concat((0..64).map(|i| x.bit(i * 3 % 16))));
    assert!(text(&circuit).contains("assign y = y_of(x);"));
    assert_gives(&circuit, 0x0009, &"0000000000000011".repeat(4));
}

#[test]
fn rows_over_adjacent_bits_are_one_operation() {
    let row = |x: &Signal, gate, i| Signal::combine(gate, 1, [x.bit(i), !x.bit(i + 8)]);
    let circuit = circuit(|_, x| {
        Signal::concat((0..8).map(|i| row(x, if i < 5 { Gate::Xor } else { Gate::And }, i)))
    });
    assert!(text(&circuit).contains("assign y[4:0] = x[4:0] ^ ~x[12:8];"));
    assert!(text(&circuit).contains("assign y[7:5] = x[7:5] & ~x[15:13];"));
    assert_gives(&circuit, 0x21e3, "11011101");
}
