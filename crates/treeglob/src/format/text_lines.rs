//! Finding the lines of a text by byte offsets. A line ends with LF, CRLF or CR.

use std::ops::Range;

/// One line of a text.
#[derive(Clone, Copy)]
pub(crate) struct TextLine<'t> {
    /// The line without its line end.
    pub text: &'t str,
    pub start: usize,
    /// The offset after the line end.
    pub next: usize,
}

impl<'t> TextLine<'t> {
    /// Returns the line, or the rest of a line, that starts at `start`.
    pub fn at(text: &'t str, start: usize) -> Self {
        let rest = &text[start..];
        let length = memchr::memchr2(b'\r', b'\n', rest.as_bytes()).unwrap_or(rest.len());
        let ending = if rest[length..].starts_with("\r\n") { 2 } else { 1 };
        Self { text: &rest[..length], start, next: text.len().min(start + length + ending) }
    }

    /// The offset of the line end.
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    /// The range of the line without the white space around it.
    pub fn trimmed(self) -> Range<usize> {
        let start = self.end() - self.text.trim_start().len();
        start..start + self.text.trim().len()
    }

    pub fn is_blank(self) -> bool {
        self.text.trim().is_empty()
    }
}

/// Iterates over the lines from the offset `start` on.
pub(crate) fn lines_from(text: &str, start: usize) -> impl Iterator<Item = TextLine<'_>> {
    let line_at = move |start| (start < text.len()).then(|| TextLine::at(text, start));
    std::iter::successors(line_at(start), move |line| line_at(line.next))
}

/// Iterates backwards over the lines before `start`, which is the start of a line.
pub(crate) fn lines_before(text: &str, start: usize) -> impl Iterator<Item = TextLine<'_>> {
    let line_before = move |start: usize| {
        let before = text[..start].strip_suffix('\n').unwrap_or(&text[..start]);
        let before = before.strip_suffix('\r').unwrap_or(before);
        let previous = before.rfind(['\r', '\n']).map_or(0, |at| at + 1);
        (start > 0).then(|| TextLine::at(text, previous))
    };
    std::iter::successors(line_before(start), move |line| line_before(line.start))
}
