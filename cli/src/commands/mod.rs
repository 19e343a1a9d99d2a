//! One file for each command: its arguments, and `run`.

mod analyze;
mod decode;
mod encode;
mod mceliece;
mod presets;
mod word_files;

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the codes that have a name
    Presets(presets::Args),
    /// Encode messages in software
    Encode(encode::Args),
    /// Decode words in software
    Decode(decode::Args),
    /// Find a code's weights, distance and dual distance
    Analyze(analyze::Args),
    /// Decode Classic McEliece ciphertexts to their error vectors
    Mceliece(mceliece::Args),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Presets(args) => presets::run(args),
            Self::Encode(args) => encode::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Mceliece(args) => mceliece::run(args),
        }
    }
}
