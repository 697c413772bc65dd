//! Keeps a large document and its patches in temporary files, until the edit of it is known to succeed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;

use crate::{Error, ErrorKind, Result};

/// How many bytes are read or written at a time.
const BUFFER_SIZE: usize = 128 << 10;

pub(super) struct Spill {
    /// The first part of the document.
    text: File,
    /// How many bytes `text` has.
    pub length: u64,
    /// For each patch, the start and the end of its span and the length of its text, and then that text.
    patches: BufWriter<File>,
    patch_count: u64,
}

impl Spill {
    /// Returns `None` if no temporary file can be made.
    pub fn new() -> Option<Self> {
        let text = tempfile::tempfile().ok()?;
        let patches = BufWriter::with_capacity(BUFFER_SIZE, tempfile::tempfile().ok()?);
        Some(Self { text, length: 0, patches, patch_count: 0 })
    }

    pub fn push_text(&mut self, text: &[u8]) -> Result<()> {
        self.length += text.len() as u64;
        self.text.write_all(text).map_err(failed)
    }

    /// Adds a patch. Its span counts from the start of the document, and follows the earlier ones.
    pub fn push_patch(&mut self, span: Range<u64>, text: &[u8]) -> Result<()> {
        self.patch_count += 1;
        let head = [span.start, span.end, text.len() as u64].map(u64::to_le_bytes);
        let written = self.patches.write_all(head.as_flattened());
        written.and_then(|()| self.patches.write_all(text)).map_err(failed)
    }

    /// Returns the text without its patches.
    pub fn into_text(mut self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.text.rewind().and_then(|()| self.text.read_to_end(&mut text)).map_err(failed)?;
        Ok(text)
    }

    /// Calls `put` with one part of the patched text after another.
    pub fn replay(mut self, put: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.text.rewind().and_then(|()| self.patches.rewind()).map_err(failed)?;
        let mut text = BufReader::with_capacity(BUFFER_SIZE, &self.text);
        let mut patches = BufReader::with_capacity(BUFFER_SIZE, self.patches.get_ref());
        let mut done = 0;
        for _ in 0..self.patch_count {
            let mut head = [[0; 8]; 3];
            patches.read_exact(head.as_flattened_mut()).map_err(failed)?;
            let [start, end, length] = head.map(u64::from_le_bytes);
            pass_on(&mut text, start - done, put)?;
            pass_on(&mut text, end - start, &mut |_| Ok(()))?;
            pass_on(&mut patches, length, put)?;
            done = end;
        }
        pass_on(&mut text, self.length - done, put)
    }
}

/// Gives the next `length` bytes of `source` to `put`.
fn pass_on(
    source: &mut impl BufRead,
    mut length: u64,
    put: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    while length > 0 {
        let buffer = source.fill_buf().map_err(failed)?;
        let count = length.min(buffer.len() as u64) as usize;
        if count == 0 {
            return Err(failed(io::ErrorKind::UnexpectedEof.into()));
        }
        put(&buffer[..count])?;
        source.consume(count);
        length -= count as u64;
    }
    Ok(())
}

fn failed(error: io::Error) -> Error {
    let cause = Error::from(error);
    let message = format!("cannot keep a large document in a temporary file: {}", cause.message());
    Error::new(ErrorKind::Io, message).with_hint("TMPDIR names the folder for temporary files")
}
