//! Which strings can stand without quotes for every YAML reader, and how the others are quoted.

use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;

use super::faults::has_false_space;
use super::schema::old_bool;

/// What some reader of YAML 1.1 or 1.2 takes for a number.
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?xi-u) ^[-+]? (?:
        0x[0-9a-f_]+ | 0o[0-7_]+ | 0b[01_]+ | \.inf | \.nan
        | (?: [0-9][0-9_]* (?:,[0-9]{3})* (?:\.[0-9_]*)? | \.[0-9_]+ | _[0-9_.]+ ) (?:e[-+]?[0-9]+)?
        | [0-9][0-9_]* (?::[0-5]?[0-9])+ (?:\.[0-9_]*)?
    )$";
    Regex::new(pattern).expect("the pattern is valid")
});

static TIMESTAMP: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?x-u) ^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}
        (?: (?:[Tt]|\x20+) [0-9]{1,2}:[0-9]{1,2}:[0-9]{1,2} (?:\.[0-9]*)?
            (?: \x20* (?: Z | [-+][0-9]{1,2} (?::?[0-9]{2})? ) )?
        )?$";
    Regex::new(pattern).expect("the pattern is valid")
});

pub(crate) fn is_timestamp(text: &str) -> bool {
    text.as_bytes().get(4) == Some(&b'-') && TIMESTAMP.is_match(text)
}

/// Whether a character can be written as it is. YAML 1.1 takes some of the others for line breaks.
fn is_printable(char: char) -> bool {
    !char.is_control()
        && !matches!(char, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Whether text without quotes is read as one scalar with that text, of whatever type.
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
    starts_well && !text.ends_with([' ', ':']) && text.chars().all(fits)
}

/// Whether every reader takes the text, without quotes, for that string.
pub(crate) fn can_be_plain(text: &str, in_flow: bool) -> bool {
    let is_numeric = text.starts_with(|first| matches!(first, '0'..='9' | '-' | '+' | '.'));
    let is_other = matches!(text, "~" | "=" | "<<")
        || text.eq_ignore_ascii_case("null")
        || old_bool(text).is_some()
        || is_numeric && (NUMBER.is_match(text) || is_timestamp(text));
    !is_other && !has_false_space(text) && is_one_token(text, in_flow)
}

pub(crate) fn can_be_single_quoted(text: &str) -> bool {
    text.chars().all(is_printable)
}

/// Whether the text can be the lines of a block scalar whose indentation is not declared.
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
