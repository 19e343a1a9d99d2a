//! The files that a command has read and must not replace, such as descriptions and keys.
//!
//! [`Input::open`](crate::input::Input::open) adds to them, and whatever writes a file asks here
//! first. Files are compared by identity, so any path, symbolic link or hard link is recognized.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

static SOURCES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub fn add(path: &Path) {
    SOURCES.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
}

fn find(wanted: impl Fn(&Path) -> bool) -> Option<PathBuf> {
    let sources = SOURCES.lock().unwrap_or_else(PoisonError::into_inner);
    sources.iter().find(|source| wanted(source)).cloned()
}

/// Whether two paths lead to one regular file. A pipe or a device is never opened to find out.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

pub fn contains(path: &Path) -> bool {
    find(|source| is_same_file(source, path)).is_some()
}

/// Refuses a file or folder to be replaced, if it is a source or holds one.
pub fn protect(path: &Path) -> Result<()> {
    let folder = path.canonicalize().ok().filter(|path| path.is_dir());
    let is_inside = |source: &Path| {
        let both = folder.as_ref().zip(source.canonicalize().ok());
        both.is_some_and(|(folder, source)| source.starts_with(folder))
    };
    find(|source| is_same_file(source, path) || is_inside(source)).map_or(Ok(()), |source| {
        Err(Error::Input(format!(
            "cannot write {}: that would replace {}, which this command reads; write somewhere else",
            path.display(),
            source.display()
        )))
    })
}
