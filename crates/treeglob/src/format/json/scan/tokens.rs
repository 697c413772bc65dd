//! Gives access to the position, text and type of each token that indexing found.

use std::borrow::Cow;
use std::hint;
use std::ops::Range;

use super::index::ESCAPED;
use super::simd;
use crate::Type;
use crate::value::{number, text};

/// A sentinel byte, at which the entries after the last real token point. It ends a scalar and is
/// invalid everywhere in the grammar. Running out of tokens therefore takes the same path as a
/// syntax error, and the hot loop needs no separate test for it.
pub(super) const STOP: u8 = 0x1A;

/// The numbers that JSON lacks, as Python writes them.
const NON_FINITE: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
/// The length of the longest bare word that can be a value.
pub(super) const LONGEST_WORD: usize = "-Infinity".len();

static ENDS_SCALAR: [bool; 256] = {
    let (mut table, enders, mut at) = ([false; 256], b" \t\r\n{}[],:\"\x0C\x1A", 0);
    while at < enders.len() {
        table[enders[at] as usize] = true;
        at += 1;
    }
    table
};

/// The tokens in the scanner's window. A token's number is valid only until the scanner next reads.
#[derive(Clone, Copy)]
pub(crate) struct Tokens<'a> {
    pub bytes: &'a [u8],
    pub(super) starts: &'a [u32],
}

/// A member after a comma, whose key is not empty, has no escape and is directly before its colon.
pub(super) struct PlainMember<'a> {
    pub key: &'a [u8],
    /// The text from the start of its value on.
    pub value: &'a [u8; 64],
}

impl<'a> Tokens<'a> {
    #[inline(always)]
    pub fn start(&self, token: usize) -> usize {
        (self.starts[token] & !ESCAPED) as usize
    }

    #[inline(always)]
    pub fn byte(&self, token: usize) -> u8 {
        self.bytes[self.start(token)]
    }

    #[inline(always)]
    pub fn is_escaped(&self, token: usize) -> bool {
        self.starts[token] & ESCAPED != 0
    }

    /// Where a token ends: at the start of the next token, minus any white space between them.
    #[inline(always)]
    pub fn end(&self, token: usize) -> usize {
        let end = self.start(token + 1);
        if self.bytes[end - 1] > b' ' { end } else { self.end_before_space(token) }
    }

    #[inline]
    fn end_before_space(self, token: usize) -> usize {
        let mut end = self.start(token + 1);
        while self.bytes[end - 1] <= b' ' && end > self.start(token) + 1 {
            end -= 1;
        }
        end
    }

    #[inline(always)]
    pub fn span(&self, token: usize) -> Range<usize> {
        self.start(token)..self.end(token)
    }

    /// The first token in `range` that has an escape or is followed by white space.
    #[inline(always)]
    pub fn first_escaped_or_spaced(&self, range: Range<usize>) -> Option<usize> {
        let is_wanted = |pair: &[u32]| {
            pair[0] & ESCAPED != 0 || self.bytes[(pair[1] & !ESCAPED) as usize - 1] <= b' '
        };
        Some(range.start + self.starts[range.start..=range.end].windows(2).position(is_wanted)?)
    }

    /// The type of the value that starts at `token`. An invalid token counts as a number.
    #[inline(always)]
    pub fn value_type(&self, token: usize) -> Type {
        Type::of_first_byte(self.byte(token))
    }

    /// The text of a token, exactly as it is in the input.
    #[inline]
    pub fn text(&self, token: usize) -> &'a str {
        simdutf8::basic::from_utf8(&self.bytes[self.span(token)]).unwrap_or_default()
    }

    /// The bytes between the quotes of a string, with escapes not decoded.
    #[inline(always)]
    pub fn inside(&self, token: usize) -> &'a [u8] {
        let (next, start) = (self.start(token + 1), self.start(token));
        match start + 1 < next && self.bytes.get(next - 1) == Some(&b'"') {
            true => &self.bytes[start + 1..next - 1],
            false => self.inside_before_space(token),
        }
    }

    /// The same, or `None` if the string has an escape.
    #[inline]
    pub fn unescaped_inside(&self, token: usize) -> Option<&'a [u8]> {
        (!self.is_escaped(token)).then(|| self.inside(token))
    }

    #[inline(never)]
    fn inside_before_space(self, token: usize) -> &'a [u8] {
        &self.bytes[self.start(token) + 1..self.end(token) - 1]
    }

    /// The members from the comma at `token` on, up to the first that is not plain. Most tokens come in
    /// this order, and one test for all four needs few bounds checks.
    #[inline(always)]
    pub(super) fn plain_members(self, token: usize) -> impl Iterator<Item = PlainMember<'a>> {
        let fours = self.starts.get(token..).unwrap_or_default().as_chunks().0;
        fours.iter().map_while(move |&[comma, key, colon, value]| {
            // With the bit `ESCAPED`, the key seems to come after the colon.
            let (key, colon) = (key as usize, colon as usize);
            let value = self.bytes.get((value & !ESCAPED) as usize..)?;
            let is_plain = key + 2 < colon
                && self.bytes.get(colon) == Some(&b':')
                && self.bytes[key] == b'"'
                && self.bytes[colon - 1] == b'"'
                && self.bytes.get(comma as usize) == Some(&b',');
            if !is_plain {
                return None;
            }
            Some(PlainMember { key: &self.bytes[key + 1..colon - 1], value: value.first_chunk()? })
        })
    }

    /// Whether a comma, a string and a colon start at `token`.
    #[inline(always)]
    pub(super) fn is_further_member(&self, token: usize) -> bool {
        let Some(&[comma, key, colon, _]) = self.starts.get(token..token + 4) else { return false };
        let byte = |start: u32| self.bytes.get(start as usize);
        byte(comma) == Some(&b',')
            && byte(key & !ESCAPED) == Some(&b'"')
            && byte(colon) == Some(&b':')
    }

    /// The contents of a string, with escapes decoded.
    #[inline]
    pub fn string(&self, token: usize) -> Cow<'a, str> {
        let inside = simdutf8::basic::from_utf8(self.inside(token)).unwrap_or_default();
        if !self.is_escaped(token) {
            return inside.into();
        }
        let mut string = String::with_capacity(inside.len());
        text::unescape(inside, &mut string);
        string.into()
    }

    /// Whether a token is a valid number, `true`, `false` or `null`.
    #[inline(always)]
    pub(super) fn is_scalar(&self, token: usize) -> bool {
        let text = &self.bytes[self.start(token)..];
        text.first_chunk().is_some_and(is_plain_scalar) || is_any_scalar(text)
    }

    /// Whether a token is `NaN`, `Infinity` or `-Infinity`.
    #[inline(never)]
    pub(super) fn is_non_finite(&self, token: usize) -> bool {
        let text = &self.bytes[self.start(token)..];
        let rest = NON_FINITE.iter().find_map(|word| text.strip_prefix(word.as_bytes()));
        rest.and_then(<[u8]>::first).is_some_and(|after| ends_scalar(*after))
    }
}

/// Whether the text starts with a whole token that is a word or a usual number.
#[inline(always)]
pub(super) fn is_plain_scalar(text: &[u8; 64]) -> bool {
    if text[0] > b'9' { is_word(text) } else { is_plain_number(text) }
}

/// Whether the text starts with the whole token `true`, `false` or `null`. Which of them comes next is
/// hard to predict, so this has no branches.
#[inline(always)]
fn is_word(text: &[u8; 64]) -> bool {
    let is_false = text[0] == b'f';
    let number = |four: &[u8]| u32::from_le_bytes([four[0], four[1], four[2], four[3]]);
    let other = hint::select_unpredictable(text[0] == b't', number(b"true"), number(b"null"));
    let rest = &text[usize::from(is_false)..];
    (number(rest) == hint::select_unpredictable(is_false, number(b"alse"), other))
        & ends_scalar(rest[4])
}

/// Whether the text starts with a whole number token of up to 31 bytes that has no exponent.
#[inline(always)]
fn is_plain_number(text: &[u8; 64]) -> bool {
    let sign = usize::from(text[0] == b'-');
    let others = text.first_chunk().map_or(0, simd::non_digits) & !(sign as u32);
    let point = others.trailing_zeros() as usize;
    let has_whole = (point > sign) & ((text[sign] != b'0') | (point == sign + 1));
    let has_point = text[point] == b'.';
    let end = (others & others.wrapping_sub(has_point.into())).trailing_zeros() as usize;
    has_whole & (end != point + 1) & (end < 32) & ends_scalar(text[end])
}

#[inline(never)]
fn is_any_scalar(text: &[u8]) -> bool {
    let word = [&b"true"[..], b"false", b"null"].into_iter().find(|word| text.starts_with(word));
    let length = word.map(<[u8]>::len).or_else(|| number::length(text));
    length.and_then(|length| text.get(length)).is_some_and(|after| ends_scalar(*after))
}

#[inline(always)]
pub(crate) fn ends_scalar(byte: u8) -> bool {
    ENDS_SCALAR[usize::from(byte)]
}
