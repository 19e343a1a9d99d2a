//! What `encode` and `decode` share: their files, and the walk through a text file.

use std::path::PathBuf;

use alternant_ref_model::{self as model, strip_comment};

use crate::error::Result;
use crate::input::Input;
use crate::output::Output;

#[derive(clap::Args)]
pub struct WordFiles {
    /// The file to read [default: standard input]
    #[arg(value_name = "FILE")]
    input: Option<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl WordFiles {
    fn open(&self) -> Result<(Input, Output)> {
        Ok((
            Input::open(self.input.as_deref())?,
            Output::create(self.output.as_deref())?,
        ))
    }

    /// Writes one line for each line that holds a word.
    pub fn map_lines(&self, mut answer: impl FnMut(&str) -> model::Result<String>) -> Result<()> {
        let (input, mut output) = self.open()?;
        let mut lines = input.into_lines()?;
        while let Some(line) = lines.next_line()? {
            if let Some(word) = strip_comment(&line) {
                output.line(answer(word).map_err(|error| lines.error(error))?)?;
            }
            // Whoever feeds one word at a time waits for its answer.
            if lines.may_block() {
                output.flush()?;
            }
        }
        output.finish()
    }
}
