//! Files that hold a Classic McEliece secret key, as bytes or as hexadecimal text.

use std::path::Path;

use alternant_ref_model::{McElieceKey, limits, strip_comment};

use crate::error::{Error, Result};
use crate::input::Input;

/// More hexadecimal digits in a row than a name or a number has.
const KEY_DIGITS: usize = 64;

pub enum Contents {
    Key(Vec<u8>),
    Text(String),
}

/// What is binary, or starts like a long hexadecimal string, can only be meant as a key.
pub fn classify(path: &Path, bytes: Vec<u8>) -> Result<Contents> {
    let Ok(text) = Input::from_bytes(bytes.clone()).into_text(usize::MAX) else {
        return Ok(Contents::Key(bytes));
    };
    let digits: String = text.lines().filter_map(strip_comment).map(hex_digits).collect();
    if !starts_like_key(&digits) {
        return Ok(Contents::Text(text));
    }
    hex::decode(&digits).map(Contents::Key).map_err(|_| {
        let problem = match digits.bytes().position(|digit| !digit.is_ascii_hexdigit()) {
            Some(count) => format!("another character after its first {count} digits"),
            None => "an odd number of digits".to_owned(),
        };
        Error::in_file(path.display(), format!("this secret key in hexadecimal has {problem}"))
    })
}

pub fn load(path: &Path) -> Result<McElieceKey> {
    refuse_as_argument(&path.to_string_lossy())?;
    match classify(path, Input::open(Some(path))?.into_bytes(limits::DESCRIPTION_BYTES)?)? {
        Contents::Key(key) => {
            McElieceKey::from_bytes(&key).map_err(|e| Error::in_file(path.display(), e))
        }
        Contents::Text(_) => {
            let problem = "expected a secret key as raw bytes, or as hexadecimal digits alone";
            Err(Error::in_file(path.display(), problem))
        }
    }
}

/// Keeps a key that was given in place of its file out of the message about an unknown name.
pub fn refuse_as_argument(argument: &str) -> Result<()> {
    if starts_like_key(&hex_digits(argument)) && !Path::new(argument).exists() {
        let problem = "the argument looks like a secret key; put it in a file and name the file";
        return Err(Error::Input(problem.into()));
    }
    Ok(())
}

fn starts_like_key(digits: &str) -> bool {
    digits.bytes().take_while(u8::is_ascii_hexdigit).count() >= KEY_DIGITS
}

/// The text without separators and `0x` prefixes.
pub fn hex_digits(text: &str) -> String {
    let pieces = text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | ':'));
    pieces.map(|piece| piece.trim_start_matches("0x").trim_start_matches("0X")).collect()
}
