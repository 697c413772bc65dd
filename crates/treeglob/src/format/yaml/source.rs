//! Finds lines, blanks and comments between the tokens of YAML text.

use std::ops::{Deref, Range};

use crate::Error;
use crate::format::encoding::BYTE_ORDER_MARK as MARK;

/// YAML text. Every offset that is passed to its methods must lie outside any scalar.
#[derive(Clone, Copy)]
pub(crate) struct YamlSource<'t>(pub &'t str);

impl Deref for YamlSource<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

impl YamlSource<'_> {
    pub fn byte(self, at: usize) -> Option<u8> {
        self.as_bytes().get(at).copied()
    }

    /// Returns the position after the spaces and tabs that start at `at`.
    pub fn skip_blanks(self, at: usize) -> usize {
        at + self.as_bytes()[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    /// Returns the position before the spaces and tabs that end at `at`.
    pub fn before_blanks(self, at: usize) -> usize {
        self[..at].trim_end_matches([' ', '\t']).len()
    }

    /// Where the next token starts, after any white space and comments.
    pub fn next_token(self, mut at: usize) -> usize {
        loop {
            match self.byte(at) {
                Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
                Some(b'#') => at = self.line_end(at),
                _ => return at,
            }
        }
    }

    /// Where the line starts. A byte-order mark is not a part of it.
    pub fn line_start(self, at: usize) -> usize {
        let before = &self.as_bytes()[..at];
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1);
        start + if before[start..].starts_with(MARK.as_bytes()) { MARK.len() } else { 0 }
    }

    /// Where the line ends, before its line break.
    pub fn line_end(self, at: usize) -> usize {
        memchr::memchr2(b'\n', b'\r', &self.as_bytes()[at..]).map_or(self.len(), |end| at + end)
    }

    pub fn next_line(self, at: usize) -> usize {
        let end = self.line_end(at);
        self.len().min(end + if self[end..].starts_with("\r\n") { 2 } else { 1 })
    }

    /// Given the start of a line, returns the end of the previous line, before its line break.
    pub fn before_break(self, line: usize) -> usize {
        let before = self[..line].strip_suffix(MARK).unwrap_or(&self[..line]);
        let before = before.strip_suffix('\n').unwrap_or(before);
        before.strip_suffix('\r').unwrap_or(before).len()
    }

    /// Returns the line break that is in use near `at`: that of the previous line, or that of the
    /// first line if `at` is on it.
    pub fn line_break(self, at: usize) -> &'static str {
        let line = self.line_start(at);
        let end = if line > 0 { self.before_break(line) } else { self.line_end(at) };
        ["\r\n", "\r"].into_iter().find(|kind| self[end..].starts_with(kind)).unwrap_or("\n")
    }

    /// The column of `at`, from 0. It counts bytes, so only indentation and indicators may precede
    /// it.
    pub fn column(self, at: usize) -> usize {
        at - self.line_start(at)
    }

    /// Whether only indentation comes before `at` on its line.
    pub fn starts_line(self, at: usize) -> bool {
        let before = &self[..self.before_blanks(at)];
        matches!(before.strip_suffix(MARK).unwrap_or(before).as_bytes(), [] | [.., b'\n' | b'\r'])
    }

    /// Whether only blanks or a comment come after `at` on its line.
    pub fn ends_line(self, at: usize) -> bool {
        matches!(self.byte(self.skip_blanks(at)), None | Some(b'\n' | b'\r' | b'#'))
    }

    pub fn has_break(self, range: Range<usize>) -> bool {
        memchr::memchr2(b'\n', b'\r', &self.as_bytes()[range]).is_some()
    }

    /// Gives `error` the line and column of `at`.
    pub fn place(self, error: Error, at: usize) -> Error {
        error.at_offset(self.as_bytes(), at)
    }
}
