//! Each memory in four forms, which must agree in every clock: the portable Verilog; what Yosys
//! infers from that, which checks the model of the primitive against a mapping that is not ours; the
//! Verilog for the ECP5; and the same circuit in the built-in simulator.

use std::fs;
use std::path::Path;
use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::RamStyle;
use crate::bench::technology;
use crate::circuit::{
    Circuit, CircuitBlock, Module, Ram, Read, Rom, Signal, Timed, Write, bits_for,
};

#[derive(Clone, Copy, Debug)]
enum Kind {
    Ram,
    Rom { ports: usize },
}

#[derive(Clone, Copy, Debug)]
struct Memory {
    kind: Kind,
    depth: usize,
    width: usize,
}

/// The inputs of each clock, and the clock from which the output is defined.
struct Stimulus {
    clocks: Vec<Vec<bool>>,
    start: usize,
}

fn noise(rng: &mut ChaCha8Rng, width: usize) -> Vec<bool> {
    (0..width).map(|_| rng.random()).collect()
}

impl Memory {
    /// A module with the ports `in` and `out`.
    fn circuit(self, style: RamStyle) -> Circuit {
        let Self { kind, depth, width } = self;
        let (mut m, bits) = (Module::top("m", "top", technology(style)), bits_for(depth - 1));
        let out = match kind {
            Kind::Ram => {
                let input = m.input("inputs", 2 + 2 * bits + width, "all inputs");
                let [write, read, write_address, read_address, write_data] =
                    input.split([1, 1, bits, bits, width]);
                let write = Write { write, write_address, write_data };
                let read = Timed::start(Read { read, read_address, clear: None });
                m.ram("ram", (Ram::Block, depth), write, read)
            }
            Kind::Rom { ports } => {
                // A wide table gets a bit that is always 0 and one that is always 1.
                let word = |address| {
                    let mut bits = noise(&mut ChaCha8Rng::seed_from_u64(address as u64), width);
                    if width > 36 {
                        (bits[3], bits[20]) = (false, true);
                    }
                    Signal::from_bits(bits)
                };
                let rom =
                    Rom { kind: "rom", purpose: "", depth, width, word: &word, registered: true };
                let addresses = m.input("inputs", ports * bits, "all inputs").chunks(bits);
                m.rom("rom", &rom, &Timed::start(addresses)).map(Signal::concat)
            }
        };
        assert_eq!(out.clock(), 2);
        m.output("outputs", &out, "the words read");
        m.finish_top("")
    }

    /// A RAM is first written at all the addresses that will be read. A ROM is read past its end too.
    fn stimulus(self) -> Stimulus {
        let (mut rng, bits) = (ChaCha8Rng::seed_from_u64(1), bits_for(self.depth - 1));
        let end = if matches!(self.kind, Kind::Ram) { self.depth } else { 1 << bits };
        let mut addresses: Vec<_> = (0..100).map(|_| rng.random_range(0..end)).collect();
        addresses.extend((0..bits).map(|bit| 1 << bit).chain([0, self.depth - 1]));
        let binary = |address: usize| (0..bits).map(|bit| address >> bit & 1 == 1).collect();
        let start = addresses.len() + 2;
        let clock = |clock: usize| {
            let mut pick = || *addresses.choose(&mut rng).unwrap();
            let (to, from) = (addresses.get(clock).copied().unwrap_or_else(&mut pick), pick());
            let filling = clock < addresses.len();
            match self.kind {
                Kind::Ram => {
                    let write = filling || (to != from && rng.random());
                    let read = clock < start || rng.random();
                    [vec![write, read], binary(to), binary(from), noise(&mut rng, self.width)]
                        .concat()
                }
                Kind::Rom { ports } => [binary(to), binary(from)][..ports].concat(),
            }
        };
        Stimulus { clocks: (0..start + 400).map(clock).collect(), start }
    }
}

fn shell(folder: &Path, command: &str) -> String {
    let output = Command::new("sh").args(["-c", command]).current_dir(folder).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{command}\n{text}");
    text
}

fn digits(bits: impl DoubleEndedIterator<Item = bool>) -> String {
    bits.rev().map(|bit| if bit { '1' } else { '0' }).chain(['\n']).collect()
}

/// A bench that prints the output after each clock.
fn bench(stimulus: &Stimulus, circuit: &Circuit) -> String {
    let [input, output] = [1, 2].map(|port| circuit.ports()[port].width - 1);
    let clock = |(i, bits): (usize, &Vec<bool>)| {
        let show = if i < stimulus.start { "" } else { "$display(\"%b\", out);" };
        format!("in = 'b{}; #1 aclk = 1; #1 aclk = 0; {show}\n", digits(bits.iter().copied()))
    };
    let clocks: String = stimulus.clocks.iter().enumerate().map(clock).collect();
    format!(
        "module bench; reg aclk = 0; reg [{input}:0] in; wire [{output}:0] out;
         m_top top (.aclk(aclk), .aresetn(1'b1), .inputs(in), .outputs(out));
         initial begin {clocks} end endmodule"
    )
}

/// What the bench would print, from the built-in simulator.
fn evaluate(stimulus: &Stimulus, circuit: &Circuit) -> String {
    let mut block = CircuitBlock::new(circuit, 1);
    let clock = |bits: &Vec<bool>| {
        let word =
            |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit));
        block.set(1, &bits.chunks(32).map(word).collect::<Vec<_>>());
        block.tick();
        let out = block.get(2);
        digits((0..circuit.ports()[2].width).map(|i| out[i / 32] >> (i % 32) & 1 == 1))
    };
    stimulus.clocks.iter().map(clock).collect::<Vec<_>>()[stimulus.start..].concat()
}

/// A netlist of Yosys without the parameters and the values that only Yosys knows.
fn as_lattice_takes_it(netlist: &str) -> String {
    let line = |line: &str| match line.split_once("(320'") {
        Some((name, rest)) if name.contains(".INITVAL_") => {
            let (digits, end) = rest[1..].split_once(')').unwrap();
            // Yosys prints bits in place of digits where some are unknown.
            let digits = digits.replace('x', "0");
            let digit = |at: usize| u8::from_str_radix(&digits[4 * at..][..4], 2).unwrap();
            let digits = match rest.starts_with('b') {
                true => (0..80).map(|at| format!("{:x}", digit(at))).collect(),
                false => digits.clone(),
            };
            format!("{name}(\"0x{digits:0>80}\"){end}\n")
        }
        _ if [".CLKAMUX(\"CLKA\"),", ".CLKBMUX(\"CLKB\"),"].contains(&line.trim()) => String::new(),
        _ => line.replace(".GSR(\"AUTO\")", ".GSR(\"DISABLED\")") + "\n",
    };
    netlist.lines().map(line).collect()
}

/// `primitives` is how many the memory must take, and `shape` their width.
fn check(kind: Kind, [depth, width]: [usize; 2], primitives: usize, shape: usize) {
    let memory = Memory { kind, depth, width };
    let [portable, ecp5] = [RamStyle::Portable, RamStyle::Ecp5].map(|style| memory.circuit(style));
    let (stimulus, folder) = (memory.stimulus(), tempfile::tempdir().unwrap());
    let text = |circuit: &Circuit| circuit.files().into_iter().map(|file| file.text).collect();
    let files: [(&str, String); 4] = [
        ("portable.v", text(&portable)),
        ("ecp5.v", text(&ecp5)),
        ("DP16KD.v", RamStyle::Ecp5.models().remove(0).text),
        ("bench.v", bench(&stimulus, &portable)),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let run = |command: &str| shell(folder.path(), command);

    // Synthesis stops once the block RAMs are mapped, so that the rest needs no models of cells.
    // It skips reading the library of those, which takes most of its time.
    let script = "read_verilog portable.v; hierarchy -top m_top; synth_ecp5 -run coarse:map_ffram; \
                  write_verilog -noattr inferred.v";
    run(&format!("yosys -q -p '{script}'"));
    let netlist = run("cat inferred.v");
    fs::write(folder.path().join("inferred.v"), as_lattice_takes_it(&netlist)).unwrap();
    let inferred = netlist.matches("DP16KD #(").count();
    let ours = files[1].1.matches(" u_block_").count();
    assert_eq!(ours, primitives, "{memory:?}");
    assert!(ours <= inferred && (ours == 0) == (inferred == 0), "{memory:?}: Yosys has {inferred}");
    if primitives == 0 {
        return assert!(files[0].1 == files[1].1, "{memory:?}");
    }
    assert!(files[1].1.contains(&format!(".DATA_WIDTH_B({shape})")), "{memory:?}");

    run("verilator --lint-only -Wall -Wno-DECLFILENAME --top-module m_top ecp5.v DP16KD.v");
    let simulate =
        |file| run(&format!("iverilog -s bench bench.v DP16KD.v {file} && vvp -n a.out"));
    let expected = simulate("portable.v");
    assert!(expected.contains('1') && !expected.contains('x'), "{memory:?}");
    assert!(simulate("inferred.v") == expected, "{memory:?}: the model in Yosys's netlist");
    assert!(simulate("ecp5.v") == expected, "{memory:?}: the Verilog");
    assert!(evaluate(&stimulus, &ecp5) == expected, "{memory:?}: the built-in simulator");
}

const SHAPES: [[usize; 2]; 6] =
    [[16384, 1], [8192, 2], [4096, 4], [2048, 9], [1024, 18], [512, 36]];

#[test]
fn a_ram_of_each_shape_is_one_primitive() {
    SHAPES.into_iter().for_each(|size| check(Kind::Ram, size, 1, size[1]));
}

#[test]
fn a_rom_of_each_shape_is_one_primitive() {
    SHAPES.into_iter().for_each(|size| check(Kind::Rom { ports: 1 }, size, 1, size[1]));
}

#[test]
fn wide_and_deep_rams_take_the_fewest_primitives() {
    check(Kind::Ram, [128, 9], 1, 9);
    check(Kind::Ram, [64, 73], 3, 36);
    check(Kind::Ram, [4096, 9], 2, 9);
    check(Kind::Ram, [40000, 1], 3, 1);
    // In these, two banks share a primitive.
    check(Kind::Ram, [2500, 26], 4, 36);
    check(Kind::Ram, [3000, 27], 5, 18);
}

#[test]
fn wide_deep_and_two_port_roms_take_the_fewest_primitives() {
    check(Kind::Rom { ports: 1 }, [64, 38], 1, 36);
    check(Kind::Rom { ports: 1 }, [70, 20], 1, 36);
    check(Kind::Rom { ports: 1 }, [200, 38], 2, 36);
    check(Kind::Rom { ports: 1 }, [1500, 12], 1, 36);
    check(Kind::Rom { ports: 2 }, [256, 8], 1, 9);
    check(Kind::Rom { ports: 2 }, [512, 20], 2, 18);
    check(Kind::Rom { ports: 2 }, [3000, 6], 1, 18);
}

#[test]
fn small_memories_stay_inferred() {
    check(Kind::Ram, [128, 8], 0, 0);
    check(Kind::Ram, [171, 7], 0, 0);
    check(Kind::Rom { ports: 1 }, [64, 30], 0, 0);
    check(Kind::Rom { ports: 2 }, [64, 6], 0, 0);
}
