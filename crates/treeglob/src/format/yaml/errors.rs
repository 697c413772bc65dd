//! Errors and warnings about YAML text, worded for its author rather than in the parser's terms.

use granit_parser::{ErrorKind as Cause, ScanError};

use super::source::YamlSource;
use super::tree::{ScalarStyle, YamlKind, YamlTree};
use crate::value::too_deep;
use crate::{Error, ErrorKind};

/// Converts an error of the parser. Common mistakes get a plain message, and no message quotes the
/// input.
pub(super) fn explain(error: &ScanError, source: YamlSource<'_>) -> Error {
    let marker = error.marker();
    let place = |error: Error| error.at(marker.line() as u64, marker.col() as u64 + 1);
    let next = marker.byte_offset().and_then(|at| source.get(at..)?.chars().next());
    let message = match error.kind() {
        Cause::RecursionLimitExceeded => return place(too_deep()),
        Cause::UnexpectedCharacter { character } if character.is_control() => {
            "a control character must be written as an escape in double quotes"
        }
        Cause::UnexpectedCharacter { .. } => "this character is not allowed here without quotes",
        Cause::UnknownAnchor => {
            "an alias has no anchor before it; text that starts with * needs quotes"
        }
        Cause::MappingValueNotAllowed => {
            "a key cannot start here: check the indentation, or quote text that holds a colon"
        }
        Cause::SimpleKeyExpected | Cause::InvalidSimpleKey => "expected a colon after the key",
        Cause::ExpectedBlockMappingKey => "expected a key, in line with the keys before it",
        Cause::ExpectedBlockSequenceEntry => "expected a dash, in line with the dashes before it",
        Cause::TabNotAllowed | Cause::TabInBlockIndentation | Cause::TabInPlainScalar => {
            "a tab cannot be used as indentation"
        }
        Cause::CommentInterceptedScalar => {
            "text goes on after a comment: check the indentation, and the space after each colon"
        }
        Cause::UnknownQuotedScalarEscape | Cause::InvalidQuotedScalarHexEscape => {
            "a backslash in double quotes starts an escape: double it, or use single quotes"
        }
        _ if next == Some('\0') => "the text holds a zero byte",
        cause => &cause.to_string(),
    };
    let error = place(Error::new(ErrorKind::Syntax, message));
    match marker.byte_offset().and_then(|at| likely_cause(source, at)) {
        Some(cause) => error.with_hint(cause),
        None => error,
    }
}

/// Looks for a well-known mistake on the line of `at` and on the line before, because the parser
/// often stops one line after the mistake.
fn likely_cause(source: YamlSource<'_>, at: usize) -> Option<&'static str> {
    source.get(at..)?;
    let start = source.line_start(source.before_break(source.line_start(at)));
    source[start..source.line_end(at)].lines().map(|line| line.trim_start_matches(' ')).find_map(|line| {
        if has_misplaced_nbsp(line.trim_start_matches("- ")) {
            Some("a no-break space (U+00A0) on this line or the one before must be an ordinary space")
        } else if line.starts_with("```") {
            Some("take out the lines of the Markdown code fence")
        } else if line.starts_with("{{") || line.starts_with("{%") {
            Some("a template is not YAML until it is rendered")
        } else {
            None
        }
    })
}

/// Whether text has a no-break space where it looks like indentation, or the gap after a dash or a key.
pub(super) fn has_misplaced_nbsp(text: &str) -> bool {
    if text.is_ascii() {
        return false;
    }
    let after_word =
        text.trim_start_matches(|char: char| char.is_alphanumeric() || "_-.".contains(char));
    text.strip_prefix('-').unwrap_or(text).starts_with('\u{A0}')
        || after_word.starts_with(":\u{A0}")
}

/// Returns a warning about the first no-break space that looks like syntax, which is common in text
/// copied from a web page. It is valid YAML, but what its author sees as structure is read as a
/// string.
pub(super) fn misplaced_nbsp(tree: &YamlTree<'_>) -> Option<Error> {
    let node = tree.nodes.iter().find(
        |node| matches!(&node.kind, YamlKind::Scalar(text, ScalarStyle::Plain) if has_misplaced_nbsp(text)),
    )?;
    let message = "a no-break space (U+00A0) is read as text, not as a space";
    let warning = Error::new(ErrorKind::Syntax, message)
        .with_hint("replace it with an ordinary space, or quote the text");
    Some(tree.source.place(warning, node.content.start))
}

/// Returns a warning about the first key that is repeated in its mapping. YAML forbids that, so
/// some readers refuse the text, and the others disagree on which of two merge keys wins.
pub(super) fn repeated_key(tree: &YamlTree<'_>) -> Option<Error> {
    let mut keys = Vec::new();
    let first_repeat = |mapping| {
        keys.clear();
        let members = tree.members(mapping);
        keys.extend(members.map(|(key, _)| ((tree.key(key), tree.is_merge_key(key)), key)));
        keys.sort_unstable();
        keys.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min()
    };
    let mappings =
        (0..tree.nodes.len()).filter(|id| matches!(tree[*id].kind, YamlKind::Mapping(_)));
    let key = mappings.filter_map(first_repeat).min()?;
    let message = match tree.is_merge_key(key) {
        true => "the merge key is repeated; where two have the same key, the first is read",
        false => "this key is repeated in its mapping, and only its last value is read",
    };
    Some(tree.source.place(Error::new(ErrorKind::Syntax, message), tree[key].start()))
}
