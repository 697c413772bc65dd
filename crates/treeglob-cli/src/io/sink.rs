//! Standard output or a file.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use treeglob::files::OutputFile;
use treeglob::{Error, ErrorKind, Result};

use super::color::{Highlighter, Highlighting};

/// It has no buffer. A regular file keeps its old content unless the sink is committed.
pub struct Sink {
    target: Target,
    name: String,
    painter: Option<Highlighter>,
    /// How many more bytes are dropped, rather than fail, if the reader has gone away.
    may_discard: u64,
}

enum Target {
    Stdout(Box<dyn Write + Send>),
    File(OutputFile),
}

impl Sink {
    pub fn open(path: Option<&PathBuf>, paint: Highlighting, color: bool) -> Result<Self> {
        let name = path.map_or("<stdout>".into(), |path| path.display().to_string());
        if path.is_some_and(|path| promises_compression(path)) {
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
        Ok(Self {
            target,
            name,
            painter: Highlighter::new(paint, is_terminal, color),
            may_discard: 0,
        })
    }

    /// Lets up to so many bytes be written without an error after the reader has gone away.
    pub fn discarding(self, bytes: u64) -> Self {
        Self { may_discard: bytes, ..self }
    }

    pub fn commit(self) -> Result<()> {
        let outcome = match self.target {
            Target::Stdout(mut out) => out.flush().map_err(Error::from),
            Target::File(file) => file.commit(),
        };
        outcome.map_err(|error| error.in_file(self.name))
    }
}

fn promises_compression(path: &Path) -> bool {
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
        let shown = self.painter.as_mut().map_or(text, |painter| painter.paint(text));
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
