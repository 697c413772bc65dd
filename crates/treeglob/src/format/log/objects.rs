//! Turns a log into JSON, for the commands that pass its other text over.

use std::io::{self, Cursor, Read};

use super::blocks::{LogBlock, LogBlocks, LogProblem};
use super::lexer::Piece;
use super::stray;
use crate::format::line_buffer::LineBuffer;
use crate::{Result, Warnings};

/// A reader that yields each sound object of a log on a line of its own, and warns of the others.
pub(crate) struct LogObjects<R> {
    blocks: LogBlocks<R>,
    block: LogBlock,
    warnings: Warnings,
    /// The lines that the caller has yet to read.
    ready: Cursor<Vec<u8>>,
}

impl<R: Read> LogObjects<R> {
    pub fn new(input: R, warnings: &Warnings) -> Self {
        Self {
            blocks: LogBlocks::new(LineBuffer::new(input)),
            block: LogBlock::default(),
            warnings: warnings.clone(),
            ready: Cursor::default(),
        }
    }

    fn next_block(&mut self) -> Result<()> {
        self.ready.set_position(0);
        let lines = self.ready.get_mut();
        lines.clear();
        self.blocks.read(&mut self.block)?;
        let mut problems = Vec::new();
        self.block.pieces(|piece| {
            match piece {
                Piece::Object(object) => push_line(&stray::replaced(object.spelled()), lines),
                Piece::Broken(start, _) => problems.push((LogProblem::Skipped, start.span().start)),
                Piece::LoneBrace(offset) => problems.push((LogProblem::LoneBrace, offset)),
                Piece::Text(_) | Piece::BrokenLine(_) => {}
            }
            Ok(())
        })?;
        self.block.warn(&problems, &self.warnings);
        Ok(())
    }
}

fn push_line(json: &[u8], lines: &mut Vec<u8>) {
    let start = lines.len();
    lines.extend_from_slice(json);
    memchr::memchr_iter(b'\n', json).for_each(|at| lines[start + at] = b' ');
    lines.push(b'\n');
}

impl<R: Read> Read for LogObjects<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 && !self.blocks.has_ended()
        {
            self.next_block()?;
        }
        self.ready.read(target)
    }
}
