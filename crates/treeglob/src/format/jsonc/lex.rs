//! Where the strings and comments of JSON and JSONC text end.

use memchr::{memchr2, memmem};

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

#[inline]
pub(crate) fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b'/', b'/' | b'*', ..])
}

/// Whether valid text has a comment anywhere.
pub(crate) fn has_comment(text: &[u8]) -> bool {
    let mut at = 0;
    while let Some(offset) = memchr2(b'"', b'/', &text[at..]) {
        if text[at + offset] == b'/' {
            return true;
        }
        at = string_end(text, at + offset);
    }
    false
}

/// The end of the comment at `start`, if it has one. A line comment ends before its line end.
pub(crate) fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    let inside = text.get(start + 2..)?;
    let length = match text[start + 1] {
        b'*' => memmem::find(inside, b"*/")? + 2,
        _ => memchr2(b'\n', b'\r', inside).unwrap_or(inside.len()),
    };
    Some(start + 2 + length)
}

/// The end of the string whose opening quote is at `start`, or else of the text.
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
