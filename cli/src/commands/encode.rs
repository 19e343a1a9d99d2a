//! `alternant encode`.

use alternant_ref_model::{format_word, parse_message};

use super::word_files::WordFiles;
use crate::code_arg::CodeArg;
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
}

pub fn run(args: Args) -> Result<()> {
    let code = args.code.load()?;
    args.files.map_lines(|line| {
        Ok(format_word(
            &code,
            &code.encode(&parse_message(&code, line)?)?,
        ))
    })
}
