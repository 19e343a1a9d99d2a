//! The CODE argument of every command.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use alternant_ref_model::{self as model, Code, McElieceKey, limits};

use crate::error::{Error, Result};
use crate::input::Input;
use crate::key_file::{self, Contents};
use crate::output::note;

#[derive(clap::Args)]
pub struct CodeArg {
    /// A preset (NAME or NAME:KEYS), a TOML file, keys such as rs:n=255,k=239, or a McEliece key file
    #[arg(value_name = "CODE")]
    code: PathBuf,
}

impl CodeArg {
    pub fn load(&self) -> Result<Code> {
        load(&self.code)
    }
}

#[derive(clap::Args)]
pub struct CodesArg {
    /// A preset (NAME or NAME:KEYS), a TOML file, keys such as rs:n=255,k=239, or a McEliece key file.
    /// Several, a range such as t=1..16, or a set such as dvb-s2-bch share one core
    #[arg(value_name = "CODE", required = true)]
    codes: Vec<PathBuf>,
}

impl CodesArg {
    pub fn load(&self) -> Result<Vec<Code>> {
        let set = |argument: &PathBuf| load_with(argument, Code::set, Code::set_from_toml);
        Ok(self.codes.iter().map(set).collect::<Result<Vec<_>>>()?.concat())
    }

    /// The arguments as they were typed.
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.codes.iter().map(|code| code.display().to_string())
    }
}

/// The argument as it was typed.
impl std::fmt::Display for CodeArg {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.code.display().fmt(f)
    }
}

pub fn load(argument: &Path) -> Result<Code> {
    let from_toml: Reader = |toml| Ok(vec![Code::from_toml(toml)?]);
    Ok(load_with(argument, |text| Ok(vec![text.parse()?]), from_toml)?.remove(0))
}

type Reader = fn(&str) -> model::Result<Vec<Code>>;

fn load_with(argument: &Path, from_text: Reader, from_toml: Reader) -> Result<Vec<Code>> {
    let codes = read(argument, from_text, from_toml)?;
    print_notes(argument, &codes);
    Ok(codes)
}

/// Says what may surprise in the codes that came from `source`, each thing once.
pub fn print_notes(source: &Path, codes: &[Code]) {
    let notes: BTreeSet<&String> = codes.iter().flat_map(Code::notes).collect();
    notes.iter().for_each(|text| note(format!("note: {}: {text}", source.display())));
}

/// A preset's name wins over a file of that name, which `./NAME` reaches.
fn read(argument: &Path, from_text: Reader, from_toml: Reader) -> Result<Vec<Code>> {
    let text = argument.to_string_lossy();
    key_file::refuse_as_argument(&text)?;
    let is_file = argument.exists() && !argument.is_dir();
    let is_inline = text.contains('=') || text.ends_with(':');
    if is_inline && !is_file {
        return Ok(from_text(&text)?);
    }
    let named = if text.contains([':', '=']) {
        Code::preset(&text).map(|code| vec![code])
    } else {
        from_text(&text)
    };
    match named {
        Err(unknown @ model::Error::UnknownPreset { .. }) => {
            if is_file || text.contains(['/', '\\']) || text.ends_with(".toml") {
                return load_file(argument, from_toml);
            }
            Err(Error::Input(format!(
                "{unknown}; CODE is a name from `alternant presets`, a TOML file, or keys such as \
                 rs:n=255,k=239"
            )))
        }
        preset => Ok(preset?),
    }
}

/// A key must never reach the TOML reader, whose messages quote their input.
fn load_file(path: &Path, from_toml: Reader) -> Result<Vec<Code>> {
    let name = path.display();
    let bytes = Input::open(Some(path))?.into_bytes(limits::DESCRIPTION_BYTES)?;
    // UTF-16 has zero bytes. In any other text, what is not UTF-8 is lost here.
    let as_utf8 = (!bytes.contains(&0) && str::from_utf8(&bytes).is_err())
        .then(|| String::from_utf8_lossy(&bytes).into_owned());
    let code = match key_file::classify(path, bytes)? {
        Contents::Text(toml) => from_toml(&toml),
        Contents::Key(key) => McElieceKey::from_bytes(&key).map(|key| vec![key.code().clone()]),
    };
    if let (Some(text), Ok([code, ..])) = (as_utf8, code.as_deref())
        && !code.name().is_ascii()
        && !text.contains(code.name())
    {
        note(format!(
            "note: {name} is not UTF-8, so its `name` was read as Windows-1252: {:?}; if that is wrong, save the file as UTF-8",
            code.name()
        ));
    }
    code.map_err(|error| match error {
        model::Error::SecretKey(_) => {
            Error::in_file(name, format!("it is no code description; {error}"))
        }
        _ => Error::in_file(name, error),
    })
}
