//! JSON's string escapes, which paths and patterns use too.
//!
//! JSON can contain a lone surrogate, such as `"\ud800"`, but a Rust string cannot. In memory, it
//! is encoded as the noncharacter U+FDD0 followed by one of the last 2,048 code points, which are
//! for private use.

use std::borrow::Cow;

use wide::u8x16;

const SURROGATE_MARK: char = '\u{FDD0}';
const SURROGATE_SHIFT: u32 = 0x10_F800 - 0xD800;

/// If `text` starts with an encoded lone surrogate, returns its code unit and its length in bytes.
fn surrogate_at(text: &str) -> Option<(u32, usize)> {
    let next = text.strip_prefix(SURROGATE_MARK)?.chars().next()?;
    let unit = u32::from(next).checked_sub(SURROGATE_SHIFT).filter(|unit| *unit >= 0xD800)?;
    Some((unit, SURROGATE_MARK.len_utf8() + next.len_utf8()))
}

/// Whether the text contains a lone surrogate, which can be written only as an escape in a JSON
/// string.
pub(crate) fn has_lone_surrogate(text: &str) -> bool {
    text.match_indices(SURROGATE_MARK).any(|(at, _)| surrogate_at(&text[at..]).is_some())
}

/// Returns the text with each lone surrogate replaced by U+FFFD.
pub(crate) fn displayable(text: &str) -> Cow<'_, str> {
    if !has_lone_surrogate(text) {
        return text.into();
    }
    let (mut shown, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let (next, length) =
            surrogate_at(rest).map_or((next, next.len_utf8()), |(_, length)| ('\u{FFFD}', length));
        shown.push(next);
        rest = &rest[length..];
    }
    shown.into()
}

/// Whether [`escape`] may change the text. Tests sixteen bytes at a time.
#[inline]
pub(crate) fn may_need_escapes(text: &[u8]) -> bool {
    let specials = |bytes: [u8; 16]| {
        let bytes = u8x16::from(bytes);
        let is = |byte| bytes.simd_eq(u8x16::splat(byte));
        bytes.min(u8x16::splat(0x1F)).simd_eq(bytes) | is(b'"') | is(b'\\') | is(0xEF)
    };
    // The parts that are tested may overlap.
    let found = if let Some(last) = text.last_chunk() {
        text.as_chunks().0.iter().fold(specials(*last), |found, chunk| found | specials(*chunk))
    } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        let [first, last] = [first, last].map(|half| u128::from(u64::from_le_bytes(*half)));
        specials((first << 64 | last).to_le_bytes())
    } else {
        return text.iter().any(is_special);
    };
    found.to_bitmask() != 0
}

/// Whether a byte may need an escape. 0xEF is the first byte of [`SURROGATE_MARK`].
#[inline(always)]
fn is_special(byte: &u8) -> bool {
    (*byte < 0x20) | (*byte == b'"') | (*byte == b'\\') | (*byte == 0xEF)
}

/// Escapes text for a JSON string, only where JSON requires it. The result has no quotes, and is
/// passed to `put` in parts.
#[inline]
pub(crate) fn escape(text: &str, mut put: impl FnMut(&str)) {
    let (mut done, mut at) = (0, 0);
    while let Some(offset) = text.as_bytes()[at..].iter().position(is_special) {
        at += offset;
        let (unit, length) = match (text.as_bytes()[at], surrogate_at(&text[at..])) {
            (_, Some(surrogate)) => surrogate,
            (0xEF, None) => {
                at += 1;
                continue;
            }
            (byte, None) => (byte.into(), 1),
        };
        put(&text[done..at]);
        match short_escape(unit) {
            Some(escape) => put(escape),
            None => put(&format!("\\u{unit:04x}")),
        }
        at += length;
        done = at;
    }
    put(&text[done..]);
}

fn short_escape(unit: u32) -> Option<&'static str> {
    Some(match unit {
        0x22 => "\\\"",
        0x5C => "\\\\",
        0x08 => "\\b",
        0x0C => "\\f",
        0x0A => "\\n",
        0x0D => "\\r",
        0x09 => "\\t",
        _ => return None,
    })
}

/// Appends the text as a JSON string.
#[inline]
pub(crate) fn quote(text: &str, out: &mut impl TextBuffer) {
    out.add("\"");
    if may_need_escapes(text.as_bytes()) {
        escape(text, |part| out.add(part));
    } else {
        out.add(text);
    }
    out.add("\"");
}

/// A buffer to which text can be appended: a string, or bytes that stay valid UTF-8.
pub(crate) trait TextBuffer {
    fn is_empty(&self) -> bool;
    fn add(&mut self, text: &str);
}

impl TextBuffer for String {
    fn is_empty(&self) -> bool {
        str::is_empty(self)
    }

    fn add(&mut self, text: &str) {
        self.push_str(text);
    }
}

impl TextBuffer for Vec<u8> {
    #[inline]
    fn is_empty(&self) -> bool {
        <[u8]>::is_empty(self)
    }

    #[inline]
    fn add(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }
}

/// The meaning of one JSON escape.
#[derive(Clone, Copy)]
pub(crate) enum Escaped {
    Char(char),
    LoneSurrogate(u32),
}

impl Escaped {
    /// Reads the escape at the start of `text`, and returns it with its length in bytes. Returns
    /// `None` if it is not valid.
    #[inline]
    pub fn read(text: &[u8]) -> Option<(Self, usize)> {
        let short = match text.get(1)? {
            b'u' => return Self::read_unicode(text),
            byte @ (b'"' | b'\\' | b'/') => char::from(*byte),
            b'b' => '\u{8}',
            b'f' => '\u{C}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            _ => return None,
        };
        Some((Self::Char(short), 2))
    }

    fn read_unicode(text: &[u8]) -> Option<(Self, usize)> {
        let unit = |at: usize| {
            let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
            digits
                .iter()
                .try_fold(0, |unit, digit| Some(unit * 16 + char::from(*digit).to_digit(16)?))
        };
        let first = unit(0)?;
        if let Some(single) = char::from_u32(first) {
            return Some((Self::Char(single), 6));
        }
        Some(match (first, unit(6)) {
            (..0xDC00, Some(second @ 0xDC00..0xE000)) => {
                let pair = 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
                (Self::Char(char::from_u32(pair)?), 12)
            }
            _ => (Self::LoneSurrogate(first), 6),
        })
    }

    /// Like [`read`](Self::read), but takes the backslash of an invalid escape for itself.
    #[inline]
    pub fn read_or_backslash(text: &[u8]) -> (Self, usize) {
        Self::read(text).unwrap_or((Self::Char('\\'), 1))
    }

    pub fn push_to(self, out: &mut impl TextBuffer) {
        let mut push = |char: char| out.add(char.encode_utf8(&mut [0; 4]));
        match self {
            Self::Char(char) => push(char),
            Self::LoneSurrogate(unit) => {
                push(SURROGATE_MARK);
                char::from_u32(unit + SURROGATE_SHIFT).into_iter().for_each(push);
            }
        }
    }

    /// How many bytes [`push_to`](Self::push_to) appends.
    pub fn decoded_length(self) -> usize {
        match self {
            Self::Char(char) => char.len_utf8(),
            Self::LoneSurrogate(_) => SURROGATE_MARK.len_utf8() + 4,
        }
    }
}

/// Decodes the text between the quotes of a JSON string, and appends it to `out`. An unknown escape
/// is kept as it is.
pub(crate) fn unescape(mut inside: &str, out: &mut String) {
    while let Some(at) = memchr::memchr(b'\\', inside.as_bytes()) {
        let (escaped, length) = Escaped::read_or_backslash(&inside.as_bytes()[at..]);
        out.push_str(&inside[..at]);
        escaped.push_to(out);
        inside = &inside[at + length..];
    }
    out.push_str(inside);
}

/// Rewrites the text between the quotes of a valid JSON string, keeping only the escapes that JSON
/// requires.
pub(crate) fn respell(mut inside: &[u8], mut put: impl FnMut(&[u8])) {
    let mut searched = 0;
    while let Some(offset) = inside.get(searched..).and_then(|it| memchr::memchr(b'\\', it)) {
        let at = searched + offset;
        // All other escapes are in their shortest form.
        if !matches!(inside.get(at + 1), Some(b'u' | b'/')) {
            searched = at + 2;
            continue;
        }
        searched = 0;
        put(&inside[..at]);
        let Some((escaped, length)) = Escaped::read(&inside[at..]) else { return };
        match escaped {
            Escaped::Char(char) => {
                escape(char.encode_utf8(&mut [0; 4]), |part| put(part.as_bytes()))
            }
            Escaped::LoneSurrogate(_) => put(&inside[at..at + length]),
        }
        inside = &inside[at + length..];
    }
    put(inside);
}

/// Folds letter case, for comparisons that ignore it. Each character maps to exactly one character,
/// so `ß` does not become `ss`.
pub(crate) fn fold_case(text: &str) -> impl Iterator<Item = char> {
    fn single(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 { mapped.next() } else { None }
    }
    text.chars().map(|char| {
        if char.is_ascii() {
            return char.to_ascii_lowercase();
        }
        let upper = single(char.to_uppercase()).unwrap_or(char);
        single(upper.to_lowercase()).unwrap_or(upper)
    })
}

/// Whether a character could end a line, control a terminal or change the direction of text.
pub(crate) fn is_unsafe(char: char) -> bool {
    char.is_control() || matches!(char, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
