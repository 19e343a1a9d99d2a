//! Compiles the printed Verilog of a drawn core. The built-in simulator, which runs most of them, reads
//! no Verilog and so cannot notice a fault of the printer.

use std::fs;
use std::process::{Command, Stdio};

use alternant_hdl_gen::{LinePlan, MemoryPlan, Plan, SourceFile};

/// The Verilog of one plan, with the models of its primitives.
pub struct Printed(Vec<SourceFile>);

impl From<&Plan> for Printed {
    fn from(plan: &Plan) -> Self {
        Self([plan.rtl(), plan.options().ram.models()].concat())
    }
}

impl From<&LinePlan> for Printed {
    fn from(plan: &LinePlan) -> Self {
        Self([plan.rtl(), plan.options().ram.models()].concat())
    }
}

impl From<&MemoryPlan> for Printed {
    fn from(plan: &MemoryPlan) -> Self {
        Self(plan.rtl())
    }
}

impl Printed {
    /// Has Icarus elaborate every top, as Verilog-2001 and as SystemVerilog. A warning is a failure too,
    /// as that is all that Icarus gives for a port of the wrong width.
    pub fn compile(&self) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        for file in &self.0 {
            fs::write(folder.path().join(&file.name), &file.text).unwrap();
        }
        let start = |language| {
            let mut command = Command::new("iverilog");
            command.args([language, "-tnull"]).args(self.0.iter().map(|file| &file.name));
            let child = command.current_dir(&folder).stderr(Stdio::piped()).spawn();
            (language, child.expect("Icarus Verilog is installed"))
        };
        let runs = ["-g2001", "-g2012"].map(start);
        let outputs = runs.map(|(language, child)| (language, child.wait_with_output().unwrap()));
        for (language, output) in outputs {
            if !output.status.success() || !output.stderr.is_empty() {
                let log = String::from_utf8_lossy(&output.stderr);
                return Err(format!("iverilog {language}: {}\n{log}", output.status));
            }
        }
        Ok(())
    }
}

#[test]
fn a_reserved_word_of_either_language_is_noticed() {
    let with_port = |port| {
        let text = format!("module core (input wire {port});\nendmodule\n");
        Printed(vec![SourceFile { name: "core.v".into(), text }]).compile()
    };
    assert_eq!(with_port("last"), Ok(()));
    assert!(with_port("end").unwrap_err().contains("-g2001"));
    assert!(with_port("final").unwrap_err().contains("-g2012"));
}
