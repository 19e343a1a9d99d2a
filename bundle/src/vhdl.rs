//! A VHDL package that declares the top modules as components.

use alternant_hdl_gen::{Direction, SourceFile};
use alternant_testbench::Layout;

use super::Origin;

/// VHDL allows an underscore only between letters or digits, unless the name is extended.
fn identifier(name: &str) -> String {
    if name.starts_with('_') || name.contains("__") { format!("\\{name}\\") } else { name.into() }
}

fn component(top: &Layout) -> String {
    let circuit = &top.circuit;
    let ports: Vec<_> = top.all_ports().collect();
    let names = ports.iter().map(|port| port.0.len()).fold(0, usize::max);
    let mut text = format!("\n  component {} is\n    port (\n", identifier(circuit.name()));
    for (index, &(name, direction, width, meaning)) in ports.iter().enumerate() {
        let direction = if direction == Direction::Input { "in " } else { "out" };
        let range =
            if width == 1 { String::new() } else { format!("_vector({} downto 0)", width - 1) };
        let end = if index + 1 < ports.len() { ";" } else { "" };
        text += &format!("      {name:names$} : {direction} std_logic{range}{end}  -- {meaning}\n");
    }
    text + "    );\n  end component;\n"
}

pub(super) fn package(origin: Origin, tops: &[Layout]) -> SourceFile {
    let (name, header) = (format!("{}_pkg", origin.name), origin.header("--"));
    let (package, components) = (identifier(&name), tops.iter().map(component).collect::<String>());
    let text = format!(
        "{header}\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n\n\
         -- For a design in both languages: the components bind to the Verilog modules of their names.\n\
         package {package} is\n{components}\nend package;\n"
    );
    SourceFile { name: format!("vhdl/{name}.vhd"), text }
}
