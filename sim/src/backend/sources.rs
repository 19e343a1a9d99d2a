//! Picks the Verilog files that one top needs, so that an edit of the decoder does not build the
//! encoder again.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use alternant_hdl_gen::{RamStyle, SourceFile};

use super::Run;
use crate::Error;

/// The Verilog of a run's circuit, with the models of its primitives.
pub(super) fn of_run(run: &Run) -> Result<Vec<SourceFile>, Error> {
    let circuit = &run.layout.circuit;
    let files = run.rtl.map_or_else(|| circuit.files(), <[_]>::to_vec);
    let sources = needed_by(circuit.name(), &with_models(files));
    if sources.is_empty() {
        let problem = "is not in the bundle".to_owned();
        return Err(Error::Ports { module: circuit.name().to_owned(), problem });
    }
    Ok(sources)
}

/// Writes the files into `rtl/` of a tool's working `folder`, and returns their paths from there.
pub(super) fn write_all(folder: &Path, sources: &[SourceFile]) -> Result<Vec<PathBuf>, Error> {
    let rtl = folder.join("rtl");
    fs::create_dir(&rtl).map_err(Error::io(&rtl))?;
    let write = |file: &SourceFile| {
        let path = rtl.join(&file.name);
        fs::write(&path, &file.text).map_err(Error::io(&path))?;
        Ok(Path::new("rtl").join(&file.name))
    };
    sources.iter().map(write).collect()
}

fn identifiers(file: &SourceFile) -> impl Iterator<Item = &str> {
    let code = file.text.lines().filter_map(|line| line.split("//").next());
    code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        .filter(|word| !word.is_empty())
}

fn declared(file: &SourceFile) -> Vec<&str> {
    identifiers(file)
        .zip(identifiers(file).skip(1))
        .filter(|(word, _)| *word == "module")
        .map(|(_, name)| name)
        .collect()
}

/// Adds the model of each primitive that the files do not declare themselves.
fn with_models(mut files: Vec<SourceFile>) -> Vec<SourceFile> {
    for model in RamStyle::Ecp5.models() {
        let name = declared(&model)[0];
        if !files.iter().any(|file| file.name == model.name || declared(file).contains(&name)) {
            files.push(model);
        }
    }
    files
}

/// The files that declare `top` or a module named in those, and so on. A file that declares no
/// module is kept, as it may hold macros.
fn needed_by(top: &str, files: &[SourceFile]) -> Vec<SourceFile> {
    let modules: Vec<Vec<&str>> = files.iter().map(declared).collect();
    let (mut named, mut needed) = (HashSet::from([top]), vec![false; files.len()]);
    while let Some(next) = (0..files.len()).find(|&i| {
        !needed[i] && (modules[i].is_empty() || modules[i].iter().any(|name| named.contains(name)))
    }) {
        needed[next] = true;
        named.extend(identifiers(&files[next]));
    }
    files.iter().zip(needed).filter(|(_, needed)| *needed).map(|(file, _)| file.clone()).collect()
}
