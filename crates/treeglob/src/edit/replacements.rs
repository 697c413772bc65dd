//! Replacements of parts of a text, which can be carried from a string's content to its spelling.

use std::ops::Range;

use crate::value::text::{Escaped, escape};

pub(crate) struct Replacement {
    pub range: Range<usize>,
    pub text: String,
}

/// Appends `old[within]` to `out`, with the replacements made. They must be in order and inside the
/// range, and must not overlap.
pub(crate) fn apply(old: &[u8], within: Range<usize>, all: &[Replacement], out: &mut Vec<u8>) {
    let mut done = within.start;
    for Replacement { range, text } in all {
        out.extend_from_slice(&old[done..range.start]);
        out.extend_from_slice(text.as_bytes());
        done = range.end;
    }
    out.extend_from_slice(&old[done..within.end]);
}

/// Returns a whole text with the replacements made. They must not split a character.
pub(crate) fn applied(old: &str, all: &[Replacement]) -> String {
    let mut new = Vec::with_capacity(old.len());
    apply(old.as_bytes(), 0..old.len(), all, &mut new);
    String::from_utf8_lossy(&new).into_owned()
}

/// Turns replacements in the content of a JSON string into replacements in its spelling. `inside`
/// is what stands between its quotes, and starts at `offset` of the text.
pub(crate) fn into_spelling(all: &mut [Replacement], inside: &[u8], offset: usize) {
    // Two offsets of the same place, in the spelling and in the content.
    let mut spelled = 0;
    let mut decoded = 0;
    let mut spelled_offset = |wanted: usize| {
        while decoded < wanted {
            let rest = &inside[spelled..];
            let (spelled_length, decoded_length) =
                match memchr::memchr(b'\\', &rest[..rest.len().min(wanted - decoded)]) {
                    Some(0) => {
                        let (escaped, length) = Escaped::read_or_backslash(rest);
                        (length, escaped.decoded_length())
                    }
                    Some(plain) => (plain, plain),
                    None => (wanted - decoded, wanted - decoded),
                };
            spelled += spelled_length;
            decoded += decoded_length;
        }
        offset + spelled
    };
    for Replacement { range, text } in all {
        *range = spelled_offset(range.start)..spelled_offset(range.end);
        let mut escaped = String::with_capacity(text.len());
        escape(text, |part| escaped.push_str(part));
        *text = escaped;
    }
}
