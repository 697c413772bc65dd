//! Cuts a log into blocks that can be worked on apart from each other.

use std::io::Read;

use super::lexer::{Boundary, LogLexer, Piece, surely_starts_afresh};
use crate::error::LineColumn;
use crate::format::json::scan::ScanInput;
use crate::format::line_buffer::{LineBuffer, line_ranges};
use crate::{Error, ErrorKind, Result, Warnings};

/// A part of a log at whose start and end no object is open.
#[derive(Default)]
pub(crate) struct LogBlock {
    /// The block is the first `length` of these bytes.
    bytes: Vec<u8>,
    length: usize,
    place: LineColumn,
    /// Whether its first line may belong to a broken object.
    pub follows_broken: bool,
}

/// What is worth a message in a log.
#[derive(Clone, Copy)]
pub(crate) enum LogProblem {
    /// A broken object, of which nothing is read.
    Skipped,
    /// A broken object, of which a part is kept.
    Redacted,
    /// A broken object, at which the work stops.
    Broken,
    LoneBrace,
}

impl LogProblem {
    fn to_error(self, place: LineColumn) -> Error {
        let message = match self {
            Self::Skipped => "this object is broken or cut off, and is passed over",
            Self::Redacted => "this object is broken or cut off; what cannot be read is hidden",
            Self::Broken => "this object is broken or cut off",
            Self::LoneBrace => "this { starts no JSON object, so what follows is plain text",
        };
        Error::new(ErrorKind::Syntax, message).at(place.line, place.column)
    }
}

impl LogBlock {
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// The text as the input of a scanner, which then need not copy it.
    pub fn scan_input(&mut self) -> ScanInput<'_> {
        ScanInput::loaded(&mut self.bytes, self.length, None)
    }

    /// Calls `each` with every piece.
    pub fn pieces(&self, mut each: impl FnMut(Piece<'_>) -> Result<()>) -> Result<()> {
        let start = Boundary { offset: 0, follows_broken: self.follows_broken };
        LogLexer::all_pieces(self.text(), start, &mut each)
    }

    /// The line and column of an offset in the block.
    pub fn place_of(&self, offset: usize) -> LineColumn {
        self.place.after(&self.bytes[..offset])
    }

    pub fn error(&self, problem: LogProblem, offset: usize) -> Error {
        problem.to_error(self.place_of(offset))
    }

    /// Warns of the problems at these offsets, which must be in order.
    pub fn warn(&self, problems: &[(LogProblem, usize)], warnings: &Warnings) {
        let mut place = self.place;
        let mut done = 0;
        for (problem, offset) in problems {
            place = place.after(&self.bytes[done..*offset]);
            done = *offset;
            warnings.warn(problem.to_error(place));
        }
    }
}

/// Reads the blocks of a log. A block is as much as has arrived, so a live log is never delayed.
pub(crate) struct LogBlocks<R> {
    pub buffer: LineBuffer<R>,
    lexer: LogLexer,
}

impl<R: Read> LogBlocks<R> {
    pub fn new(buffer: LineBuffer<R>) -> Self {
        Self { buffer, lexer: LogLexer::default() }
    }

    pub fn has_ended(&self) -> bool {
        self.buffer.has_ended && self.buffer.lines().is_empty()
    }

    /// Reads the next block. It is empty at the end of the input.
    pub fn read(&mut self, block: &mut LogBlock) -> Result<()> {
        block.length = 0;
        block.follows_broken = self.lexer.boundary.follows_broken;
        block.place = self.buffer.place;
        self.lexer.restart_at(Boundary { offset: 0, follows_broken: block.follows_broken });
        let mut done = 0;
        let length = loop {
            if self.buffer.has_ended {
                break self.buffer.lines().len();
            }
            self.find_boundary(done)?;
            if self.lexer.boundary.offset > 0 {
                break self.lexer.boundary.offset;
            }
            done = self.buffer.lines().len();
            self.buffer.read_more()?;
        };
        self.buffer.take(length, &mut block.bytes);
        block.length = length;
        Ok(())
    }

    /// Moves the lexer, which has read up to `done`, to the end of the buffer's lines. In most logs
    /// it needs to read only the last of them.
    fn find_boundary(&mut self, mut done: usize) -> Result<()> {
        let text = self.buffer.lines();
        let line_ends = memchr::memrchr_iter(b'\n', &text[done..]);
        let mut starts = line_ends.map(|at| done + at + 1).filter(|start| *start < text.len());
        if let Some(offset) = starts.find(|start| surely_starts_afresh(text, *start)) {
            self.lexer.restart_at(Boundary { offset, follows_broken: false });
            done = offset;
        }
        line_ranges(text, done).try_for_each(|line| self.lexer.line(text, line, &mut |_| Ok(())))
    }
}
