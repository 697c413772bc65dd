//! Stores rows until the header is known: in memory, or in a temporary file if there are many.

use std::io::{self, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::{Error, ErrorKind, Result};

const IN_MEMORY: usize = 4 << 20;

pub(crate) struct Spool(BufWriter<SpooledTempFile>);

impl Spool {
    pub fn new() -> Self {
        Self(BufWriter::with_capacity(64 << 10, SpooledTempFile::new(IN_MEMORY)))
    }

    pub fn push(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.0.write_all(bytes.as_ref()).map_err(failed)
    }

    /// Reads all that has been pushed, from the start.
    pub fn replay(&mut self) -> Result<impl Read> {
        self.0.rewind().map_err(failed)?;
        Ok(self.0.get_mut())
    }
}

fn failed(error: io::Error) -> Error {
    let cause = Error::from(error);
    let message = format!("cannot keep rows in a temporary file: {}", cause.message());
    Error::new(ErrorKind::Io, message).with_hint("TMPDIR names the folder for temporary files")
}
