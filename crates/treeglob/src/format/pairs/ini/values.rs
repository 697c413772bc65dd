//! The values of INI. Most are plain text, but quoted strings and arrays are read as in TOML.

use std::ops::Range;

use super::parse::is_comment;
use super::{Dialect, Ini};
use crate::format::pairs::Syntax;
use crate::format::pairs::write::{PairStyle, Spelled};
use crate::format::text_lines::lines_from;
use crate::format::toml::layout::{ROOT, TomlTree};
use crate::format::toml::print::{self, TomlStyle};
use crate::format::untyped::{cannot_hold, scalar, text_of};
use crate::{Document, Format, Result, Value};

/// What turns a value into a TOML document.
const ASSIGNMENT: &str = "v = ";

const QUOTED: &str = "this needs quotes, which some readers of INI take for a part of the value";
const ESCAPED: &str = "this needs backslashes, which some readers of INI keep in the value";
const NEW_KEY: &str = "a later line of this value is a new key or section for PHP and git, which \
                       do not continue a value on indented lines";
const COMMENT: &str = "PHP and git read a `;` in this value as the start of a comment";

/// Reads a value that has a clear end, so that a comment may follow it: a quoted string, an array,
/// or a number or a boolean before a `#`. Returns its length too. For other text it returns `None`.
pub(super) fn read_typed(text: &str, strings: bool) -> Option<(usize, Value)> {
    let is_end = |length: &usize| {
        let rest = &text[*length..];
        !rest.contains(['\r', '\n']) && (rest.trim().is_empty() || is_comment(rest))
    };
    match text.chars().next()? {
        quote @ ('"' | '\'') => {
            let toml = quoted_length(text).filter(is_end).and_then(|it| as_toml(&text[..it]));
            // Text such as "C:\dir" is no TOML, and its backslashes are plain characters.
            toml.or_else(|| {
                let length = Some(text[1..].find([quote, '\r', '\n'])? + 2);
                let length = length.filter(|it| text[..*it].ends_with(quote)).filter(is_end)?;
                Some((length, text[1..length - 1].into()))
            })
        }
        '[' => {
            // A `;` comment is no TOML, so try without it.
            let before_comment = || text.rfind(';').map(|at| &text[..at]);
            let (length, array) = as_toml(text).or_else(|| as_toml(before_comment()?))?;
            let lines = || Vec::from_iter(text[..length].lines().map(str::trim)).join("\n");
            is_end(&length).then(|| (length, if strings { lines().into() } else { array }))
        }
        _ => {
            let word = text.split_once(" #")?.0.trim_end();
            let is_typed = scalar(word, false).as_str().is_none() && is_end(&word.len());
            is_typed.then(|| (word.len(), scalar(word, strings)))
        }
    }
}

/// Returns the length of the string at the start of `text`, with TOML's escapes.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next()?;
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if quote == b'"' => _ = bytes.next(),
            _ if byte == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// Reads text as one TOML value, and returns its length without a comment after it.
fn as_toml(text: &str) -> Option<(usize, Value)> {
    let tree = TomlTree::parse(&[ASSIGNMENT, text].concat()).ok()?;
    let [entry] = tree.nodes[ROOT].body[..] else { return None };
    let entry = &tree.entries[entry];
    Some((entry.span.end - ASSIGNMENT.len(), tree.value(entry.node)))
}

/// Returns the ranges of the comments inside a value that [`read_typed`] has read.
pub(super) fn comments(text: &str) -> Vec<Range<usize>> {
    let tree = text.contains('#').then(|| TomlTree::parse(&[ASSIGNMENT, text].concat()).ok());
    let comments = tree.flatten().map(|tree| tree.comments).unwrap_or_default().into_iter();
    comments.map(|it| it.start - ASSIGNMENT.len()..it.end - ASSIGNMENT.len()).collect()
}

/// Spells a value as plain text if it reads back as that, and otherwise in quotes. One that
/// replaces a quoted string gets quotes too.
pub(super) fn spell(ini: &Ini, value: &Value, old: &str, style: &PairStyle<'_>) -> Result<Spelled> {
    let old_value = read_typed(old, false).map(|(_, value)| value).unwrap_or_default();
    if value.as_array().is_some() {
        print::check(value)?;
        let edited = old_value.as_array().and_then(|_| edited_array(old, value));
        return Ok(edited.unwrap_or_else(|| TomlStyle::default().inline(value)).into());
    }
    let text = text_of(value);
    let was_quoted = old_value.as_str().is_some() && value.as_object().is_none();
    if !was_quoted && let Some(plain) = plain(ini, text, old, style) {
        return Ok(Spelled { caveat: plain_caveat(ini, &plain, old), text: plain });
    }
    if !was_quoted && ini.dialect == Dialect::EditorConfig {
        return Err(cannot_hold(Format::Ini, "text that needs quotes in a file of EditorConfig"));
    }
    let is_literal = !text.contains(|char: char| char.is_control() || char == '\'');
    if was_quoted && old.starts_with('\'') && is_literal {
        return Ok(format!("'{text}'").into());
    }
    // The escapes of JSON are also those of TOML, which has one more character to escape.
    let text = Value::from(text).to_string().replace('\u{7F}', "\\u007f");
    let caveat = if was_quoted { text.contains('\\').then_some(ESCAPED) } else { Some(QUOTED) };
    Ok(Spelled { text, caveat })
}

/// Returns the warning for a value without quotes, unless the text `old` shows that the file's
/// program reads such values.
fn plain_caveat(ini: &Ini, new: &str, old: &str) -> Option<&'static str> {
    if has_line_like_key(new) && !has_line_like_key(old) {
        return Some(NEW_KEY);
    }
    let may_be_cut = ini.dialect == Dialect::Python && new.contains(';') && !old.contains(';');
    may_be_cut.then_some(COMMENT)
}

/// Whether a later line of a value looks like `[section]` or `key = value`.
fn has_line_like_key(spelling: &str) -> bool {
    let is_key_char = |char: char| char.is_alphanumeric() || "_-./[] \t".contains(char);
    spelling.lines().skip(1).map(str::trim).any(|line| {
        line.starts_with('[')
            || line.split_once('=').is_some_and(|(key, _)| key.chars().all(is_key_char))
    })
}

/// Whether a string was read with escapes other than `\\` and `\"`, as `"C:\temp"` is.
pub(super) fn has_toml_escapes(spelling: &str, value: &Value) -> bool {
    let inside = spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.is_some_and(|inside| inside.replace("\\\\", "").replace("\\\"", "").contains('\\'))
        && value.as_str().is_some_and(|text| text != spelling && Some(text) != inside)
        && as_toml(spelling).is_some()
}

/// Lets the TOML editor turn one array into another, so that its layout stays.
fn edited_array(old: &str, new: &Value) -> Option<String> {
    let mut document = Document::parse([ASSIGNMENT, old].concat(), Format::Toml).ok()?;
    document.set("v", new.clone()).ok()?;
    Some(document.as_str().strip_prefix(ASSIGNMENT)?.trim_end().into())
}

/// Spells text without quotes, with its later lines indented like those of `old`. Returns `None` if
/// that would read back as something else.
fn plain(ini: &Ini, text: &str, old: &str, style: &PairStyle<'_>) -> Option<String> {
    if text.contains(|char: char| char.is_control() && !matches!(char, '\n' | '\t'))
        || text.contains('\n') && !ini.continues_by_indentation()
    {
        return None;
    }
    let old_line = lines_from(old, 0).skip(1).find(|it| !it.is_blank() && !is_comment(it.text));
    let indent = old_line.map_or_else(
        || format!("{}    ", style.prefix),
        |line| old[line.start..line.trimmed().start].into(),
    );
    let mut lines = text.split('\n');
    let mut spelled = String::from(lines.next()?);
    for line in lines {
        spelled.extend([style.line_end, if line.is_empty() { "" } else { &indent }, line]);
    }
    let file = ini.parse(&["[s]\n", style.prefix, "k = ", &spelled].concat()).ok()?;
    let [pair] = &file.pairs[..] else { return None };
    (pair.value.is_leaf() && text_of(&pair.value) == text).then_some(spelled)
}
