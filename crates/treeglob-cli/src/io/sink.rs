//! Standard output or a file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use treeglob::{Error, ErrorKind, Result};

use super::atomic::Replacement;
use super::paint::{Paint, Painter};

/// It has no buffer. A file keeps its old content unless the sink is committed.
pub struct Sink {
    target: Target,
    name: String,
    painter: Option<Painter>,
}

enum Target {
    Stdout(Box<dyn Write + Send>),
    File(Replacement),
}

impl Sink {
    pub fn open(
        path: Option<&PathBuf>,
        paint: Paint,
        is_terminal: bool,
        color: bool,
    ) -> Result<Self> {
        let name = path.map_or("<stdout>".into(), |path| path.display().to_string());
        if path.is_some_and(|path| promises_compression(path)) {
            let error = Error::new(ErrorKind::Usage, "output is not compressed").in_file(name);
            return Err(error.with_hint("pipe it through gzip or zstd"));
        }
        let target = match path {
            Some(path) => Replacement::new(path).map(Target::File),
            None => stdout().map(Target::Stdout),
        };
        let target = target.map_err(|error| Error::from(error).in_file(&name))?;
        Ok(Self { target, name, painter: Painter::new(paint, is_terminal, color) })
    }

    pub fn commit(self) -> Result<()> {
        let outcome = match self.target {
            Target::Stdout(mut out) => out.flush(),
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
    Ok(Box::new(std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?)))
}

#[cfg(not(unix))]
fn stdout() -> io::Result<Box<dyn Write + Send>> {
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
        self.target
            .out()
            .write_all(shown)
            .map_err(|error| Error::from(error).in_file(&self.name))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.target.out().flush().map_err(|error| Error::from(error).in_file(&self.name))?)
    }
}
