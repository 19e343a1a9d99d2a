//! The program's own file readers, so that the targets start from bytes as it does.

#[path = "../../cli/src/input.rs"]
pub mod input;
#[path = "../../cli/src/key_file.rs"]
pub mod key_file;
#[path = "../../cli/src/sources.rs"]
pub mod sources;

/// What the readers need of the program's error type, which would bring in every crate.
pub mod error {
    use std::fmt::Display;

    pub type Result<T> = std::result::Result<T, Error>;

    pub enum Error {
        Input(String),
    }

    impl Error {
        pub fn in_file(file: impl Display, problem: impl Display) -> Self {
            Self::Input(format!("{file}: {problem}"))
        }

        pub fn io(_action: &str, file: impl Display, error: &std::io::Error) -> Self {
            Self::in_file(file, error)
        }
    }
}
