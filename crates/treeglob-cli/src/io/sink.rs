//! Standard output or a file.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use treeglob::files::OutputFile;
use treeglob::{Error, ErrorKind, Result};

use super::color::{Highlighter, Highlighting};

/// The output of a command, without a buffer. A regular file keeps its old content until the sink
/// is committed.
pub struct Sink {
    target: Target,
    name: String,
    highlighter: Option<Highlighter>,
    /// How many more bytes may be dropped after a broken pipe, before writing fails.
    pub may_discard: u64,
}

enum Target {
    Stdout(Box<dyn Write + Send>),
    File(OutputFile),
}

impl Sink {
    pub fn open(path: Option<&PathBuf>, style: Highlighting, color: bool) -> Result<Self> {
        let name = path.map_or("<stdout>".into(), |path| path.display().to_string());
        if path.is_some_and(|path| has_compressed_extension(path)) {
            let error = Error::new(ErrorKind::Usage, "output is not compressed").in_file(name);
            return Err(error.with_hint("pipe it through gzip or zstd"));
        }
        let opened = match path {
            Some(path) => {
                OutputFile::create(path).map(|file| (file.is_terminal(), Target::File(file)))
            }
            None => stdout().map(|out| (io::stdout().is_terminal(), Target::Stdout(out))),
        };
        let (is_terminal, target) = opened.map_err(|error| error.in_file(&name))?;
        let highlighter = Highlighter::new(style, is_terminal, color);
        Ok(Self { target, name, highlighter, may_discard: 0 })
    }

    pub fn commit(self) -> Result<()> {
        let outcome = match self.target {
            Target::Stdout(mut out) => out.flush().map_err(Error::from),
            Target::File(file) => file.commit(),
        };
        outcome.map_err(|error| error.in_file(self.name))
    }
}

fn has_compressed_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["gz", "zst", "zstd"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Standard output without the line buffer, which would search and split all that is written.
#[cfg(unix)]
fn stdout() -> Result<Box<dyn Write + Send>> {
    use std::os::fd::AsFd;
    Ok(Box::new(std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?)))
}

#[cfg(not(unix))]
fn stdout() -> Result<Box<dyn Write + Send>> {
    Ok(Box::new(io::stdout()))
}

impl Target {
    fn out(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(out) => out,
            Self::File(file) => file,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let shown =
            self.highlighter.as_mut().map_or(text, |highlighter| highlighter.highlight(text));
        match self.target.out().write_all(shown) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.may_discard > 0 => {
                self.may_discard = self.may_discard.saturating_sub(text.len() as u64);
            }
            written => written.map_err(|error| Error::from(error).in_file(&self.name))?,
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.target.out().flush().map_err(|error| Error::from(error).in_file(&self.name))?)
    }
}
