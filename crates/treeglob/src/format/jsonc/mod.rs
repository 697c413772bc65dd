//! Reads JSONC: JSON with comments and trailing commas.
//!
//! Both are replaced by spaces, and the JSON scanner reads the result. So everything else is as
//! strict as in JSON, and errors have the same messages and positions.

pub(crate) mod lex;

use super::encoding::read_text;
use super::{Bytes, Values, json, missing_feature};
use crate::{Error, ErrorKind, Result};

pub(crate) fn read(bytes: Bytes<'_>, allow_nan: bool) -> Result<Values<'_>> {
    if !cfg!(feature = "jsonc") {
        return Err(missing_feature("jsonc"));
    }
    let plain = to_plain_json(&read_text(bytes)?)?;
    let is_empty = plain.iter().all(|byte| lex::is_space(*byte));
    Ok(Box::new((!is_empty).then(|| json::parse(&plain, allow_nan)).into_iter()))
}

/// Replaces comments and trailing commas by spaces. Other characters keep their line and column.
fn to_plain_json(text: &str) -> Result<Vec<u8>> {
    let (bytes, mut plain) = (text.as_bytes(), Vec::with_capacity(text.len()));
    // `last` is the last byte outside spaces and comments. If it is a comma after a value, `comma`
    // is its position in `plain`.
    let (mut at, mut last, mut comma) = (0, b'[', None);
    while let Some(&byte) = bytes.get(at) {
        if lex::starts_comment(&bytes[at..]) {
            let end = lex::comment_end(bytes, at).ok_or_else(|| {
                Error::new(ErrorKind::Syntax, "this comment has no closing */").at_offset(bytes, at)
            })?;
            plain.extend(text[at..end].chars().map(|char| if char == '\n' { b'\n' } else { b' ' }));
            at = end;
            continue;
        }
        if !lex::is_space(byte) {
            if let (Some(comma), b']' | b'}') = (comma, byte) {
                plain[comma] = b' ';
            }
            comma = (byte == b',' && !b"[{,:".contains(&last)).then_some(plain.len());
            last = byte;
        }
        let end = if byte == b'"' { lex::string_end(bytes, at) } else { at + 1 };
        plain.extend_from_slice(&bytes[at..end]);
        at = end;
    }
    Ok(plain)
}
