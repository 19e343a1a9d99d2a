//! `alternant generate`.

use std::path::PathBuf;

use alternant_hdl_gen::{Plan, SourceFile};

use super::verify::{self, Checks};
use crate::bundle;
use crate::code_arg::CodeArg;
use crate::error::Result;
use crate::hw_args::HwArgs;
use crate::output::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    /// The folder to write. An older bundle in it is replaced, and other files stay
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Then simulate what was written, and compare it with the model
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    hw: HwArgs,
}

/// The files of the bundle, each named by its path in it.
fn files(plan: &Plan) -> Vec<SourceFile> {
    bundle::in_folder(bundle::RTL, plan.rtl()).collect()
}

pub fn run(args: Args) -> Result<()> {
    let plan = args.hw.plan(&args.code.load()?)?;
    let files = files(&plan);
    bundle::write(&args.output, &files)?;
    let count = files.len();
    print(format!(
        "Wrote {count} file{} to {}",
        if count == 1 { "" } else { "s" },
        args.output.display()
    ))?;
    if args.verify {
        verify::check(&args.code, &plan, &Checks::of_bundle(args.output))?;
    }
    Ok(())
}
