//! Stray bytes in the strings of a log: bytes that are not UTF-8, control characters, and
//! backslashes that start no escape. JSON forbids them all.

use std::borrow::Cow;
use std::io::Write;

use crate::format::jsonc::lex::string_end;
use crate::value::text::Escaped;

/// In [`disguised`] text, a stray byte is this noncharacter and then the byte as a hex number.
const MARK: &str = "\u{FDD1}";

/// Makes valid JSON for reading. A byte that is not UTF-8 becomes U+FFFD, and the other stray bytes
/// are escaped.
pub(crate) fn replaced(json: &[u8]) -> Cow<'_, [u8]> {
    rewritten(json, false, |byte, out| match byte {
        0x80.. => out.extend("\u{FFFD}".as_bytes()),
        _ => _ = write!(out, "\\u{byte:04x}"),
    })
}

/// Makes valid JSON for editing, from which [`restored`] gets each stray byte back. The text is
/// borrowed if it has none.
pub(crate) fn disguised(json: &[u8]) -> Cow<'_, [u8]> {
    rewritten(json, true, |byte, out| _ = write!(out, "{MARK}{byte:02x}"))
}

pub(crate) fn restored(mut json: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(json.len());
    while let Some(at) = memchr::memmem::find(json, MARK.as_bytes()) {
        let (before, after) = json.split_at(at + MARK.len());
        let digits = after.get(..2).and_then(|digits| str::from_utf8(digits).ok());
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        out.extend(if byte.is_some() { &before[..at] } else { before });
        out.extend(byte);
        json = if byte.is_some() { &after[2..] } else { after };
    }
    out.extend(json);
    out
}

/// Copies JSON, and lets `put` write each stray byte. If there is one and `includes_mark` is set,
/// `put` also gets the bytes of each [`MARK`].
fn rewritten(json: &[u8], includes_mark: bool, put: impl Fn(u8, &mut Vec<u8>)) -> Cow<'_, [u8]> {
    let is_odd = |any, byte: &u8| any | (*byte < 0x20) | (*byte == b'\\');
    if !json.iter().fold(false, is_odd) && simdutf8::basic::from_utf8(json).is_ok() {
        return json.into();
    }
    let mut out = Vec::with_capacity(json.len());
    let mut has_stray = false;
    let mut done = 0;
    while let Some(quote) = memchr::memchr(b'"', &json[done..]).map(|at| done + at) {
        let end = string_end(json, quote);
        out.extend(&json[done..quote]);
        for chunk in json[quote..end].utf8_chunks() {
            let mut rest = chunk.valid().as_bytes();
            while let Some(&byte) = rest.first() {
                let escape = (byte == b'\\').then(|| Escaped::read(rest));
                let is_stray = byte < 0x20 || matches!(escape, Some(None));
                let is_mark = includes_mark && rest.starts_with(MARK.as_bytes());
                let length = escape.flatten().map_or(1, |(_, length)| length);
                let unit;
                (unit, rest) = rest.split_at(if is_mark { MARK.len() } else { length });
                match is_stray || is_mark {
                    true => unit.iter().for_each(|byte| put(*byte, &mut out)),
                    false => out.extend(unit),
                }
                has_stray |= is_stray;
            }
            chunk.invalid().iter().for_each(|byte| put(*byte, &mut out));
            has_stray |= !chunk.invalid().is_empty();
        }
        done = end;
    }
    out.extend(&json[done..]);
    if has_stray { out.into() } else { json.into() }
}

/// Decodes the escapes between the quotes of a string. Stray bytes stay as they are.
pub(crate) fn unescaped(mut inside: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(inside.len());
    while let Some(at) = memchr::memchr(b'\\', inside) {
        let (escaped, length) = Escaped::read_or_backslash(&inside[at..]);
        out.extend_from_slice(&inside[..at]);
        escaped.push_to(&mut out);
        inside = &inside[at + length..];
    }
    out.extend_from_slice(inside);
    out
}
