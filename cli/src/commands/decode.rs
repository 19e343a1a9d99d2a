//! `alternant decode`.

use alternant_ref_model::{self as model, Code, Notation, Received};

use super::captures;
use super::layout::{Layout, LayoutArgs};
use super::word_files::{Answer, WordFiles};
use crate::code_arg::CodeArg;
use crate::error::{Error, Result};
use crate::hw_args::AlgorithmArg;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  echo '1 ? 3 0 5 1 3' | alternant decode rs:n=7,k=3
  alternant decode nand-bch-512-t8 image.bin -o data.bin --format raw --message-only
  echo 7cd215d8 | alternant decode pocsag-bch-31-21:extended=true --format hex
  alternant decode dvb-link capture.bin -o packets.ts --format raw --message-only

A line of output is `WORD | ok N` with the number of unerased symbols that
changed, or `WORD | fail` with the word as received. A raw block that fails
comes out unchanged. With `interleave`, a line or a block is a frame, whose good
words are corrected. If any word fails, the exit status is 1, and --message-only
does not replace its own input.

A link takes a capture that starts at any bit, in either polarity, and gives
every whole frame in it. Standard error has each loss of lock with its offset.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodeArg,
    #[command(flatten)]
    files: WordFiles,
    #[command(flatten)]
    layout: LayoutArgs,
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

pub fn run(mut args: Args) -> Result<()> {
    let code = args.code.load()?;
    if code.link().is_some() {
        args.files.keep_input_on_failure("the frames of a capture do not hold all of its bits");
    } else if args.message_only {
        args.files.keep_input_on_failure("--message-only drops the parity of a failed word");
    }
    let is_stepwise = args.algorithm == AlgorithmArg::StepByStep;
    // A trial word shows a code or position that does not suit, before any input is awaited.
    let trial = vec![0; code.n()];
    if is_stepwise && !args.positions.is_empty() && code.frame().interleave() > 1 {
        let problem = "--positions is for single words, and cannot be combined with `interleave`";
        return Err(Error::Input(problem.into()));
    } else if is_stepwise {
        code.decode_positions(&trial, &args.positions)?;
    } else if args.positions.is_empty() {
        code.decode(&trial, &[])?;
    } else {
        return Err(Error::Input("--positions needs --algorithm step-by-step".into()));
    }

    match args.layout.of(&code)? {
        Layout::Lines(notation) => {
            args.files.map_lines(|line| args.decode_line(&code, notation, line))?.verdict()
        }
        Layout::Line if is_stepwise => {
            Err(Error::Input("--algorithm step-by-step cannot be combined with a link".into()))
        }
        _ if is_stepwise => {
            Err(Error::Input("--algorithm step-by-step needs --format text".into()))
        }
        Layout::Line => captures::decode(&code, &args.files, args.message_only),
        Layout::Blocks(codec) => args.decode_bytes(
            codec.data_bytes() + codec.ecc_bytes(),
            |block| codec.correct_words(block),
            |block| codec.data(block),
        ),
        Layout::Pages(codec) => args.decode_bytes(
            codec.page_bytes(),
            |page| codec.correct(page),
            |page| Ok(page[..codec.data_bytes()].to_vec()),
        ),
    }
}

impl Args {
    fn decode_line(&self, code: &Code, notation: Notation, line: &str) -> Result<Answer<String>> {
        let Received { symbols, erasures } = notation.parse_frame(code, line)?;
        let decoded = match self.algorithm {
            AlgorithmArg::Berlekamp => code.decode_frame(&symbols, &erasures)?,
            AlgorithmArg::StepByStep if !erasures.is_empty() => {
                return Err(Error::Input("erasures need --algorithm berlekamp".into()));
            }
            AlgorithmArg::StepByStep if self.positions.is_empty() => {
                code.decode_frame_step_by_step(&symbols)?
            }
            AlgorithmArg::StepByStep => {
                let digits = code.decode_positions(&symbols, &self.positions)?;
                return Ok(Answer::done(notation.format(code, &digits, &[])));
            }
        };
        let words = decoded.words.iter().map(|word| Some(word.as_ref()?.changed)).collect();
        let result =
            if decoded.is_ok() { format!("ok {}", decoded.changed()) } else { "fail".into() };
        let shown =
            if self.message_only { message_of(code, &decoded.frame) } else { decoded.frame };
        let shown = notation.format(code, &shown.symbols, &shown.erasures);
        Ok(Answer { output: format!("{shown} | {result}"), words })
    }

    /// Decodes blocks or pages of `size` bytes.
    fn decode_bytes(
        &self,
        size: usize,
        correct: impl Fn(&mut [u8]) -> model::Result<Vec<Option<usize>>> + Sync,
        data: impl Fn(&[u8]) -> model::Result<Vec<u8>> + Sync,
    ) -> Result<()> {
        let tally = self.files.map_blocks((size, size), |block| {
            let mut block = block.to_vec();
            let words = correct(&mut block)?;
            Ok(Answer { output: if self.message_only { data(&block)? } else { block }, words })
        })?;
        output::note(format!("words: {}, symbols corrected: {}", tally.words, tally.changed));
        tally.verdict()
    }
}

fn message_of(code: &Code, frame: &Received) -> Received {
    let depth = code.frame().interleave();
    let in_message = |position: &usize| {
        let row = code.message_positions().binary_search(&(position / depth)).ok()?;
        Some(row * depth + position % depth)
    };
    Received {
        symbols: code.frame_message(&frame.symbols),
        erasures: frame.erasures.iter().filter_map(in_message).collect(),
    }
}
