//! Prints a module as Verilog-2001.

mod ecp5;
mod expression;
mod memory;

use self::expression::{bit_range, expression};
use super::signal::Op;
use super::{CLOCK, Circuit, Description, Direction, Item, Signal, always, liveness};

const LINE_WIDTH: usize = 100;

struct Printer<'a> {
    module: &'a Description,
    text: String,
}

pub(super) fn print(module: &Description, header: &str) -> String {
    let mut out = Printer { module, text: String::new() };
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
    let unread = liveness::unread_bits(module);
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
        expression(&self.module.nets, signal)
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
                Item::Section(comment) => self.comment(1, comment),
                Item::Parameter(id, value) => {
                    self.declare("localparam", *id, &format!(" = {}", self.expression(value)));
                }
                Item::DeclareWire(id) => self.declare("wire", *id, ""),
                Item::DeclareRegister(id) => self.declare("reg ", *id, ""),
                Item::Wire(id, value) if is_listed(value) => {
                    self.declare("wire", *id, "");
                    self.assign(*id, value);
                }
                Item::Wire(id, value) => {
                    self.declare("wire", *id, &format!(" = {}", self.expression(value)));
                }
                Item::Assign(id, value) => self.assign(*id, value),
                Item::Update(id, cases) => updates.push((*id, cases)),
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

    fn declare(&mut self, kind: &str, id: usize, value: &str) {
        let net = &self.module.nets[id];
        let code = format!("{kind} {}{}{value};", range(net.width), net.name);
        if net.remark.is_empty() {
            self.line(1, &code);
        } else if code.len() + net.remark.len() + 7 <= LINE_WIDTH {
            self.line(1, &format!("{code}  // {}", net.remark));
        } else {
            self.comment(1, &net.remark);
            self.line(1, &code);
        }
    }

    fn assign(&mut self, id: usize, value: &Signal) {
        let parts = if is_listed(value) { value.operands() } else { std::slice::from_ref(value) };
        let mut low = 0;
        for part in parts {
            let target = bit_range(&self.module.nets[id], low, part.width());
            self.line(1, &format!("assign {target} = {};", self.expression(part)));
            low += part.width();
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
            pins.push(format!(".{}({})", port.name, self.expression(signal)));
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

/// Whether `value` reads better with a line for each part, like the rows of an XOR matrix.
fn is_listed(value: &Signal) -> bool {
    matches!(value.op(), Op::Concat(parts) if parts.iter().filter(|part| !part.operands().is_empty()).count() > usize::from(parts.len() == 2))
}
