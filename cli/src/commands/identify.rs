//! `alternant identify`.

use std::path::PathBuf;

use alternant_ref_model::identify::{Fit, Identification, Samples, identify};
use alternant_ref_model::{self as model, strip_comment};

use super::identify_capture;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::{Output, note};

const EXAMPLES: &str = "\
Examples:
  alternant identify sectors.bin --data 512 --ecc 13 --format raw
  alternant identify words.txt --data 188 --ecc 16
  alternant identify capture.bin --format raw

Each line of output is a description that `decode` takes, best first. Standard
error says how sure that is. If none fits, the exit status is 1.

Without --data and --ecc, the file is a capture of a link, which is searched
for a marker, its period, a scrambler and a code.";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One word a line
    Text,
    /// Blocks of data bytes and ECC bytes, one after the other
    Raw,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The sample blocks, or a capture [default: standard input]
    #[arg(value_name = "FILE")]
    input: Option<PathBuf>,
    /// The data symbols of a block; bytes, if raw
    #[arg(long, value_name = "D", requires = "ecc")]
    data: Option<usize>,
    /// The parity symbols that follow them; bytes, if raw
    #[arg(long, value_name = "E", requires = "data")]
    ecc: Option<usize>,
    /// How the file holds its blocks
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(args: Args) -> Result<()> {
    let (data, ecc) = match (args.data.zip(args.ecc), args.format) {
        (Some(sizes), _) => sizes,
        (None, Format::Raw) => return identify_capture::run(Input::open(args.input.as_deref())?),
        (None, Format::Text) => {
            let problem = "give --data and --ecc for sample blocks, or --format raw for a capture";
            return Err(Error::Input(problem.into()));
        }
    };
    let samples = match args.format {
        Format::Text => Samples::symbols(data, ecc),
        Format::Raw => Samples::raw(data, ecc),
    };
    let mut samples = samples.map_err(|e| Error::Input(format!("--data and --ecc: {e}")))?;
    let input = Input::open(args.input.as_deref())?;
    let name = input.name().to_owned();
    let mut progress = Progress::new(&input);
    match args.format {
        Format::Text => read_lines(input, &mut samples, &mut progress)?,
        Format::Raw => read_blocks(input, data + ecc, &mut samples, &mut progress)?,
    }
    let read = progress.blocks;
    if progress.has_given_up() {
        note(format!(
            "note: stopped reading {name} after {read} blocks, because it has long brought no new \
             one and may never end; a file is read to its end"
        ));
    }
    if read == 0 {
        let problem = format!("it holds no whole block of {data} + {ecc}");
        return Err(Error::in_file(name, problem));
    }
    if read > samples.len() {
        let left_out = read - samples.len();
        note(format!("note: {left_out} of {read} blocks are blank or repeat an earlier one"));
    }
    report(&identify(&samples), samples.len())
}

/// The work that an input which may be endless gets to bring a new block. The unit is the time to
/// read one byte.
const MOST_IDLE_WORK: usize = 1 << 30;

/// The work for each line or block, whatever its length.
const WORK_PER_ITEM: usize = 128;

/// How much more work it is to parse a byte and compare it with the samples than to read it.
const EXAMINING: usize = 32;

/// How far reading has come.
struct Progress {
    blocks: usize,
    is_finite: bool,
    /// The work since the last block that was kept.
    idle_work: usize,
    /// The last block that was examined. An erased flash image repeats it many times.
    last: Vec<u8>,
}

impl Progress {
    fn new(input: &Input) -> Self {
        Self { blocks: 0, is_finite: input.is_finite(), idle_work: 0, last: Vec::new() }
    }

    fn has_given_up(&self) -> bool {
        !self.is_finite && self.idle_work > MOST_IDLE_WORK
    }

    fn count_bytes(&mut self, bytes: usize) {
        self.idle_work = self.idle_work.saturating_add(bytes + WORK_PER_ITEM);
    }

    /// Counts a block. Unless it is the last one again, `add` gives it to the samples.
    fn offer(
        &mut self,
        block: &[u8],
        samples: &mut Samples,
        add: impl FnOnce(&mut Samples) -> model::Result<()>,
    ) -> model::Result<()> {
        self.blocks += 1;
        if block != self.last {
            let before = samples.len();
            add(samples)?;
            block.clone_into(&mut self.last);
            self.count_bytes(EXAMINING * (block.len() + before));
            if samples.len() > before {
                self.idle_work = 0;
            }
        }
        Ok(())
    }
}

/// Reads until the samples are enough.
fn read_lines(input: Input, samples: &mut Samples, progress: &mut Progress) -> Result<()> {
    let mut lines = input.into_lines()?;
    while !samples.is_full()
        && !progress.has_given_up()
        && let Some(line) = lines.next_line()?
    {
        progress.count_bytes(line.len());
        if let Some(word) = strip_comment(&line) {
            let added = progress.offer(word.as_bytes(), samples, |samples| samples.add_line(word));
            added.map_err(|error| lines.error(error))?;
        }
    }
    Ok(())
}

/// The same for blocks of `size` bytes.
fn read_blocks(
    mut input: Input,
    size: usize,
    samples: &mut Samples,
    progress: &mut Progress,
) -> Result<()> {
    let mut block = Vec::new();
    while !samples.is_full() && !progress.has_given_up() {
        input.read_into(&mut block, size)?;
        if block.len() < size {
            if progress.blocks > 0 && !block.is_empty() {
                note(format!("note: the last {} bytes are no whole block", block.len()));
            }
            break;
        }
        progress.count_bytes(size);
        progress.offer(&block, samples, |samples| samples.add_block(&block))?;
    }
    Ok(())
}

fn report(found: &Identification, blocks: usize) -> Result<()> {
    let mut output = Output::create(None)?;
    for fit in &found.fits {
        output.line(&fit.description)?;
    }
    output.finish()?;
    for (line, fit) in (1..).zip(&found.fits) {
        note(format!("line {line}: {}", evidence(fit, blocks)));
    }
    let doubt = found.doubt.map(|doubt| format!("the samples cannot decide: {doubt}"));
    if found.fits.is_empty() {
        return Err(Error::Failed(doubt.unwrap_or_else(|| {
            "no description fits; check --data and --ecc, and that each block has its parity \
             right after its data"
                .into()
        })));
    }
    note(doubt.as_deref().unwrap_or("sure of line 1"));
    Ok(())
}

fn evidence(fit: &Fit, blocks: usize) -> String {
    let Fit { decoded, corrected, evidence, presets, .. } = fit;
    let known = match presets.is_empty() {
        true => String::new(),
        false => format!("; it is {}", presets.join(" and ")),
    };
    format!(
        "decodes {decoded} of {blocks} blocks, correcting {corrected} symbols; a fit by chance is 1 \
         in 2^{evidence:.0}{known}"
    )
}
