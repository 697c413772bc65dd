//! Converts between the text of a cell and a leaf value.
//!
//! A spreadsheet runs a cell that starts with `=`, `+`, `-` or `@` as a formula. To prevent that,
//! such text is written with a `'` in front, called the guard, which reading removes again.

use std::borrow::Cow;

use super::CsvOptions;
use super::dialect::SEPARATORS;
use crate::value::number::is_number;
use crate::value::text::{TextBuffer, has_lone_surrogate};
use crate::{Array, Error, ErrorKind, Map, Number, Result, Value};

/// Written as the first cell of a record whose cells are all empty, so that it is not read as a
/// blank row.
pub(crate) const EMPTY_RECORD: &str = "\"\"";

/// What a cell that is not empty stands for.
pub(super) enum CellContent<'t> {
    String(&'t str),
    /// The JSON text of a number, a boolean or an empty container.
    Json(&'t str),
}

#[inline]
pub(super) fn content<'t>(text: &'t str, options: &CsvOptions) -> CellContent<'t> {
    match !options.strings && (matches!(text, "true" | "false" | "[]" | "{}") || is_number(text)) {
        true => CellContent::Json(text),
        false => CellContent::String(unguarded(text, options)),
    }
}

/// The value of a cell that is not empty.
#[inline]
pub(crate) fn value(text: &str, options: &CsvOptions) -> Value {
    match content(text, options) {
        CellContent::String(text) => text.into(),
        CellContent::Json("true") => true.into(),
        CellContent::Json("false") => false.into(),
        CellContent::Json("[]") => Array::new().into(),
        CellContent::Json("{}") => Map::new().into(),
        CellContent::Json(number) => Number::spelled(number).into(),
    }
}

/// The text of a leaf, without a guard.
#[inline]
pub(crate) fn text(leaf: &Value) -> Result<&str> {
    match leaf {
        Value::Null => Ok(""),
        Value::Array(_) => Ok("[]"),
        Value::Object(_) => Ok("{}"),
        Value::Number(number) if !number.is_finite() => {
            Err(cannot_hold(number.as_str()).with_hint("cast it to a string"))
        }
        Value::String(text) => checked(text),
        _ => Ok(leaf.scalar_text().unwrap_or_default()),
    }
}

#[inline]
pub(super) fn checked(text: &str) -> Result<&str> {
    match !text.is_ascii() && has_lone_surrogate(text) {
        true => Err(cannot_hold("a lone surrogate")),
        false => Ok(text),
    }
}

fn cannot_hold(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("a cell cannot hold {what}"))
}

/// Whether a spreadsheet might run the text as a formula. Text that already starts with `'` before
/// such a sign counts too: it gets another guard, so its own `'` survives reading.
#[inline]
fn is_formula(text: &str) -> bool {
    let first = text.bytes().find(|byte| *byte != b'\'');
    matches!(first, Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r'))
}

/// Whether text that starts with a sign is safe in a spreadsheet: a number, a percentage, or the
/// sign alone.
fn is_harmless(text: &str) -> bool {
    let Some(unsigned) = text.strip_prefix(['+', '-']) else { return false };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_percentage = unsigned.strip_suffix('%').is_some_and(|number| {
        let (whole, fraction) = number.split_once(['.', ',']).unwrap_or(("", number));
        is_number(number) || is_digits(whole) && is_digits(fraction) && !fraction.is_empty()
    }) && !unsigned.starts_with('-');
    unsigned.is_empty() || is_percentage || is_number(text)
}

#[inline]
pub(crate) fn unguarded<'t>(text: &'t str, options: &CsvOptions) -> &'t str {
    text.strip_prefix('\'').filter(|rest| !options.raw_cells && is_formula(rest)).unwrap_or(text)
}

#[inline]
pub(crate) fn guarded<'t>(text: &'t str, options: &CsvOptions) -> Cow<'t, str> {
    match is_formula(text) && !options.raw_cells && !is_harmless(text) {
        true => format!("'{text}").into(),
        false => text.into(),
    }
}

#[inline]
pub(crate) fn needs_quotes(text: &str, separator: u8) -> bool {
    let is_special = |byte: u8| (byte == separator) | matches!(byte, b'"' | b'\n' | b'\r');
    // Without an early exit, the test is vectorized.
    text.bytes().fold(false, |found, byte| found | is_special(byte))
        || !text.is_empty() && text.trim_ascii().is_empty()
}

/// Whether the text could mislead dialect detection if it were unquoted in a header or in the only
/// column.
pub(crate) fn confuses_detection(text: &str) -> bool {
    text.bytes().any(|byte| SEPARATORS.contains(&byte))
        || text.starts_with([' ', '\u{FEFF}'])
        || text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

#[inline]
pub(crate) fn push(text: &str, quoted: bool, out: &mut impl TextBuffer) {
    if !quoted {
        return out.add(text);
    }
    out.add("\"");
    for piece in text.split_inclusive('"') {
        out.add(piece);
        out.add(if piece.ends_with('"') { "\"" } else { "" });
    }
    out.add("\"");
}
