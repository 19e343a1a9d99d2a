//! `alternant table`.

use std::path::PathBuf;

use crate::code_arg::CodeArg;
use crate::error::Result;
use crate::hw_args::HwArgs;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  alternant table goppa:m=4,locators=all,goppa_poly=random,t=2
  alternant table mceliece348864 -o table.hex";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    /// Where to write the lines `ADDRESS LOCATOR MULTIPLIER`, in hex [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    hw: HwArgs,
}

pub fn run(mut args: Args) -> Result<()> {
    args.hw.programmable = true;
    let code = args.code.load()?;
    let table = args.hw.plan(std::slice::from_ref(&code))?.table();
    let digits = |largest: usize| format!("{largest:x}").len();
    let address_digits = digits(table.len() - 1);
    let entry_digits =
        digits(table.iter().fold(0, |bits, entry| bits | entry.0 | entry.1) as usize);
    let mut output = Output::create(args.output.as_deref())?;
    if code.is_secret() {
        output.make_private()?;
    }
    for (address, (locator, multiplier)) in table.into_iter().enumerate() {
        output.line(format!(
            "{address:0address_digits$x} {locator:0entry_digits$x} {multiplier:0entry_digits$x}"
        ))?;
    }
    output.finish()
}
