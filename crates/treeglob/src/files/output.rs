//! The file that an output is written to.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::links::{self, PathTarget};
use super::platform;
use super::replacement::Replacement;
use crate::Result;
use Destination::{Direct, Replacing};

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
        let file = match links::follow(path)? {
            PathTarget::OwnDescriptor(number) => platform::duplicate_inherited(number)?,
            // The other process's position in the file cannot be shared. Appending keeps what that
            // process has written.
            PathTarget::OtherDescriptor => File::options().append(true).open(path)?,
            PathTarget::File(_) if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) => {
                File::options().write(true).open(path)?
            }
            PathTarget::File(_) => return Ok(Self(Replacing(Replacement::new(path)?))),
        };
        Ok(Self(Direct(file)))
    }

    /// Whether the path names a terminal.
    pub fn is_terminal(&self) -> bool {
        matches!(&self.0, Direct(file) if file.is_terminal())
    }

    /// Puts what was written in the place of a regular file's old content.
    ///
    /// # Errors
    ///
    /// Fails if the new file cannot get the old one's permissions and attributes, or cannot be put
    /// on the disk or renamed. The old file is then as it was.
    pub fn commit(self) -> Result<()> {
        if let Replacing(replacement) = self.0 {
            replacement.finish()?.commit()?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Direct(file) | Replacing(Replacement { file, .. }) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
