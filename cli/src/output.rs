//! Writing to standard output, or to a file that a failed run leaves as it was.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::signals::{Scratch, uninterrupted};
use crate::sources;

/// Nothing reaches a regular file before [`finish`](Self::finish).
pub struct Output {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    pending: Option<Pending>,
}

/// The temporary file that is being written, and the file that it will replace.
struct Pending {
    temporary: PathBuf,
    target: PathBuf,
    _folder: Scratch,
}

/// Writes `text` and a line end to standard output. Unlike `println!` it does not panic.
pub fn print(text: impl Display) -> Result<()> {
    let mut output = Output::create(None)?;
    output.line(text)?;
    output.finish()
}

/// Writes a line to standard error, where nothing more can be done if that fails.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Prints labels and their values in two columns.
pub fn print_rows(rows: &[(&str, String)]) -> Result<()> {
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0) + 2;
    let indent = format!("\n{:width$}", "");
    let mut output = Output::create(None)?;
    for (label, value) in rows {
        output.line(format!("{label:width$}{}", value.replace('\n', &indent)))?;
    }
    output.finish()
}

impl Output {
    /// Standard output if there is no path, or the path is `-`. A file among the command's
    /// [`sources`] is refused, so those are to be read first.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let writer = BufWriter::new(Box::new(io::stdout()) as Box<dyn Write>);
            return Ok(Self { name: "standard output".into(), writer, pending: None });
        };
        if !path.is_dir() {
            sources::protect(path)?;
        }
        let name = path.display().to_string();
        let (file, pending) = open(path).map_err(|error| Error::io("write", &name, &error))?;
        Ok(Self { name, writer: BufWriter::new(Box::new(file)), pending })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Lets only its owner read the file, where the system has such permissions.
    pub fn make_private(&self) -> Result<()> {
        #[cfg(unix)]
        if let Some(path) = self.temporary_path() {
            fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o600))
                .map_err(|error| Error::io("write", &self.name, &error))?;
        }
        Ok(())
    }

    /// The file that will replace the target, for another program to write.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.temporary)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| Error::io("write", &self.name, &error))
    }

    pub fn line(&mut self, text: impl Display) -> Result<()> {
        self.write(format!("{text}\n").as_bytes())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(|error| Error::io("write", &self.name, &error))
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        drop(self.writer);
        let Some(pending) = self.pending else {
            return Ok(());
        };
        // Ctrl-C may have ended the input early, by ending the program that wrote it. That partial
        // result must not replace the file.
        uninterrupted(|| fs::rename(&pending.temporary, &pending.target))
            .map_err(|error| Error::io("write", self.name, &error))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Pending>)> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // Opening tells whether the file may be written, and does not change it.
        let file = File::options().write(true).open(path)?;
        // A device or a pipe cannot be replaced, and has nothing to lose.
        if !metadata.is_file() {
            return Ok((file, None));
        }
    }
    // Through a symbolic link, the file that it names is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = Scratch::new_in(target.parent().unwrap_or(Path::new(".")))?;
    let temporary = folder.path().join("output");
    let file = File::create_new(&temporary)?;
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((file, Some(Pending { temporary, target, _folder: folder })))
}
