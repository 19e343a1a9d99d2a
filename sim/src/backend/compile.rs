//! Turns Verilog into a program: Verilator, then one call of the C++ compiler.
//!
//! Verilator's own makefile compiles its runtime again for every model and parses its headers once
//! for every source file. Here both are done once and cached.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs, io};

use alternant_hdl_gen::{Direction, SourceFile};

use super::ports::{check_ports, verilator_ports};
use super::sources::{of_run, write_all};
use super::tool::output;
use super::{Run, cache};
use crate::Error;

const HARNESS: &str = include_str!("harness.cpp");
const VERILATOR_FLAGS: &str = "--cc --prefix Vtop --Mdir . --x-initial unique --x-assign unique \
    --timescale 1ns/1ns --no-timing -Wno-fatal -Wno-lint -Wno-style --output-split-cfuncs 2000";
const COMPILER_FLAGS: &str = "-std=gnu++17 -w -pipe -pthread -DVL_TIME_CONTEXT";
/// From about this many clocks on, `-O1` saves more time than it takes.
const LONG_RUN: u64 = 400_000;

pub(super) struct Toolchain {
    /// The program, and its first arguments.
    compiler: Vec<String>,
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
        check_version()?;
        let compiler = compiler();
        let root = output(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?;
        let include = Path::new(root.trim()).join("include");
        let config = include.join("verilated_config.h");
        let versions = fs::read_to_string(&config).map_err(Error::io(&config))?
            + &output(Command::new(&compiler[0]).args(&compiler[1..]).arg("--version"))?
            + &compiler.join(" ");
        Ok(FOUND.get_or_init(|| Self { compiler, include, versions }))
    }

    /// The program that simulates a run's circuit.
    pub fn model(&self, run: &Run) -> Result<PathBuf, Error> {
        let (circuit, sources) = (&run.layout.circuit, of_run(run)?);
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
        let mut command = Command::new(&self.compiler[0]);
        command.args(&self.compiler[1..]);
        command.current_dir(folder).args(COMPILER_FLAGS.split_whitespace()).arg(level);
        command.arg("-I").arg(&self.include).arg("-I").arg(self.include.join("vltstd"));
        command
    }
}

fn check_version() -> Result<(), Error> {
    let printed = output(Command::new("verilator").arg("--version"))?;
    let version = printed.split_whitespace().nth(1).unwrap_or_default();
    match version.trim_start_matches('v').split('.').next().map(str::parse) {
        Some(Ok(0..5_u32)) => {
            let reason = io::Error::other(format!("it is version {version}, and 5 is needed"));
            Err(Error::MissingTool { tool: "verilator".into(), reason })
        }
        _ => Ok(()),
    }
}

/// `CXX` is a file, or words as in `ccache g++`.
fn compiler() -> Vec<String> {
    match env::var("CXX").unwrap_or_default() {
        blank if blank.trim().is_empty() => vec!["c++".into()],
        file if Path::new(&file).is_file() => vec![file],
        words => words.split_whitespace().map(String::from).collect(),
    }
}

/// The macros that `harness.cpp` expects.
fn model_header(run: &Run) -> String {
    let mut text = format!("#define WORDS {}\n", run.layout.words);
    let clock = if run.layout.circuit.is_clocked() { " top.aclk = level" } else { "" };
    let _ = writeln!(text, "#define CLOCK(level){clock}");
    let _ =
        writeln!(text, "#define UNPROBED {}", run.layout.unprobed().unwrap_or(run.layout.words));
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
    let mut command = Command::new("verilator");
    command.current_dir(folder).args(VERILATOR_FLAGS.split_whitespace());
    command.args(["--top-module", run.layout.circuit.name()]).args(run.trace.map(|_| "--trace"));
    output(command.args(write_all(folder, sources)?))?;

    let interface = folder.join("Vtop.h");
    let interface = fs::read_to_string(&interface).map_err(Error::io(&interface))?;
    check_ports(run.layout, &verilator_ports(&interface))?;
    let mut text = String::new();
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let name = entry.map_err(Error::io(folder))?.file_name();
        if let Some(name) = name.to_str().filter(|name| name.ends_with(".cpp")) {
            let _ = writeln!(text, "#include \"{name}\"");
        }
    }
    Ok(text)
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    fs::write(path, text).map_err(Error::io(path))
}
