//! The hardware commands, run as a user runs them.

mod generate;
mod info;
mod synth;
mod verify;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A code whose cores build and run in a moment.
const SMALL: &str = "rs:m=4,n=15,k=11";

/// An empty folder to run the program in.
struct Desk {
    folder: TempDir,
    environment: Vec<(&'static str, PathBuf)>,
}

impl Desk {
    fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            environment: Vec::new(),
        }
    }

    /// Points a variable at a folder of the desk.
    fn with(mut self, variable: &'static str, name: &str) -> Self {
        self.environment.push((variable, self.path(name)));
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Runs a line of arguments, which must end with `status`. Returns standard output and error.
    fn run(&self, status: i32, line: &str) -> (String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_alternant"));
        command
            .args(line.split(' '))
            .current_dir(&self.folder)
            .envs(self.environment.iter().cloned());
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            output.status.code(),
            Some(status),
            "{line}\n{stdout}{stderr}"
        );
        (stdout, stderr)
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
        assert!(
            stdout.is_empty() && stderr.contains(reason),
            "{line}\n{stdout}{stderr}"
        );
    }
}
