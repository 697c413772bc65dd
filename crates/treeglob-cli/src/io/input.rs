//! Files and standard input.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use treeglob::{Error, ReadOptions, Reader, Result};

use super::progress::Progress;
use super::report;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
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
    if is_stdin(path) {
        if io::stdin().is_terminal() {
            report::note("reading what you type; end it with Ctrl-D, or name a file");
        }
        return Reader::new(io::stdin(), &options.name(Some(name(path))));
    }
    Reader::open_through(path, &options, |file| Progress::new(file, name(path), show_progress))
}

/// Reads a text of any kind.
pub fn read_text(path: &Path) -> Result<String> {
    let text = match is_stdin(path) {
        true => Reader::read_text(io::stdin()),
        false => File::open(path).map_err(Error::from).and_then(Reader::read_text),
    };
    text.map_err(|error| error.in_file(name(path)))
}
