//! The files that bring a bundle into a tool: lists, constraints and the description.

use alternant_hdl_gen::SourceFile;
use alternant_ref_model::Code;
use alternant_testbench::Layout;

use super::{Origin, VERSION, main_top};

/// The clock rate of the constraints, which is a place to start and no promise.
pub(super) const MEGAHERTZ: u32 = 100;

pub(super) fn file_list(rtl: &[SourceFile]) -> String {
    rtl.iter().map(|file| format!("{}\n", file.name)).collect()
}

/// The names of several sort as their numbers do.
pub(super) fn descriptions(origin: Origin, codes: &[Code]) -> Vec<SourceFile> {
    let warning = match origin.is_secret {
        true => "# KEY is the file of the secret key, which is left out here.\n",
        false => "",
    };
    let header = origin.header("#");
    let digits = (codes.len() - 1).to_string().len();
    let file = |(number, code): (usize, &Code)| SourceFile {
        name: if codes.len() == 1 {
            "code.toml".into()
        } else {
            format!("codes/{number:0digits$}.toml")
        },
        text: format!("{header}{warning}\n{}", code.to_toml()),
    };
    codes.iter().enumerate().map(file).collect()
}

/// Names are quoted, as YAML would read `on` or `null` as something else.
pub(super) fn fusesoc_core(
    origin: Origin,
    tops: &[Layout],
    rtl: &[SourceFile],
    bench: &str,
) -> String {
    let (name, header) = (origin.name, origin.header("#"));
    let fileset = |name: &str, files: &[SourceFile]| {
        let files: String =
            files.iter().map(|file| format!("      - \"{}\"\n", file.name)).collect();
        format!("  {name}:\n    file_type: verilogSource\n    files:\n{files}")
    };
    let (mut filesets, mut simulated) = (fileset("rtl", rtl), "rtl");
    if let models @ [_, ..] = &origin.models()[..] {
        filesets += &fileset("models", models);
        simulated = "rtl, models";
    }
    let lint = |target: &str, top: &Layout| {
        let top = top.circuit.name();
        format!(
            r#"
  {target}:
    description: "Lint {top} with Verilator"
    filesets: [{simulated}]
    toplevel: "{top}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
"#
        )
    };
    let mut lints = lint("lint", main_top(tops));
    if let [encoder, _] = tops {
        lints += &lint("lint_encoder", encoder);
    }
    let modules: Vec<_> = tops.iter().map(|top| top.circuit.name()).collect();
    let modules = modules.join(" and ");
    format!(
        r#"CAPI=2:
{header}
name: "alternant:cores:{name}:{VERSION}"
description: "Error correction: {modules}"

filesets:
{filesets}  tb:
    file_type: verilogSource
    files:
      - "{bench}"

targets:
  default:
    filesets: [rtl]
{lints}
  sim:
    description: "Run the self-checking test bench in Icarus Verilog"
    filesets: [{simulated}, tb]
    toplevel: "{name}_tb"
    flow: sim
    flow_options:
      tool: icarus
"#
    )
}

fn constraint(origin: Origin, line: &str) -> String {
    format!(
        "{}\n\
         # For a core that is built on its own: copy this file and set your own rate. Inside a design,\n\
         # the constraint of the clock on aclk is all it needs; it has no false or multicycle path.\n\
         {line}\n",
        origin.header("#")
    )
}

/// Both SDC and XDC.
pub(super) fn clock(origin: Origin) -> String {
    let period = 1000.0 / f64::from(MEGAHERTZ);
    let line = format!("create_clock -name aclk -period {period:.3} [get_ports {{aclk}}]");
    constraint(origin, &line)
}

pub(super) fn lpf_clock(origin: Origin) -> String {
    constraint(origin, &format!("FREQUENCY PORT \"aclk\" {MEGAHERTZ} MHz;"))
}
