//! Writing results back into their files: only those that differ, and only once all are ready.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use treeglob::{Error, ErrorKind, Result};

use crate::args::usage;
use crate::io::atomic::{Ready, Replacement};
use crate::io::{input, report};

/// The new text of a file. It is compared with the old, and stored only from the first difference.
pub struct Pending {
    path: PathBuf,
    about: Metadata,
    old: BufReader<File>,
    /// How many bytes have been the same.
    same: u64,
    new: Option<Replacement>,
}

/// A file whose new text is on the disk beside it. It holds no open file.
pub struct Changed {
    path: PathBuf,
    about: Metadata,
    new: Ready,
}

impl Pending {
    pub fn new(path: &Path) -> Result<Self> {
        if input::is_stdin(path) {
            let error = usage("standard input cannot be edited in place");
            return Err(error.with_hint("name a file, or leave out -i"));
        }
        let open = || {
            let about = fs::metadata(path)?;
            if !about.is_file() {
                return Err(io::Error::other("only a regular file can be edited in place"));
            }
            let old = BufReader::with_capacity(64 << 10, File::open(path)?);
            Ok(Self { path: path.to_owned(), about, old, same: 0, new: None })
        };
        open().map_err(|error| about_file(error, path))
    }

    pub fn finish(mut self) -> Result<Option<Changed>> {
        let mut settle = || {
            if self.new.is_none() && !self.old.fill_buf()?.is_empty() {
                self.diverge()?;
            }
            self.new.take().map(Replacement::finish).transpose()
        };
        let new = settle().map_err(|error| about_file(error, &self.path))?;
        Ok(new.map(|new| Changed { path: self.path, about: self.about, new }))
    }

    fn diverge(&mut self) -> io::Result<()> {
        let mut new = Replacement::new(&self.path)?;
        self.old.rewind()?;
        io::copy(&mut self.old.by_ref().take(self.same), &mut new)?;
        self.new = Some(new);
        Ok(())
    }

    fn take(&mut self, mut text: &[u8]) -> io::Result<()> {
        while self.new.is_none() && !text.is_empty() {
            let old = self.old.fill_buf()?;
            let length = old.len().min(text.len());
            if length == 0 || old[..length] != text[..length] {
                self.diverge()?;
            } else {
                self.old.consume(length);
                self.same += length as u64;
                text = &text[length..];
            }
        }
        self.new.as_mut().map_or(Ok(()), |new| new.write_all(text))
    }
}

impl Write for Pending {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.take(text).map_err(|error| about_file(error, &self.path))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Replaces the files, unless another program has written to one of them since it was read.
pub fn replace_all(files: Vec<Changed>) -> Result<()> {
    for Changed { path, about, .. } in &files {
        let now = fs::metadata(path).map_err(|error| about_file(error, path))?;
        if (now.len(), now.modified().ok()) != (about.len(), about.modified().ok()) {
            let message = "the file changed while it was being edited, so nothing was written";
            let error = Error::new(ErrorKind::Conflict, message).in_file(input::name(path));
            return Err(error.with_hint("try again once the other program has finished"));
        }
    }
    for Changed { path, about, new } in files {
        new.commit().map_err(|error| about_file(error, &path))?;
        if has_other_names(&about) {
            let message = "the other hard links to this file keep the old text";
            report::warning(&Error::new(ErrorKind::Conflict, message).in_file(input::name(&path)));
        }
    }
    Ok(())
}

#[cfg(unix)]
fn has_other_names(about: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(about) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

fn about_file(error: io::Error, path: &Path) -> Error {
    Error::from(error).in_file(input::name(path))
}
