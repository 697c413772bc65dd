//! Looking at the blanks, comments and line ends around a token.
//!
//! Only blanks and comments are ever scanned, never a whole line. So a document on one long line is
//! as fast as any other.

use std::ops::{Deref, Range};

use crate::format::toml::layout::{TomlEntry, TomlTree};

const BLANKS: [char; 2] = [' ', '\t'];

/// A valid document whose last line has a line end.
#[derive(Clone, Copy)]
pub(super) struct TomlLines<'t> {
    text: &'t str,
    comments: &'t [Range<usize>],
}

impl Deref for TomlLines<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        self.text
    }
}

impl<'t> TomlLines<'t> {
    pub fn new(text: &'t str, layout: &'t TomlTree) -> Self {
        Self { text, comments: &layout.comments }
    }

    pub fn slice(self, range: Range<usize>) -> &'t str {
        &self.text[range]
    }

    pub fn after_blanks(self, at: usize) -> usize {
        self.len() - self.text[at..].trim_start_matches(BLANKS).len()
    }

    pub fn before_blanks(self, at: usize) -> usize {
        self.text[..at].trim_end_matches(BLANKS).len()
    }

    /// The start of the line, if only blanks stand before `at`.
    pub fn line_start(self, at: usize) -> Option<usize> {
        Some(self.before_blanks(at)).filter(|at| *at == 0 || self.text[..*at].ends_with('\n'))
    }

    pub fn indent(self, at: usize) -> &'t str {
        self.slice(self.line_start(at).unwrap_or(at)..at)
    }

    /// The start of the next line, if only blanks and a comment follow `at`.
    pub fn next_line(self, at: usize) -> Option<usize> {
        let at = self.after_blanks(at);
        let rest = Some(&self.text[at..]).filter(|rest| rest.starts_with(['#', '\r', '\n']))?;
        Some(at + rest.find('\n')? + 1)
    }

    /// The whole lines of a header or a pair that is not between brackets.
    pub fn around(self, span: &Range<usize>) -> Range<usize> {
        self.before_blanks(span.start)..self.next_line(span.end).unwrap_or(self.len())
    }

    /// Where an entry ends, with its comma if that is on its line.
    pub fn end_with_comma(self, entry: &TomlEntry) -> usize {
        let next = self.after_blanks(entry.span.end);
        if entry.comma == Some(next) { next + 1 } else { entry.span.end }
    }

    /// The start of the comment that follows an entry on its line.
    pub fn comment_start(self, entry: &TomlEntry) -> Option<usize> {
        Some(self.after_blanks(self.end_with_comma(entry)))
            .filter(|at| self[*at..].starts_with('#'))
    }

    /// The comments that start in a range.
    pub fn comments(self, range: Range<usize>) -> &'t [Range<usize>] {
        &self.comments[self.comment_numbers(range)]
    }

    /// The indexes, in the list of all comments, of those that start in a range.
    pub fn comment_numbers(self, range: Range<usize>) -> Range<usize> {
        let index = |at| self.comments.partition_point(|comment| comment.start < at);
        index(range.start)..index(range.end)
    }

    /// Returns the start of the comment lines directly above a line, which are taken to describe
    /// it.
    pub fn above_comments(self, mut line: usize) -> usize {
        for comment in self.comments(0..line).iter().rev() {
            // `#!` and `#:schema` apply to the file, and work only at its top.
            let is_directive = matches!(self.as_bytes()[comment.start + 1], b'!' | b':');
            match self.line_start(comment.start) {
                Some(start) if self.next_line(start) == Some(line) && !is_directive => line = start,
                _ => break,
            }
        }
        line
    }

    /// Returns the end of the comment lines that start at `line`. If an entry follows them
    /// directly, they describe that entry, and `line` is returned.
    pub fn below_comments(self, line: usize) -> usize {
        let mut end = line;
        while self.text[self.after_blanks(end)..].starts_with('#') {
            end = self.next_line(end).unwrap_or(self.len());
        }
        if end == self.len() || self.next_line(end).is_some() { end } else { line }
    }
}

/// Whether the last line of a text is blank, or the text is empty. The text must end in a line end.
pub(super) fn ends_blank(text: &str) -> bool {
    let text = text.strip_suffix('\n').unwrap_or(text).trim_end_matches([' ', '\t', '\r']);
    text.is_empty() || text.ends_with('\n')
}

/// The length of the blank lines with which a text starts.
pub(super) fn blank_start(text: &str) -> usize {
    text[..text.len() - text.trim_ascii_start().len()].rfind('\n').map_or(0, |end| end + 1)
}
