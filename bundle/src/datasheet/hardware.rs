//! The sections on the circuits: their blocks, ports, memories and timing.

use alternant_hdl_gen::{Direction, Memory, MemoryKind, Plan, Port};
use alternant_testbench::{Core, Layout};

use super::markdown::{escaped, table};
use crate::waveform::Diagram;
use crate::{diagrams, main_top};

pub(super) fn block_diagram(tops: &[Layout]) -> String {
    let section = |top: &Layout| {
        let (name, prose) = (top.circuit.name(), top.circuit.summary().replace("\n\n", " "));
        format!("\n`{name}`: {prose}\n\n![Block diagram]({})\n", diagrams::path(name))
    };
    let sections: String = tops.iter().map(section).collect();
    format!("## Block diagram\n{sections}")
}

pub(super) fn ports(tops: &[Layout]) -> String {
    format!("## Ports\n\n{}", port_table(tops))
}

/// The ports of the last of `tops`, and those in which the first differs.
pub(super) fn port_table(tops: &[Layout]) -> String {
    let clock = ["`aclk`", "in", "1", "the clock; everything happens on its rising edge"];
    let row = |port: &Port, only: &str| {
        let direction = match port.direction {
            Direction::Input => "in",
            Direction::Output => "out",
        };
        [
            format!("`{}`", port.name),
            direction.to_owned(),
            port.width.to_string(),
            format!("{only}{}", escaped(&port.meaning)),
        ]
    };
    let has = |top: &Layout, port: &Port| top.ports().any(|(own, _)| own == port);
    // A decoder that lists errors has another output than its encoder.
    let rows = main_top(tops).circuit.ports().iter().map(|port| {
        row(port, if tops.iter().all(|top| has(top, port)) { "" } else { "decoder only: " })
    });
    let others = tops[0].circuit.ports().iter().filter(|port| !has(main_top(tops), port));
    let rows = rows.chain(others.map(|port| row(port, "encoder only: ")));
    let clock = main_top(tops).circuit.is_clocked().then(|| clock.map(String::from));
    table(["port", "direction", "bits", "meaning"], clock.into_iter().chain(rows))
}

/// The RAMs and ROMs of each top. Those that differ only in their instance share a row.
pub(super) fn memories(tops: &[Layout]) -> String {
    let paragraph = |top: &Layout| {
        let (name, memories) = (top.circuit.name(), top.circuit.memories());
        if memories.is_empty() {
            return format!("\n`{name}` has no RAM and no ROM.\n");
        }
        let mut groups: Vec<Vec<&Memory>> = Vec::new();
        for memory in &memories {
            match groups.iter_mut().find(|group| are_alike(group[0], memory)) {
                Some(group) => group.push(memory),
                None => groups.push(vec![memory]),
            }
        }
        let bits: usize = memories.iter().map(|memory| memory.depth * memory.width).sum();
        let header =
            ["instance", "module", "kind", "count", "words", "bits of a word", "read ports"];
        let rows = table(header, groups.iter().map(|group| memory_row(group)));
        format!("\n`{name}` holds {bits} bits in these memories:\n\n{rows}")
    };
    format!("## Memories\n{}", tops.iter().map(paragraph).collect::<String>())
}

fn are_alike(a: &Memory, b: &Memory) -> bool {
    let shape = |memory: &Memory| (memory.kind, memory.depth, memory.width, memory.read_ports);
    a.module == b.module && shape(a) == shape(b)
}

fn memory_row(group: &[&Memory]) -> [String; 7] {
    let first = group[0];
    let others = match group {
        [_] => String::new(),
        [_, last] => format!(" and `{}`", last.path),
        _ => format!(" and {} more", group.len() - 1),
    };
    let kind = match first.kind {
        MemoryKind::LutRam => "LUT RAM",
        MemoryKind::BlockRam => "block RAM",
        MemoryKind::Rom => "ROM",
        _ => "memory",
    };
    [
        format!("`{}`{others}", first.path),
        format!("`{}`", first.module),
        kind.to_owned(),
        group.len().to_string(),
        first.depth.to_string(),
        first.width.to_string(),
        first.read_ports.to_string(),
    ]
}

/// The rate and the latency of each top with streams.
pub(super) fn latencies(cores: &[Core]) -> String {
    let row = |core: &Core| {
        let name = format!("`{}`", core.layout.circuit.name());
        let bound = match core.top.guarantees() {
            own if own.may_be_early => " or less",
            own if own.exact_latency => "",
            _ => " or more",
        };
        [name, core.cycles_per_word.to_string(), format!("{}{bound}", core.latency())]
    };
    table(["module", "clocks per word", "latency in clocks"], cores.iter().map(row))
        + "\nLatency is from the edge that takes a word's first beat to the edge that takes its first \
           output beat, with no gaps and the output ready. A word starts on a new beat, and may follow \
           another at once."
}

pub(super) fn timing(plan: &Plan, tops: &[Layout], cores: &[Core], diagram: &Diagram) -> String {
    let mut text = "## Timing\n\n".to_owned();
    if !cores.is_empty() {
        text += &latencies(cores);
        if plan.codes().len() > 1 {
            text += " These are the largest figures that a code has.";
        } else if plan.options().variable_length {
            let length = plan.shortest_full_rate_length();
            text += &format!(" After a word of fewer than {length} symbols the input waits.");
        }
        if plan.options().errors_only && !plan.runs_without_stall(0, 0) {
            text += " The decoder's input also waits after a list that has more beats than a word.";
        }
        if plan.options().variable_length {
            text += " A beat goes on once the next has shown that it was not the last. So the encoder takes \
                     a first beat before the parity of the word before, and its latency is that from rest.";
        }
        text += " `s_axis_tready` is low in reset, and rises with the first edge after it.\n\n";
    }
    let name = main_top(tops).circuit.name();
    let subject = match diagram.stand_in {
        None => format!("The timing diagram is from a simulation of `{name}`."),
        Some(code) => format!(
            "`{name}` is too large to simulate while generating, so the timing diagram is from a \
             simulation of the same module for the small code `{code}`. The handshake is the \
             same; the clock numbers and the data are not."
        ),
    };
    format!(
        "{text}{subject} A column has the values before one rising edge, in hexadecimal. `~` \
         stands for clocks that are left out, and grey or dots for a value that means nothing.\n\n\
         ![Timing diagram]({})\n\n<details><summary>As text</summary>\n\n```text\n{}```\n\n</details>\n",
        diagrams::path("timing"),
        diagram.timing.as_text()
    )
}
