//! `alternant encode`.

use alternant_ref_model::{ByteCodec, format_word, parse_message};

use super::word_files::{Answer, Format, WordFiles};
use crate::code_arg::CodeArg;
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  echo '1 2 3' | alternant encode rs:n=7,k=3
  alternant encode nand-bch-512-t8 data.bin -o image.bin --format raw

A raw block is the data bytes, then their ECC bytes. A last, shorter block of
data becomes a shortened word, so decoding gives back a file of the same size.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
}

pub fn run(args: Args) -> Result<()> {
    let code = args.code.load()?;
    match args.files.format {
        Format::Text => args.files.map_lines(|line| {
            let codeword = code.encode(&parse_message(&code, line)?)?;
            Ok(Answer::done(format_word(&code, &codeword)))
        })?,
        Format::Raw => {
            let codec = ByteCodec::new(&code)?;
            let sizes = (codec.data_bytes(), codec.data_bytes() + codec.ecc_bytes());
            args.files
                .map_blocks(sizes, |data| Ok(Answer::done([data, &codec.ecc(data)?].concat())))?
        }
    };
    Ok(())
}
