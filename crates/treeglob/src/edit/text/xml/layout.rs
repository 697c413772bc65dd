//! Finds the white space and the style that new XML gets from the old.

use std::ops::Range;

use crate::edit::text::editor::line_end;
use crate::format::xml::print::XmlStyle;
use crate::format::xml::tree::{Attribute, ROOT, SPACES, XmlTree};

const BLANKS: [char; 2] = [' ', '\t'];

/// Returns the style of the document's first indented child, attribute and empty element.
pub(super) fn style_of<'t>(tree: &XmlTree<'t>) -> XmlStyle<'t> {
    let default = XmlStyle::default();
    let indent = |id: usize| indentation(tree.text, tree.elements[id].span.start);
    let step_below = |id: usize| {
        let step = indent(*tree.elements[id].children.first()?)?.strip_prefix(indent(id)?)?;
        (!step.is_empty()).then_some(step)
    };
    let attribute = tree.elements.iter().find_map(|element| element.attributes.first());
    let empty = tree.elements.iter().find(|element| element.content.is_none());
    let is_spaced = empty.is_some_and(|element| tree.text[element.span.clone()].ends_with(" />"));
    XmlStyle {
        line_end: line_end(tree.text),
        step: (ROOT..tree.elements.len()).find_map(step_below).unwrap_or(default.step),
        quote: attribute.map_or(default.quote, |attribute| quote_of(tree.text, attribute)),
        empty_end: if is_spaced { " />" } else { default.empty_end },
    }
}

pub(super) fn quote_of(text: &str, attribute: &Attribute<'_>) -> char {
    char::from(text.as_bytes()[attribute.spelling.end])
}

/// Returns the blanks before `at`, if nothing else comes before it on its line.
pub(super) fn indentation(text: &str, at: usize) -> Option<&str> {
    let before = text[..at].trim_end_matches(BLANKS);
    (before.is_empty() || before.ends_with(['\r', '\n'])).then(|| &text[before.len()..at])
}

/// Returns what separates the node at `at` from what comes before it: one line end and the
/// indentation, or else blanks.
pub(super) fn lead(text: &str, at: usize) -> &str {
    let before = text[..at].trim_end_matches(BLANKS);
    let before = before.strip_suffix('\n').unwrap_or(before);
    &text[before.strip_suffix('\r').unwrap_or(before).len()..at]
}

/// Returns the offset at which the white space before `at` starts.
pub(super) fn before_spaces(text: &str, at: usize) -> usize {
    text[..at].trim_end_matches(SPACES).len()
}

/// Returns the offset after a comment that follows `at` and ends the line, or else `at`.
pub(super) fn after_line_comment(text: &str, at: usize) -> usize {
    let comment = text[at..].trim_start_matches(BLANKS).strip_prefix("<!--");
    match comment.and_then(|comment| comment.split_once("-->")) {
        Some((inside, rest)) if !inside.contains(['\r', '\n']) && ends_line(rest) => {
            text.len() - rest.len()
        }
        _ => at,
    }
}

fn ends_line(rest: &str) -> bool {
    rest.trim_start_matches(BLANKS).starts_with(['\r', '\n'])
}

/// Extends the span of an element by the white space that goes when it is removed. If it is alone on
/// its lines, those go, with a comment at their end.
pub(super) fn with_layout(text: &str, span: Range<usize>) -> Range<usize> {
    let end = after_line_comment(text, span.end);
    let blanks_after = |at: usize| text.len() - text[at..].trim_start_matches(BLANKS).len();
    let start = span.start - lead(text, span.start).len();
    match indentation(text, span.start) {
        Some(_) if ends_line(&text[end..]) => start..blanks_after(end),
        Some(_) => span.start..blanks_after(span.end),
        None => start..span.end,
    }
}
