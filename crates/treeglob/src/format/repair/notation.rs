//! Recognises notation that JSON lacks: ellipses, placeholders, sets and tuples.

use super::lookahead;

/// How many bytes of words may go with an ellipsis.
const MAX_ELLIPSIS: usize = 200;

/// If `text` starts with `...`, returns its length, including words after it as in `... and so on`.
pub(super) fn ellipsis(text: &str) -> Option<usize> {
    let after = text.strip_prefix("...").or_else(|| text.strip_prefix('…'))?;
    let ends = |(at, char): &(usize, char)| *at > MAX_ELLIPSIS || ",\n\"'{}[]".contains(*char);
    let end = after.char_indices().find(ends).map_or(after.len(), |(at, _)| at);
    let words = after[..end].trim_end();
    let is_data = lookahead::starts_value(lookahead::trim(words)) || words.contains(':');
    let kept = if is_data { "" } else { words };
    Some(text.len() - after.len() + kept.len())
}

/// Whether this is `{name}` or `{{name}}`, which a template has in place of a value.
pub(super) fn is_placeholder(text: &str) -> bool {
    let inside = text.strip_prefix("{{").unwrap_or(&text[1..]).trim_start_matches(' ');
    let after = inside.trim_start_matches(|char: char| char.is_alphabetic() || char == '_');
    after.len() < inside.len() && after.trim_start_matches(' ').starts_with('}')
}

/// Whether the inside of braces starts with two values and no colon.
pub(super) fn is_set(inside: &str) -> bool {
    fn after_scalar(text: &str) -> Option<&str> {
        let text = lookahead::trim(text);
        let word = lookahead::word(text);
        let literal = super::bare::is_literal(word).then(|| &text[word.len()..]);
        lookahead::after_string(text).or(literal).map(lookahead::trim)
    }
    let second = after_scalar(inside).and_then(|rest| after_scalar(rest.strip_prefix(',')?));
    second.is_some_and(|rest| rest.starts_with([',', '}']))
}

pub(super) fn is_tuple(inside: &str) -> bool {
    let inside = lookahead::trim(inside);
    let word = lookahead::word(inside);
    let after = &inside[word.len()..];
    inside.starts_with(['(', ')'])
        || lookahead::starts_value(inside) && (word.is_empty() || !after.starts_with(") "))
}
