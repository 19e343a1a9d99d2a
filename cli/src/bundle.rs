//! Writes the files of a bundle into a folder that may hold an older bundle and the user's files.
//!
//! A manifest names the files that are ours. Everything is first written to a staging folder, and
//! only then renamed into place, with signals held back and each rename undone if a later one fails.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use alternant_hdl_gen::SourceFile;
use alternant_ref_model::Code;

use crate::error::{Error, Result};
use crate::input::Input;
use crate::output::note;
use crate::signals::uninterrupted;
use crate::sources;

const MANIFEST: &str = ".alternant-files";
const STAGING: &str = ".alternant-staging";
/// The folder of a bundle that holds the synthesizable code.
pub const RTL: &str = "rtl";

/// Writes Verilog alone, into a folder that holds no whole bundle.
pub fn write_rtl(folder: &Path, mut files: Vec<SourceFile>) -> Result<()> {
    if folder.is_dir() && manifest(folder)?.iter().any(|name| !Path::new(name).starts_with(RTL)) {
        return Err(Error::in_file(
            folder.display(),
            "this would replace the bundle that is here; choose another folder",
        ));
    }
    files.iter_mut().for_each(|file| file.name = format!("{RTL}/{}", file.name));
    write(folder, files).map(drop)
}

/// Replaces the bundle in `folder`, and returns the number of its files. Each file's name is its path
/// in the bundle. A file among the command's [`sources`] is never removed or replaced.
pub fn write(folder: &Path, mut files: Vec<SourceFile>) -> Result<usize> {
    let failed = |error: io::Error| Error::io("write", folder.display(), &error);
    if folder.exists() && !folder.is_dir() {
        return Err(Error::Input(format!("cannot write {}: it is not a folder", folder.display())));
    }
    fs::create_dir_all(folder).map_err(failed)?;
    // Runs into one folder take turns, on systems that can lock a folder.
    let _lock = File::open(folder).and_then(|lock| lock.lock().map(|()| lock));

    let staging = folder.join(STAGING);
    sources::protect(&staging)?;
    sources::protect(&folder.join(MANIFEST))?;
    let is_source = |name: &str| sources::contains(&folder.join(name));
    let mut old = manifest(folder)?;
    // A source that an earlier run wrote stays in the manifest, and the user's own stays out of it.
    let (mut kept, mut outdated) = (Vec::new(), Vec::new());
    for file in files.extract_if(.., |file| is_source(&file.name)) {
        let path = folder.join(&file.name);
        if !can_stand_for(&path, &file)? {
            sources::protect(&path)?;
        }
        if old.contains(&file.name) {
            if !fs::read(&path).is_ok_and(|bytes| bytes == file.text.as_bytes()) {
                outdated.push(path);
            }
            kept.push(file.name);
        }
    }
    old.retain(|name| !is_source(name));
    for file in files.iter().filter(|file| !old.contains(&file.name)) {
        let path = folder.join(&file.name);
        if path.symlink_metadata().is_ok()
            && !fs::read(&path).is_ok_and(|bytes| bytes == file.text.as_bytes())
        {
            return Err(Error::Input(format!(
                "{} is in the way, and {MANIFEST} does not list it as generated; move it, or choose another folder",
                path.display()
            )));
        }
    }
    uninterrupted(|| {
        let _ = fs::remove_dir_all(&staging);
        let result = replace(folder, &staging, &files, &old, &kept);
        let _ = fs::remove_dir_all(&staging);
        result
    })
    .map_err(failed)?;
    for path in outdated {
        note(format!(
            "note: {} is a description that this command read, so it stays as it is; a command in its \
             comments may no longer make this bundle",
            path.display()
        ));
    }
    Ok(files.len() + kept.len())
}

/// Whether the description at `path` can take the place of the bundle's `file`.
fn can_stand_for(path: &Path, file: &SourceFile) -> Result<bool> {
    // A bundle with this file has one code, which can only have come from there.
    if file.name == "code.toml" {
        return Ok(true);
    }
    let own = Input::open(Some(path))?.into_text(usize::MAX).unwrap_or_default();
    let [own, new] = [&own, &file.text].map(|text| Code::from_toml(text).ok().map(|c| c.to_toml()));
    Ok(own.is_some() && own == new)
}

/// The files of the old bundle. A line that leads out of the folder names nothing of ours.
fn manifest(folder: &Path) -> Result<BTreeSet<String>> {
    let path = folder.join(MANIFEST);
    let text = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        text => text.map_err(|error| Error::io("read", path.display(), &error))?,
    };
    let is_ours = |name: &&str| {
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
            && folder.join(name).is_file()
    };
    Ok(text.lines().filter(is_ours).map(str::to_owned).collect())
}

fn replace(
    folder: &Path,
    staging: &Path,
    files: &[SourceFile],
    old: &BTreeSet<String>,
    kept: &[String],
) -> io::Result<()> {
    fs::create_dir(staging)?;
    let mut count = 0;
    let mut spare_path = || {
        count += 1;
        staging.join(count.to_string())
    };
    let new: BTreeSet<String> = files.iter().map(|file| &file.name).chain(kept).cloned().collect();
    let list =
        |names: &BTreeSet<String>| names.iter().map(|name| format!("{name}\n")).collect::<String>();
    // While files move the manifest names both bundles, so a run after a power cut knows them all.
    let (during, after) = (list(&(old | &new)), list(&new));
    let written = files.iter().map(|file| (file.name.as_str(), Some(&file.text)));
    let stale = old.difference(&new).map(|name| (name.as_str(), None));
    let changes = [(MANIFEST, Some(&during))]
        .into_iter()
        .chain(written)
        .chain(stale)
        .chain([(MANIFEST, Some(&after))]);

    let mut moves = Vec::new();
    for (name, text) in changes {
        let target = folder.join(name);
        let staged = text.map(|text| {
            let path = spare_path();
            fs::create_dir_all(target.parent().unwrap_or(folder))?;
            fs::write(&path, text).map(|()| path)
        });
        moves.push(Move { staged: staged.transpose()?, backup: spare_path(), target });
    }
    for (index, step) in moves.iter().enumerate() {
        if let Err(error) = step.apply() {
            moves[..=index].iter().rev().for_each(Move::undo);
            return Err(error);
        }
    }
    for name in old.difference(&new) {
        // This removes only a folder that the stale files leave empty.
        if let Some((parent, _)) = name.rsplit_once('/') {
            let _ = fs::remove_dir(folder.join(parent));
        }
    }
    Ok(())
}

/// Puts one staged file in place, or removes a stale one.
struct Move {
    staged: Option<PathBuf>,
    backup: PathBuf,
    target: PathBuf,
}

impl Move {
    fn apply(&self) -> io::Result<()> {
        if self.target.is_file() {
            fs::rename(&self.target, &self.backup)?;
        }
        self.staged.iter().try_for_each(|staged| fs::rename(staged, &self.target))
    }

    fn undo(&self) {
        if self.staged.as_ref().is_some_and(|staged| !staged.exists()) {
            let _ = fs::remove_file(&self.target);
        }
        let _ = fs::rename(&self.backup, &self.target);
    }
}
