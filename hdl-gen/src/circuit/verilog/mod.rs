//! Prints a module as Verilog-2001.

mod ecp5;
mod expression;
mod function;
mod matrix;
mod memory;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use self::expression::{bit_range, expression};
use self::matrix::Matrices;
use self::rows::rows;
use super::names::Names;
use super::signal::Op;
use super::{CLOCK, Circuit, Description, Direction, Item, Signal, always};

const LINE_WIDTH: usize = 100;

struct Printer<'a> {
    module: &'a Description,
    matrices: &'a Matrices<'a>,
    /// The names that a function must not take or hide.
    names: Names,
    /// The nets that are a `localparam`.
    constants: BTreeSet<usize>,
    /// The comments of paragraphs that move into a function, by the net that each stands above.
    headings: BTreeMap<usize, String>,
    text: String,
}

pub(super) fn print(module: &Description, header: &str) -> String {
    let names = function::names_in(module);
    let constant = |item: &Item| if let Item::Parameter(id, _) = item { Some(*id) } else { None };
    let constants = module.items.iter().filter_map(constant).collect();
    let matrices = &Matrices::of(module, &constants);
    let mut out = Printer {
        module,
        matrices,
        names,
        constants,
        headings: BTreeMap::new(),
        text: String::new(),
    };
    if !header.is_empty() {
        out.comment(0, header);
        out.blank();
    }
    out.line(0, "`default_nettype none");
    out.blank();
    out.comment(0, &module.purpose);
    if module.mapped_alone {
        out.line(0, r#"(* keep_hierarchy = "yes" *)"#);
    }
    out.ports();
    for paragraph in module.items.chunk_by(|_, next| !matches!(next, Item::Section(_))) {
        out.paragraph(paragraph);
    }
    out.outputs();
    let unread = matrices.unused_bits(module);
    if unread.width() > 0 {
        out.blank();
        out.comment(1, "Bits that this configuration has no use for.");
        out.line(1, &format!("wire unused = ^{};", out.expression(&unread)));
    }
    out.blank();
    out.line(0, "endmodule");
    out.blank();
    out.line(0, "`default_nettype wire");
    out.text
}

fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

impl Printer<'_> {
    fn expression(&self, signal: &Signal) -> String {
        expression(&|id, low, width| bit_range(&self.module.nets[id], low, width), signal)
    }

    fn name(&self, id: usize) -> &str {
        &self.module.nets[id].name
    }

    fn blank(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// Writes `text` in lines that fit, the first after `first` and the others after `rest`.
    fn wrapped(&mut self, first: &str, rest: &str, mut text: &str) {
        let mut prefix = first;
        loop {
            let room = LINE_WIDTH.saturating_sub(prefix.len());
            let spaces = || text.match_indices(' ').map(|(at, _)| at);
            let cut = spaces().take_while(|&at| at <= room).last().or_else(|| spaces().next());
            let cut = cut.filter(|_| text.len() > room).unwrap_or(text.len());
            self.text += format!("{prefix}{}", &text[..cut]).trim_end();
            self.text.push('\n');
            if cut == text.len() {
                return;
            }
            (prefix, text) = (rest, &text[cut + 1..]);
        }
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.wrapped(&"  ".repeat(depth), &"  ".repeat(depth + 2), text);
    }

    fn comment(&mut self, depth: usize, text: &str) {
        let prefix = format!("{}// ", "  ".repeat(depth));
        for line in text.lines() {
            // An indented line is a command, a formula or a diagram, and stays whole.
            match line.starts_with(' ') {
                true => self.text += &format!("{prefix}{line}\n"),
                false => self.wrapped(&prefix, &prefix, line),
            }
        }
    }

    fn ports(&mut self) {
        let module = self.module;
        let mut rows = Vec::new();
        if module.clocked {
            rows.push(("input ", String::new(), CLOCK, "clock"));
        }
        for port in &module.ports {
            let direction = if port.direction == Direction::Input { "input " } else { "output" };
            rows.push((direction, range(port.width), &port.name, &port.meaning));
        }
        let ranges = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        let names = rows.iter().map(|row| row.2.len() + 1).max().unwrap_or(0);
        self.line(0, &format!("module {} (", module.name));
        for (i, (direction, range, name, meaning)) in rows.iter().enumerate() {
            let name = format!("{name}{}", if i + 1 < rows.len() { "," } else { "" });
            let code = format!("  {direction} wire {range:>ranges$}{name:names$}  ");
            let hanging = format!("{}// ", " ".repeat(code.len()));
            self.wrapped(&format!("{code}// "), &hanging, meaning);
        }
        self.line(0, ");");
    }

    fn drives_port(&self, item: &Item) -> bool {
        matches!(item, Item::Assign(id, _) if self.module.port_nets.contains(id))
    }

    fn outputs(&mut self) {
        self.blank();
        for item in &self.module.items {
            if let (true, Item::Assign(id, value)) = (self.drives_port(item), item) {
                self.assign(*id, value);
            }
        }
    }

    /// Declarations and combinational logic in the order given, then the clocked blocks.
    fn paragraph(&mut self, items: &[Item]) {
        if items.iter().all(|item| matches!(item, Item::Section(_)) || self.drives_port(item)) {
            return;
        }
        self.blank();
        let mut updates = Vec::new();
        for item in items {
            match item {
                _ if self.drives_port(item) => {}
                Item::Section(comment) => match self.moves_into_function(items) {
                    Some(first) => drop(self.headings.insert(first, comment.clone())),
                    None => self.comment(1, comment),
                },
                Item::Parameter(id, value) => {
                    self.declare("localparam", *id, &format!(" = {}", self.expression(value)));
                }
                Item::DeclareWire(id) => self.declare("wire", *id, ""),
                Item::DeclareRegister(id) => self.declare("reg ", *id, ""),
                Item::Wire(id, value) => self.wire(*id, value),
                Item::Assign(id, value) => self.assign(*id, value),
                Item::Update(id, cases) => updates.push((*id, cases)),
                Item::Matrix(_) => unreachable!("a sketch is not printed"),
                Item::Memory(array) => self.memory(array),
                Item::Primitive(primitive) => self.primitive(primitive),
                Item::Instance { name, circuit, connections } => {
                    self.instance(name, circuit, connections);
                }
            }
        }
        let (asynchronous, updates): (Vec<_>, Vec<_>) =
            updates.into_iter().partition(|(_, cases)| self.module.is_asynchronous(cases));
        if !updates.is_empty() {
            self.line(1, &format!("always @(posedge {CLOCK}) begin"));
            updates.into_iter().for_each(|(id, cases)| self.update(id, cases));
            self.line(1, "end");
        }
        if !asynchronous.is_empty() {
            let reset = self.module.reset.port();
            self.line(
                1,
                &format!("always @(posedge {CLOCK} or negedge {reset}) if (!{reset}) begin"),
            );
            for (id, cases) in &asynchronous {
                self.update(*id, &[(always(), cases[0].1.clone())]);
            }
            self.line(1, "end else begin");
            asynchronous.into_iter().for_each(|(id, cases)| self.update(id, &cases[1..]));
            self.line(1, "end");
        }
    }

    /// The first net of a paragraph, if all its logic is in a function that is printed further on.
    fn moves_into_function(&self, items: &[Item]) -> Option<usize> {
        let mut first = None;
        for item in items.iter().filter(|item| !self.drives_port(item)) {
            match item {
                Item::Section(_) | Item::Parameter(..) => {}
                Item::Wire(id, _) if self.matrices.containing(*id)?.printed_with != *id => {
                    first = first.or(Some(*id));
                }
                _ => return None,
            }
        }
        first
    }

    fn declare(&mut self, kind: &str, id: usize, value: &str) {
        let net = &self.module.nets[id];
        self.remarked(1, &format!("{kind} {}{}{value};", range(net.width), net.name), &net.remark);
    }

    /// A line of code, with a remark beside it if that fits, and else above it.
    fn remarked(&mut self, depth: usize, code: &str, remark: &str) {
        if remark.is_empty() {
            self.line(depth, code);
        } else if 2 * depth + code.len() + remark.len() + 5 <= LINE_WIDTH {
            self.line(depth, &format!("{code}  // {remark}"));
        } else {
            self.comment(depth, remark);
            self.line(depth, code);
        }
    }

    fn wire(&mut self, id: usize, value: &Signal) {
        match (self.matrices.containing(id), &rows(value)[..]) {
            (None, [(_, whole)]) => {
                let value = self.continuous(&self.module.nets[id].name, whole);
                return self.declare("wire", id, &format!(" = {value}"));
            }
            (Some(matrix), _) if !matrix.outputs.contains(&id) => {}
            _ => self.declare("wire", id, ""),
        }
        self.assign(id, value);
    }

    fn assign(&mut self, id: usize, value: &Signal) {
        match self.matrices.containing(id) {
            Some(matrix) if matrix.printed_with == id => self.matrix(matrix),
            Some(_) => {}
            None => {
                for (low, row) in rows(value) {
                    let target = bit_range(&self.module.nets[id], low, row.width());
                    let value = self.continuous(&self.module.nets[id].name, &row);
                    self.line(1, &format!("assign {target} = {value};"));
                }
            }
        }
    }

    fn update(&mut self, id: usize, cases: &[(Signal, Signal)]) {
        for (i, (condition, value)) in cases.iter().enumerate() {
            let otherwise = if i == 0 { "" } else { "else " };
            let action = format!("{} <= {};", self.name(id), self.expression(value));
            self.guarded(otherwise, condition, &action);
        }
    }

    /// One statement of a clocked block.
    fn guarded(&mut self, otherwise: &str, condition: &Signal, action: &str) {
        let guard = match condition.is_all(true) {
            true => String::new(),
            false => format!("if ({}) ", self.expression(condition)),
        };
        self.line(2, &format!("{otherwise}{guard}{action}"));
    }

    fn instance(&mut self, name: &str, circuit: &Circuit, connections: &[Signal]) {
        let mut pins = Vec::new();
        if circuit.0.clocked {
            pins.push(format!(".{CLOCK}({CLOCK})"));
        }
        for (port, signal) in circuit.ports().iter().zip(connections) {
            if let (Direction::Output, &Op::Net { id, .. }) = (port.direction, signal.op()) {
                self.declare("wire", id, "");
            }
            let value = self.continuous(&format!("{name}_{}", port.name), signal);
            pins.push(format!(".{}({value})", port.name));
        }
        if pins.len() <= 4 {
            return self.line(1, &format!("{} {name} ({});", circuit.name(), pins.join(", ")));
        }
        self.line(1, &format!("{} {name} (", circuit.name()));
        for (i, pin) in pins.iter().enumerate() {
            self.line(2, &format!("{pin}{}", if i + 1 < pins.len() { "," } else { "" }));
        }
        self.line(1, ");");
    }
}
