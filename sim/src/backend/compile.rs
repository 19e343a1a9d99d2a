//! Turns Verilog into a program: Verilator, then one call of the C++ compiler.
//!
//! Verilator's own makefile compiles its runtime again for every model and parses its headers once
//! for every source file. Here both are done once and cached.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs};

use alternant_hdl_gen::{Direction, SourceFile};

use super::sources::needed_by;
use super::{Run, cache};
use crate::Error;
use crate::frame::Layout;

const HARNESS: &str = include_str!("harness.cpp");
const VERILATOR_FLAGS: &str = "--cc --prefix Vtop --Mdir . --x-initial unique --x-assign unique \
    --timescale 1ns/1ns --no-timing -Wno-fatal -Wno-lint -Wno-style --output-split-cfuncs 2000";
const COMPILER_FLAGS: &str = "-std=gnu++17 -w -pipe -pthread -DVL_TIME_CONTEXT";
/// From about this many clocks on, `-O1` saves more time than it takes.
const LONG_RUN: u64 = 400_000;

pub(super) struct Toolchain {
    compiler: String,
    include: PathBuf,
    versions: String,
}

impl Toolchain {
    /// Asking the tools takes longer than a short simulation, so their answer is kept.
    pub fn find() -> Result<&'static Self, Error> {
        static FOUND: OnceLock<Toolchain> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Ok(found);
        }
        let compiler = env::var("CXX").unwrap_or_else(|_| "c++".to_owned());
        let root = output(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?;
        let include = Path::new(root.trim()).join("include");
        let config = include.join("verilated_config.h");
        let versions = fs::read_to_string(&config).map_err(Error::io(&config))?
            + &output(Command::new(&compiler).arg("--version"))?;
        Ok(FOUND.get_or_init(|| Self { compiler, include, versions }))
    }

    /// The program that simulates a run's circuit.
    pub fn model(&self, run: &Run) -> Result<PathBuf, Error> {
        let circuit = &run.layout.circuit;
        let sources = run.rtl.map_or_else(|| circuit.files(), |rtl| needed_by(circuit.name(), rtl));
        if sources.is_empty() {
            let problem = "is not in the bundle".to_owned();
            return Err(Error::Ports { module: circuit.name().to_owned(), problem });
        }
        let level = if run.clocks < LONG_RUN { "-O0" } else { "-O1" };
        let (top, header) = (circuit.name(), model_header(run));
        let fixed = [&self.versions, HARNESS, VERILATOR_FLAGS, COMPILER_FLAGS, level, top, &header];
        let texts = sources.iter().flat_map(|file| [file.name.as_str(), &file.text]);
        let model = cache::entry("model", fixed.into_iter().chain(texts))?;
        cache::fill(&model, |folder| {
            let includes = verilate(folder, run, &sources)?;
            write(&folder.join("model.h"), &(header + &includes))?;
            write(&folder.join("harness.cpp"), HARNESS)?;
            let mut command = self.compile(folder, level);
            command.arg("-include").arg(self.precompiled_header(level)?);
            command.arg("harness.cpp").arg(self.runtime(&["verilated", "verilated_threads"])?);
            if run.trace.is_some() {
                command.arg(self.runtime(&["verilated_vcd_c"])?);
            }
            output(command.args(["-o", "model"]))?;
            Ok(folder.join("model"))
        })?;
        Ok(model)
    }

    /// Parts of Verilator's runtime as one object file.
    fn runtime(&self, parts: &[&str]) -> Result<PathBuf, Error> {
        let text: String = parts.iter().map(|part| format!("#include \"{part}.cpp\"\n")).collect();
        let object =
            cache::entry("runtime", [&self.versions, COMPILER_FLAGS, &text])?.with_extension("o");
        cache::fill(&object, |folder| {
            write(&folder.join("runtime.cpp"), &text)?;
            output(self.compile(folder, "-O1").args(["-c", "runtime.cpp"]))?;
            Ok(folder.join("runtime.o"))
        })?;
        Ok(object)
    }

    fn precompiled_header(&self, level: &str) -> Result<PathBuf, Error> {
        let entry = cache::entry("header", [&self.versions, COMPILER_FLAGS, level])?;
        cache::fill(&entry, |folder| {
            let kept = folder.join("header");
            fs::create_dir(&kept).map_err(Error::io(&kept))?;
            write(&kept.join("all.h"), "#include \"verilated.h\"\n")?;
            // Clang records where the source was, so it is Verilator's file that is compiled.
            let mut command = self.compile(&kept, level);
            command.args(["-x", "c++-header"]).arg(self.include.join("verilated.h"));
            output(command.args(["-o", "all.h.gch"]))?;
            Ok(kept)
        })?;
        Ok(entry.join("all.h"))
    }

    fn compile(&self, folder: &Path, level: &str) -> Command {
        let mut command = Command::new(&self.compiler);
        command.current_dir(folder).args(COMPILER_FLAGS.split_whitespace()).arg(level);
        command.arg("-I").arg(&self.include).arg("-I").arg(self.include.join("vltstd"));
        command
    }
}

/// The macros that `harness.cpp` expects.
fn model_header(run: &Run) -> String {
    let mut text = format!("#define WORDS {}\n", run.layout.words);
    for (name, direction) in [("INPUTS", Direction::Input), ("OUTPUTS", Direction::Output)] {
        let ports = run.layout.ports().filter(|(port, _)| port.direction == direction);
        let list: String = ports
            .map(|(port, pin)| format!(" X({}, {}, {})", port.name, pin.offset, pin.width))
            .collect();
        let _ = writeln!(text, "#define {name}(X){list}");
    }
    if let Some(sink) = run.sink {
        for (name, pin) in [("VALID", sink.valid), ("READY", sink.ready), ("LAST", sink.last)] {
            let _ = writeln!(text, "#define SINK_{name} {}", pin.offset);
        }
    }
    if run.trace.is_some() {
        text += "#define VM_TRACE 1\n#include \"verilated_vcd_c.h\"\n";
    }
    text
}

/// Runs Verilator, and returns the lines that include all it wrote.
fn verilate(folder: &Path, run: &Run, sources: &[SourceFile]) -> Result<String, Error> {
    let rtl = folder.join("rtl");
    fs::create_dir(&rtl).map_err(Error::io(&rtl))?;
    let mut command = Command::new("verilator");
    command.current_dir(folder).args(VERILATOR_FLAGS.split_whitespace());
    command.args(["--top-module", run.layout.circuit.name()]).args(run.trace.map(|_| "--trace"));
    for file in sources {
        write(&rtl.join(&file.name), &file.text)?;
        command.arg(Path::new("rtl").join(&file.name));
    }
    output(&mut command)?;

    let interface = folder.join("Vtop.h");
    let ports = declared_ports(&fs::read_to_string(&interface).map_err(Error::io(&interface))?);
    check_ports(run.layout, &ports)?;
    let mut text = String::new();
    if ports.iter().any(|(name, _)| name == "aclk") {
        text += "#define CLOCKED\n";
    }
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let name = entry.map_err(Error::io(folder))?.file_name();
        if let Some(name) = name.to_str().filter(|name| name.ends_with(".cpp")) {
            let _ = writeln!(text, "#include \"{name}\"");
        }
    }
    Ok(text)
}

/// Names and widths from lines such as `VL_IN8(&aclk,0,0);`.
fn declared_ports(interface: &str) -> Vec<(String, usize)> {
    let port = |line: &str| {
        let (kind, rest) = line.trim().split_once("(&")?;
        let mut fields = rest.split([',', ')']);
        let name =
            fields.next().filter(|_| kind.starts_with("VL_IN") || kind.starts_with("VL_OUT"))?;
        let mut bound = || fields.next()?.parse::<usize>().ok();
        Some((name.to_owned(), bound()?.abs_diff(bound()?) + 1))
    };
    interface.lines().filter_map(port).collect()
}

fn check_ports(layout: &Layout, declared: &[(String, usize)]) -> Result<(), Error> {
    let refuse = |problem| Err(Error::Ports { module: layout.circuit.name().to_owned(), problem });
    for (name, width) in declared.iter().filter(|(name, _)| name != "aclk") {
        match layout.find(name) {
            None => return refuse(format!("has an unexpected port {name}")),
            Some(pin) if pin.width != *width => {
                return refuse(format!(
                    "has {width} bits of {name} where {} are expected",
                    pin.width
                ));
            }
            Some(_) => {}
        }
    }
    match layout.ports().find(|(port, _)| declared.iter().all(|(name, _)| *name != port.name)) {
        Some((port, _)) => refuse(format!("has no port {}", port.name)),
        None => Ok(()),
    }
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    fs::write(path, text).map_err(Error::io(path))
}

/// Runs a tool to its end, and returns what it printed.
fn output(command: &mut Command) -> Result<String, Error> {
    let tool = command.get_program().to_string_lossy().into_owned();
    match command.stdin(Stdio::null()).output() {
        Err(reason) => Err(Error::MissingTool { tool, reason }),
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => Err(failure(tool, &output.stderr, output.status)),
    }
}

/// The one line of a failed tool's log that says most.
pub(super) fn failure(tool: String, log: &[u8], status: std::process::ExitStatus) -> Error {
    let log = String::from_utf8_lossy(log);
    let line =
        log.lines().find(|line| line.to_lowercase().contains("error")).or(log.lines().next());
    Error::Tool { tool, message: line.map_or_else(|| status.to_string(), str::to_owned) }
}
