//! Redacts the pieces of a log.

use std::ops::Range;

use super::walk::Redactor;
use crate::edit::plan::Plan;
use crate::edit::replacements::{Replacement, apply};
use crate::format::line_buffer::without_line_end;
use crate::format::log::blocks::{LogBlock, LogProblem};
use crate::format::log::lexer::Piece;
use crate::format::log::nodes::NodeRef;
use crate::glob::lenient::LenientState;
use crate::{Error, Hint, Result, Setting};

/// Redacts one block of a log.
pub(crate) struct BlockRedactor<'b> {
    redactor: Redactor<'b>,
    block: &'b LogBlock,
    /// Whether the output replaces the input, so that no text may be dropped unread.
    is_in_place: bool,
    pub problems: Vec<(LogProblem, usize)>,
    pub documents: usize,
    /// Where the output ends. After an error, that is before the end of the block.
    end: usize,
    /// Where the last text ended, if that was inside the value of a key, and the state of that key.
    open_key: Option<(usize, LenientState)>,
}

impl<'b> BlockRedactor<'b> {
    pub fn new(redactor: Redactor<'b>, block: &'b LogBlock, is_in_place: bool) -> Self {
        Self {
            redactor,
            block,
            is_in_place,
            problems: Vec::new(),
            documents: 0,
            end: block.text().len(),
            open_key: None,
        }
    }

    /// Appends the redacted text of the block to `out`. Returns what has been found.
    pub fn finish(self, out: &mut Vec<u8>) -> Plan {
        let end = self.end.max(self.hidden_end());
        apply(self.block.text(), 0..end, &self.redactor.replacements, out);
        self.redactor.finish()
    }

    /// Redacts the next piece.
    #[inline]
    pub fn piece(&mut self, piece: Piece<'_>) -> Result<()> {
        match piece {
            Piece::Text(range) => self.text(range),
            Piece::Object(object) => self.object(object),
            Piece::LoneBrace(offset) => self.problems.push((LogProblem::LoneBrace, offset)),
            Piece::Broken(readable, rest) => {
                let start = readable.span().start;
                if self.redactor.redaction.is_exact() {
                    return Err(self.stop_at(start));
                }
                self.check_loss(&rest, start)?;
                self.problems.push((LogProblem::Redacted, start));
                self.object(readable);
                self.hide_rest(rest);
            }
            Piece::BrokenLine(range) => {
                self.check_loss(&range, range.start)?;
                self.redactor.replacements.push(Replacement { range, text: String::new() });
            }
        }
        Ok(())
    }

    /// Where the last replacement ends. A value in the text, as in `token={"a":1}`, can reach into
    /// the pieces after its own.
    fn hidden_end(&self) -> usize {
        self.redactor.replacements.last().map_or(0, |last| last.range.end)
    }

    fn text(&mut self, range: Range<usize>) {
        let text = self.block.text();
        let start = range.start.max(self.hidden_end());
        let end = start + without_line_end(&text[start.min(range.end)..range.end]).len();
        if start < end {
            self.open_key = self.redactor.other_text(text, start..end).map(|key| (end, key));
        }
    }

    pub fn object(&mut self, object: NodeRef<'_>) {
        self.documents += 1;
        let span = object.span();
        match self.open_key.take() {
            Some((end, key)) if end == span.start => self.redactor.value_of_key(object, key),
            _ if self.hidden_end() > span.start => self.redactor.hide_up_to(span.end),
            _ => self.redactor.document(object),
        }
    }

    /// Replaces what cannot be read of a broken object.
    fn hide_rest(&mut self, range: Range<usize>) {
        match self.redactor.replacements.last_mut() {
            _ if range.is_empty() => {}
            Some(last) if last.range.end >= range.start => last.range.end = range.end,
            _ => self.redactor.replace_unread(range),
        }
    }

    /// Fails if text that cannot be read would be dropped from the only copy of a file.
    fn check_loss(&mut self, unread: &Range<usize>, start: usize) -> Result<()> {
        if unread.is_empty() || !self.is_in_place {
            return Ok(());
        }
        let hint = ", and write to another file; what cannot be read is then left out";
        let hint = Hint::naming("leave out ", Setting::InPlace, hint);
        Err(self.stop_at(start).with_advice(hint))
    }

    fn stop_at(&mut self, broken: usize) -> Error {
        self.end = broken;
        self.block.error(LogProblem::Broken, broken)
    }
}
