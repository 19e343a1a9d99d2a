//! The flow for a chip: Yosys maps the core to a cell library, and OpenSTA times it without wires.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use alternant_hdl_gen::{Circuit, MemoryKind};

use super::tool::{OPEN_STA, Tool};
use crate::error::{Error, Result};
use crate::sources;

/// The tools read the library under this name, in the folder that they run in.
const LIBRARY: &str = "cells.lib";
/// The load on each output, in pF.
const LOAD: f64 = 0.02;
/// Any period serves, as only the slack is read.
const PERIOD_NS: f64 = 100.0;

/// Yosys maps each to the library's smallest such cell.
const REFERENCE_GATES: &str = "\
module nand2 (input a, input b, output y); assign y = ~(a & b); endmodule
module inverter (input a, output y); assign y = ~a; endmodule
";

pub struct Measurement {
    /// In the library's unit, and in that of its smallest NAND of two inputs.
    pub area: f64,
    pub gate_equivalents: f64,
    /// The bits of the block RAMs, which are left to macros.
    pub memory_bits: usize,
    pub cells: BTreeMap<String, u64>,
    pub timing: Option<Timing>,
    pub tools: Vec<String>,
}

/// The slowest path.
pub struct Timing {
    pub ns: f64,
    pub from: String,
    pub to: String,
}

/// The folder that the tools run in.
struct Folder<'a>(&'a Path);

impl Folder<'_> {
    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let path = self.0.join(name);
        sources::protect(&path)?;
        fs::write(&path, bytes).map_err(|error| Error::io("write", path.display(), &error))
    }

    fn read(&self, name: &str) -> Result<String> {
        let path = self.0.join(name);
        let bytes = fs::read(&path).map_err(|error| Error::io("read", path.display(), &error))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

/// Maps `folder/rtl/*.v`, which has the Verilog of `top`, and times it if asked to.
pub fn measure(folder: &Path, top: &Circuit, liberty: &Path, timed: bool) -> Result<Measurement> {
    let library =
        fs::read(liberty).map_err(|error| Error::io("read", liberty.display(), &error))?;
    let text = String::from_utf8_lossy(&library);
    let has_group = |name| {
        text.split('(').any(|before| {
            before.split([' ', '\t', '\r', '\n', ';', '{']).rfind(|word| !word.is_empty())
                == Some(name)
        })
    };
    if !has_group("library") {
        return Err(Error::in_file(
            liberty.display(),
            "this is no Liberty file: it has no `library` group",
        ));
    }
    let (folder, yosys) = (Folder(folder), Tool::find("yosys")?);
    let sta = timed.then(|| Tool::find(OPEN_STA)).transpose()?;
    if !sources::is_same_file(liberty, &folder.0.join(LIBRARY)) {
        folder.write(LIBRARY, &library)?;
    }
    for written in ["nand2.txt", "inverter.txt", "cells.txt", "netlist.v"] {
        sources::protect(&folder.0.join(written))?;
    }
    let unusable = |cause: &dyn std::fmt::Display| {
        Error::in_file(
            liberty.display(),
            format!("no circuit can be mapped to this library: {cause}"),
        )
    };
    let (nand, driver) = reference_gates(&folder, &yosys)
        .map_err(|error| unusable(&error))?
        .ok_or_else(|| unusable(&"it needs an inverter and a NAND gate, each with an area"))?;

    let macros: Vec<_> =
        top.memories().into_iter().filter(|own| own.kind == MemoryKind::BlockRam).collect();
    let modules: BTreeSet<_> =
        macros.iter().map(|own| format!("blackbox {}; ", own.module)).collect();
    folder.write("abc.constr", format!("set_driving_cell {driver}\nset_load {LOAD}\n"))?;
    let script = format!(
        "read_liberty -lib {LIBRARY}; read_verilog rtl/*.v; {}synth -flatten -top {}; \
         dfflibmap -liberty {LIBRARY}; abc -liberty {LIBRARY} -constr abc.constr; \
         splitnets; opt_clean -purge; tee -q -o cells.txt stat -liberty {LIBRARY}; \
         write_verilog -noattr -noexpr -simple-lhs netlist.v",
        String::from_iter(modules),
        top.name(),
    );
    let explained = |error| if has_group("ff") { error } else { unusable(&"it has no flip-flop") };
    yosys.run(folder.0, ["-p", &script]).map_err(explained)?;
    let (area, mut cells) = statistics(&folder.read("cells.txt")?);
    cells.retain(|cell, _| macros.iter().all(|own| own.module != *cell));
    if let Some(cell) = cells.keys().find(|cell| cell.starts_with('$')) {
        return Err(unusable(&format!("it has no cell for {cell}")));
    }

    let mut tools = vec![yosys.version()?];
    let mut timing = None;
    if let Some(sta) = sta {
        timing = slowest_path(&folder, &sta, top.name(), &driver)?;
        tools.push(sta.version()?);
    }
    let memory_bits = macros.iter().map(|own| own.depth * own.width).sum();
    Ok(Measurement { area, gate_equivalents: area / nand, memory_bits, cells, timing, tools })
}

/// The area of the smallest NAND of two inputs, and the name of the smallest inverter.
fn reference_gates(folder: &Folder, yosys: &Tool) -> Result<Option<(f64, String)>> {
    folder.write("gates.v", REFERENCE_GATES)?;
    let script = format!(
        "read_verilog gates.v; techmap; abc -liberty {LIBRARY} -script +strash;amap; opt_clean; \
         tee -q -o nand2.txt stat -liberty {LIBRARY} nand2; \
         tee -q -o inverter.txt stat -liberty {LIBRARY} inverter"
    );
    yosys.run(folder.0, ["-p", &script])?;
    let (area, _) = statistics(&folder.read("nand2.txt")?);
    let inverter = statistics(&folder.read("inverter.txt")?).1.into_keys().next();
    Ok(inverter.filter(|_| area > 0.0).map(|inverter| (area, inverter)))
}

/// The area and the cells in the text of Yosys's `stat` for one module. Older versions have no area in
/// their JSON. They list a cell as its name and its count, and newer ones as its count, area and name.
fn statistics(text: &str) -> (f64, BTreeMap<String, u64>) {
    let area = text.lines().find(|line| line.contains("Chip area"));
    let area = area.and_then(|line| line.split_whitespace().last()?.parse().ok());
    let list =
        text.lines().skip_while(|line| !line.contains("of cells:") && !line.ends_with(" cells"));
    let cell = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, count] | [count, _, name] => Some((name.to_owned(), count.parse().ok()?)),
        _ => None,
    };
    (
        area.unwrap_or(0.0),
        list.skip(1).map_while(cell).filter(|(name, _)| name != "$scopeinfo").collect(),
    )
}

/// Inputs change with the clock, and outputs are taken by it. A core without a path has none.
fn slowest_path(folder: &Folder, sta: &Tool, top: &str, driver: &str) -> Result<Option<Timing>> {
    let script = format!(
        "read_liberty {LIBRARY}\nread_verilog netlist.v\nlink_design {top}\n\
         set_cmd_units -time ns -capacitance pF\n\
         create_clock -name clock -period {PERIOD_NS} [get_ports -quiet aclk]\n\
         foreach port [all_inputs] {{\n  \
           if {{[get_name $port] != \"aclk\"}} {{\n    \
             set_input_delay -clock clock 0 $port\n    \
             set_driving_cell -lib_cell {driver} $port\n  \
           }}\n\
         }}\n\
         set_output_delay -clock clock 0 [all_outputs]\nset_load {LOAD} [all_outputs]\n\
         report_checks -path_delay max -digits 4\n"
    );
    folder.write("timing.tcl", script)?;
    sta.run(folder.0, ["-no_init", "-no_splash", "-exit", "timing.tcl"])?;
    let log = folder.read("sta.log")?;
    // OpenSTA ends with the status 0 even so.
    if let Some(error) = log.lines().find(|line| line.starts_with("Error")) {
        return Err(Error::Input(format!("sta failed: {error}")));
    }
    let path = |report: &str| {
        let word = |line: &str| line.split_whitespace().next().map(str::to_owned);
        let slack = report.lines().find(|line| line.contains(" slack ")).and_then(word)?;
        let to = word(report.split_once("Endpoint:")?.1)?;
        Some(Timing { ns: PERIOD_NS - slack.parse::<f64>().ok()?, from: word(report)?, to })
    };
    Ok(log.split("Startpoint:").skip(1).filter_map(path).max_by(|a, b| a.ns.total_cmp(&b.ns)))
}
