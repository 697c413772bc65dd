//! Reads JSON Lines without its invalid lines.

use std::io::{self, Cursor, Read};
use std::sync::{Arc, OnceLock};

use super::line_filter::{CheckedLines, LineFilter, invalid_lines};
use crate::Warnings;
use crate::format::line_buffer::LineBuffer;

/// A reader that yields only the records of its input, and warns of each other line.
pub(crate) struct ValidLines<R> {
    buffer: LineBuffer<R>,
    filter: LineFilter,
    allow_nan: bool,
    /// The memory for the lines that were taken from `buffer`.
    taken: Vec<u8>,
    /// Records that the caller has yet to read.
    ready: Cursor<Vec<u8>>,
    pub handover: Handover,
}

/// Lets the threads of an operation leave the invalid lines out themselves, so that a [`ValidLines`]
/// does not do it for them on one thread. It holds whether they do, once that is decided.
#[derive(Clone, Default)]
pub(crate) struct Handover(Arc<OnceLock<bool>>);

impl Handover {
    /// Makes the reader pass all lines on, unless it has been read from. Returns whether it does.
    pub fn take_over(&self) -> bool {
        *self.0.get_or_init(|| true)
    }
}

impl<R: Read> ValidLines<R> {
    pub fn new(input: R, allow_nan: bool, warnings: Warnings) -> Self {
        Self {
            buffer: LineBuffer::new(input),
            filter: LineFilter::new(allow_nan, warnings),
            allow_nan,
            taken: Vec::new(),
            ready: Cursor::default(),
            handover: Handover::default(),
        }
    }
}

impl<R: Read> Read for ValidLines<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if *self.handover.0.get_or_init(|| false) {
            return self.buffer.input.read(target);
        }
        loop {
            let length = self.ready.read(target)?;
            if length > 0 || target.is_empty() || self.buffer.has_ended {
                return Ok(length);
            }
            self.buffer.read_more()?;
            let text = self.buffer.lines();
            let lines = CheckedLines {
                text,
                first_line: self.buffer.place.line,
                invalid: &invalid_lines(text, self.allow_nan),
                are_last: self.buffer.has_ended,
            };
            self.ready.set_position(0);
            self.ready.get_mut().clear();
            self.filter.filter(lines, self.ready.get_mut());
            self.buffer.take(text.len(), &mut self.taken);
        }
    }
}
