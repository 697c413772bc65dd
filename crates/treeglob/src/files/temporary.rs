//! Temporary files that are deleted when dropped, and optionally when a signal ends the program.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// The paths of all temporary files that exist.
static ALL: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn all() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

static CLEANS_UP: AtomicBool = AtomicBool::new(false);

/// Deletes unfinished temporary files when a signal such as `SIGINT` or `SIGTERM` later ends the
/// process. The signals are caught only once there is such a file, and an ignored one stays ignored.
///
/// Call it only in a program that has no handlers of its own, since each of these signals will then
/// end the process. It does nothing on systems other than Unix.
pub fn clean_up_on_signals() {
    CLEANS_UP.store(true, Ordering::Relaxed);
}

#[derive(Debug)]
pub(super) struct Temporary(PathBuf);

impl Temporary {
    /// Lets `create` make a file with a new name in a folder.
    pub fn new(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<File>,
    ) -> io::Result<(File, Self)> {
        static WATCH: Once = Once::new();
        // If this fails, a signal leaves a temporary file behind and does no other harm.
        if CLEANS_UP.load(Ordering::Relaxed) {
            WATCH.call_once(|| _ = watch_signals());
        }
        let mut all = all();
        let made = tempfile::Builder::new().prefix(".treeglob-").make_in(folder, create)?;
        let (file, path) = made.keep()?;
        all.insert(path.clone());
        Ok((file, Self(path)))
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let mut all = all();
        fs::rename(&self.0, target)?;
        all.remove(&self.0);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut all = all();
        if all.remove(&self.0) {
            _ = fs::remove_file(&self.0);
        }
    }
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use std::sync::Arc;

    use signal_hook::consts::signal::*;
    use signal_hook::iterator::Signals;

    // With this signal caught, a write past `ulimit -f` is an error like any other.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)))?;
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    // A signal that the parent process set to be ignored, as `nohup` does, must stay ignored.
    let mut fatal = fatal.into_iter().filter(|signal| !super::platform::is_ignored(*signal));
    // The signals are caught only once there is a thread to act on them.
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            // The lock is held to the end, so that no file is made or renamed any more.
            let all = all();
            all.iter().for_each(|path| _ = fs::remove_file(path));
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    fatal.try_for_each(|signal| handle.add_signal(signal))
}

#[cfg(not(unix))]
fn watch_signals() -> io::Result<()> {
    Ok(())
}
