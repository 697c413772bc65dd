//! Reads and writes JSON and JSON Lines.

mod build;
pub(crate) mod line_filter;
mod open_record;
pub(crate) mod output;
pub(crate) mod print;
pub(crate) mod scan;
mod valid_lines;

use std::fmt;
use std::io::Read;
use std::str::FromStr;

pub(crate) use build::is_plain_scalar;
pub(crate) use valid_lines::{Handover, ValidLines};

use super::Values;
use crate::{Error, Result, Value};
use output::Output;
use print::{JsonLayout, Printer};
use scan::{ChildCursor, Scanner};

/// Returns an iterator over the documents of `input`, or over its records if `lines` is set.
pub(crate) fn read<'a>(input: impl Read + 'a, lines: bool, allow_nan: bool) -> Values<'a> {
    let mut scanner = Scanner::new(input, lines, ()).allow_nan(allow_nan);
    let mut documents = ChildCursor::documents();
    Box::new(std::iter::from_fn(move || {
        let found = scanner.next(&mut documents);
        found.and_then(|found| found.then(|| scanner.value()).transpose()).transpose()
    }))
}

/// Parses text that is exactly one JSON value.
pub(crate) fn parse(text: &[u8], allow_nan: bool) -> Result<Value> {
    if let Some(scalar) = build::plain_scalar(text) {
        return Ok(scalar);
    }
    let mut scanner = Scanner::new(text, false, ()).allow_nan(allow_nan);
    let mut documents = ChildCursor::documents();
    if !scanner.next(&mut documents)? {
        return Err(scanner.error_here("expected a value, but the input is empty"));
    }
    let value = scanner.value()?;
    match scanner.next(&mut documents)? {
        true => Err(scanner.error_here("expected nothing more after the value")),
        false => Ok(value),
    }
}

/// Checks that `text` is a sequence of valid JSON documents, or valid JSON Lines if `lines` is set.
pub(crate) fn validate(text: &[u8], lines: bool, allow_nan: bool) -> Result<()> {
    Scanner::new(text, lines, ()).allow_nan(allow_nan).skip_documents().map(drop)
}

/// Prints `value` as JSON, without a final line end. Unless `allow_nan` is set, NaN or an infinity
/// is an error that gives the path of the number.
pub(crate) fn to_string(value: &Value, layout: JsonLayout, allow_nan: bool) -> Result<String> {
    let mut printer = Printer::new(Output::in_memory(), layout).allow_nan(allow_nan);
    printer.value(value)?;
    let mut text = String::from_utf8(printer.out.into_bytes()).unwrap_or_default();
    text.pop();
    Ok(text)
}

impl FromStr for Value {
    type Err = Error;

    /// Parses one JSON value, strictly by RFC 8259.
    ///
    /// # Errors
    ///
    /// Returns an error of kind `Syntax` if `text` is not exactly one JSON value, and `Limit` if it
    /// is nested too deeply or too large to hold.
    fn from_str(text: &str) -> Result<Self> {
        parse(text.as_bytes(), false)
    }
}

impl fmt::Display for Value {
    /// Writes compact JSON, or indented JSON for `{:#}`. NaN and the infinities, which JSON lacks,
    /// are written as `NaN`, `Infinity` and `-Infinity`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = if f.alternate() { JsonLayout::Pretty } else { JsonLayout::Compact };
        f.write_str(&to_string(self, layout, true).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
