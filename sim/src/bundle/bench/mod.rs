//! The self-checking test bench: one Verilog file that holds its vectors.
//!
//! `stream.v` and `unit.v` drive and judge a circuit. They know nothing of codes; the top module
//! that is printed here hands them the model's vectors through task calls.

mod stream;
mod unit;

use alternant_hdl_gen::{Plan, RamStyle};

use super::{Origin, main_top};
use crate::Error;
use crate::frame::Layout;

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
    driver: &'static str,
    instances: String,
    /// Task calls that load the vectors.
    vectors: Vec<String>,
}

pub(super) fn bench(plan: &Plan, tops: &[Layout]) -> Result<String, Error> {
    let (template, parts) = match plan.options().unit {
        Some(unit) => (include_str!("unit.v"), vec![unit::part(plan, unit, main_top(tops))?]),
        None => (include_str!("stream.v"), stream::parts(plan, tops)?),
    };
    let (name, header) = (plan.name(), Origin::from(plan).header("//"));
    let mut instances: String = parts.iter().map(|part| part.instances.as_str()).collect();
    let mut calls = String::new();
    for part in &parts {
        for line in &part.vectors {
            calls += &format!("    {line}\n");
        }
        calls += &format!("    {}.run;\n\n", part.driver);
    }
    let named = |text: &str| text.replace("NAME_", &format!("{name}_"));
    let mut driver = named(template);
    if plan.options().ram == RamStyle::Ecp5 {
        instances += &named(LATTICE_INSTANCES);
        driver += &format!("\n{}", named(include_str!("lattice.v")));
    }
    let command = Origin::from(plan).bench_command();
    Ok(format!(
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
    ))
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
