//! Runs a simulator or a compiler, and turns a failure into one line.

use std::process::{Command, Stdio};

use crate::Error;

/// Runs a tool to its end, and returns what it printed.
pub(super) fn output(command: &mut Command) -> Result<String, Error> {
    let tool = command.get_program().to_string_lossy().into_owned();
    match command.stdin(Stdio::null()).output() {
        Err(reason) => Err(Error::MissingTool { tool, reason }),
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => Err(failure(tool, &output.stderr, output.status)),
    }
}

/// The one line of a failed tool's log that says most.
pub(super) fn failure(tool: String, log: &[u8], status: std::process::ExitStatus) -> Error {
    let log = String::from_utf8_lossy(log);
    let line =
        log.lines().find(|line| line.to_lowercase().contains("error")).or(log.lines().next());
    Error::Tool { tool, message: line.map_or_else(|| status.to_string(), str::to_owned) }
}
