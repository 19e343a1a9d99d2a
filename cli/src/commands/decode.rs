//! `alternant decode`.

use alternant_ref_model::{ByteCodec, Code, Decoded, Received};
use alternant_ref_model::{format_received, format_word, parse_word};

use super::word_files::{Answer, Format, WordFiles};
use crate::code_arg::CodeArg;
use crate::error::{Error, Result};
use crate::hw_args::AlgorithmArg;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  echo '1 ? 3 0 5 1 3' | alternant decode rs:n=7,k=3
  alternant decode nand-bch-512-t8 image.bin -o data.bin --format raw --message-only

A line of output is `WORD | ok N` with the number of unerased symbols that
changed, or `WORD | fail` with the word as received. A raw block that fails
comes out unchanged. If any word fails, the exit status is 1.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
    /// The decoder; step-by-step is for binary Helgert codes of order 2
    #[arg(long, value_enum, default_value = "berlekamp")]
    algorithm: AlgorithmArg,
    /// Write the message of each word without its parity
    #[arg(long)]
    message_only: bool,
    /// Decode only these digits, step by step; more errors than the radius go unnoticed
    #[arg(long, value_name = "I,J,..", value_delimiter = ',', conflicts_with = "message_only")]
    positions: Vec<usize>,
}

pub fn run(args: Args) -> Result<()> {
    let code = args.code.load()?;
    let is_stepwise = args.algorithm == AlgorithmArg::StepByStep;
    // A trial word shows a code or position that does not suit, before any input is awaited.
    let trial = vec![0; code.n()];
    if is_stepwise {
        code.decode_positions(&trial, &args.positions)?;
    } else if args.positions.is_empty() {
        code.decode(&trial, &[])?;
    } else {
        return Err(Error::Input("--positions needs --algorithm step-by-step".into()));
    }

    match args.files.format {
        Format::Text => args.files.map_lines(|line| args.decode_line(&code, line))?.verdict(),
        Format::Raw if is_stepwise => {
            Err(Error::Input("--algorithm step-by-step needs --format text".into()))
        }
        Format::Raw => args.decode_blocks(&code),
    }
}

impl Args {
    fn decode_line(&self, code: &Code, line: &str) -> Result<Answer<String>> {
        let word = parse_word(code, line)?;
        let decoded = match self.algorithm {
            AlgorithmArg::Berlekamp => code.decode(&word.symbols, &word.erasures)?,
            AlgorithmArg::StepByStep if !word.erasures.is_empty() => {
                return Err(Error::Input("erasures need --algorithm berlekamp".into()));
            }
            AlgorithmArg::StepByStep if self.positions.is_empty() => {
                code.decode_step_by_step(&word.symbols)?
            }
            AlgorithmArg::StepByStep => {
                let digits = code.decode_positions(&word.symbols, &self.positions)?;
                return Ok(Answer::done(format_word(code, &digits)));
            }
        };
        let changed = decoded.as_ref().map(|decoded| decoded.changed);
        let (shown, result) = match decoded {
            Some(Decoded { codeword, changed, .. }) => {
                (Received { symbols: codeword, erasures: Vec::new() }, format!("ok {changed}"))
            }
            None => (word, "fail".into()),
        };
        let shown = if self.message_only { message_of(code, &shown) } else { shown };
        Ok(Answer { output: format!("{} | {result}", format_received(code, &shown)), changed })
    }

    fn decode_blocks(&self, code: &Code) -> Result<()> {
        let codec = ByteCodec::new(code)?;
        let size = codec.data_bytes() + codec.ecc_bytes();
        let tally = self.files.map_blocks((size, size), |block| {
            let mut output = block.to_vec();
            let changed = codec.correct(&mut output)?;
            if self.message_only {
                output.truncate(block.len() - codec.ecc_bytes());
            }
            Ok(Answer { output, changed })
        })?;
        output::note(format!("words: {}, symbols corrected: {}", tally.words, tally.changed));
        tally.verdict()
    }
}

fn message_of(code: &Code, word: &Received) -> Received {
    let in_message = |position| code.message_positions().binary_search(position).ok();
    Received {
        symbols: code.message(&word.symbols),
        erasures: word.erasures.iter().filter_map(in_message).collect(),
    }
}
