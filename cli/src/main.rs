//! The `alternant` command: arguments, files and messages. The mathematics is in the libraries.

mod bundle;
mod chart;
mod code_arg;
mod commands;
mod error;
mod hardware;
mod hw_args;
mod input;
mod key_file;
mod output;
mod signals;
mod sources;
mod synth;

use std::process::ExitCode;

use clap::Parser;

const AFTER_HELP: &str = "\
Examples:
  alternant presets
  alternant generate dvb-rs-204-188 -o out --verify
  alternant help generate

CODE is a preset's name, a TOML file, or the same keys inline:
  dvb-rs-204-188    examples/goppa.toml    rs:n=255,k=239,first_root=0

Exit status: 0 done; 1 a word failed to decode, or hardware and model differ;
2 bad input, bad usage or a missing tool.";

/// Name an error-correcting code, get verified Verilog for its encoder and decoder.
#[derive(Parser)]
#[command(name = "alternant", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let result = Cli::parse().command.run();
    // Ctrl-C also ends a tool that the command runs, which is then no error to report.
    signals::stop_if_caught();
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format!("error: {error}"));
            error.exit_code()
        }
    }
}
