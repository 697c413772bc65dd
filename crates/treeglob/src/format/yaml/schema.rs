//! The core schema of YAML 1.2: which scalars are null, booleans and numbers.

use std::fmt::Write;

use crate::value::number::is_number;
use crate::{Error, ErrorKind, Number, Result, Value};

/// The most digits in an octal or hexadecimal number. Conversion to decimal takes quadratic time.
const MAX_RADIX_DIGITS: usize = 4096;

/// What a tag says about its node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Null,
    Bool,
    Int,
    Float,
    Text,
    Merge,
    /// Any other tag that YAML defines, such as `!!set`.
    Standard,
    /// A tag that an application defines, such as `!Ref`.
    Unknown,
}

impl Tag {
    pub(super) fn of(tag: &granit_parser::Tag) -> Self {
        match tag.suffix_in_namespace("tag:yaml.org,2002:").as_deref() {
            Some("null") => Self::Null,
            Some("bool") => Self::Bool,
            Some("int") => Self::Int,
            Some("float") => Self::Float,
            Some("str" | "binary" | "timestamp") => Self::Text,
            Some("merge") => Self::Merge,
            Some(_) => Self::Standard,
            None if matches!(tag.parts(), ("", "!") | ("!", "")) => Self::Text,
            None => Self::Unknown,
        }
    }

    /// Whether `value` is of a type that this tag allows.
    pub fn fits(self, value: &Value) -> bool {
        match (self, value.bare()) {
            (Self::Int, Value::Number(number)) => {
                number.as_str().bytes().all(|byte| byte == b'-' || byte.is_ascii_digit())
            }
            (Self::Null, Value::Null)
            | (Self::Bool, Value::Bool(_))
            | (Self::Float, Value::Number(_))
            | (Self::Text, Value::String(_) | Value::DateTime(_))
            | (Self::Standard, Value::Array(_) | Value::Object(_))
            | (Self::Unknown, _) => true,
            _ => false,
        }
    }
}

/// Returns the value of a scalar, given its text, whether it is unquoted, and its tag.
pub(super) fn resolve(text: &str, is_plain: bool, tag: Option<Tag>) -> Result<Value> {
    match tag {
        Some(Tag::Text) => Ok(text.into()),
        Some(tag @ (Tag::Null | Tag::Bool | Tag::Int | Tag::Float)) => {
            let value =
                if tag == Tag::Bool { yaml11_bool(text).map(Value::from) } else { plain(text)? };
            let misfit =
                || Error::new(ErrorKind::Syntax, "the value is not of the type of its tag");
            value.filter(|value| tag.fits(value)).ok_or_else(misfit)
        }
        _ if is_plain => Ok(plain(text)?.unwrap_or_else(|| text.into())),
        _ => Ok(text.into()),
    }
}

/// The boolean that a YAML 1.1 reader may take a word for.
pub(super) fn yaml11_bool(text: &str) -> Option<bool> {
    let among = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_true = among(["true", "yes", "on", "y"]);
    (is_true || among(["false", "no", "off", "n"])).then_some(is_true)
}

/// Whether the text starts as every number and date does, in any version of YAML.
#[inline]
pub(super) fn starts_like_number(text: &str) -> bool {
    text.starts_with(|first| matches!(first, '0'..='9' | '-' | '+' | '.'))
}

/// Returns the value of an unquoted scalar, or `None` if it is a string.
pub(super) fn plain(text: &str) -> Result<Option<Value>> {
    Ok(Some(match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ if !starts_like_number(text) => {
            return Ok(None);
        }
        _ if is_number(text) => Number::spelled(text).into(),
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => f64::INFINITY.into(),
        "-.inf" | "-.Inf" | "-.INF" => f64::NEG_INFINITY.into(),
        ".nan" | ".NaN" | ".NAN" => f64::NAN.into(),
        _ => {
            let spelling = match text.split_at_checked(2) {
                Some(("0x", digits)) => from_radix(digits, 16)?,
                Some(("0o", digits)) => from_radix(digits, 8)?,
                _ => respell_decimal(text),
            };
            return Ok(spelling.map(|spelling| Number::spelled(&spelling).into()));
        }
    }))
}

/// Rewrites a number in JSON's syntax if it has a plus sign, leading zeros, or no digit on one side
/// of its point. Returns `None` if the text is not a number.
fn respell_decimal(text: &str) -> Option<String> {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_at(mantissa.find('.').unwrap_or(mantissa.len()));
    if matches!(mantissa, "" | ".") || !whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty());
    let fraction = if fraction == "." { ".0" } else { fraction };
    Some(format!("{sign}{}{fraction}{exponent}", whole.unwrap_or("0"))).filter(|new| is_number(new))
}

/// Converts digits in base `radix` to decimal. Returns `None` if they are not valid digits.
fn from_radix(digits: &str, radix: u32) -> Result<Option<String>> {
    const LIMB: u64 = 1_000_000_000;
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Ok(None);
    }
    if digits.len() > MAX_RADIX_DIGITS {
        let message = "an octal or hexadecimal number has more than 4,096 digits; quote it";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    // A big integer. Each limb holds nine decimal digits, and the least significant comes first.
    let mut limbs = vec![0];
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            carry += *limb * u64::from(radix);
            (*limb, carry) = (carry % LIMB, carry / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut decimal = String::new();
    for limb in limbs.iter().rev() {
        let width = if decimal.is_empty() { 1 } else { 9 };
        _ = write!(decimal, "{limb:0width$}");
    }
    Ok(Some(decimal))
}
