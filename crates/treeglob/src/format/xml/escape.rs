//! Spells names, text and the values of attributes, or fails where XML cannot hold them.

use std::fmt::Write;

use xmlparser::XmlCharExt;

use super::tree::SPACES;
use crate::format::untyped::{cannot_hold, check_text, text_of};
use crate::{Format, Result, Value};

/// Returns the name of an element or an attribute, if it is valid.
pub(crate) fn name(name: &str) -> Result<&str> {
    let is_part = |part: &str| {
        part.starts_with(|char: char| char.is_xml_name_start())
            && part.chars().all(|char| char.is_xml_name() && char != ':')
    };
    match name.splitn(2, ':').all(is_part) {
        true => check_text(name, Format::Xml).map(|()| name),
        false => Err(cannot_hold(Format::Xml, "this key, which is not a valid name")),
    }
}

/// Returns the text of a scalar.
pub(crate) fn checked(value: &Value) -> Result<&str> {
    if value.type_of().is_container() {
        return Err(cannot_hold(Format::Xml, "a container as an attribute or as text"));
    }
    let text = text_of(value);
    if !text.chars().all(|char| char.is_xml_char()) {
        return Err(cannot_hold(Format::Xml, "a control character"));
    }
    check_text(text, Format::Xml).map(|()| text)
}

/// Spells the text of an element. White space that would be read as layout is escaped.
pub(crate) fn text(value: &Value, has_children: bool, line_end: &str) -> Result<String> {
    let text = checked(value)?;
    let start = text.len() - text.trim_start_matches(SPACES).len();
    let inner = start..text.trim_end_matches(SPACES).len();
    let guards_ends = has_children || inner.is_empty();
    let mut out = String::new();
    for (at, char) in text.char_indices() {
        match char {
            _ if char == '\r' || guards_ends && !inner.contains(&at) => reference(char, &mut out),
            '\n' => out.push_str(line_end),
            '>' => out.push_str("&gt;"),
            _ => push_escaped(char, &mut out),
        }
    }
    Ok(out)
}

/// Spells the value of an attribute, without the quotes around it.
pub(crate) fn attribute(value: &Value, quote: char) -> Result<String> {
    let mut out = String::new();
    for char in checked(value)?.chars() {
        match char {
            '\t' | '\r' | '\n' => reference(char, &mut out),
            '"' if char == quote => out.push_str("&quot;"),
            '\'' if char == quote => out.push_str("&apos;"),
            _ => push_escaped(char, &mut out),
        }
    }
    Ok(out)
}

/// Writes each character above `last` as a reference. That is right in text and in the values
/// of attributes, but not in names or CDATA.
pub(crate) fn with_references_above(last: char, xml: &str) -> String {
    let mut out = String::new();
    for char in xml.chars() {
        if char <= last { out.push(char) } else { reference(char, &mut out) }
    }
    out
}

fn push_escaped(char: char, out: &mut String) {
    match char {
        '&' => out.push_str("&amp;"),
        '<' => out.push_str("&lt;"),
        _ => out.push(char),
    }
}

fn reference(char: char, out: &mut String) {
    _ = write!(out, "&#{};", u32::from(char));
}
