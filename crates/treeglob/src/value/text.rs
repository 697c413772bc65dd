//! JSON's string escapes, which paths and patterns use too.
//!
//! A Rust string cannot hold a lone surrogate, but JSON can. In memory one stands as the
//! noncharacter U+FDD0 followed by one of the last 2,048 private-use characters.

use std::borrow::Cow;

const SURROGATE_MARK: char = '\u{FDD0}';
const SURROGATE_SHIFT: u32 = 0x10_F800 - 0xD800;

/// The lone surrogate that stands at the start of `text`, and how many bytes stand for it.
fn surrogate_at(text: &str) -> Option<(u32, usize)> {
    let next = text.strip_prefix(SURROGATE_MARK)?.chars().next()?;
    let unit = u32::from(next).checked_sub(SURROGATE_SHIFT).filter(|unit| *unit >= 0xD800)?;
    Some((unit, SURROGATE_MARK.len_utf8() + next.len_utf8()))
}

/// Whether the text holds a lone surrogate, which only a JSON string can be written with.
pub(crate) fn has_lone_surrogate(text: &str) -> bool {
    text.match_indices(SURROGATE_MARK).any(|(at, _)| surrogate_at(&text[at..]).is_some())
}

/// The text with U+FFFD for each lone surrogate.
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
    let any_in = |bytes: &[u8]| bytes.iter().fold(false, |any, byte| any | is_special(byte));
    match text.last_chunk::<16>() {
        Some(last) => any_in(last) || text.as_chunks::<16>().0.iter().any(|chunk| any_in(chunk)),
        None => any_in(text),
    }
}

/// 0xEF starts the surrogate mark.
#[inline(always)]
fn is_special(byte: &u8) -> bool {
    (*byte < 0x20) | (*byte == b'"') | (*byte == b'\\') | (*byte == 0xEF)
}

/// Passes on the pieces of a JSON string's inside, escaped only where JSON requires it.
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
pub(crate) fn quote(text: &str, out: &mut impl TextBuffer) {
    out.add("\"");
    escape(text, |piece| out.add(piece));
    out.add("\"");
}

/// What text is added to: a string, or bytes that stay UTF-8.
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

/// What a JSON escape stands for.
#[derive(Clone, Copy)]
pub(crate) enum Escaped {
    Char(char),
    LoneSurrogate(u32),
}

impl Escaped {
    /// Reads the escape whose backslash starts `text`, and gives its length too.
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

    pub fn push_to(self, out: &mut String) {
        match self {
            Self::Char(char) => out.push(char),
            Self::LoneSurrogate(unit) => {
                out.push(SURROGATE_MARK);
                out.extend(char::from_u32(unit + SURROGATE_SHIFT));
            }
        }
    }
}

/// Appends what the inside of a JSON string stands for. An unknown escape stays as it is.
pub(crate) fn unescape(mut inside: &str, out: &mut String) {
    while let Some(at) = memchr::memchr(b'\\', inside.as_bytes()) {
        let (escaped, length) =
            Escaped::read(&inside.as_bytes()[at..]).unwrap_or((Escaped::Char('\\'), 1));
        out.push_str(&inside[..at]);
        escaped.push_to(out);
        inside = &inside[at + length..];
    }
    out.push_str(inside);
}

/// Respells the inside of a valid JSON string with only the escapes that JSON requires.
pub(crate) fn respell(mut inside: &[u8], mut put: impl FnMut(&[u8])) {
    while let Some(at) = memchr::memchr(b'\\', inside) {
        put(&inside[..at]);
        let Some((escaped, length)) = Escaped::read(&inside[at..]) else { return };
        match escaped {
            Escaped::Char(char) => {
                escape(char.encode_utf8(&mut [0; 4]), |piece| put(piece.as_bytes()))
            }
            Escaped::LoneSurrogate(_) => put(&inside[at..at + length]),
        }
        inside = &inside[at + length..];
    }
    put(inside);
}

/// Maps every letter to one of its cases, character for character.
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
