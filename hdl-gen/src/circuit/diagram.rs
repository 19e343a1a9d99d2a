//! The block diagram of a module, from the nets that pass between its stages.

use std::collections::BTreeSet;

use super::liveness::references;
use super::{Circuit, Description, Direction, Item, Module};

impl Module {
    /// Starts a block of the module's diagram, and a paragraph of its Verilog with a comment. The
    /// block has all that is described up to the next.
    pub fn stage(&mut self, name: &str, comment: impl Into<String>) {
        self.section(comment);
        self.description.stages.push(name.into());
    }
}

impl Circuit {
    /// The block diagram of the module, as paths of names in the direction of the data. The first
    /// leads from `in` through the stages to `out`. Each other one passes by some of those stages.
    pub fn diagram(&self) -> Vec<Vec<String>> {
        paths(&self.0)
    }
}

/// The arrows, as pairs of blocks. Block 0 is the input, and the one after the stages is the output.
/// Handshakes and credit go the other way, and are left out.
fn arrows(module: &Description) -> BTreeSet<(usize, usize)> {
    let mut blocks: Vec<_> = module.nets.iter().map(|net| Some(net.stage)).collect();
    for item in &module.items {
        if let Item::DeclareWire(id) = item {
            blocks[*id] = None;
        }
    }
    for (port, &id) in module.ports.iter().zip(&module.port_nets) {
        blocks[id] = match port.direction {
            // An input of one bit is a reset, an enable or a handshake.
            Direction::Input => (port.width > 1).then_some(0),
            Direction::Output => (port.width > 1).then_some(module.stages.len() + 1),
        };
    }
    let mut arrows = BTreeSet::new();
    for item in &module.items {
        let Some(to) = item.targets().first().and_then(|&id| blocks[id]) else { continue };
        for source in item.sources() {
            references(source, &mut |id, _, _| {
                arrows.extend(blocks[id].filter(|&from| from < to).map(|from| (from, to)));
            });
        }
    }
    arrows
}

fn paths(module: &Description) -> Vec<Vec<String>> {
    let stages = module.stages.iter().map(String::as_str);
    let names: Vec<_> = ["in"].into_iter().chain(stages).chain(["out"]).collect();
    let paths = super::paths::join(arrows(module)).into_iter();
    paths.map(|path| path.into_iter().map(|block| names[block].to_owned()).collect()).collect()
}

/// The diagram as a paragraph of a comment, if the module has several stages.
pub(super) fn as_text(module: &Description) -> Option<String> {
    let paths = (module.stages.len() > 1).then(|| paths(module))?;
    let lines: Vec<_> = paths.iter().map(|path| format!("  {}", path.join(" -> "))).collect();
    (paths[0].len() > 3).then(|| lines.join("\n"))
}
