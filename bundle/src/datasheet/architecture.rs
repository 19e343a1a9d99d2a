//! The section on what the generator chose, and on the area that it expects.

use alternant_hdl_gen::{Choice, Estimate, Options, Target};
use alternant_testbench::Layout;

use super::markdown::{escaped, table};
use crate::main_top;

/// `estimate` is that of the last of `tops`.
pub(super) fn section(
    options: &Options,
    tops: &[Layout],
    choices: &[Choice],
    estimate: Estimate,
) -> String {
    let row = |Choice { stage, variant, summary, .. }: &Choice| {
        [format!("`{stage}`"), format!("`{variant}`"), escaped(summary)]
    };
    let choices = match choices {
        [] => "No stage has a choice of variants.\n".to_owned(),
        _ => format!(
            "These are the variants that the stages have. `--variant STAGE=NAME` asks for another.\n\n{}",
            table(["stage", "variant", "what it is"], choices.iter().map(row))
        ),
    };
    let header = match options.target {
        Target::Asic => ["module", "gate equivalents of logic", "registers", "RAM macros"],
        _ => ["module", "LUTs", "registers", "block RAMs"],
    };
    let [luts, registers, block_rams] =
        [estimate.luts, estimate.registers, estimate.block_rams].map(|count| count.to_string());
    let name = format!("`{}`", main_top(tops).circuit.name());
    format!(
        "## Architecture\n\nThe target is `{}`. {choices}\n\
         This area is an estimate for that target. No synthesis tool has measured it, and yours will \
         give other figures.\n\n{}",
        options.target.name(),
        table(header, [[name, luts, registers, block_rams]])
    )
}
