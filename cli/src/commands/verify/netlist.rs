//! What Yosys makes of the Verilog, for `--netlist`.

use std::fs;

use alternant_hdl_gen::SourceFile;

use crate::bundle;
use crate::error::{Error, Result};
use crate::hardware::Hardware;
use crate::synth::Tool;

/// Flattens and optimizes, infers the memories, and maps the rest to 4-input LUTs and flip-flops. The
/// memories stay arrays, in which a read that may meet a write is undefined.
const SYNTHESIS: &str = "setattr -mod -unset keep_hierarchy; synth -flatten -run :fine; \
    opt -full; techmap; opt -fast; abc -lut 4; opt -fast; splitnets; opt_clean -purge";

/// One module for each top of `hardware`, from `rtl`.
pub(super) fn synthesize(hardware: &Hardware, rtl: Vec<SourceFile>) -> Result<Vec<SourceFile>> {
    let yosys = Tool::find("yosys")?;
    let folder =
        tempfile::tempdir().map_err(|error| Error::io("make", "a temporary folder", &error))?;
    let mut primitives = String::new();
    for model in hardware.options().ram.models() {
        if rtl.iter().all(|file| file.name != model.name) {
            let path = folder.path().join(&model.name);
            fs::write(&path, model.text)
                .map_err(|error| Error::io("write", path.display(), &error))?;
            primitives += &format!("read_verilog -lib {}; ", model.name);
        }
    }
    bundle::write_rtl(folder.path(), rtl)?;
    let netlist = |top: &str| {
        let name = format!("{top}.v");
        let script = format!(
            "{primitives}read_verilog rtl/*.v; hierarchy -check -top {top}; {SYNTHESIS}; write_verilog -noattr {name}"
        );
        yosys.run(folder.path(), ["-p", &script])?;
        let text = fs::read_to_string(folder.path().join(&name));
        Ok(SourceFile { text: text.map_err(|error| Error::io("read", &name, &error))?, name })
    };
    hardware.tops().iter().map(|top| netlist(top.name())).collect()
}
