//! `alternant mceliece`.

use std::path::PathBuf;

use alternant_ref_model::McElieceKey;

use super::word_files::{Answer, WordFiles};
use crate::error::{Error, Result};
use crate::key_file;

const EXAMPLES: &str = "\
Examples:
  alternant mceliece secret.key ciphertexts.txt
  alternant mceliece secret.key ciphertext.bin --format raw -o e.bin

A line of text is one ciphertext in hexadecimal, and gives `POSITIONS | ok T`, or
`CIPHERTEXT | fail` unless it has exactly t errors. A raw ciphertext gives the
n/8 bytes of its error vector, or zeros if it fails.

This is the decoding step only, and it does not run in constant time.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file with the secret key, as raw bytes or in hexadecimal
    #[arg(value_name = "KEY")]
    key: PathBuf,
    #[command(flatten)]
    files: WordFiles,
    /// How both files hold their words
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One word a line
    Text,
    /// Blocks of bytes, one after the other
    Raw,
}

pub fn run(mut args: Args) -> Result<()> {
    let key = key_file::load(&args.key)?;
    let (t, vector_bytes) = (key.code().radius(), key.code().n() / 8);
    let tally = match args.format {
        Format::Text => args.files.map_lines(|line| decode_line(&key, line))?,
        Format::Raw => {
            args.files.keep_input_on_failure("a failed ciphertext would become zeros");
            args.files.map_blocks((key.ciphertext_bytes(), vector_bytes), |ciphertext| {
                let vector = key.error_vector(ciphertext)?;
                let words = vec![vector.as_ref().map(|_| t)];
                Ok(Answer { output: vector.unwrap_or_else(|| vec![0; vector_bytes]), words })
            })?
        }
    };
    tally.verdict()
}

/// Columns after the first are ignored, so that a file of test vectors can be read as it is.
fn decode_line(key: &McElieceKey, line: &str) -> Result<Answer<String>> {
    let digits = key_file::hex_digits(line.split('|').next().unwrap_or(line));
    let ciphertext = hex::decode(&digits).map_err(|_| {
        let count = 2 * key.ciphertext_bytes();
        Error::Input(format!("expected a ciphertext of {count} hexadecimal digits"))
    })?;
    let Some(positions) = key.error_positions(&ciphertext)? else {
        return Ok(Answer {
            output: format!("{} | fail", hex::encode(ciphertext)),
            words: vec![None],
        });
    };
    let texts: Vec<String> = positions.iter().map(usize::to_string).collect();
    let output = format!("{} | ok {}", texts.join(" "), positions.len());
    Ok(Answer { output, words: vec![Some(positions.len())] })
}
