//! `alternant encode`.

use super::captures;
use super::layout::{Layout, LayoutArgs};
use super::word_files::{Answer, WordFiles};
use crate::code_arg::CodeArg;
use crate::error::Result;
use crate::output::note;

const EXAMPLES: &str = "\
Examples:
  echo '1 2 3' | alternant encode rs:n=7,k=3
  alternant encode nand-bch-512-t8 data.bin -o image.bin --format raw
  alternant encode nand-bch-512-t8:invert=true data.bin --format raw --page 2048+64
  alternant encode dvb-link packets.ts -o line.bin --format raw

A raw block is the data bytes, then their ECC bytes. A last, shorter block of
data becomes a shortened word, so decoding gives back a file of the same size.
A link takes whole messages, and gives the bytes of its line.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
    #[command(flatten)]
    layout: LayoutArgs,
}

pub fn run(args: Args) -> Result<()> {
    let code = args.code.load()?;
    match args.layout.of(&code)? {
        Layout::Lines(notation) => args.files.map_lines(|line| {
            let frame = code.encode_frame(&notation.parse_message(&code, line)?)?;
            Ok(Answer::done(notation.format(&code, &frame, &[])))
        })?,
        Layout::Line => return captures::encode(&code, &args.files),
        Layout::Blocks(codec) => {
            let sizes = (codec.data_bytes(), codec.data_bytes() + codec.ecc_bytes());
            args.files.map_blocks(sizes, |data| Ok(Answer::done(codec.encode(data)?)))?
        }
        Layout::Pages(codec) => {
            args.files.map_blocks((codec.data_bytes(), codec.page_bytes()), |data| {
                if data.len() < codec.data_bytes() {
                    let missing = codec.data_bytes() - data.len();
                    note(format!("note: {missing} bytes ff fill the data of the last page"));
                }
                Ok(Answer::done(codec.encode(data)?))
            })?
        }
    };
    Ok(())
}
