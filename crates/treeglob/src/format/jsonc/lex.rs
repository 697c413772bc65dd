//! Finds the ends of strings and comments in JSON and JSONC text.

use std::ops::Range;

use memchr::{memchr2, memmem};

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

#[inline]
pub(crate) fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b'/', b'/' | b'*', ..])
}

/// Whether `text`, which must be valid JSONC, contains a comment.
pub(crate) fn has_comment(text: &[u8]) -> bool {
    comments(text).next().is_some()
}

/// Returns the range of each comment in valid JSONC, without its `//`, `/*` and `*/`.
pub(crate) fn comments(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + memchr2(b'"', b'/', &text[at..])?;
            if text[start] == b'/' {
                at = comment_end(text, start)?;
                return Some(start + 2..if text[start + 1] == b'*' { at - 2 } else { at });
            }
            at = string_end(text, start);
        }
    })
}

/// Returns the end of the comment at `start`, or `None` if it is not closed. A line comment does
/// not include its line end.
pub(crate) fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    let inside = text.get(start + 2..)?;
    let length = match text[start + 1] {
        b'*' => memmem::find(inside, b"*/")? + 2,
        _ => memchr2(b'\n', b'\r', inside).unwrap_or(inside.len()),
    };
    Some(start + 2 + length)
}

/// Returns the end of the string whose opening quote is at `start`, or the end of the text if the
/// string is not closed.
#[inline]
pub(crate) fn string_end(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(offset) = text.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        if text[at + offset] == b'"' {
            return at + offset + 1;
        }
        at += offset + 2;
    }
    text.len()
}
