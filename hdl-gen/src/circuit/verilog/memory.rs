//! Prints a memory in the forms from which synthesis infers one.

use super::{Printer, range};
use crate::circuit::memory::{Array, Content, ReadPort};
use crate::circuit::{CLOCK, Signal};

impl Printer<'_> {
    pub(super) fn memory(&mut self, array: &Array) {
        for port in &array.reads {
            // Vivado reads the style of a `case` ROM from its register, and Yosys from the statement.
            let in_block = matches!(array.content, Content::Fixed { block: true, .. });
            let kind = if in_block { "(* rom_style = \"block\" *) reg" } else { "reg " };
            self.declare(kind, port.output, "");
        }
        match (&array.content, &array.reads[..]) {
            (Content::Written { enable, address, data }, _) => {
                let last = array.depth - 1;
                self.line(
                    1,
                    &format!(
                        r#"(* no_rw_check, ramstyle = "no_rw_check" *) reg {}ram [0:{last}];"#,
                        range(data.width())
                    ),
                );
                let write =
                    format!("ram[{}] <= {};", self.expression(address), self.expression(data));
                self.clocked_reads(array, Some((enable, write)), |address| {
                    format!("ram[{address}]")
                });
            }
            (Content::Fixed { words, block }, [port]) => self.rom(port, words, *block),
            (Content::Fixed { words, block }, _) => self.two_port_rom(array, words, *block),
        }
    }

    /// One clocked block with `write`, and for each read port the `word` at its address.
    fn clocked_reads(
        &mut self,
        array: &Array,
        write: Option<(&Signal, String)>,
        word: impl Fn(String) -> String,
    ) {
        self.line(1, &format!("always @(posedge {CLOCK}) begin"));
        if let Some((enable, action)) = write {
            self.guarded("", enable, &action);
        }
        for ReadPort { enable, address, clear, output } in &array.reads {
            let name = self.name(*output).to_owned();
            if let Some(clear) = clear {
                let zero = self.expression(&Signal::zeros(self.module.nets[*output].width));
                self.guarded("", clear, &format!("{name} <= {zero};"));
            }
            let read = format!("{name} <= {};", word(self.expression(address)));
            self.guarded(if clear.is_some() { "else " } else { "" }, enable, &read);
        }
        self.line(1, "end");
    }

    fn rom(&mut self, port: &ReadPort, words: &[Signal], block: bool) {
        self.line(1, &format!("always @(posedge {CLOCK}) begin"));
        if !port.enable.is_all(true) {
            self.line(2, &format!("if ({})", self.expression(&port.enable)));
        }
        if block {
            self.line(2, "(* rom_style = \"block\" *)");
        }
        let target = format!("{} <=", self.name(port.output));
        self.cases(&self.expression(&port.address), port.address.width(), &target, words);
        self.line(1, "end");
    }

    fn two_port_rom(&mut self, array: &Array, words: &[Signal], block: bool) {
        let (word, bits) = (range(words[0].width()), array.reads[0].address.width());
        self.comment(
            1,
            "Yosys gives both ports one block RAM only if the table is an array with initial \
             values. Synthesis for a chip ignores those, so other tools get a function.",
        );
        self.line(0, "`ifdef YOSYS");
        let style = if block { "(* rom_style = \"block\" *) " } else { "" };
        self.line(1, &format!("{style}reg {word}rom [0:{}];", (1 << bits) - 1));
        self.line(1, "initial begin");
        let zero = Signal::zeros(words[0].width());
        let entry = |i| format!("rom[{i}] = {};", self.expression(words.get(i).unwrap_or(&zero)));
        let entries: Vec<_> = (0..1 << bits).map(entry).collect();
        entries.chunks(4).for_each(|row| self.line(2, &row.join(" ")));
        self.line(1, "end");
        self.clocked_reads(array, None, |address| format!("rom[{address}]"));
        self.line(0, "`else");
        self.line(1, &format!("function {word}entry(input {}index);", range(bits)));
        self.cases("index", bits, "entry =", words);
        self.line(1, "endfunction");
        self.clocked_reads(array, None, |address| format!("entry({address})"));
        self.line(0, "`endif");
    }

    fn cases(&mut self, address: &str, bits: usize, target: &str, words: &[Signal]) {
        self.line(2, &format!("case ({address})"));
        for (i, word) in words.iter().enumerate() {
            self.line(3, &format!("{bits}'d{i}: {target} {};", self.expression(word)));
        }
        if words.len() < 1 << bits {
            let zero = self.expression(&Signal::zeros(words[0].width()));
            self.line(3, &format!("default: {target} {zero};"));
        }
        self.line(2, "endcase");
    }
}
