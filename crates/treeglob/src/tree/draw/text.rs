//! Escapes and colours the text of a line after its prefix.

use std::fmt::Write;

use super::DrawOptions;
use crate::Type;
use crate::tree::shape::NodeName;
use crate::value::text::{escape, has_lone_surrogate, is_unsafe};

/// Follows a node whose children are beyond the depth limit.
pub(crate) const CUT: &str = " …";

#[derive(Clone, Copy)]
pub(crate) struct Color(pub &'static str);

impl Color {
    pub const MARK: Self = Self("\x1b[2m");
    pub const KEY: Self = Self("\x1b[1;34m");
    const STRING: Self = Self("\x1b[32m");
    const NUMBER: Self = Self("\x1b[36m");
    const WORD: Self = Self("\x1b[35m");
    pub const NONE: Self = Self("");

    /// The escape codes that start and end the colour, or empty strings if it is off.
    #[inline]
    pub fn codes(self, is_on: bool) -> (&'static str, &'static str) {
        if is_on && !self.0.is_empty() { (self.0, "\x1b[0m") } else { ("", "") }
    }

    /// Appends untrusted text in this colour, with unsafe characters escaped.
    #[inline]
    pub fn push(self, is_on: bool, text: &str, out: &mut String) {
        if !is_on {
            return push_shown(text, out);
        }
        let (start, reset) = self.codes(is_on);
        out.push_str(start);
        push_shown(text, out);
        out.push_str(reset);
    }
}

/// Appends a character of the Basic Multilingual Plane as `\uXXXX`.
pub(crate) fn push_code(char: char, out: &mut String) {
    _ = write!(out, "\\u{:04x}", u32::from(char));
}

/// If the text starts with a lone surrogate, appends its escape and returns what follows.
pub(crate) fn push_surrogate<'t>(text: &'t str, out: &mut String) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(text.chars().take(2).map(char::len_utf8).sum())?;
    (!start.is_ascii() && has_lone_surrogate(start)).then(|| {
        escape(start, |piece| out.push_str(piece));
        rest
    })
}

/// Appends text with its unsafe characters as JSON escapes.
#[inline]
pub(crate) fn push_shown(text: &str, out: &mut String) {
    let is_plain = text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'));
    if is_plain { out.push_str(text) } else { push_escaped(text, out) }
}

fn push_escaped(mut text: &str, out: &mut String) {
    while let Some(char) = text.chars().next() {
        if let Some(rest) = push_surrogate(text, out) {
            text = rest;
            continue;
        }
        let (spelled, rest) = text.split_at(char.len_utf8());
        match char {
            ..' ' => escape(spelled, |piece| out.push_str(piece)),
            _ if is_unsafe(char) => push_code(char, out),
            _ => out.push(char),
        }
        text = rest;
    }
}

/// The parts of a line in the shape `data`.
impl DrawOptions {
    #[inline]
    pub(crate) fn push_name(&self, name: NodeName<'_>, out: &mut String) {
        match name {
            NodeName::Text(key) => Color::KEY.push(self.color, key, out),
            NodeName::Index(index) => out.extend(["[", itoa::Buffer::new().format(index), "]"]),
        }
    }

    /// Appends the value of a leaf, after the separator unless it is the root. `text` is ignored
    /// for an empty container.
    #[inline]
    pub(crate) fn push_leaf(&self, is_root: bool, of: Type, text: &str, out: &mut String) {
        let (color, text) = match of {
            Type::Null if !is_root => return,
            Type::Array => (Color::NONE, "[]"),
            Type::Object => (Color::NONE, "{}"),
            Type::String => (Color::STRING, text),
            Type::Number => (Color::NUMBER, text),
            _ => (Color::WORD, text),
        };
        if !is_root {
            out.push_str(&self.separator);
        }
        color.push(self.color, text, out);
    }
}
