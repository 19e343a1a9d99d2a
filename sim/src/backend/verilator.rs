//! Plays steps on a Verilated model in a child process.
//!
//! One thread writes steps while this one reads samples. The pipes are the only queues, so a run
//! of any length takes the same memory.

use std::io::{BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, panic, thread};

use super::Run;
use super::compile::Toolchain;
use super::tool::failure;
use crate::Error;
use crate::step::{Drive, Observe, Sample};

const BUFFER_BYTES: usize = 1 << 15;

pub(super) fn play(
    run: &Run,
    stimulus: impl FnOnce(Drive) -> Result<(), Error> + Send,
    observe: Observe,
) -> Result<(), Error> {
    let model = Toolchain::find()?.model(run)?;
    if let Some(path) = run.trace {
        // Verilator says nothing about a waveform that it cannot open.
        fs::File::create(path).map_err(Error::io(path))?;
    }
    let log = tempfile::NamedTempFile::new().map_err(Error::io(&std::env::temp_dir()))?;
    // Verilator takes a positive int, and reads 0 as "pick one".
    let seed = run.seed % (i32::MAX as u64) + 1;
    let mut child = Command::new(&model)
        .arg(seed.to_string())
        .args(run.trace)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(log.reopen().map_err(Error::io(log.path()))?)
        .spawn()
        .map_err(Error::io(&model))?;
    let steps = child.stdin.take().expect("standard input is piped");
    let samples = child.stdout.take().expect("standard output is piped");

    let (fed, checked) = thread::scope(|scope| {
        let feeder = scope.spawn(|| feed(steps, &model, stimulus));
        // Returning drops the pipe, which ends the child and with it the feeder.
        let checked = watch(samples, run.layout.words, observe);
        (feeder.join().unwrap_or_else(|cause| panic::resume_unwind(cause)), checked)
    });
    let status = child.wait().map_err(Error::io(&model))?;
    checked?;
    if !status.success() {
        let log = fs::read(log.path()).map_err(Error::io(log.path()))?;
        return Err(failure("the Verilator model".to_owned(), &log, status));
    }
    fed
}

fn feed(
    pipe: impl Write,
    model: &Path,
    stimulus: impl FnOnce(Drive) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut pipe = BufWriter::with_capacity(BUFFER_BYTES, pipe);
    stimulus(&mut |step| {
        let mut words = step.header().into_iter().chain(step.frame.iter().copied());
        words.try_for_each(|word| pipe.write_all(&word.to_ne_bytes())).map_err(Error::io(model))
    })?;
    pipe.flush().map_err(Error::io(model))
}

fn watch(pipe: impl Read, words: usize, observe: Observe) -> Result<(), Error> {
    let mut pipe = BufReader::with_capacity(BUFFER_BYTES, pipe);
    let mut bytes = vec![[0; 4]; 1 + words];
    let mut record = vec![0; 1 + words];
    // If the samples end early, the child's exit status tells why.
    while pipe.read_exact(bytes.as_flattened_mut()).is_ok() {
        for (word, bytes) in record.iter_mut().zip(&bytes) {
            *word = u32::from_ne_bytes(*bytes);
        }
        let moved = (record[0] as usize).checked_sub(1);
        observe(Sample { frame: &record[1..], unknown: None, moved })?;
    }
    Ok(())
}
