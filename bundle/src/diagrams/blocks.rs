//! The block diagram of a top: its ports, and the stages that its circuit has between them.

use alternant_hdl_gen::Direction;
use alternant_testbench::Layout;

use super::stages::Stages;
use super::svg::{CHARACTER, GAP, Svg};

const ROW: usize = 20;

pub(crate) fn blocks(top: &Layout) -> String {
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

    let stages = Stages::place(&circuit.diagram(), CHARACTER * (circuit.name().len() + 2));
    // The name stands above the stages, which are in the middle of the rest.
    let (title, ports) = (2 * ROW, ROW * (inputs.len().max(outputs.len()) + 2));
    let bottom = ports.max(title + stages.height() + ROW);
    stages.draw(&mut svg, [left, title + (bottom - title - ROW - stages.height()) / 2]);
    let right = left + stages.width();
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
