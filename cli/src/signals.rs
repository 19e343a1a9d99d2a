//! Ending on Ctrl-C, SIGTERM or SIGHUP without leaving temporary files behind.
//!
//! A handler only notes the signal. A thread of its own acts on it, because the main thread may be
//! waiting for input. It removes every [`Scratch`] folder, and then lets the signal end the program,
//! so that a shell or `make` sees how it ended.

use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io, thread};

use signal_hook::{consts, flag, low_level};

/// The number of the signal that has come, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// The folders to remove. No signal ends the program while this lock is held.
static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A hidden folder that is removed when it is dropped, or when a signal ends the program.
///
/// A temporary file lives in such a folder so that a simulator which is still running cannot
/// create it again after it was removed.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        watch();
        let mut folders = lock();
        let mut builder = tempfile::Builder::new();
        // The error of `tempdir_in` would name the hidden folder, which the user never asked for.
        let made = builder.prefix(".alternant-").disable_cleanup(true).make_in(parent, create);
        let path = made?.path().to_owned();
        folders.push(path.clone());
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut folders = lock();
        remove(&self.0);
        folders.retain(|folder| *folder != self.0);
    }
}

/// Runs `work` to its end, unless a signal has already come. One that comes meanwhile takes effect
/// afterwards. `work` must neither create nor drop a [`Scratch`].
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    watch();
    let folders = lock();
    stop_if_caught_with(&folders);
    let result = work();
    stop_if_caught_with(&folders);
    result
}

/// Ends the program if a signal has come.
pub fn stop_if_caught() {
    stop_if_caught_with(&lock());
}

fn stop_if_caught_with(folders: &[PathBuf]) {
    let signal = CAUGHT.load(Ordering::SeqCst);
    if signal != 0 {
        folders.iter().for_each(|folder| remove(folder));
        let _ = low_level::emulate_default_handler(signal as c_int);
    }
}

fn lock() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Only the owner may look inside, since what is written there may be a secret key.
fn create(folder: &Path) -> io::Result<()> {
    let builder = &mut fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
    builder.create(folder)
}

/// A tool that is still running may add a file while the folder is emptied, so this tries again.
fn remove(folder: &Path) {
    let _ = (0..3).find(|_| fs::remove_dir_all(folder).is_ok());
}

/// Starts the thread and installs the handlers. If there can be no thread, signals act at once.
fn watch() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let watcher = thread::Builder::new().spawn(|| {
            loop {
                thread::sleep(POLL_INTERVAL);
                stop_if_caught();
            }
        });
        for signal in signals_to_catch().into_iter().filter(|_| watcher.is_ok()) {
            let _ = flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize);
        }
    });
}

/// A signal that the caller ignores must stay ignored, or a run under `nohup` would end with its
/// terminal. Linux tells which those are. Elsewhere SIGHUP is left alone for that reason.
fn signals_to_catch() -> Vec<c_int> {
    #[cfg(target_os = "linux")]
    if let Ok(status) = fs::read_to_string("/proc/self/status")
        && let Some(mask) = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))
        && let Ok(ignored) = u128::from_str_radix(mask.trim(), 16)
    {
        let all = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
        return all.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect();
    }
    vec![consts::SIGINT, consts::SIGTERM]
}
