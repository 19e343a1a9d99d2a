//! A folder of builds, each named by the hash of all that went into it.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::Error;

fn root() -> Result<PathBuf, Error> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user_cache =
        || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    let root = variable("ALTERNANT_CACHE")
        .or_else(|| Some(user_cache()?.join("alternant")))
        .unwrap_or_else(|| PathBuf::from(".alternant-cache"));
    fs::create_dir_all(&root).map_err(Error::io(&root))?;
    // Tools run in other folders.
    std::path::absolute(&root).map_err(Error::io(&root))
}

/// Where the build made from these ingredients is or will be.
pub(super) fn entry<'a>(
    kind: &str,
    ingredients: impl IntoIterator<Item = &'a str>,
) -> Result<PathBuf, Error> {
    let mut hash = Sha256::new();
    for ingredient in ingredients {
        hash.update(ingredient.len().to_le_bytes());
        hash.update(ingredient);
    }
    Ok(root()?.join(format!("{kind}-{:.32x}", hash.finalize())))
}

/// Makes sure that `entry` exists. `build` works in an empty folder, and returns the file or
/// folder in it to keep.
///
/// An entry appears by one rename, so it is whole or absent. The lock only saves concurrent runs
/// from building it twice.
pub(super) fn fill(
    entry: &Path,
    build: impl FnOnce(&Path) -> Result<PathBuf, Error>,
) -> Result<(), Error> {
    if entry.exists() {
        return Ok(());
    }
    let lock_path = entry.with_extension("lock");
    let lock = File::create(&lock_path).map_err(Error::io(&lock_path))?;
    lock.lock().map_err(Error::io(&lock_path))?;
    if entry.exists() {
        return Ok(());
    }
    let root = root()?;
    let folder =
        tempfile::Builder::new().prefix("build-").tempdir_in(&root).map_err(Error::io(&root))?;
    fs::rename(build(folder.path())?, entry).map_err(Error::io(entry))
}
