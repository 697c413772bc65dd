//! The syntax that all templates share: text with `{{placeholders}}` in it.

use crate::Value;

pub(crate) enum TextPiece<'t> {
    Text(&'t str),
    /// What is between the braces, without the spaces around it.
    Placeholder(&'t str),
}

/// Splits a text at its placeholders. `{{}}`, and a `{{` that is never closed, are ordinary text.
pub(crate) fn split(text: &str) -> Vec<TextPiece<'_>> {
    let (mut pieces, mut done, mut at) = (Vec::new(), 0, 0);
    while let Some(close) = text[at..].find("}}").map(|offset| at + offset) {
        // Use the nearest `{{`, so that `{{{a}}}` is a variable between braces.
        let open = text[at..close].rfind("{{").map(|offset| at + offset);
        at = close + 2;
        let Some(open) = open else { continue };
        let name = text[open + 2..close].trim();
        if name.is_empty() {
            continue;
        }
        pieces.extend((open > done).then(|| TextPiece::Text(&text[done..open])));
        pieces.push(TextPiece::Placeholder(name));
        done = at;
    }
    pieces.extend((done < text.len()).then(|| TextPiece::Text(&text[done..])));
    pieces
}

/// Appends a string as it is, and any other value as JSON.
#[inline]
pub(crate) fn push_value(value: &Value, out: &mut String) {
    match value.scalar_text() {
        Some(text) => out.push_str(text),
        None => out.push_str(&value.to_string()),
    }
}

/// Returns a hint if a path that leads nowhere looks like an expression of jq.
pub(crate) fn expression_hint(path: &str) -> Option<&'static str> {
    let has_operator = [" + ", " - ", " * ", " / ", "|", "+1"].iter().any(|it| path.contains(it));
    let is_call = path.contains('(') && !path.contains('[') && !path.contains("select(");
    (has_operator || is_call)
        .then_some("only a path can stand here; there is no arithmetic and no function")
}
