//! Plays steps on the Verilog in Icarus, whose `vvp` runs `harness.v` as a child process.
//!
//! As with Verilator, one thread writes steps while this one reads samples. Here both are text, and a
//! sample may have unknown bits.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, panic, thread};

use alternant_hdl_gen::Direction;

use super::Run;
use super::ports::{check_ports, icarus_ports};
use super::sources::{of_run, write_all};
use super::tool::{failure, output};
use crate::Error;
use crate::step::{Drive, Observe, Sample};

const HARNESS: &str = include_str!("harness.v");
const WAVEFORM: &str = "trace.vcd";
/// What the harness prints before each sample, and after the last.
const SAMPLE_MARK: &str = "@sample ";
const END_MARK: &str = "@end";

/// Makes sure that the compiler and the simulator can both be started.
pub(super) fn find() -> Result<(), Error> {
    ["iverilog", "vvp"].iter().try_for_each(|tool| output(Command::new(tool).arg("-V")).map(drop))
}

pub(super) fn play(
    run: &Run,
    stimulus: impl FnOnce(Drive) -> Result<(), Error> + Send,
    observe: Observe,
) -> Result<(), Error> {
    let folder = tempfile::tempdir().map_err(Error::io(&env::temp_dir()))?;
    let folder = folder.path();
    compile(run, folder)?;
    let waveform = run.trace.map(|path| File::create(path).map_err(Error::io(path))).transpose()?;
    let log = folder.join("log");
    let mut child = Command::new("vvp")
        // With `-n`, `$stop` ends the run and does not wait for a command.
        .args(["-n", "harness.vvp"])
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(File::create(&log).map_err(Error::io(&log))?)
        .spawn()
        .map_err(|reason| Error::MissingTool { tool: "vvp".into(), reason })?;
    let steps = child.stdin.take().expect("standard input is piped");
    let samples = child.stdout.take().expect("standard output is piped");

    let (fed, watched) = thread::scope(|scope| {
        let feeder = scope.spawn(|| feed(steps, stimulus));
        let watched = watch(samples, run.layout.words, observe);
        if watched.is_err() {
            // This ends the feeder too. It fails only if the child has ended already.
            let _ = child.kill();
        }
        (feeder.join().unwrap_or_else(|cause| panic::resume_unwind(cause)), watched)
    });
    let status = child.wait().map_err(Error::io(Path::new("vvp")))?;
    let copied = run.trace.zip(waveform).map_or(Ok(()), |(path, file)| {
        copy_whole_lines(&folder.join(WAVEFORM), file).map_err(Error::io(path))
    });
    if let Ending::Early { last_message } = watched? {
        let log = [last_message.into_bytes(), fs::read(&log).map_err(Error::io(&log))?].concat();
        let log = if log.is_empty() && status.success() {
            b"the Verilog ended the simulation before the last word".to_vec()
        } else {
            log
        };
        return Err(failure("vvp".to_owned(), &log, status));
    }
    fed.and(copied)
}

/// Leaves `harness.vvp` in `folder`.
fn compile(run: &Run, folder: &Path) -> Result<(), Error> {
    let sources = write_all(folder, &of_run(run)?)?;
    let iverilog = |top: &str, result: &str, harness: Option<&str>| {
        let mut command = Command::new("iverilog");
        // Verilator too reads the files as SystemVerilog, so both take the same edits.
        command.current_dir(folder).args(["-g2012", "-s", top, "-o", result]);
        output(command.args(harness).args(&sources))
    };
    // Icarus pads a port of another width and lets a spare one float, so the top is first compiled
    // alone to learn its ports.
    iverilog(run.layout.circuit.name(), "top.vvp", None)?;
    let top = folder.join("top.vvp");
    let program = fs::read(&top).map_err(Error::io(&top))?;
    check_ports(run.layout, &icarus_ports(&String::from_utf8_lossy(&program)))?;

    let harness = folder.join("harness.v");
    fs::write(&harness, macros(run) + HARNESS).map_err(Error::io(&harness))?;
    iverilog("alternant_harness", "harness.vvp", Some("harness.v")).map(drop)
}

/// The macros that `harness.v` expects.
fn macros(run: &Run) -> String {
    let layout = run.layout;
    let (mut nets, mut drive, mut read) = (String::new(), String::new(), String::new());
    let mut pins = Vec::from_iter(layout.circuit.is_clocked().then(|| ".aclk(aclk)".to_owned()));
    for (port, pin) in layout.ports() {
        let (net, width) = (format!("port_{}", port.name), pin.width);
        let bits = format!("frame[{} +: {width}]", 32 * pin.offset);
        pins.push(format!(".{}({net})", port.name));
        if port.direction == Direction::Output {
            nets += &format!("wire [{}:0] {net}; ", width - 1);
            read += &format!("{bits} = {net}; ");
        } else {
            nets += &format!("reg [{}:0] {net}; ", width - 1);
            drive += &match layout.unprobed() == Some(pin.offset) {
                true => format!("{net} = {bits}; "),
                false => format!("{net} = flip ? ~{bits} : {bits}; "),
            };
        }
    }
    let core = format!("{nets}{} core ({});", layout.circuit.name(), pins.join(", "));
    let mut text = format!(
        "`define WORDS {}\n`define CORE {core}\n`define DRIVE {drive}\n`define READ {read}\n",
        layout.words
    );
    if let Some(sink) = run.sink {
        for (name, pin) in [("VALID", sink.valid), ("READY", sink.ready), ("LAST", sink.last)] {
            let _ = writeln!(text, "`define SINK_{name} {}", 32 * pin.offset);
        }
    }
    if run.trace.is_some() {
        let _ = writeln!(text, "`define TRACE \"{WAVEFORM}\"");
    }
    text
}

fn feed(pipe: impl Write, stimulus: impl FnOnce(Drive) -> Result<(), Error>) -> Result<(), Error> {
    let (mut pipe, vvp) = (BufWriter::new(pipe), Path::new("vvp"));
    stimulus(&mut |step| {
        let mut words = step.header().into_iter().chain(step.frame.iter().rev().copied());
        let written = words.try_for_each(|word| write!(pipe, "{word:08x}"));
        written.and_then(|()| writeln!(pipe)).map_err(Error::io(vvp))
    })?;
    pipe.flush().map_err(Error::io(vvp))
}

enum Ending {
    /// The harness has played every step.
    Complete,
    /// The simulation stopped before that. The message is what the Verilog printed in its last clock.
    Early { last_message: String },
}

fn watch(pipe: impl Read, words: usize, observe: Observe) -> Result<Ending, Error> {
    let (mut frame, mut unknown) = (vec![0; words], vec![0; words]);
    let (mut last_message, mut complete) = (String::new(), false);
    for line in BufReader::new(pipe).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        // What the Verilog prints may stand in front of a mark.
        let sample = line.trim_end().rsplit_once(SAMPLE_MARK).and_then(|(_, sample)| {
            let (moved, bits) = sample.split_once(' ')?;
            Some((moved.parse::<usize>().ok()?, bits)).filter(|_| bits.len() == 32 * words)
        });
        let Some((moved, bits)) = sample else {
            complete |= line.trim_end().ends_with(END_MARK);
            last_message.extend([&line, "\n"]);
            continue;
        };
        last_message.clear();
        for (index, digits) in bits.as_bytes().rchunks(32).enumerate() {
            let gather = |is_set: fn(&u8) -> bool| {
                digits.iter().fold(0, |word, digit| word << 1 | u32::from(is_set(digit)))
            };
            frame[index] = gather(|&digit| digit == b'1');
            unknown[index] = gather(|digit| !b"01".contains(digit));
        }
        let unknown = unknown.iter().any(|&word| word != 0).then_some(&unknown[..]);
        observe(Sample { frame: &frame, unknown, moved: moved.checked_sub(1) })?;
    }
    Ok(if complete { Ending::Complete } else { Ending::Early { last_message } })
}

/// A simulation that was stopped at a mismatch may have written half of its last line.
fn copy_whole_lines(from: &Path, to: File) -> io::Result<()> {
    let (mut from, mut to) = (BufReader::new(File::open(from)?), BufWriter::new(to));
    let mut line = Vec::new();
    while from.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        to.write_all(&line)?;
        line.clear();
    }
    to.flush()
}
