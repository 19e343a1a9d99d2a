//! No name that a description asks for becomes a reserved word in the Verilog.

use std::process::Command;

use crate::RamStyle;
use crate::bench::technology;
use crate::circuit::{Circuit, Label, Module, Ports, Replace, Signal, always};

/// Words that a stage might well choose: of Verilog, of SystemVerilog, and of the printer.
const WORDS: [&str; 12] = [
    "end",
    "table",
    "input",
    "edge",
    "time",
    "bit",
    "final",
    "sequence",
    "first_match",
    "before",
    "unused",
    "aclk",
];

/// One signal, under any name.
#[derive(Clone)]
struct Named(&'static str, Signal);

impl Ports for Named {
    fn replace(&self, _: &Label, with: Replace) -> Self {
        Self(self.0, with(&Label::named(self.0), &self.1))
    }
}

/// Uses `word` for the ports of a top and of an inner module, for a wire, and for a module.
fn circuit(word: &'static str) -> Circuit {
    let (prefix, kind) = word.split_once('_').unwrap_or(("top", word));
    let mut m = Module::top(prefix, kind, technology(RamStyle::Portable));
    let input = m.input(word, 2, "");
    let Named(_, result) = m.child("inner", "", &Named(word, input), |m, Named(_, input)| {
        let wire = m.wire(word, !input.bit(0));
        Named(word, m.hold(word, &always(), &wire))
    });
    m.output("result", &result, "");
    m.finish_top("")
}

#[test]
fn reserved_words_are_renamed_and_the_files_compile() {
    for word in WORDS {
        let (folder, files) = (tempfile::tempdir().unwrap(), circuit(word).files());
        for file in &files {
            std::fs::write(folder.path().join(&file.name), &file.text).unwrap();
        }
        for language in ["-g2001", "-g2012"] {
            let mut icarus = Command::new("iverilog");
            icarus.current_dir(&folder).args([language, "-tnull"]);
            let output = icarus.args(files.iter().map(|file| &file.name)).output().unwrap();
            assert!(output.status.success(), "{word}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }
}

#[test]
fn no_port_of_a_top_is_a_reserved_word_of_vhdl() {
    for word in ["in", "out", "next", "range", "Signal", "buffer"] {
        let top = circuit(word);
        assert!(top.ports().iter().all(|port| !port.name.eq_ignore_ascii_case(word)), "{word}");
        assert!(top.ports().iter().any(|port| port.name.starts_with(word)), "{word}");
    }
}
