//! Standard output or a file.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use treeglob::{Error, ErrorKind, Result};

use super::atomic::Replacement;
use super::color::{Highlighter, Highlighting};
use super::links::{self, Named};
use super::platform;

/// It has no buffer. A regular file keeps its old content unless the sink is committed.
pub struct Sink {
    target: Target,
    name: String,
    painter: Option<Highlighter>,
    /// How many more bytes are dropped, rather than fail, if the reader has gone away.
    may_discard: u64,
}

enum Target {
    /// A descriptor, a pipe or a device, which is written directly.
    Stream(Box<dyn Write + Send>),
    File(Replacement),
}

impl Sink {
    pub fn open(path: Option<&PathBuf>, paint: Highlighting, color: bool) -> Result<Self> {
        let name = path.map_or("<stdout>".into(), |path| path.display().to_string());
        if path.is_some_and(|path| promises_compression(path)) {
            let error = Error::new(ErrorKind::Usage, "output is not compressed").in_file(name);
            return Err(error.with_hint("pipe it through gzip or zstd"));
        }
        let opened = match path {
            Some(path) => Target::open(path),
            None => stdout().map(|out| (Target::Stream(out), io::stdout().is_terminal())),
        };
        let (target, is_terminal) = opened.map_err(|error| Error::from(error).in_file(&name))?;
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
            Target::Stream(mut out) => out.flush(),
            Target::File(file) => file.commit(),
        };
        outcome.map_err(|error| Error::from(error).in_file(self.name))
    }
}

fn promises_compression(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["gz", "zst", "zstd"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Standard output without the line buffer, which would search and split all that is written.
#[cfg(unix)]
fn stdout() -> io::Result<Box<dyn Write + Send>> {
    use std::os::fd::AsFd;
    Ok(Box::new(File::from(io::stdout().as_fd().try_clone_to_owned()?)))
}

#[cfg(not(unix))]
fn stdout() -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(io::stdout()))
}

impl Target {
    /// Opens what a path names, and tells whether that is a terminal.
    fn open(path: &Path) -> io::Result<(Self, bool)> {
        let stream = match links::follow(path)? {
            Named::OwnDescriptor(number) => platform::duplicate_inherited(number)?,
            // Its position cannot be shared, and what it has written must stay.
            Named::OtherDescriptor => File::options().append(true).open(path)?,
            Named::File(_) if fs::metadata(path).is_ok_and(|about| !about.is_file()) => {
                File::options().write(true).open(path)?
            }
            Named::File(_) => return Ok((Self::File(Replacement::new(path)?), false)),
        };
        let is_terminal = stream.is_terminal();
        Ok((Self::Stream(Box::new(stream)), is_terminal))
    }

    fn out(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(out) => out,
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
