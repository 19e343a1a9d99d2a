//! `alternant decode`.

use alternant_ref_model::{format_received, format_word, parse_word};

use super::word_files::WordFiles;
use crate::code_arg::CodeArg;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
}

pub fn run(args: Args) -> Result<()> {
    let code = args.code.load()?;
    let (mut words, mut failed) = (0, 0);
    args.files.map_lines(|line| {
        let word = parse_word(&code, line)?;
        words += 1;
        Ok(match code.decode(&word.symbols, &word.erasures)? {
            Some(decoded) => format!(
                "{} | ok {}",
                format_word(&code, &decoded.codeword),
                decoded.changed
            ),
            None => {
                failed += 1;
                format!("{} | fail", format_received(&code, &word))
            }
        })
    })?;
    match failed {
        0 => Ok(()),
        _ => Err(Error::Failed(format!(
            "{failed} of {words} words failed to decode"
        ))),
    }
}
