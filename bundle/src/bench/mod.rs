//! The self-checking test bench: one Verilog file that holds its vectors.
//!
//! `stream.v`, `line.v` and `unit.v` drive and judge a circuit. They know nothing of codes; the top module
//! that is printed here hands them the model's vectors through task calls.

mod line;
mod stream;
mod unit;

use alternant_hdl_gen::{Plan, RamStyle, Unit};
use alternant_ref_model::Code;
use alternant_testbench::line::LineTop;
use alternant_testbench::{Core, Layout};

use super::Origin;
use crate::Error;

/// Lattice's models find their global nets through instances of these names in the top module. Those
/// are of the bench's own modules, so that it needs no macro and no library to run with another model.
const LATTICE_INSTANCES: &str = "
  // Lattice's simulation library needs these two instances. Other models of DP16KD ignore them.
  NAME_tb_gsr GSR_INST ();
  NAME_tb_pur PUR_INST ();
";

/// What one circuit adds to the top module.
struct Part {
    /// The instance that drives the circuit, and has the task `run`.
    driver: String,
    instances: String,
    /// Task calls that load the vectors.
    vectors: Vec<String>,
}

/// The bench for tops with streams, which take their turns.
pub(super) fn of_streams(origin: Origin, cores: &[Core]) -> Result<String, Error> {
    Ok(bench(origin, include_str!("stream.v"), &stream::parts(cores)?))
}

/// The bench for the tops of a bus or of a link.
pub(super) fn of_line(origin: Origin, tops: &[LineTop]) -> Result<String, Error> {
    let parts = tops.iter().map(line::part).collect::<Result<Vec<_>, _>>()?;
    Ok(bench(origin, include_str!("line.v"), &parts))
}

pub(super) fn of_unit(plan: &Plan, unit: Unit, top: &Layout) -> Result<String, Error> {
    Ok(bench(plan.into(), include_str!("unit.v"), &[unit::part(plan, unit, top)?]))
}

/// Few enough words for a slow simulator, if each takes so many `clocks`. The first four patterns are the
/// plain ones; those after them solve a linear system in the parity bits.
fn word_count<'a>(codes: impl IntoIterator<Item = &'a Code>, clocks: usize) -> usize {
    let fitting = |code: &Code| {
        if (code.n() - code.k()) * code.symbol_bits() > 512 {
            return 0;
        }
        (6144 / clocks).min(32768 / (code.n() * code.frame().interleave()))
    };
    codes.into_iter().map(fitting).fold(46, usize::min).max(4)
}

/// `template` has the module that drives the `parts`.
fn bench(origin: Origin, template: &str, parts: &[Part]) -> String {
    let (name, header) = (origin.name, origin.header("//"));
    let mut instances: String = parts.iter().map(|part| part.instances.as_str()).collect();
    let mut calls = String::new();
    for part in parts {
        for line in &part.vectors {
            calls += &format!("    {line}\n");
        }
        calls += &format!("    {}.run;\n\n", part.driver);
    }
    let named = |text: &str| text.replace("NAME_", &format!("{name}_"));
    let mut driver = named(template);
    if origin.ram == RamStyle::Ecp5 {
        instances += &named(LATTICE_INSTANCES);
        driver += &format!("\n{}", named(include_str!("lattice.v")));
    }
    let command = origin.bench_command();
    format!(
        r#"{header}
`default_nettype none

// Checks the RTL against vectors from the software model. It prints PASS, or prints FAIL with the
// cause and ends with $fatal. It reads no file.
//   {command}
module {name}_tb;
{instances}
  initial begin
{calls}    $display("PASS");
    $finish;
  end

endmodule

{driver}
`default_nettype wire
"#
    )
}

/// An instance with parameters and ports by name.
fn instance(
    module: &str,
    parameters: &[(&str, usize)],
    name: &str,
    pins: &[(String, String)],
) -> String {
    let list = |items: Vec<String>| format!("(\n    {}\n  )", items.join(",\n    "));
    let parameters = match parameters {
        [] => String::new(),
        _ => {
            let items = parameters.iter();
            let items = items.map(|(name, value)| format!(".{name}({value})"));
            format!(" #{}", list(items.collect()))
        }
    };
    let pins = pins.iter().map(|(port, net)| format!(".{port}({net})"));
    format!("\n  {module}{parameters} {name} {};\n", list(pins.collect()))
}
