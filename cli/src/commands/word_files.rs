//! What the software coders share: their files, and the walk through them in constant memory.

use std::path::PathBuf;

use alternant_ref_model::strip_comment;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::{Output, note};

/// About how many bytes of a raw file a core takes at a time.
const PIECE_BYTES: usize = 1 << 17;

#[derive(clap::Args)]
pub struct WordFiles {
    /// The file to read [default: standard input]
    #[arg(value_name = "FILE")]
    input: Option<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Why a word that fails cannot be recovered from the output, if it cannot.
    #[arg(skip)]
    loss: Option<&'static str>,
}

/// What became of one line, block or page: its output, and how its words decoded.
pub struct Answer<T> {
    pub output: T,
    /// For each word, the symbols that changed, or nothing if it failed.
    pub words: Vec<Option<usize>>,
}

impl<T> Answer<T> {
    pub fn done(output: T) -> Self {
        Self { output, words: vec![Some(0)] }
    }
}

/// What became of all words.
#[derive(Default)]
pub struct Tally {
    pub words: u64,
    pub changed: u64,
    failed: u64,
    first_failure: Option<String>,
}

impl Tally {
    fn count(&mut self, words: &[Option<usize>], place: impl Fn() -> String) {
        for (index, changed) in words.iter().enumerate() {
            self.words += 1;
            self.changed += changed.unwrap_or(0) as u64;
            if changed.is_none() {
                self.failed += 1;
                self.first_failure.get_or_insert_with(|| match words.len() {
                    1 => place(),
                    _ => format!("{}, word {index}", place()),
                });
            }
        }
    }

    fn add(&mut self, later: Self) {
        self.words += later.words;
        self.changed += later.changed;
        self.failed += later.failed;
        self.first_failure = self.first_failure.take().or(later.first_failure);
    }

    fn finish(self, output: Output, loss: Option<&str>) -> Result<Self> {
        if let (Err(failure), Some(loss)) = (self.verdict(), loss) {
            return Err(kept_input(&failure, &output, loss));
        }
        output.finish()?;
        if self.words == 0 {
            note("note: the input holds no words");
        }
        Ok(self)
    }

    pub fn verdict(&self) -> Result<()> {
        let Self { words, failed, .. } = self;
        self.first_failure.as_ref().map_or(Ok(()), |place| {
            Err(Error::Failed(format!(
                "{failed} of {words} words failed to decode, the first at {place}"
            )))
        })
    }
}

/// The error for a failure after which the output does not replace the input, for it has this `loss`.
pub fn kept_input(failure: &Error, output: &Output, loss: &str) -> Error {
    Error::Failed(format!(
        "{failure}; nothing was written and {} is unchanged, because it is the input and {loss}; \
         give -o another file to get the result",
        output.name()
    ))
}

impl WordFiles {
    /// Keeps the output from replacing the input once a word has failed. `loss` says what the
    /// output lacks of such a word.
    pub fn keep_input_on_failure(&mut self, loss: &'static str) {
        self.loss = Some(loss);
    }

    /// The input, the output, and what a failure would lose for good because they are one file.
    pub fn open(&self) -> Result<(Input, Output, Option<&'static str>)> {
        let input = Input::open_replaceable(self.input.as_deref())?;
        let output = Output::create(self.output.as_deref())?;
        let target = self.output.as_deref().filter(|_| output.temporary_path().is_some());
        let loss = self.loss.filter(|_| target.is_some_and(|path| input.reads(path)));
        Ok((input, output, loss))
    }

    /// Writes one line for each line that holds a word.
    pub fn map_lines(&self, answer: impl Fn(&str) -> Result<Answer<String>>) -> Result<Tally> {
        let (input, mut output, loss) = self.open()?;
        let mut lines = input.into_lines()?;
        let mut tally = Tally::default();
        while let Some(line) = lines.next_line()? {
            if let Some(word) = strip_comment(&line) {
                let answer = answer(word).map_err(|error| lines.error(error))?;
                tally.count(&answer.words, || format!("line {}", lines.number()));
                output.line(answer.output)?;
            }
            // Whoever feeds one word at a time waits for its answer.
            if lines.may_block() {
                output.flush()?;
            }
        }
        tally.finish(output, loss)
    }

    /// Answers each block of `size` bytes, and a last shorter one, on all cores. An answer has at
    /// most `answer_size` bytes.
    pub fn map_blocks(
        &self,
        (size, answer_size): (usize, usize),
        answer: impl Fn(&[u8]) -> Result<Answer<Vec<u8>>> + Sync,
    ) -> Result<Tally> {
        let (mut input, mut output, loss) = self.open()?;
        let piece_size = PIECE_BYTES.div_ceil(size.max(answer_size)) * size;
        // Fresh memory for each batch would take longer than decoding it.
        let mut outputs = vec![Vec::new(); 2 * rayon::current_num_threads()];
        let (batch_size, mut batch) = (piece_size * outputs.len(), Vec::new());
        let (mut tally, mut offset) = (Tally::default(), 0);
        loop {
            input.read_into(&mut batch, batch_size)?;
            let answer_piece = |(index, (piece, bytes)): (usize, (&[u8], &mut Vec<u8>))| {
                let (mut tally, first) = (Tally::default(), offset + (index * piece_size) as u64);
                bytes.clear();
                for (block, offset) in piece.chunks(size).zip((first..).step_by(size)) {
                    let answer =
                        answer(block).map_err(|error| format!("byte {offset}: {error}"))?;
                    tally.count(&answer.words, || format!("byte {offset}"));
                    bytes.extend_from_slice(&answer.output);
                }
                Ok::<_, String>(tally)
            };
            let pieces = batch.par_chunks(piece_size).zip(&mut outputs).enumerate();
            for (result, bytes) in
                pieces.map(answer_piece).collect::<Vec<_>>().into_iter().zip(&outputs)
            {
                output.write(bytes)?;
                tally.add(result.map_err(|problem| Error::in_file(input.name(), problem))?);
            }
            if batch.len() < batch_size {
                return tally.finish(output, loss);
            }
            offset += batch_size as u64;
        }
    }
}
