//! Reads the Verilog that `--rtl` names.

use std::fs;
use std::path::Path;

use alternant_hdl_gen::SourceFile;

use crate::bundle::RTL;
use crate::error::{Error, Result};
use crate::hardware::Hardware;

/// The Verilog of a bundle. `folder` is the bundle, or its folder of Verilog.
pub(super) fn read(folder: &Path) -> Result<Vec<SourceFile>> {
    let nested = folder.join(RTL);
    let folder = if nested.is_dir() { &nested } else { folder };
    let failed = |path: &Path, error| Error::io("read", path.display(), &error);
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| failed(folder, error))? {
        let entry = entry.map_err(|error| failed(folder, error))?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if name.ends_with(".v") && !name.starts_with('.') {
            let bytes = fs::read(&path).map_err(|error| failed(&path, error))?;
            files.push(SourceFile { name, text: String::from_utf8_lossy(&bytes).into_owned() });
        }
    }
    if files.is_empty() {
        return Err(Error::in_file(
            folder.display(),
            "no Verilog is here; name a folder that `alternant generate` wrote",
        ));
    }
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}

/// The module prefix of the files, if they hold exactly one top of the plan's kind.
pub(super) fn prefix<'a>(files: &'a [SourceFile], hardware: &Hardware) -> Option<&'a str> {
    let top = hardware.tops().pop()?;
    let suffix = format!("{}.v", top.name().strip_prefix(hardware.name())?);
    let mut names = files.iter().filter_map(|file| file.name.strip_suffix(&suffix));
    names.next().filter(|_| names.next().is_none())
}
