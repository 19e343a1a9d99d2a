//! The commands, run as a user runs them.

mod asic;
mod ber;
mod boards;
mod bundle;
mod captures;
mod coders;
mod datasheet;
mod ecp5;
#[cfg(unix)]
mod explore;
mod flows;
mod frames;
mod generate;
mod help;
#[cfg(unix)]
mod icarus;
mod identify;
mod info;
#[cfg(target_os = "linux")]
mod limits;
mod lines;
mod memory;
mod notes;
mod readme;
mod sets;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(unix)]
mod sources;
mod synth;
mod verify;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A code whose cores build and run in a moment.
const SMALL: &str = "rs:m=4,n=15,k=11";

struct Run {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn text(&self) -> (i32, &str) {
        (self.status, str::from_utf8(&self.stdout).unwrap())
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        assert_eq!((self.status, self.stderr.lines().count()), (2, 1), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
    }
}

/// An empty folder to run the program in.
struct Desk {
    folder: TempDir,
    environment: Vec<(&'static str, PathBuf)>,
}

impl Desk {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), environment: Vec::new() }
    }

    /// Points a variable at a folder of the desk.
    fn with(mut self, variable: &'static str, name: &str) -> Self {
        self.environment.push((variable, self.path(name)));
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_alternant"));
        command
            .args(line.split(' '))
            .current_dir(&self.folder)
            .envs(self.environment.iter().cloned());
        command
    }

    /// Runs a line of arguments with `input` on standard input.
    fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        self.write("stdin", input);
        Run::of(self.command(line).stdin(fs::File::open(self.path("stdin")).unwrap()))
    }

    /// Runs a line of arguments, which must end with `status`. Returns standard output and error.
    fn run(&self, status: i32, line: &str) -> (String, String) {
        let run = Run::of(&mut self.command(line));
        let (actual, stdout) = run.text();
        assert_eq!(actual, status, "{line}\n{stdout}{}", run.stderr);
        (stdout.to_owned(), run.stderr)
    }

    fn ok(&self, line: &str) -> String {
        self.run(0, line).0
    }

    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, line: &str, reason: &str) {
        let (stdout, stderr) = self.run(2, line);
        assert!(stdout.is_empty() && stderr.contains(reason), "{line}\n{stdout}{stderr}");
    }
}
