//! `alternant generate`.

use std::path::PathBuf;

use super::verify::{self, Checks};
use crate::bundle;
use crate::code_arg::CodesArg;
use crate::error::Result;
use crate::hw_args::HwArgs;
use crate::output::print;

const EXAMPLES: &str = "\
Examples:
  alternant generate dvb-rs-204-188 -o out --verify
  alternant generate rs:n=255,k=239 --name link --parallel 4 --erasures -o out
  alternant generate hsiao:k=64 --memory --stages 1 -o out

DIR gets the Verilog in rtl/, a self-checking test bench in tb/, a file list, a
FuseSoC core, clock constraints, code.toml and datasheet.md.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodesArg,
    /// The folder to write. An older bundle in it is replaced, and other files stay
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Then simulate what was written, and compare it with the model
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    hw: HwArgs,
}

pub fn run(args: Args) -> Result<()> {
    let hardware = args.hw.hardware(&args.code.load()?)?;
    let count = bundle::write(&args.output, hardware.bundle()?)?;
    let folder = args.output.display();
    print(format!("Wrote {count} files to {folder}; see datasheet.md"))?;
    if args.verify {
        verify::check(&args.code, &hardware, &Checks::of_bundle(args.output))?;
    }
    Ok(())
}
