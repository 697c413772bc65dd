//! Repairs tokens that have no quotes: numbers, constants, keys and text.

use std::borrow::Cow;

use super::FixKind;
use super::lookahead::{self, FENCE, QuoteMarks};
use super::repairer::Repairer;
use crate::value::number::is_number;
use crate::value::text;

impl Repairer<'_> {
    pub fn bare_key(&mut self) {
        let rest = self.rest();
        let ends = |char| ":=：,\n\r\"{}[]".contains(char);
        let first = rest.chars().next().map_or(0, char::len_utf8);
        let end = rest[first..].find(ends).map_or(rest.len(), |end| first + end);
        let lacks_opener = rest[end..]
            .strip_prefix('"')
            .is_some_and(|after| lookahead::trim(after).starts_with(':'));
        let mut key = rest[..end].trim_end();
        if !lacks_opener && lookahead::after_colon(&rest[end..]).is_none() {
            key = key.split(' ').next().unwrap_or(key);
        }
        // Remove Markdown's bold markers, as in `**name**`.
        let plain = key.strip_prefix("**").and_then(|key| key.strip_suffix("**"));
        text::quote(plain.unwrap_or(key), &mut self.out);
        match lacks_opener {
            true => self.pass(FixKind::MissingQuote, end + 1),
            false => self.pass(FixKind::BareKey, key.len()),
        }
    }

    pub fn bare_value(&mut self) {
        let rest = self.rest();
        let word = lookahead::word(rest);
        let after = &rest[word.len()..];
        let is_cut = !self.open.is_empty() && after.trim_start_matches(['\n', '\r']).is_empty();
        let completed =
            || completed(word).filter(|_| is_cut).map(|json| (json, Some(FixKind::CutOff)));
        match literal(word).filter(|_| self.ends_literal(word, after)).or_else(completed) {
            Some(found) => {
                let (json, kind) = match found {
                    (_, Some(FixKind::NonFinite)) if self.allows_nan => non_finite(word),
                    found => found,
                };
                self.out.push_str(&json);
                match kind {
                    Some(kind) => self.pass(kind, word.len()),
                    None => self.at += word.len(),
                }
            }
            None => self.bare_text(),
        }
    }

    /// Whether the number or constant `word` is the whole value. It is not in `5 apples` or `1/2`.
    fn ends_literal(&self, word: &str, after: &str) -> bool {
        let next = lookahead::trim(after);
        let gap = &after[..after.len() - next.len()];
        if self.is_in_object() && groups_digits(word, after) {
            return false;
        }
        next.is_empty()
            || gap.contains(['\n', '\r'])
            || next.starts_with([',', ';', '，', '{', '}', '[', ']', ')'])
            || next.starts_with(FENCE)
            || next.starts_with("...")
            || lookahead::starts_comment(next)
            || lookahead::starts_key(next)
            || !gap.is_empty() && lookahead::is_last_string(next)
            || !self.is_in_object() && !gap.is_empty() && lookahead::starts_value(next)
    }

    /// Writes unquoted text as a string. It ends at the first delimiter outside its own brackets.
    fn bare_text(&mut self) {
        let rest = self.rest();
        let (mut end, mut depth, mut closer) = (rest.len(), 0_usize, 0);
        let in_tuple = self.open.last().is_some_and(|top| top.closer == ')');
        for (at, char) in rest.char_indices() {
            let (before, here) = rest.split_at(at);
            let ends = match char {
                '\n' | '\r' => true,
                '(' | '[' | '{' => {
                    depth += 1;
                    false
                }
                ')' | ']' | '}' if depth > 0 => {
                    depth -= 1;
                    false
                }
                ']' | '}' => true,
                ')' => in_tuple,
                ',' if depth > 0 => lookahead::starts_quoted_key(lookahead::trim(&here[1..])),
                ',' if self.is_in_object() => !groups_digits(before, here) && !continues_text(here),
                ',' => true,
                _ if depth > 0 => false,
                '"' if lookahead::trim(&here[1..]).starts_with([',', '}', ']']) => {
                    closer = usize::from(!before.contains('"'));
                    closer == 1
                }
                _ if QuoteMarks::at(here).is_some() => {
                    before.ends_with(' ') && lookahead::starts_quoted_key(here)
                }
                _ => {
                    before.ends_with(' ') && lookahead::starts_comment(here) && char != '#'
                        || here.starts_with(FENCE)
                }
            };
            if ends && at > 0 {
                end = at;
                break;
            }
        }
        let words = rest[..end].trim_end();
        text::quote(words, &mut self.out);
        match closer {
            0 => self.pass(FixKind::BareText, words.len()),
            _ => self.pass(FixKind::MissingQuote, end + 1),
        }
    }
}

/// Whether the comma belongs to a sentence, as in `Yes, I think so`, because no key follows it.
fn continues_text(from_comma: &str) -> bool {
    let words = from_comma[1..].trim_start_matches(' ');
    let Some(end) = words.find(|char| ",:=：\n\"{}[]".contains(char)) else { return false };
    let after = words[end..].strip_prefix('"').map_or(&words[end..], lookahead::trim);
    words.starts_with(char::is_alphabetic) && after.starts_with([',', '\n', '}'])
}

/// Whether the comma at the start of `from_comma` is inside a number, as in `1,000` or `2,5`.
fn groups_digits(before: &str, from_comma: &str) -> bool {
    let is_digit = |char: char| char.is_ascii_digit();
    let digits = from_comma.strip_prefix(',').filter(|digits| digits.starts_with(is_digit));
    before.ends_with(is_digit)
        && digits.is_some_and(|digits| {
            !lookahead::word(digits).contains(':') && !lookahead::starts_bare_key(digits)
        })
}

pub(super) fn is_literal(word: &str) -> bool {
    literal(word).is_some()
}

/// Converts a number or a constant to JSON. Also returns the fix, if the spelling had to change.
fn literal(word: &str) -> Option<(Cow<'_, str>, Option<FixKind>)> {
    if matches!(word, "true" | "false" | "null") || is_number(word) {
        return Some((word.into(), None));
    }
    let is_any =
        |word: &str, names: &[&str]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    let (json, kind) = match word {
        _ if is_any(word, &["true"]) => ("true".into(), FixKind::Constant),
        _ if is_any(word, &["false"]) => ("false".into(), FixKind::Constant),
        _ if is_any(word, &["null", "none", "nil", "undefined"]) => {
            ("null".into(), FixKind::Constant)
        }
        _ if is_any(word.strip_prefix(['-', '+']).unwrap_or(word), &["nan", "inf", "infinity"]) => {
            ("null".into(), FixKind::NonFinite)
        }
        _ => (number(word)?.into(), FixKind::Number),
    };
    Some((json, Some(kind)))
}

/// Converts a word for NaN or an infinity to the spelling of Python's `json` module. Also returns
/// the fix, if the spelling had to change.
fn non_finite(word: &str) -> (Cow<'_, str>, Option<FixKind>) {
    let name = match word {
        _ if word.to_ascii_lowercase().ends_with("nan") => "NaN",
        _ if word.starts_with('-') => "-Infinity",
        _ => "Infinity",
    };
    (name.into(), (name != word).then_some(FixKind::Number))
}

/// Converts a JavaScript or Python number to JSON. Digits with leading zeros are probably a code,
/// such as a postal code, so they give `None` and stay text.
fn number(word: &str) -> Option<String> {
    let sign = if word.starts_with(['-', '−']) { "-" } else { "" };
    let size = word.strip_prefix(['-', '−', '+']).unwrap_or(word);
    if !size.starts_with(|char: char| char.is_ascii_digit() || char == '.') || size == "." {
        return None;
    }
    if let Some(hex) = size.strip_prefix("0x").filter(|hex| !hex.starts_with('+')) {
        return u64::from_str_radix(hex, 16).ok().map(|size| format!("{sign}{size}"));
    }
    let in_threes = size
        .split('_')
        .skip(1)
        .all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
    let (digits, exponent) = size.split_at(size.find(['e', 'E']).unwrap_or(size.len()));
    let zero = if digits.starts_with('.') { "0" } else { "" };
    let digits = digits.strip_suffix('.').filter(|whole| !whole.contains('.')).unwrap_or(digits);
    let json = format!("{sign}{zero}{}{exponent}", digits.replace('_', ""));
    (in_threes && is_number(&json)).then_some(json)
}

/// Completes a number or a constant that was cut off: `tru` becomes `true`, and `1e` becomes `1`.
fn completed(word: &str) -> Option<Cow<'_, str>> {
    let begun = |name: &&str| !word.is_empty() && name.starts_with(word);
    if let Some(name) = ["true", "false", "null", "True", "False", "None"].into_iter().find(begun) {
        return literal(name).map(|(json, _)| json);
    }
    let whole = word.strip_suffix(['+', '-']).unwrap_or(word).strip_suffix(['e', 'E']);
    whole.filter(|whole| is_number(whole)).or((word == "-").then_some("null")).map(Cow::from)
}
