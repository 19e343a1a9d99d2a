//! `alternant presets`.

use alternant_ref_model::presets;

use crate::error::Result;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  alternant presets
  alternant presets --descriptions";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Show each preset's inline description in place of its summary
    #[arg(long)]
    descriptions: bool,
}

pub fn run(args: Args) -> Result<()> {
    let presets = presets();
    let width = presets.iter().map(|preset| preset.name.len()).max().unwrap_or(0);
    let mut output = Output::create(None)?;
    for preset in presets {
        let text = if args.descriptions { preset.description } else { preset.summary };
        output.line(format!("{:width$}  {text}", preset.name))?;
    }
    output.finish()
}
