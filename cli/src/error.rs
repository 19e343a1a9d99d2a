//! Why a command stopped, and the exit status that says so.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The command ran, but a word failed to decode or hardware and model differ.
    #[error("{0}")]
    Failed(String),
    /// Bad input, bad usage, a missing tool, or a file that cannot be read or written.
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Model(#[from] alternant_ref_model::Error),
    #[error(transparent)]
    Plan(#[from] alternant_hdl_gen::Error),
}

impl From<alternant_sim::Error> for Error {
    fn from(error: alternant_sim::Error) -> Self {
        use alternant_sim::Error::{Mismatch, Vector};
        match error {
            Mismatch(_) | Vector { .. } => Self::Failed(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl Error {
    /// A problem with the contents of a file.
    pub fn in_file(file: impl Display, problem: impl Display) -> Self {
        Self::Input(format!("{file}: {problem}"))
    }

    /// A failure to `action` (read, write) a file.
    pub fn io(action: &str, file: impl Display, error: &io::Error) -> Self {
        let cause = match error.kind() {
            io::ErrorKind::BrokenPipe => "the reader closed the pipe".into(),
            io::ErrorKind::StorageFull => "no space is left on the device".into(),
            io::ErrorKind::NotFound => "no such file or directory".into(),
            io::ErrorKind::PermissionDenied => "permission denied".into(),
            _ => error.to_string(),
        };
        Self::Input(format!("cannot {action} {file}: {cause}"))
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Failed(_)) { 1 } else { 2 })
    }
}
