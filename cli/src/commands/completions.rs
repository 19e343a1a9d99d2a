//! `alternant completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Cli;
use crate::error::Result;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  alternant completions bash > ~/.local/share/bash-completion/completions/alternant
  alternant completions zsh > ~/.zfunc/_alternant
  alternant completions fish > ~/.config/fish/completions/alternant.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> Result<()> {
    // clap_complete panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "alternant", &mut script);
    let mut output = Output::create(None)?;
    output.write(&script)?;
    output.finish()
}
