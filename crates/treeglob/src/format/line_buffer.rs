//! A buffer that reads an input in whole lines.

use std::io::{self, Read};
use std::ops::Range;

use crate::error::LineColumn;
use crate::format::json::scan::{MAX_HELD, too_large};
use crate::{Error, Result};

/// How many bytes are read at a time.
const READ_SIZE: usize = 256 << 10;
/// How many bytes are read at first. A logger redacts each line alone, and must not pay for clearing
/// a large buffer each time.
const FIRST_READ_SIZE: usize = 4 << 10;
/// How many bytes a full pipe holds. A shorter read suggests that the next one will block.
pub(crate) const FULL_READ: usize = if cfg!(test) { 16 } else { 64 << 10 };

pub(crate) struct LineBuffer<R> {
    pub input: R,
    /// All of it is initialised, but only the first `filled` bytes are input.
    bytes: Vec<u8>,
    filled: usize,
    /// How many bytes the next read asks for.
    read_size: usize,
    /// Where the last whole line ends.
    whole: usize,
    /// The line and column of the first byte.
    pub place: LineColumn,
    /// Whether the last read was short.
    pub is_slow: bool,
    pub has_ended: bool,
}

impl<R: Read> LineBuffer<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            filled: 0,
            read_size: FIRST_READ_SIZE,
            whole: 0,
            place: LineColumn::START,
            is_slow: false,
            has_ended: false,
        }
    }

    /// The whole lines in the buffer. Once the input has ended, the last needs no line end.
    pub fn lines(&self) -> &[u8] {
        &self.bytes[..self.whole]
    }

    /// Reads once, which may block.
    pub fn read_more(&mut self) -> Result<()> {
        if self.filled > MAX_HELD {
            return Err(too_large().at(self.place.line, self.place.column));
        }
        let end = self.filled + self.read_size;
        self.bytes.resize(self.bytes.len().max(end), 0);
        let length = loop {
            match self.input.read(&mut self.bytes[self.filled..end]) {
                Ok(length) => break length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    let place = self.place.after(&self.bytes[..self.filled]);
                    return Err(Error::from(error).at(place.line, place.column));
                }
            }
        };
        if let Some(at) = memchr::memrchr(b'\n', &self.bytes[self.filled..][..length]) {
            self.whole = self.filled + at + 1;
        }
        self.filled += length;
        self.is_slow = length < FULL_READ.min(self.read_size);
        if length == self.read_size {
            self.read_size = READ_SIZE.min(4 * length);
        }
        self.has_ended = length == 0;
        if self.has_ended {
            self.whole = self.filled;
        }
        Ok(())
    }

    /// Takes the first `length` bytes of the [lines](Self::lines) out. They become the start of
    /// `taken`, whose old memory is reused.
    pub fn take(&mut self, length: usize, taken: &mut Vec<u8>) {
        if length == 0 {
            return;
        }
        let rest = &self.bytes[length..self.filled];
        taken.resize(taken.len().max(rest.len()), 0);
        taken[..rest.len()].copy_from_slice(rest);
        std::mem::swap(&mut self.bytes, taken);
        self.place = self.place.after(&taken[..length]);
        self.filled -= length;
        self.whole -= length;
    }
}

/// Returns the range of each line of `text` from the offset `start` on, with its line end.
pub(crate) fn line_ranges(text: &[u8], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at + 1);
        let line = std::mem::replace(&mut start, end)..end;
        (!line.is_empty()).then_some(line)
    })
}

/// Returns the text without the line ends that it ends in.
pub(crate) fn without_line_end(text: &[u8]) -> &[u8] {
    let length = text.iter().rposition(|byte| !matches!(byte, b'\r' | b'\n'));
    &text[..length.map_or(0, |last| last + 1)]
}
