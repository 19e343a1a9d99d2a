//! What the software coders share: their files, and the walk through them in constant memory.

use std::path::PathBuf;

use alternant_ref_model::strip_comment;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::{Output, note};

/// About how many bytes of a raw file are in memory at a time, going in and again coming out.
const BATCH_BYTES: usize = 1 << 18;

#[derive(clap::Args)]
pub struct WordFiles {
    /// The file to read [default: standard input]
    #[arg(value_name = "FILE")]
    input: Option<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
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

    fn finish(self, output: Output) -> Result<Self> {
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

impl WordFiles {
    fn open(&self) -> Result<(Input, Output)> {
        Ok((Input::open(self.input.as_deref())?, Output::create(self.output.as_deref())?))
    }

    /// Writes one line for each line that holds a word.
    pub fn map_lines(&self, answer: impl Fn(&str) -> Result<Answer<String>>) -> Result<Tally> {
        let (input, mut output) = self.open()?;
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
        tally.finish(output)
    }

    /// Answers each block of `size` bytes, and a last shorter one, on all cores. An answer has at
    /// most `answer_size` bytes.
    pub fn map_blocks(
        &self,
        (size, answer_size): (usize, usize),
        answer: impl Fn(&[u8]) -> Result<Answer<Vec<u8>>> + Sync,
    ) -> Result<Tally> {
        let (mut input, mut output) = self.open()?;
        let batch_size = BATCH_BYTES.div_ceil(size.max(answer_size).max(64)) * size;
        let (mut tally, mut offset) = (Tally::default(), 0);
        loop {
            let batch = input.read_up_to(batch_size)?;
            let answers: Vec<_> = batch.par_chunks(size).map(&answer).collect();
            let mut bytes = Vec::with_capacity(answers.len() * answer_size);
            for answer in answers {
                let place = || format!("byte {offset}");
                let answer = match answer {
                    Ok(answer) => answer,
                    Err(error) => {
                        output.write(&bytes)?;
                        return Err(Error::in_file(input.name(), format!("{}: {error}", place())));
                    }
                };
                tally.count(&answer.words, place);
                offset += size as u64;
                bytes.extend_from_slice(&answer.output);
            }
            output.write(&bytes)?;
            if batch.len() < batch_size {
                return tally.finish(output);
            }
        }
    }
}
