//! Parses and writes TOML's scalars and keys.

use std::borrow::Cow;

use toml_datetime::Datetime;
use toml_parser::decoder::{IntegerRadix, ScalarKind};
use toml_parser::{ParseError, Raw, Span};

use crate::value::number::is_number;
use crate::value::text::{escape, has_lone_surrogate};
use crate::{Number, Value};

pub(super) fn read(raw: Raw<'_>, span: Span) -> Result<Value, ParseError> {
    let (mut text, mut failure) = (Cow::Borrowed(""), None);
    let kind = raw.decode_scalar(&mut text, &mut failure);
    failure.map_or(Ok(()), Err)?;
    let invalid = |cause: String| ParseError::new(cause).with_unexpected(span);
    Ok(match kind {
        ScalarKind::String if raw.as_str().contains("\r\n") => with_plain_line_ends(raw).into(),
        ScalarKind::String => text.into(),
        ScalarKind::Boolean(value) => value.into(),
        ScalarKind::DateTime => match text.parse::<Datetime>() {
            Ok(_) => Value::DateTime(text.into()),
            Err(error) => return Err(invalid(error.to_string())),
        },
        ScalarKind::Float | ScalarKind::Integer(IntegerRadix::Dec) => {
            match text.strip_prefix('+').unwrap_or(&text) {
                "inf" => f64::INFINITY.into(),
                "-inf" => f64::NEG_INFINITY.into(),
                "nan" | "-nan" => f64::NAN.into(),
                digits if is_number(digits) => Number::spelled(digits).into(),
                _ => return Err(invalid(kind.invalid_description().into())),
            }
        }
        ScalarKind::Integer(radix) => u128::from_str_radix(&text, radix.value())
            .map_err(|_| invalid(format!("{} of up to 128 bits", kind.invalid_description())))?
            .into(),
    })
}

/// Decodes a valid multi-line string as if the file had LF line ends.
fn with_plain_line_ends(raw: Raw<'_>) -> String {
    let spelled = raw.as_str().replace("\r\n", "\n");
    let (source, mut text) = (toml_parser::Source::new(&spelled), String::new());
    if let Some(raw) = source.lex().next().and_then(|token| source.get(token)) {
        _ = raw.decode_scalar(&mut text, &mut ());
    }
    text
}

/// Returns a date or a time in the syntax of TOML 1.0, which requires the seconds. Returns `None`
/// if `text` is not a date or a time.
pub(crate) fn date(text: &str) -> Option<String> {
    text.parse::<Datetime>().ok()?;
    let mut spelled = text.to_owned();
    // The first colon is the one between the hours and the minutes.
    let after_minutes = text.find(':').map(|colon| colon + 3);
    if let Some(at) = after_minutes.filter(|at| !text[*at..].starts_with(':')) {
        spelled.insert_str(at, ":00");
    }
    Some(spelled)
}

/// As [`date`], but not for a leap second or the year 0, on which Python's reader fails.
pub(crate) fn portable_date(text: &str) -> Option<String> {
    let parts = text.parse::<Datetime>().ok()?;
    let is_leap_second = parts.time.is_some_and(|time| time.second == Some(60));
    date(text).filter(|_| !is_leap_second && parts.date.is_none_or(|date| date.year > 0))
}

/// If TOML cannot hold this scalar, returns a description of it for the error message.
pub(super) fn unsupported(value: &Value) -> Option<&'static str> {
    match value {
        Value::Null => Some("null"),
        Value::Number(number) if !number.is_finite() => None,
        Value::Number(number) if number.as_str().contains(['.', 'e', 'E']) => {
            number.as_f64().is_infinite().then_some("a number beyond the range of 64-bit floats")
        }
        Value::Number(number) => number.as_i64().is_none().then_some("an integer beyond 64 bits"),
        _ => value.as_str().and_then(unsupported_text),
    }
}

pub(super) fn unsupported_text(text: &str) -> Option<&'static str> {
    has_lone_surrogate(text).then_some("a lone surrogate")
}

pub(super) fn number(number: &Number) -> &str {
    match number.as_str() {
        "Infinity" => "inf",
        "-Infinity" => "-inf",
        "NaN" => "nan",
        digits => digits,
    }
}

pub(crate) fn is_bare(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

/// The way in which a string is quoted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quotes {
    /// Single quotes, for text that needs no escape.
    pub literal: bool,
    /// Triple quotes, inside which a line end needs no escape.
    pub triple: bool,
    /// Whether a line end follows the opening triple quotes.
    pub fresh_line: bool,
}

impl Quotes {
    /// Returns the quotes that a written value or key uses, or the default if it has none.
    pub fn of(spelled: &str) -> Self {
        let inside = spelled.strip_prefix("'''").or(spelled.strip_prefix("\"\"\""));
        Self {
            literal: spelled.starts_with('\''),
            triple: inside.is_some(),
            fresh_line: inside.is_some_and(|inside| inside.starts_with(['\r', '\n'])),
        }
    }

    pub fn key(self, key: &str) -> String {
        if is_bare(key) { key.into() } else { Self { triple: false, ..self }.spell(key, "") }
    }

    pub fn spell(self, text: &str, line_end: &str) -> String {
        let is_plain = |c: char| !c.is_ascii_control() || c == '\t' || c == '\n' && self.triple;
        let closes = if self.triple { text.contains("'''") } else { text.contains('\'') };
        let literal = self.literal && !closes && text.chars().all(is_plain);
        let quotes = if literal { "'" } else { "\"" }.repeat(if self.triple { 3 } else { 1 });
        let mut spelled = quotes.clone();
        if self.triple && (self.fresh_line || text.starts_with('\n')) {
            spelled.push_str(line_end);
        }
        if literal {
            spelled.push_str(&text.replace('\n', line_end));
        } else {
            // JSON's escapes are valid in TOML too. The closure receives each escape separately.
            escape(text, |piece| match piece {
                "\\n" if self.triple => spelled.push_str(line_end),
                "\\\"" if self.triple && !spelled[3..].ends_with("\"\"") => spelled.push('"'),
                _ if piece.contains('\x7f') => spelled.push_str(&piece.replace('\x7f', "\\u007f")),
                _ => spelled.push_str(piece),
            });
        }
        spelled + &quotes
    }
}
