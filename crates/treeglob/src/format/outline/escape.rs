//! Escapes any text so that it can be a label on one line.
//!
//! The escapes are `\n`, `\uXXXX` and `\&`. The last stands for no text and is used only at the
//! ends of a label. A backslash is doubled only where it could be mistaken for an escape, so most
//! Windows paths stay as they are.

use super::line::LineParts;
use crate::tree::draw::text::{push_code, push_surrogate};
use crate::value::text::Escaped;
use crate::value::text::is_unsafe;

/// The empty escape. It keeps the start of a label from being read as indentation, and the end from
/// being trimmed.
pub(super) const GUARD: &str = "\\&";

/// If the backslash at the start of `text` begins an escape, returns its value and its length. The
/// value of a [`GUARD`] is `None`.
fn escape_at(text: &str) -> Option<(Option<Escaped>, usize)> {
    match text.as_bytes() {
        b"\\&" => Some((None, GUARD.len())),
        text @ [_, b'n' | b'u', ..] => Escaped::read(text).map(|(char, end)| (Some(char), end)),
        _ => None,
    }
}

pub(super) fn unescape(spelled: &str) -> String {
    let mut rest = spelled.strip_prefix(GUARD).unwrap_or(spelled);
    let mut label = String::with_capacity(rest.len());
    while let Some(start) = rest.find('\\') {
        let end = rest.len() - rest[start..].trim_start_matches('\\').len();
        let (count, escape) = (end - start, escape_at(&rest[end - 1..]));
        label.push_str(&rest[..if escape.is_some() { start + count / 2 } else { end }]);
        rest = match escape.filter(|_| count % 2 == 1) {
            Some((char, length)) => {
                char.into_iter().for_each(|char| char.push_to(&mut label));
                &rest[end - 1 + length..]
            }
            None => &rest[end..],
        };
    }
    label + rest
}

pub(super) fn escape(label: &str) -> String {
    let (mut spelled, mut rest) = (String::with_capacity(label.len()), label);
    let (mut piece, mut backslashes) = (String::new(), 0);
    while let Some(char) = rest.chars().next() {
        piece.clear();
        let after = push_surrogate(rest, &mut piece).unwrap_or_else(|| {
            match char {
                '\n' => piece.push_str("\\n"),
                _ if char != '\t' && is_unsafe(char) => push_code(char, &mut piece),
                _ => piece.push(char),
            }
            &rest[char.len_utf8()..]
        });
        if char == '\\' {
            backslashes += 1;
        } else if backslashes > 0 {
            let from_backslash = &label[label.len() - rest.len() - 1..];
            if piece.starts_with('\\') || escape_at(from_backslash).is_some() {
                spelled.extend(std::iter::repeat_n('\\', backslashes));
            }
            backslashes = 0;
        }
        spelled.push_str(&piece);
        rest = after;
    }
    if spelled.ends_with(char::is_whitespace) {
        spelled.push_str(GUARD);
    }
    let starts_plainly =
        LineParts::of(&spelled).is_some_and(|line| line.label.len() == spelled.len());
    if !starts_plainly || spelled.starts_with(GUARD) {
        spelled.insert_str(0, GUARD);
    }
    spelled
}
