//! Finds `KEY=value`, `KEY: value` and `<KEY>value` in plain text, for the keys of patterns such
//! as `**.KEY`.

use std::ops::Range;

use regex::bytes::{Regex, RegexBuilder};

use crate::format::log::colour_code_length;
use crate::glob::selector::Selector;
use crate::glob::wildcard::WildcardPart;
use crate::{Error, ErrorKind, Glob, Result};

/// What [`colour_code_length`] finds.
const COLOUR_CODE: &str = r"(?:\x1b|[#\\]033|\\x1[Bb]|\\u001[Bb])(?:\[[0-;]*[mK]|\(B)";
/// What can come before a whole word: a byte that is no letter, digit or `_`, or an escape for one.
const BOUNDARY: &str =
    r"^|(?-u:[^0-9A-Za-z_])|\\[nrt]|(?:\\u00|\\x|%)[0-9A-Fa-f]{2}|[#\\]0[0-7]{2}";
/// What a wildcard can stand for.
const KEY_BYTE: &str = r"(?-u:[0-9A-Za-z_\x80-\xff-])";
/// What can close a key: a quote, perhaps escaped, or brackets as in `user[pin]=1` and `pin[]=1`.
const CLOSER: &str = r#"\\*["'`]|(?:\\+u00|\\+x|%)2[27]|(?:\[[0-9]*)?\]|(?:%5[Bb][0-9]*)?%5[Dd]"#;
/// Each has a byte that `may_hold_keys` in [`walk`](super::walk) looks for.
const SIGN: &str = r"=>|:=|===? |=|:|%3[AaDd]";
/// What can follow the name in a start tag. The rest of a tag is checked by [`start_tag_end`], since a
/// search for it after every key would take quadratic time.
const AFTER_NAME: &str = r"[ \t\r\n>]";
/// The most memory that the compiled search may take, in bytes.
const SIZE_LIMIT: usize = 256 << 20;

pub(super) struct KeySearch(Regex);

/// Where a key and its `=` or `:` are in a text.
pub(super) struct Assignment {
    pub key: Range<usize>,
    pub after_sign: usize,
    /// Whether the key is the name in a start tag, whose `>` is then the sign.
    pub is_tag: bool,
}

/// The value after a sign.
pub(super) struct AssignedValue {
    /// It has no quotes, and may be empty.
    pub range: Range<usize>,
    /// Whether it has no quotes and follows `=`, and so ends with its word.
    pub is_word: bool,
    /// Whether no value of a key inside it is expected to reach further, as when it ends its line.
    pub is_final: bool,
}

impl KeySearch {
    /// Returns `None` if no allow ends in `**` and a key.
    pub fn new(glob: &Glob) -> Result<Option<Self>> {
        let allows = glob.program().patterns.iter().filter(|pattern| !pattern.deny);
        let key = |steps: &Vec<Selector>| match &steps[..] {
            [.., Selector::Deep, last] => key_expression(last),
            _ => None,
        };
        let keys: Vec<_> = allows.flat_map(|allow| &allow.alternatives).filter_map(key).collect();
        if keys.is_empty() {
            return Ok(None);
        }
        let keys = keys.join("|");
        let sign = format!(r"(?:[ \t]|{COLOUR_CODE}|{CLOSER})*(?:{SIGN})");
        let expression =
            format!(r"(?:{BOUNDARY}|{COLOUR_CODE})((?i){keys})(?:{sign}|({AFTER_NAME}))");
        match RegexBuilder::new(&expression).size_limit(SIZE_LIMIT).build() {
            Ok(regex) => Ok(Some(Self(regex))),
            Err(_) => Err(Error::new(ErrorKind::Limit, "the list has too many keys to search for")),
        }
    }

    /// Finds the first key in `text[within]`.
    #[inline]
    pub fn find(&self, text: &[u8], mut within: Range<usize>) -> Option<Assignment> {
        loop {
            let part = &text[within.clone()];
            // Most text has no key, and this test is quicker than a search for the groups.
            if !self.0.is_match(part) {
                return None;
            }
            let groups = self.0.captures(part)?;
            let key = groups.get(1)?.range();
            let key = within.start + key.start..within.start + key.end;
            let end = within.start + groups.get_match().end();
            if groups.get(2).is_none() {
                return Some(Assignment { key, after_sign: end, is_tag: false });
            }
            if let Some(after_sign) = start_tag_end(&text[..within.end], &key) {
                return Some(Assignment { key, after_sign, is_tag: true });
            }
            within.start = end;
        }
    }
}

/// Returns the offset after the `>`, if a key ends the name in a start tag such as `<ns:KEY a="1">`.
fn start_tag_end(text: &[u8], key: &Range<usize>) -> Option<usize> {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.:-".contains(byte);
    if text[..key.start].iter().rfind(|byte| !is_in_name(byte)) != Some(&b'<') {
        return None;
    }
    let end = key.end + memchr::memchr2(b'<', b'>', &text[key.end..])?;
    (text[end] == b'>' && text[end - 1] != b'/').then_some(end + 1)
}

/// The text after a start tag: a CDATA section, or else all up to the next `<`.
pub(super) fn value_after_tag(
    text: &[u8],
    after_tag: usize,
    may_span_lines: bool,
) -> AssignedValue {
    const CDATA: &[u8] = b"<![CDATA[";
    let is_line_end = |byte: u8| !may_span_lines && matches!(byte, b'\r' | b'\n');
    let is_blank = |byte: &&u8| byte.is_ascii_whitespace() && !is_line_end(**byte);
    let mut start = after_tag + text[after_tag..].iter().take_while(is_blank).count();
    let is_cdata = text[start..].starts_with(CDATA);
    if is_cdata {
        start += CDATA.len();
    }
    let closer: &[u8] = if is_cdata { b"]]>" } else { b"<" };
    let is_end = |at: &usize| is_line_end(text[*at]) || text[*at..].starts_with(closer);
    let end = (start..text.len()).find(is_end).unwrap_or(text.len());
    let length = text[start..end].trim_ascii_end().len();
    AssignedValue { range: start..start + length, is_word: false, is_final: is_cdata }
}

/// Returns a regular expression that matches the same words as a step.
fn key_expression(step: &Selector) -> Option<String> {
    let part = |part: &WildcardPart| match part {
        WildcardPart::Char(char) => regex::escape(char.encode_utf8(&mut [0; 4])),
        WildcardPart::One => format!(r"(?:{KEY_BYTE}(?-u:[\x80-\xbf])*)"),
        WildcardPart::Many => format!("{KEY_BYTE}*"),
    };
    match step {
        Selector::Key(key) if !key.is_empty() => Some(regex::escape(key)),
        Selector::Wildcard(wildcard) => Some(wildcard.0.iter().map(part).collect()),
        _ => None,
    }
}

/// Whether an allow has a `**` that is not followed by just one key that can be searched for.
pub(super) fn has_deep_paths(glob: &Glob) -> bool {
    let allows = glob.program().patterns.iter().filter(|pattern| !pattern.deny);
    allows.flat_map(|allow| &allow.alternatives).any(|steps| {
        let after_deep =
            steps.iter().position(|step| *step == Selector::Deep).map(|at| &steps[at + 1..]);
        after_deep.is_some_and(|rest| !matches!(rest, [key] if key_expression(key).is_some()))
    })
}

pub(super) fn value_after(text: &[u8], after_sign: usize) -> AssignedValue {
    let mut start = after_sign;
    while let Some(length) = blank_or_colour_length(&text[start..]) {
        start += length;
    }
    let backslashes = text[start..].iter().take_while(|byte| **byte == b'\\').count();
    if let Some(quote @ (b'"' | b'\'' | b'`')) = text.get(start + backslashes) {
        let start = start + backslashes + 1;
        let end = quoted_end(text, start, *quote, backslashes);
        let ends_line = matches!(text.get(end), None | Some(b'\r' | b'\n'));
        return AssignedValue { range: start..end, is_word: false, is_final: ends_line };
    }
    let ends_line = text[after_sign - 1] == b':';
    // `end` stays before the colour codes at the end of the value.
    let mut end = if ends_line { start } else { literal_end(text, start) };
    let mut at = end;
    while let Some(byte) = text.get(at).filter(|byte| !matches!(byte, b'\r' | b'\n')) {
        if let Some(length) = colour_code_length(&text[at..]) {
            at += length;
        } else if ends_line || !(byte.is_ascii_whitespace() || b"&;,".contains(byte)) {
            at += 1;
            end = at;
        } else {
            break;
        }
    }
    AssignedValue { range: start..end, is_word: !ends_line, is_final: ends_line }
}

/// Returns the end of a value that a program has printed in brackets or as bytes, such as `['a', 'b']`,
/// `Secret('a b')` or `b'a b'`. One that is not closed ends with its line. For any other value, it
/// returns `start`.
fn literal_end(text: &[u8], start: usize) -> usize {
    let name = text[start..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let is_literal = match text.get(start + name) {
        Some(b'(' | b'[' | b'{') => true,
        Some(b'"' | b'\'') => &text[start..start + name] == b"b",
        _ => false,
    };
    let mut depth = 0_usize;
    let mut at = start + name;
    while let Some(byte) = text.get(at).filter(|it| is_literal && !matches!(it, b'\r' | b'\n')) {
        at += 1;
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'"' | b'\'' => {
                at = quoted_end(text, at, *byte, 0);
                at += usize::from(text.get(at) == Some(byte));
            }
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    if is_literal { at } else { start }
}

fn blank_or_colour_length(text: &[u8]) -> Option<usize> {
    if matches!(text, [b' ' | b'\t', ..]) { Some(1) } else { colour_code_length(text) }
}

/// Finds the closing quote of a value, or else the end of its line.
///
/// `escaping` is the number of backslashes before the opening quote, which is 1 in `\"value\"`. One
/// backslash of the value itself is then written as `escaping + 1` of them.
fn quoted_end(text: &[u8], start: usize, quote: u8, escaping: usize) -> usize {
    let mut at = start;
    while let Some(offset) = memchr::memchr3(quote, b'\r', b'\n', &text[at..]) {
        at += offset;
        if text[at] != quote {
            return at;
        }
        let backslashes = text[start..at].iter().rev().take_while(|byte| **byte == b'\\').count();
        let is_unescaped = backslashes % (2 * (escaping + 1)) == escaping;
        // In SQL, YAML and CSV, a quote is escaped by doubling it.
        let is_doubled = is_unescaped && text.get(at + 1) == Some(&quote);
        if is_unescaped && !is_doubled {
            return at - escaping;
        }
        at += if is_doubled { 2 } else { 1 };
    }
    text.len()
}
