//! Writes values as TOML text that readers of TOML 1.0 also understand.

use std::io::Write;

use super::scalar::{self, Quotes};
use crate::format::Encoder;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Map, Result, Value};

/// A container that would make a line longer than this is spread over several.
const WIDTH: usize = 80;

#[derive(Default)]
pub(super) struct TomlEncoder {
    has_written: bool,
}

impl Encoder for TomlEncoder {
    fn write(&mut self, document: &Value, out: &mut dyn Write) -> Result<()> {
        if std::mem::replace(&mut self.has_written, true) {
            return Err(cannot_hold("several documents").with_hint("merge them into one"));
        }
        let mut text = String::new();
        TomlStyle::default().section("", root(document)?, false, &mut text);
        Ok(out.write_all(text.as_bytes())?)
    }
}

fn cannot_hold(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("TOML cannot hold {what}"))
}

/// Checks that `document` can be a whole TOML document, and returns its members.
pub(crate) fn root(document: &Value) -> Result<&Map> {
    let members = document.as_object().ok_or_else(|| {
        let what = format!("a root of type {}, only an object", document.type_of());
        cannot_hold(&what).with_path(crate::Path::root()).with_hint("move it under a key")
    })?;
    check(document).map(|()| members)
}

/// Fails at the first node that TOML cannot hold. A value must pass this before it is printed.
pub(crate) fn check(value: &Value) -> Result<()> {
    if let Some(what) = scalar::unsupported(value) {
        return Err(match value {
            Value::Null => {
                cannot_hold(what).with_hint("remove the nodes of type null, or set them")
            }
            Value::Number(_) => cannot_hold(what).with_hint("cast it to a string"),
            _ => cannot_hold(what),
        });
    }
    value.entries().try_for_each(|(step, child)| {
        let checked =
            step.as_key().map_or(Ok(()), check_key).and_then(|()| ensure_stack(|| check(child)));
        checked.map_err(|error| error.below(step))
    })
}

pub(crate) fn check_key(key: &str) -> Result<()> {
    scalar::unsupported_text(key).map_or(Ok(()), |what| Err(cannot_hold(what)))
}

/// Whether a value can be written under headers: an object, or a non-empty array of objects.
pub(crate) fn is_sectional(value: &Value) -> bool {
    match value {
        Value::Array(array) => {
            !array.is_empty() && array.iter().all(|element| element.as_object().is_some())
        }
        _ => value.as_object().is_some(),
    }
}

/// Joins a dotted path, which may be empty, and a key. Both are already quoted where needed.
pub(crate) fn dotted(path: &str, key: &str) -> String {
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}

/// The formatting choices of a TOML text.
#[derive(Clone, Copy)]
pub(crate) struct TomlStyle<'s> {
    pub line_end: &'s str,
    /// The indentation of a header. `indent` is that of a pair.
    pub header_indent: &'s str,
    pub indent: &'s str,
    pub equals: &'s str,
    /// The width to which keys are padded, so that their `=` signs line up.
    pub key_width: usize,
    pub comma: &'s str,
    /// The spaces just inside the braces of an inline table.
    pub padding: &'s str,
    pub quotes: Quotes,
    /// Whether a blank line comes before a header.
    pub spaced: bool,
}

impl Default for TomlStyle<'_> {
    fn default() -> Self {
        Self {
            line_end: "\n",
            header_indent: "",
            indent: "",
            equals: " = ",
            key_width: 0,
            comma: ", ",
            padding: " ",
            quotes: Quotes::default(),
            spaced: true,
        }
    }
}

impl TomlStyle<'_> {
    /// Returns `value` written inline, with `[…]` and `{…}` for containers.
    pub fn inline(&self, value: &Value) -> String {
        let mut text = String::new();
        self.push_inline(value, usize::MAX, &mut text);
        text
    }

    /// Appends `value` written inline. Stops early once `out` is longer than `limit`.
    fn push_inline(&self, value: &Value, limit: usize, out: &mut String) {
        let (open, padding, close) = match value {
            Value::Array(_) => ("[", "", "]"),
            Value::Object(map) => ("{", if map.is_empty() { "" } else { self.padding }, "}"),
            Value::Number(number) => return out.push_str(scalar::number(number)),
            Value::String(text) => return out.push_str(&self.quotes.spell(text, self.line_end)),
            Value::DateTime(text) => {
                let quoted = || self.quotes.spell(text, self.line_end);
                return out.push_str(&scalar::date(text).unwrap_or_else(quoted));
            }
            _ => return out.extend(value.scalar_text()),
        };
        out.extend([open, padding]);
        for (at, (step, child)) in value.entries().enumerate() {
            if out.len() > limit {
                return;
            }
            out.push_str(if at == 0 { "" } else { self.comma });
            if let Some(key) = step.as_key() {
                out.extend([&self.quotes.key(key), self.equals]);
            }
            ensure_stack(|| self.push_inline(child, limit, out));
        }
        out.extend([padding, close]);
    }

    /// Whether a pair fits on a line.
    pub fn fits(&self, key: &str, value: &Value) -> bool {
        let mut line = [self.indent, key, self.equals].concat();
        self.push_inline(value, WIDTH, &mut line);
        value.is_leaf() || line.len() <= WIDTH
    }

    /// Writes a `key = value` pair, where `key` is already quoted if needed. A table that is too
    /// long for one line becomes several pairs with dotted keys.
    pub fn pair(&self, key: &str, value: &Value, prefers_dots: bool, out: &mut String) {
        let fits = self.fits(key, value);
        if let Some(table) = value.as_object().filter(|table| !table.is_empty())
            && (prefers_dots || !fits)
        {
            return table.iter().for_each(|(child, value)| {
                ensure_stack(|| {
                    self.pair(&dotted(key, &self.quotes.key(child)), value, prefers_dots, out)
                });
            });
        }
        let fill = " ".repeat(self.key_width.saturating_sub(key.chars().count()));
        out.extend([self.indent, key, &fill, self.equals]);
        match value {
            Value::Array(array) if !fits => {
                out.extend(["[", self.line_end]);
                for element in array {
                    out.extend([self.indent, "    ", &self.inline(element), ",", self.line_end]);
                }
                out.extend([self.indent, "]"]);
            }
            // Readers disagree on whether a CRLF between triple quotes is one character or two.
            Value::String(text) if text.contains('\n') && self.line_end == "\n" => {
                let quotes = Quotes { triple: true, fresh_line: true, ..self.quotes };
                out.push_str(&quotes.spell(text, self.line_end));
            }
            _ => self.push_inline(value, usize::MAX, out),
        }
        out.push_str(self.line_end);
    }

    /// Writes a value that passes [`is_sectional`] under headers. `path` is its dotted key.
    pub fn sections(&self, path: &str, value: &Value, out: &mut String) {
        match value {
            Value::Object(table) => self.section(path, table, false, out),
            _ => (value.entries().filter_map(|(_, element)| element.as_object()))
                .for_each(|table| self.section(path, table, true, out)),
        }
    }

    pub fn section(&self, path: &str, table: &Map, is_element: bool, out: &mut String) {
        // A pair after a header would belong to that header's table. So, to keep the order of the
        // members, only the tables at the end get headers.
        let pairs = table.len() - table.values().rev().take_while(|it| is_sectional(it)).count();
        if !path.is_empty() && (is_element || pairs > 0 || table.is_empty()) {
            self.header(path, is_element, out);
        }
        for (at, (key, value)) in table.iter().enumerate() {
            let key = self.quotes.key(key);
            match at < pairs {
                true => self.pair(&key, value, false, out),
                false => ensure_stack(|| self.sections(&dotted(path, &key), value, out)),
            }
        }
    }

    pub fn header(&self, path: &str, is_element: bool, out: &mut String) {
        let gap = if self.spaced && !out.is_empty() { self.line_end } else { "" };
        let (open, close) = if is_element { ("[[", "]]") } else { ("[", "]") };
        out.extend([gap, self.header_indent, open, path, close, self.line_end]);
    }
}
