//! Decides which strings every YAML reader accepts without quotes, and quotes the others.

use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;

use super::errors::has_misplaced_nbsp;
use super::schema::{starts_like_number, yaml11_bool};

/// Matches text that at least one reader of YAML 1.1 or 1.2 takes for a number.
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?xi-u) ^[-+]? (?:
        0x[0-9a-f_]+ | 0o[0-7_]+ | 0b[01_]+ | 0b[-+][01]+ | 0o[-+][0-7]+ | \.inf | \.nan
        | (?: [0-9][0-9_]* (?:,[0-9]{3})* (?:\.[0-9_]*)? | \.[0-9_]+ | _[0-9_.]* ) (?:e[-+]?[0-9]+)?
        | [0-9][0-9_]* (?::[0-5]?[0-9])+ (?:\.[0-9_]*)?
    )$";
    Regex::new(pattern).expect("the pattern is valid")
});

/// Matches text that at least one reader takes for a date or a time, even an invalid one.
static TIMESTAMP: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?x-u) ^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}
        (?: (?:[Tt]|\x20+) [0-9]{1,2}:[0-9]{1,2}:[0-9]{1,2} (?:[.,][0-9]*)?
            (?: \x20* (?: Z | [-+][0-9]{1,2} (?::?[0-9]{2})? ) )?
        )?$";
    Regex::new(pattern).expect("the pattern is valid")
});

/// The forms that YAML 1.1 gives to dates and times, with each part of the time in its range.
static STRICT_TIMESTAMP: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?x-u) ^([0-9]{4})-([0-9]{2})-([0-9]{2})
        (?: (?:[Tt]|\x20+) (?:[01]?[0-9]|2[0-3]) :[0-5][0-9] :[0-5][0-9] (?:\.[0-9]*)?
            (?: \x20* (?: Z | [-+] (?:[01]?[0-9]|2[0-3]) (?::[0-5][0-9])? ) )?
        )?$";
    Regex::new(pattern).expect("the pattern is valid")
});

fn looks_like_number(text: &str) -> bool {
    // go-yaml drops every underscore before it looks at the text.
    NUMBER.is_match(text) || text.contains('_') && NUMBER.is_match(&text.replace('_', ""))
}

fn looks_like_timestamp(text: &str) -> bool {
    text.as_bytes().get(4) == Some(&b'-') && TIMESTAMP.is_match(text)
}

/// Whether a YAML 1.1 reader takes the text for a date or a time that exists. PyYAML fails on one
/// that does not.
pub(crate) fn is_valid_timestamp(text: &str) -> bool {
    let Some(found) = STRICT_TIMESTAMP.captures(text) else { return false };
    let [year, month, day] = found.extract().1.map(|digits| digits.parse::<u32>().unwrap_or(0));
    let is_leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + u32::from(is_leap_year),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    year > 0 && (1..=days).contains(&day)
}

/// Whether every reader parses the text as an integer and prints it back unchanged. Only such a key
/// is safe without quotes: the key `1.10`, for example, would become the different key `1.1`.
pub(crate) fn is_canonical_integer(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|integer| integer.to_string() == text)
}

/// Whether a character can be written as it is. YAML 1.1 takes some of the others for line breaks.
fn is_printable(char: char) -> bool {
    !char.is_control()
        && !matches!(char, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Whether `text`, written without quotes, is read back as a single scalar with the same text. The
/// scalar need not be a string.
pub(crate) fn is_one_token(text: &str, in_flow: bool) -> bool {
    let starts_well = match text.as_bytes() {
        [] | [b'-' | b'?'] | [b'-' | b'?', b' ', ..] => false,
        [b'-', b'-', b'-', ..] | [b'.', b'.', b'.', ..] => false,
        [first, ..] => !b" :,[]{}#&*!|>'\"%@`".contains(first),
    };
    let mut last = '\0';
    let fits = |char| match (std::mem::replace(&mut last, char), char) {
        (':', ' ') | (' ', '#') => false,
        (_, ',' | '[' | ']' | '{' | '}' | '?') => !in_flow,
        _ => is_printable(char),
    };
    // Most text has no character that needs a closer look. Without an early exit, this is vectorized.
    let is_simple = |byte: u8| matches!(byte, b' '..=b'~') & !matches!(byte, b':' | b'#');
    let is_simple = !in_flow && text.bytes().fold(true, |all, byte| all & is_simple(byte));
    starts_well && !text.ends_with([' ', ':']) && (is_simple || text.chars().all(fits))
}

/// Whether every reader parses `text`, written without quotes, as that same string.
pub(crate) fn can_be_plain(text: &str, in_flow: bool) -> bool {
    let is_numeric = starts_like_number(text);
    let is_other = matches!(text, "~" | "=" | "<<")
        || text.eq_ignore_ascii_case("null")
        || yaml11_bool(text).is_some()
        || is_numeric && (looks_like_number(text) || looks_like_timestamp(text));
    !is_other && !has_misplaced_nbsp(text) && is_one_token(text, in_flow)
}

pub(crate) fn can_be_single_quoted(text: &str) -> bool {
    text.chars().all(is_printable)
}

/// Whether `text` can be written as a block scalar without an indentation indicator.
pub(super) fn can_be_block(text: &str) -> bool {
    let lines = text.trim_matches('\n');
    let is_blank = |line: &str| line.trim_matches([' ', '\t']).is_empty();
    !lines.starts_with([' ', '\t'])
        && !lines.rsplit('\n').next().is_some_and(is_blank)
        && text.chars().all(|char| matches!(char, '\n' | '\t') || is_printable(char))
}

pub(super) fn single_quote(text: &str, out: &mut String) {
    out.extend(["'", &text.replace('\'', "''"), "'"]);
}

pub(super) fn double_quote(text: &str, out: &mut String) {
    out.push('"');
    for char in text.chars() {
        match char {
            '"' | '\\' => out.extend(['\\', char]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if is_printable(char) => out.push(char),
            _ => _ = write!(out, "\\u{:04x}", u32::from(char)),
        }
    }
    out.push('"');
}
