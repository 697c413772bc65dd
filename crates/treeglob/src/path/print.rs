//! Printing paths so that parsing the text gives the same path again.
//!
//! A key is printed *bare*, as in `a.b`, if that is unambiguous. Otherwise it is quoted, as in
//! `a["b.c"]`.

use super::parse::{self, WrittenStep};
use super::{Delimiter, Step};
use crate::value::text::{self, TextBuffer};

/// The options for printing paths.
#[derive(Clone, Debug)]
pub(crate) struct PathStyle {
    pub delimiter: Delimiter,
    /// Whether the paths are keys of a flat object. Fewer keys need quotes there, because those
    /// paths are not used as patterns.
    pub flat: bool,
    /// Whether an index is a bare step, as in `a.0`.
    pub dots: bool,
}

/// The ASCII characters that a bare key may hold.
static BARE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'$' | b'@' | b':' | b'/');
        byte += 1;
    }
    table
};

impl PathStyle {
    pub fn path(delimiter: &Delimiter) -> Self {
        Self { delimiter: delimiter.clone(), flat: false, dots: false }
    }

    pub fn print(&self, steps: &[Step]) -> String {
        match steps {
            [] => ".".into(),
            [Step::Key(key)] if self.is_bare_alone(key) => key.clone(),
            _ => steps.iter().fold(String::new(), |mut path, step| {
                self.push(&mut path, step);
                path
            }),
        }
    }

    pub fn push(&self, path: &mut impl TextBuffer, step: &Step) {
        match step {
            Step::Key(key) => self.push_key(path, key),
            Step::Index(index) => self.push_index(path, *index),
        }
    }

    #[inline]
    pub fn push_key(&self, path: &mut impl TextBuffer, key: &str) {
        if self.is_bare(key, path.is_empty()) {
            self.push_bare(path, key);
        } else {
            path.add("[");
            text::quote(key, path);
            path.add("]");
        }
    }

    /// A fast path for [`push_key`](Self::push_key). Appends the key and returns true if it is
    /// clearly bare. Otherwise it appends nothing and returns false.
    #[inline(always)]
    pub fn push_plain_key(&self, path: &mut Vec<u8>, key: &[u8]) -> bool {
        let is_plain = self.delimiter.as_str() == "."
            && key.iter().fold(true, |all, byte| all & BARE[usize::from(*byte)])
            && !key.iter().all(u8::is_ascii_digit);
        if is_plain {
            if !path.is_empty() {
                path.push(b'.');
            }
            path.extend_from_slice(key);
        }
        is_plain
    }

    pub fn push_index(&self, path: &mut impl TextBuffer, index: usize) {
        let mut digits = itoa::Buffer::new();
        if self.dots {
            self.push_bare(path, digits.format(index));
        } else {
            path.add("[");
            path.add(digits.format(index));
            path.add("]");
        }
    }

    #[inline]
    fn push_bare(&self, path: &mut impl TextBuffer, step: &str) {
        match self.delimiter.as_str() {
            _ if path.is_empty() => {}
            "." => path.add("."),
            delimiter => path.add(delimiter),
        }
        path.add(step);
    }

    /// Whether a path of just this key can be printed unchanged as a flat key. For example, `No.`
    /// is not a valid path, so it is read back as one key.
    pub fn is_bare_alone(&self, key: &str) -> bool {
        self.flat && parse::flat_key(key, &self.delimiter, true) == [WrittenStep::Key(key.into())]
    }

    #[inline]
    fn is_bare(&self, key: &str, first: bool) -> bool {
        if self.flat {
            // Of the keys that are digits, only 0 needs quotes. Without a bare 0, the siblings are
            // never read as an array.
            let misread = matches!(key, "" | "0") || (first && key == ".");
            return !misread && !key.contains(['[', '\\']) && self.ends_at_delimiter(key);
        }
        let wide = |c: char| c > '\u{A0}' && c != '\u{FEFF}';
        let plain = key.bytes().all(|byte| BARE[usize::from(byte)])
            || (key.chars().all(|c| wide(c) || BARE[c as usize & 0xFF] && c.is_ascii())
                && !text::has_lone_surrogate(key));
        plain
            && !key.bytes().all(|byte| byte.is_ascii_digit())
            && (self.delimiter.as_str() == "." || self.ends_at_delimiter(key))
    }

    /// Whether a parser would find the first delimiter exactly at the end of the key, and not
    /// earlier.
    fn ends_at_delimiter(&self, key: &str) -> bool {
        let delimiter = self.delimiter.as_str();
        if let [byte] = delimiter.as_bytes() {
            return !key.as_bytes().contains(byte);
        }
        // In a `path = value` line, the space after the key could complete a delimiter that
        // contains a space.
        let found_at = |next| [key, next].concat().find(delimiter);
        found_at(delimiter) == Some(key.len()) && found_at(" ").is_none()
    }
}
