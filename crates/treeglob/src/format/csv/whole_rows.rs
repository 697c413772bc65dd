//! Finds where rows end without splitting them into cells, so that threads can share a table.

use super::row::CsvDialect;

/// Returns the length of the whole rows at the start of `text`.
///
/// It stops before what only the parser can follow: padding, comments, and a carriage return that
/// ends a row alone. Without `with_line_ends`, it also stops before a cell of several lines.
pub(super) fn length(text: &[u8], dialect: CsvDialect, with_line_ends: bool) -> usize {
    if dialect.padded || dialect.comment.is_some() {
        return 0;
    }
    let after_last_row =
        |from: usize, to: usize| memchr::memrchr(b'\n', &text[from..to]).map(|at| from + at + 1);
    let (mut length, mut outside) = (0, 0);
    let mut marks = memchr::memchr2_iter(b'"', b'\r', text);
    let end = loop {
        let Some(at) = marks.next() else { break text.len() };
        if text[at] == b'\r' {
            if text.get(at + 1) != Some(&b'\n') {
                break at;
            }
            continue;
        }
        // A quote opens at the start of a cell. A doubled one closes and opens again.
        let opens = at == outside || text[at - 1] == dialect.separator || text[at - 1] == b'\n';
        if !(opens && dialect.has_quotes) {
            continue;
        }
        let has_lines = |close: usize| memchr::memchr2(b'\n', b'\r', &text[at..close]).is_some();
        match marks.find(|mark| text[*mark] == b'"') {
            Some(close) if with_line_ends || !has_lines(close) => {
                length = after_last_row(outside, at).unwrap_or(length);
                outside = close + 1;
            }
            _ => break at,
        }
    };
    after_last_row(outside, end).unwrap_or(length)
}
