//! The encoding that a document names in its first line, as in `<?xml … encoding="ISO-8859-1"?>`.

use std::io::Cursor;

use xmlparser::{Token, Tokenizer};

use crate::format::Bytes;
use crate::format::encoding::{Decoder, Encoding, read_bytes};
use crate::{ReadOptions, Result};

/// Returns the name of the declared encoding, unless that is one of Unicode.
fn legacy_encoding(text: &str) -> Option<&str> {
    let Token::Declaration { encoding, .. } = Tokenizer::from(text).next()?.ok()? else {
        return None;
    };
    Some(encoding?.as_str()).filter(|name| !name.to_ascii_lowercase().starts_with("utf"))
}

/// Returns the highest character that readers get right, if it is saved in a legacy encoding or else
/// in Unicode. They go by the declaration of the text, and take UTF-8 if it has none.
pub(crate) fn last_safe_char(text: &str, saved_in: Option<&str>) -> char {
    let is_latin1 =
        |name: &str| ["ISO-8859-1", "latin1"].iter().any(|it| it.eq_ignore_ascii_case(name));
    match (legacy_encoding(text), saved_in) {
        (None, None) => char::MAX,
        (Some(declared), Some(saved_in)) if declared.eq_ignore_ascii_case(saved_in) => char::MAX,
        // The WHATWG list takes Latin-1 for windows-1252, which has more characters, such as `€`.
        (Some(declared), Some("windows-1252")) if is_latin1(declared) => '\u{FF}',
        _ => '\u{7F}',
    }
}

/// Reads an input in its declared encoding, if it is not valid UTF-8 and the options name no other.
///
/// Valid UTF-8 is read as that whatever it declares, because text that has been converted, or that
/// comes from a string, still has its old declaration.
pub(crate) fn decode<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<(Encoding, Bytes<'a>)> {
    let content = read_bytes(bytes)?;
    let first = content.utf8_chunks().next().filter(|chunk| !chunk.invalid().is_empty());
    let declared = first.and_then(|chunk| legacy_encoding(chunk.valid())).map(String::from);
    if declared.is_none() || options.encoding.is_some() {
        return Ok((Encoding::UTF8, Box::new(Cursor::new(content))));
    }
    let decoder = Decoder::with_options(Cursor::new(content), &options.clone().encoding(declared))?;
    Ok((decoder.encoding.clone(), Box::new(decoder)))
}
