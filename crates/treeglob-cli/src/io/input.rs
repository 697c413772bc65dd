//! Files and standard input.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use treeglob::{Error, ErrorKind, ReadOptions, Reader, Result};

use super::progress::Progress;
use super::report;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn is_regular_file(path: &Path) -> bool {
    let metadata = if is_stdin(path) { stdin_metadata() } else { path.metadata() };
    metadata.is_ok_and(|metadata| metadata.is_file())
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The files, or standard input if there are none.
pub fn or_stdin(files: &[PathBuf]) -> impl Iterator<Item = &Path> {
    files.iter().map(PathBuf::as_path).chain(files.is_empty().then_some(Path::new("-")))
}

pub fn open(path: &Path, options: ReadOptions, show_progress: bool) -> Result<Reader<'static>> {
    let shown_length = |metadata: io::Result<Metadata>| {
        metadata.ok().filter(|it| show_progress && it.is_file()).map(|it| it.len())
    };
    if is_stdin(path) {
        let input = Progress::new(take_stdin()?, name(path), shown_length(stdin_metadata()));
        return Reader::new(input, &options.name(Some(name(path))));
    }
    Reader::open_through(path, &options, |file| {
        let length = shown_length(file.metadata());
        Progress::new(file, name(path), length)
    })
}

/// Refuses a second `-` before anything is read, since it would read as an empty file.
pub fn stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    refuse_second_stdin(paths.into_iter().filter(|path| is_stdin(path)).count() > 1)
}

fn refuse_second_stdin(is_second: bool) -> Result<()> {
    let message = "only one of the inputs can be standard input";
    if is_second { Err(Error::new(ErrorKind::Usage, message)) } else { Ok(()) }
}

fn take_stdin() -> Result<io::Stdin> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    refuse_second_stdin(IS_TAKEN.swap(true, Ordering::Relaxed))?;
    if io::stdin().is_terminal() {
        report::note("reading what you type; end it with Ctrl-D, or name a file");
    }
    Ok(io::stdin())
}

#[cfg(unix)]
fn stdin_metadata() -> io::Result<Metadata> {
    use std::os::fd::AsFd;
    File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata()
}

#[cfg(not(unix))]
fn stdin_metadata() -> io::Result<Metadata> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Reads a whole file as text, such as a pattern file.
pub fn read_text(path: &Path) -> Result<String> {
    let text = match is_stdin(path) {
        true => Reader::read_text(take_stdin()?),
        false => File::open(path).map_err(Error::from).and_then(Reader::read_text),
    };
    text.map_err(|error| error.in_file(name(path)))
}
