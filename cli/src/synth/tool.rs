//! Finds and runs Yosys, nextpnr and OpenSTA, native or built for WebAssembly.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};

use crate::error::{Error, Result};
use crate::sources;

/// It has no WebAssembly build, so it is also looked for on the path when `ALTERNANT_TOOLS` is set.
pub const OPEN_STA: &str = "sta";

pub struct Tool {
    name: &'static str,
    path: PathBuf,
}

impl Tool {
    /// Takes the `yowasp-` build, which is the pinned one, before a native one. Looks in
    /// `ALTERNANT_TOOLS` alone if that is set. Otherwise it looks in the `.venv` of the checkout
    /// that this program was built in, and on the path.
    pub fn find(name: &'static str) -> Result<Self> {
        let folders: Vec<PathBuf> = match env::var_os("ALTERNANT_TOOLS") {
            Some(folders) => {
                let path = env::var_os("PATH").filter(|_| name == OPEN_STA);
                env::split_paths(&folders).chain(path.iter().flat_map(env::split_paths)).collect()
            }
            None => {
                let program = env::current_exe().unwrap_or_default();
                let checkout =
                    program.ancestors().nth(3).filter(|root| root.join("Cargo.toml").is_file());
                let path = env::var_os("PATH").unwrap_or_default();
                checkout
                    .map(|root| root.join(".venv/bin"))
                    .into_iter()
                    .chain(env::split_paths(&path))
                    .collect()
            }
        };
        let files =
            ["yowasp-", ""].map(|prefix| format!("{prefix}{name}{}", env::consts::EXE_SUFFIX));
        let mut paths =
            files.iter().flat_map(|file| folders.iter().map(move |folder| folder.join(file)));
        // The tool runs in another folder.
        let path =
            paths.find(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok());
        path.map(|path| Self { name, path }).ok_or_else(|| {
            Error::Input(match name {
                OPEN_STA => "cannot find OpenSTA's sta; install it (Debian has opensta), or give --quick for the area alone".into(),
                _ => format!("cannot find {name} or yowasp-{name}; run scripts/install-tools, or put one on the path"),
            })
        })
    }

    /// Runs in `folder`, and writes a log there that can be read while the tool runs.
    pub fn run<'a>(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        let spinner = ProgressBar::new_spinner()
            .with_message(format!("running {}", self.name))
            .with_finish(ProgressFinish::AndClear);
        spinner.enable_steady_tick(Duration::from_millis(200));
        let path = folder.join(format!("{}.log", self.name));
        sources::protect(&path)?;
        let (stdout, stderr) = File::create(&path)
            .and_then(|log| Ok((log.try_clone()?, log)))
            .map_err(|error| Error::io("write", path.display(), &error))?;
        let mut command = Command::new(&self.path);
        command.args(arguments).current_dir(folder).stdout(stdout).stderr(stderr);
        if self.output(&mut command)?.status.success() {
            return Ok(());
        }
        let log = fs::read(&path).map_err(|error| Error::io("read", path.display(), &error))?;
        let log = String::from_utf8_lossy(&log);
        let cause =
            log.lines().find(|line| line.contains("ERROR")).or(log.trim_end().lines().last());
        Err(Error::Input(format!("{} failed: {}", self.name, cause.unwrap_or("it gave no reason"))))
    }

    pub fn version(&self) -> Result<String> {
        let flag = if self.name == OPEN_STA { "-version" } else { "--version" };
        let Output { stdout, stderr, .. } = self.output(Command::new(&self.path).arg(flag))?;
        let text = String::from_utf8_lossy(&[stdout, stderr].concat()).into_owned();
        if self.name == OPEN_STA {
            return Ok(format!("OpenSTA {}", text.trim()));
        }
        // "Yosys 0.71 (git sha1 ..)" or "nextpnr-ecp5 -- Next Generation .. (Version 0.11)".
        let mut words =
            text.split([' ', ')', '\n']).skip_while(|word| !matches!(*word, "Yosys" | "(Version"));
        let version = words.nth(1).unwrap_or("of unknown version").trim_start_matches("nextpnr-");
        Ok(format!("{} {version}", self.path.file_stem().unwrap_or_default().display()))
    }

    fn output(&self, command: &mut Command) -> Result<Output> {
        command
            .stdin(Stdio::null())
            .output()
            .map_err(|error| Error::io("run", self.path.display(), &error))
    }
}
