//! The file that an output is written to.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::links::{self, PathTarget};
use super::platform;
use super::replacement::Replacement;
use crate::Result;

/// A file that is being written. It has no buffer.
///
/// A regular file keeps its old content until [`commit`](Self::commit), and for good if this is
/// dropped first. A pipe, a device or an open descriptor such as `/dev/stdout` is written directly.
#[derive(Debug)]
pub struct OutputFile(Destination);

#[derive(Debug)]
enum Destination {
    Direct(File),
    Replacing(Replacement),
}

impl OutputFile {
    /// Starts to write to a path, at which there need not be a file yet.
    ///
    /// # Errors
    ///
    /// Fails if the file may not be written, or if no file with its owner can be made in its folder.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self(match links::follow(path)? {
            PathTarget::OwnDescriptor(number) => {
                Destination::Direct(platform::duplicate_inherited(number)?)
            }
            // Its position cannot be shared, and what it has written must stay.
            PathTarget::OtherDescriptor => {
                Destination::Direct(File::options().append(true).open(path)?)
            }
            PathTarget::File(_) if fs::metadata(path).is_ok_and(|about| !about.is_file()) => {
                Destination::Direct(File::options().write(true).open(path)?)
            }
            PathTarget::File(_) => Destination::Replacing(Replacement::new(path)?),
        }))
    }

    /// Whether the path names a terminal.
    pub fn is_terminal(&self) -> bool {
        matches!(&self.0, Destination::Direct(file) if file.is_terminal())
    }

    /// Puts what was written in the place of a regular file's old content.
    ///
    /// # Errors
    ///
    /// Fails if the new file cannot get the old one's permissions and attributes, or cannot be put
    /// on the disk or renamed. The old file is then as it was.
    pub fn commit(self) -> Result<()> {
        if let Destination::Replacing(replacement) = self.0 {
            replacement.finish()?.commit()?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Destination::Direct(file) | Destination::Replacing(Replacement { file, .. }) => {
                file.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
