//! The CODE argument of every command.

use std::path::{Path, PathBuf};

use alternant_ref_model::{self as model, Code, limits};

use crate::error::{Error, Result};
use crate::input::Input;

#[derive(clap::Args)]
pub struct CodeArg {
    /// A preset's name, a TOML file, or inline keys such as rs:n=255,k=239
    #[arg(value_name = "CODE")]
    code: PathBuf,
}

impl CodeArg {
    pub fn load(&self) -> Result<Code> {
        load(&self.code)
    }
}

/// A preset's name wins over a file of that name, which `./NAME` reaches.
pub fn load(argument: &Path) -> Result<Code> {
    let text = argument.to_string_lossy();
    let is_file = argument.exists() && !argument.is_dir();
    let is_inline = text.contains('=') || text.ends_with(':');
    if is_inline && !is_file {
        return Ok(Code::from_inline(&text)?);
    }
    match Code::preset(&text) {
        Err(unknown @ model::Error::UnknownPreset { .. }) => {
            if is_file || text.contains(['/', '\\']) || text.ends_with(".toml") {
                let toml = Input::open(Some(argument))?.into_text(limits::DESCRIPTION_BYTES)?;
                return Code::from_toml(&toml).map_err(|error| Error::in_file(text, error));
            }
            Err(Error::Input(format!(
                "{unknown}; CODE is a name from `alternant presets`, a TOML file, or keys such as \
                 rs:n=255,k=239"
            )))
        }
        preset => Ok(preset?),
    }
}
