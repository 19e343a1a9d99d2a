//! The datasheet: one page of Markdown, and files for the lists that are too long for it.

mod architecture;
mod check_matrix;
mod definition;
mod detection;
mod hardware;
mod line;
mod markdown;
mod rates;
mod set;
mod wire;

use alternant_hdl_gen::{MemoryPlan, Plan, RamStyle, SourceFile};
use alternant_ref_model::{Code, Field};
use alternant_testbench::{Core, Layout};

use self::check_matrix::CheckMatrix;
pub(crate) use self::line::of_line;
pub(crate) use self::markdown::hexadecimal;
use self::markdown::{Lists, escaped, parameter_table};
use super::memory::PROOF_COMMAND;
use super::project::MEGAHERTZ;
use super::waveform::Diagram;
use super::{Origin, VERSION, main_top};
use crate::Error;

const LICENCE: &str = "## Licence\n\n\
    The generated files in this folder are under the same terms as Alternant: the MIT licence or the \
    Apache License, Version 2.0, at your choice (`MIT OR Apache-2.0`).\n";

/// The files of the datasheet of cores for streams, or of a unit.
pub(super) fn of_plan(
    plan: &Plan,
    tops: &[Layout],
    cores: &[Core],
    diagram: &Diagram,
) -> Result<Vec<SourceFile>, Error> {
    let (origin, mut lists) = (Origin::from(plan), Lists::default());
    let codes = match plan.codes() {
        [code] => format!("## The code\n{}", definition::of(code, plan.options(), &mut lists)?),
        _ => set::sections(plan, &mut lists)?,
    };
    let sections = [
        Some(introduction(origin)),
        Some(stream_parameters(plan)),
        Some(codes),
        Some(hardware::block_diagram(tops)),
        Some(architecture::section(plan.options(), tops, &plan.architecture(), plan.estimate())),
        Some(hardware::ports(tops)),
        Some(hardware::timing(plan, tops, cores, diagram)),
        Some(hardware::memories(tops)),
        plan.options().unit.is_none().then(|| detection::of_stream(plan.codes(), plan.options())),
        Some(files(origin, tops)),
    ];
    Ok(page(sections.into_iter().flatten(), lists))
}

/// The files of the datasheet of a top that no plan describes.
pub(super) fn of_top(origin: Origin, tops: &[Layout], cores: &[Core]) -> Vec<SourceFile> {
    let sections = [
        introduction(origin),
        hardware::block_diagram(tops),
        hardware::ports(tops),
        format!("## Timing\n\n{}\n", hardware::latencies(cores)),
        hardware::memories(tops),
        files(origin, tops),
    ];
    page(sections, Lists::default())
}

/// The files of the datasheet of a memory's cores.
pub(super) fn of_memory(plan: &MemoryPlan, tops: &[Layout]) -> Result<Vec<SourceFile>, Error> {
    let (origin, code, stages) = (Origin::from(plan), plan.code(), plan.options().stages);
    let (matrix, mut lists) = (CheckMatrix::new(code)?, Lists::default());
    let mut rows = code_rows(code);
    rows.extend([
        ("bits of a symbol", code.symbol_bits().to_string()),
        ("pipeline stages", stages.to_string()),
    ]);
    let ports = tops
        .chunks(1)
        .map(|top| format!("\n`{}`:\n\n{}", top[0].circuit.name(), hardware::port_table(top)));
    let timing = match stages {
        0 => "Both cores are combinational, and have no clock.".into(),
        _ => format!(
            "Every output follows its input after exactly {stages} rising edges of `aclk` with `enable` high. While \
             `enable` is low, the outputs and the words inside stay as they are. There is no reset. The registers \
             cut the logic into equal parts, so put your own before the inputs and after the outputs."
        ),
    };
    let proof = format!(
        "## Proof\n\nIn this folder, with Yosys 0.23 or later:\n\n    {PROOF_COMMAND}\n\n\
         It prints `PROVED`, or ends with an error. It proves of `rtl/` as it stands that, for all data, every \
         pattern within the radius is corrected and counted; and that whenever `failed` is low, the output is a \
         codeword within the radius of the input. Its time doubles with about every parity bit, so it is for up \
         to 20 or so of those.\n"
    );
    let sections = [
        introduction(origin),
        parameters(rows),
        format!("## The code\n{}", definition::of(code, plan.options(), &mut lists)?),
        matrix.section(&mut lists),
        hardware::block_diagram(tops),
        architecture::section(plan.options(), tops, &plan.architecture(), plan.estimate()),
        format!("## Ports\n{}", ports.collect::<String>()),
        format!("## Timing\n\n{timing}\n"),
        hardware::memories(tops),
        detection::of_memory(code, &matrix),
        proof,
        files(origin, tops),
    ];
    Ok(page(sections, lists))
}

fn page(sections: impl IntoIterator<Item = String>, mut lists: Lists) -> Vec<SourceFile> {
    let sections: Vec<_> = sections.into_iter().chain([LICENCE.to_owned()]).collect();
    lists.files.push(SourceFile { name: "datasheet.md".into(), text: sections.join("\n") });
    lists.files
}

fn introduction(origin: Origin) -> String {
    let warning = match origin.is_secret {
        true => "\n**The Verilog and the test bench come from a secret key, and are as secret.**\n",
        false => "",
    };
    let again = origin.command().map(|command| format!(" To make it again:\n\n    {command}"));
    let (name, again) = (origin.name, again.unwrap_or_default());
    format!("# `{name}`\n\nGenerated by Alternant {VERSION}.{again}\n{warning}")
}

fn code_rows(code: &Code) -> Vec<(&'static str, String)> {
    vec![
        ("code", escaped(code.name())),
        ("family", format!("`{}`", code.family().name())),
        ("length n", code.n().to_string()),
        ("message length k", code.k().to_string()),
        ("radius t: the errors corrected", code.radius().to_string()),
        ("designed distance", code.designed_distance().to_string()),
    ]
}

fn parameters(rows: Vec<(&str, String)>) -> String {
    format!("## Parameters\n\n{}", parameter_table(rows))
}

fn stream_parameters(plan: &Plan) -> String {
    let (code, options) = (plan.code(), plan.options());
    let mut rows = match plan.codes().len() {
        1 => code_rows(code),
        count => vec![("codes", count.to_string())],
    };
    rows.push(("bits of a symbol", code.symbol_bits().to_string()));
    rows.push(("symbols a clock", options.parallel.to_string()));
    let words = code.frame().interleave();
    if words > 1 {
        let frame = format!("{words}; clocks and latency are those of a frame of that many");
        rows.push(("words in a packet", frame));
    }
    if options.unit.is_none() {
        rows.push(("key-equation solver", plan.solver_summary()));
    }
    if let [member] = &plan.members()[..] {
        let field = working_field(member.alternant.field(), member.working_field);
        rows.push(("field of the multipliers in the Verilog", field));
    }
    if options.byte_lanes {
        rows.push(("lanes", "whole bytes, with `tkeep` and `tuser` for each byte".to_owned()));
    }
    if options.ram == RamStyle::Ecp5 {
        rows.push(("block memories", "ECP5 `DP16KD`, with its output register".to_owned()));
    }
    parameters(rows)
}

/// How the field in which a decoder computes relates to the `own` field of its code.
fn working_field(own: &Field, working: &Field) -> String {
    match working.poly() {
        poly if poly == own.poly() => format!("the code's own, with the polynomial {poly:#x}"),
        poly => format!(
            "an isomorphic copy of the code's field, with the polynomial {poly:#x}, which makes the \
             decoder smaller. It is used only inside the decoder; the ports and the other end of the \
             link use the code's own field, {:#x}",
            own.poly()
        ),
    }
}

fn files(origin: Origin, tops: &[Layout]) -> String {
    let name = origin.name;
    let clock = match main_top(tops).circuit.is_clocked() {
        true => format!(", and `constraints/` sets a clock of {MEGAHERTZ} MHz"),
        false => String::new(),
    };
    let synthesis = match origin.command() {
        Some(_) => "; `alternant synth` measures the rate and the area",
        None => "",
    };
    let primitives = match origin.ram {
        RamStyle::Ecp5 => {
            "\nThe Verilog is for the Lattice ECP5: memories that are large enough use its block RAM \
             `DP16KD`. `sim/DP16KD.v` is a model of that for simulation and lint. Do not give it to \
             synthesis. Lattice's simulation library can take its place: the test bench has the \
             instances `GSR_INST` and `PUR_INST` that the library needs in the top module.\n"
        }
        _ => "",
    };
    format!(
        "## Use\n\n\
         `{name}.f` lists the synthesizable files, `{name}.core` is for FuseSoC, `vhdl/` declares the components{clock}{synthesis}. \
         In this folder the test bench prints PASS or FAIL:\n\n    \
         {}\n{primitives}",
        origin.bench_command()
    )
}
