//! Everything that `alternant generate` writes, as text. This crate starts no process and touches no file.
//!
//! Of the user's text only the module prefix, which is an identifier, reaches a file that a tool
//! runs. The code's name stands in `code.toml`, quoted, and in the datasheet, escaped.

mod bench;
mod datasheet;
mod diagrams;
mod drive;
mod error;
mod memory;
mod origin;
mod project;
mod set;
mod vhdl;
mod waveform;

use alternant_hdl_gen::{LinePlan, MemoryPlan, Plan, SourceFile, StreamTop};
use alternant_ref_model::Code;
use alternant_testbench::line::LineTop;
use alternant_testbench::{Core, Layout};

pub use self::error::Error;
use self::origin::{Origin, VERSION};

/// The files of a bundle, each named by its path in it: the Verilog in `rtl/`, a self-checking test
/// bench, a file list, a FuseSoC core, a VHDL package, clock constraints, the code's description and a
/// datasheet with its diagrams. `tables/` has the lists of numbers that are too long for the datasheet.
/// Several codes have their descriptions in `codes/`, and their numbers in `include/`.
/// If the Verilog may use a device's primitives, `sim/` has models of them.
///
/// The same plan gives the same bytes.
///
/// ```
/// use alternant_hdl_gen::{Options, Plan};
///
/// let plan = Plan::new(&"rs:n=15,k=11,name=link".parse()?, &Options::default())?;
/// let files = alternant_bundle::bundle(&plan)?;
/// for name in ["rtl/link_decoder.v", "tb/link_tb.v", "link.core", "datasheet.md"] {
///     assert!(files.iter().any(|file| file.name == name));
/// }
/// # Ok::<(), alternant_bundle::Error>(())
/// ```
pub fn bundle(plan: &Plan) -> Result<Vec<SourceFile>, Error> {
    let public;
    let plan = if plan.code().is_secret() && plan.options().programmable {
        // The core holds no value of the key, so the files around it must not. A key has the name
        // of the preset of its size, which gives the same core.
        public = Plan::new(&Code::preset(plan.code().name())?, plan.options())?;
        &public
    } else {
        plan
    };
    let streams = plan.stream_tops();
    let cores = streams.iter().map(Core::new).collect::<Result<Vec<_>, _>>()?;
    let circuits: Vec<_> =
        streams.iter().map(|top| top.circuit().clone()).chain(plan.unit()).collect();
    let rtl = plan.rtl_of(&circuits);
    let tops: Vec<_> = circuits.into_iter().map(Layout::new).collect();
    let diagram = waveform::diagram(plan, main_top(&tops), streams.last())?;
    let bench = match plan.options().unit {
        Some(unit) => bench::of_unit(plan, unit, main_top(&tops))?,
        None => bench::of_streams(plan.into(), &cores)?,
    };
    let mut files = assemble(plan.into(), &tops, rtl, bench);
    files.extend(project::descriptions(plan.into(), plan.codes()));
    files.extend(datasheet::of_plan(plan, &tops, &cores, &diagram)?);
    let text = diagram.timing.as_svg(&format!("Timing diagram of {}", plan.name()));
    files.push(SourceFile { name: diagrams::path("timing"), text });
    files.extend(set::constants(plan));
    Ok(files)
}

/// As [`bundle`], for the cores of a memory. `proof/` has their proof.
pub fn memory_bundle(plan: &MemoryPlan) -> Result<Vec<SourceFile>, Error> {
    let tops = [plan.encoder(), plan.decoder()].map(Layout::new);
    let mut files = assemble(plan.into(), &tops, plan.rtl(), memory::bench(plan)?);
    files.extend(datasheet::of_memory(plan, &tops)?);
    files.extend(project::descriptions(plan.into(), std::slice::from_ref(plan.code())));
    files.extend(memory::proof(plan));
    Ok(files)
}

/// As [`bundle`], for the cores on a bus and for a link. The datasheet has no timing diagram.
pub fn line_bundle(plan: &LinePlan) -> Result<Vec<SourceFile>, Error> {
    let cores = plan.core().stream_tops();
    let tops = LineTop::all(plan, &cores)?;
    let bench = bench::of_line(plan.into(), &tops)?;
    let tops: Vec<_> = tops.into_iter().map(|top| top.layout).collect();
    let circuits: Vec<_> = tops.iter().map(|top| top.circuit.clone()).collect();
    let mut files = assemble(plan.into(), &tops, plan.rtl_of(&circuits), bench);
    files.extend(project::descriptions(plan.into(), std::slice::from_ref(plan.code())));
    files.extend(datasheet::of_line(plan, &tops)?);
    Ok(files)
}

/// As [`bundle`], for any one top that comes with its model. No command makes such a bundle, so it has no
/// description of a code. Its datasheet has the block diagram, the ports, the timing and the memories.
///
/// ```
/// use alternant_hdl_gen::{Options, Plan};
///
/// let plan = Plan::new(&"rs:n=15,k=11,name=link".parse()?, &Options::default())?;
/// let files = alternant_bundle::top_bundle(&plan.stream_tops()[0])?;
/// assert!(files.iter().any(|file| file.name == "rtl/link_encoder.v"));
/// assert!(files.iter().all(|file| file.name != "rtl/link_decoder.v"));
/// # Ok::<(), alternant_bundle::Error>(())
/// ```
pub fn top_bundle(top: &StreamTop) -> Result<Vec<SourceFile>, Error> {
    let (cores, tops) = ([Core::new(top)?], [Layout::new(top.circuit().clone())]);
    let mut files = assemble(top.into(), &tops, top.rtl(), bench::of_streams(top.into(), &cores)?);
    files.extend(datasheet::of_top(top.into(), &tops, &cores));
    Ok(files)
}

/// The files that every bundle has.
fn assemble(
    origin: Origin,
    tops: &[Layout],
    mut files: Vec<SourceFile>,
    bench: String,
) -> Vec<SourceFile> {
    for file in &mut files {
        file.name.insert_str(0, "rtl/");
    }
    let (name, bench_name) = (origin.name, format!("tb/{}_tb.v", origin.name));
    let mut others = vec![
        (format!("{name}.f"), project::file_list(&files)),
        (format!("{name}.core"), project::fusesoc_core(origin, tops, &files, &bench_name)),
        (bench_name, bench),
    ];
    if main_top(tops).circuit.is_clocked() {
        others.extend([
            (format!("constraints/{name}.xdc"), project::clock(origin)),
            (format!("constraints/{name}.sdc"), project::clock(origin)),
            (format!("constraints/{name}.lpf"), project::lpf_clock(origin)),
        ]);
    }
    others
        .extend(tops.iter().map(|top| (diagrams::path(top.circuit.name()), diagrams::blocks(top))));
    files.push(vhdl::package(origin, tops));
    files.extend(others.into_iter().map(|(name, text)| SourceFile { name, text }));
    files.extend(origin.models());
    files
}

/// The decoder or the unit: the top that a bundle is mostly about.
fn main_top(tops: &[Layout]) -> &Layout {
    tops.last().expect("a plan has a decoder or a unit")
}
