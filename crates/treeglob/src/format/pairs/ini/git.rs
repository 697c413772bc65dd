//! The names and values of git's configuration files. Any part of a value may be in double quotes, a
//! comment may follow it, and a backslash continues it on the next line.

use std::ops::Range;

use crate::format::pairs::write::Spelled;
use crate::format::untyped::{cannot_hold, leaf, syntax_error, text_of};
use crate::{Format, Result, Value};

/// Reads the value at `start`, and returns it with its range.
pub(super) fn read(text: &str, start: usize, strings: bool) -> Result<(Range<usize>, Value)> {
    let mut value = String::new();
    // Both leave out the blanks at the end.
    let mut length = 0;
    let mut end = start;
    let mut in_quotes = false;
    let mut chars = text[start..].char_indices().peekable();
    while let Some((at, char)) = chars.next() {
        match char {
            '\r' | '\n' => break,
            '#' | ';' if !in_quotes => break,
            ' ' | '\t' if !in_quotes => {
                value.extend((!value.is_empty()).then_some(char));
                continue;
            }
            '"' => in_quotes = !in_quotes,
            '\\' => match chars.next().map(|(_, char)| char) {
                Some('\n') => {}
                Some('\r') => _ = chars.next_if(|(_, char)| *char == '\n'),
                Some('n') => value.push('\n'),
                Some('t') => value.push('\t'),
                Some('b') => value.push('\u{8}'),
                Some(char @ ('"' | '\\')) => value.push(char),
                _ => return Err(syntax_error("git does not know this escape", text, start + at)),
            },
            _ => value.push(char),
        }
        length = value.len();
        end = chars.peek().map_or(text.len(), |(at, _)| start + at);
    }
    if in_quotes {
        return Err(syntax_error("a quote in this value is not closed", text, start));
    }
    Ok((start..end, leaf(&value[..length], strings || text[start..end].starts_with('"'))))
}

/// Spells a value, in quotes if it needs them or if the text `old` has them.
pub(super) fn spell(value: &Value, old: &str) -> Result<Spelled> {
    let text = text_of(value);
    if !value.is_leaf() {
        return Err(cannot_hold(Format::Ini, "an array in a file of git"));
    }
    if text.contains(['\0', '\r']) {
        return Err(cannot_hold(Format::Ini, "NUL or CR in a file of git"));
    }
    let needs_quotes = old.starts_with('"') || text.trim() != text || text.contains(['#', ';']);
    let quote = if needs_quotes { "\"" } else { "" };
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    Ok([quote, &escaped.replace('\n', "\\n").replace('\t', "\\t"), quote].concat().into())
}

pub(super) fn check_key(key: &str) -> Result<()> {
    if key.starts_with(|char: char| char.is_ascii_alphabetic()) && key.chars().all(is_name_char) {
        return Ok(());
    }
    let error = cannot_hold(Format::Ini, "this key in a file of git");
    Err(error.with_hint("git takes letters, digits and `-`, with a letter first"))
}

/// Fails unless the name is like `core` or `remote "origin"`.
pub(super) fn check_section(name: &str) -> Result<()> {
    let rest = name.trim_start_matches(|char| is_name_char(char) || char == '.');
    let has_subsection =
        rest.starts_with([' ', '\t']) && is_quoted(rest.trim_start_matches([' ', '\t']));
    if rest.len() < name.len() && (rest.is_empty() || has_subsection) {
        return Ok(());
    }
    let error = cannot_hold(Format::Ini, "a section of this name in a file of git");
    Err(error.with_hint(
        "git takes letters, digits, `-` and `.`, and then a name in quotes, as in remote \"origin\"",
    ))
}

fn is_name_char(char: char) -> bool {
    char.is_ascii_alphanumeric() || char == '-'
}

/// Whether the text is exactly one string in double quotes.
fn is_quoted(text: &str) -> bool {
    text.starts_with('"') && super::values::quoted_length(text) == Some(text.len())
}
