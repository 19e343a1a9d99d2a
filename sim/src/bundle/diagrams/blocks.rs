//! The block diagram of a top: its ports, and the stages that the comment on top of it names.

use alternant_hdl_gen::Direction;

use super::svg::{CHARACTER, Svg};
use crate::frame::Layout;

const ROW: usize = 20;
const GAP: usize = 24;

/// The stages in their order.
fn stages(purpose: &str) -> Vec<&str> {
    let Some(diagram) = purpose.split("\n\n").find(|paragraph| paragraph.contains(" -> ")) else {
        return Vec::new();
    };
    let words = diagram.split(|c: char| !c.is_ascii_lowercase() && c != '_');
    let is_port =
        |word: &&str| ["in", "out"].iter().any(|end| word.rsplit('_').next() == Some(end));
    words.filter(|word| word.len() > 1).skip(1).take_while(|word| !is_port(word)).collect()
}

pub(in crate::bundle) fn blocks(top: &Layout) -> String {
    let (circuit, mut svg) = (&top.circuit, Svg::default());
    // A stream's `tready` stands on the side of its stream.
    let (inputs, outputs): (Vec<_>, Vec<_>) =
        top.all_ports().partition(|&(name, direction, ..)| {
            (direction == Direction::Input) != name.ends_with("_tready")
        });
    let label = |name: &str, width| {
        if width == 1 { name.into() } else { format!("{name}[{}:0]", width - 1) }
    };
    let longest = circuit.ports().iter().map(|port| label(&port.name, port.width).len()).max();
    let left = CHARACTER * longest.unwrap_or(0) + 2 * GAP;
    let bottom = ROW * (inputs.len().max(outputs.len()).max(5) + 2);

    let stages = stages(circuit.purpose());
    let (middle, mut x, mut centres) = (bottom / 2, left, Vec::new());
    for stage in &stages {
        let (from, width) = (x + GAP, CHARACTER * (stage.len() + 2));
        svg.line("arrow", &[[x, middle], [from, middle]]);
        svg.rectangle("box", [from, middle - 16], [from + width, middle + 16]);
        svg.text([from + width / 2, middle + 4], "middle", stage);
        centres.push(from + width / 2);
        x = from + width;
    }
    let right = (x + GAP).max(left + CHARACTER * (circuit.name().len() + 2));
    if !stages.is_empty() {
        svg.line("arrow", &[[x, middle], [right, middle]]);
    }
    let centre = |name| stages.iter().position(|&stage| stage == name).map(|at| centres[at]);
    if let Some((from, to)) = centre("framer").zip(centre("buffer")) {
        let [high, low] = [middle + 16, middle + 44];
        svg.line("arrow", &[[from, high], [from, low], [to, low], [to, high]]);
    }
    svg.rectangle("wire", [left, ROW / 2], [right, bottom]);
    svg.text([(left + right) / 2, ROW + 10], "middle", circuit.name());

    let sides = [
        (inputs, [left - GAP, left], left - GAP - 4, "end"),
        (outputs, [right + GAP, right], right + GAP + 4, "start"),
    ];
    for (ports, [outer, inner], text, anchor) in sides {
        for (row, &(name, direction, width, _)) in ports.iter().enumerate() {
            let y = ROW * (row + 2);
            let ends = if direction == Direction::Input { [outer, inner] } else { [inner, outer] };
            svg.line("arrow", &ends.map(|x| [x, y]));
            svg.text([text, y + 4], anchor, &label(name, width));
        }
    }
    svg.finish(&format!("Block diagram of {}", circuit.name()), [right + left, bottom + ROW / 2])
}
