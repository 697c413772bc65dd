//! Java's `.properties` files, nested by the dots in their keys.

mod parse;

use std::fmt::Write;

use super::Syntax;
use super::flat::{FlatDocument, PairName};
use super::layout::PairFile;
use super::write::{PairStyle, Spelled};
use crate::format::untyped::{TEXT, cannot_hold, root_members, text_of};
use crate::value::ensure_stack;
use crate::{Format, Path, ReadOptions, Result, Step, Value};

pub(super) struct Properties {
    strings: bool,
    /// Whether a key is one step, whatever dots it has.
    flat: bool,
}

impl Properties {
    pub fn new(options: &ReadOptions) -> Self {
        Self { strings: options.csv.strings, flat: options.csv.flat }
    }
}

impl Syntax for Properties {
    fn format(&self) -> Format {
        Format::Properties
    }

    fn parse(&self, text: &str) -> Result<PairFile> {
        parse::parse(text, self)
    }

    fn flatten<'v>(&self, document: &'v Value) -> Result<FlatDocument<'v>> {
        let mut flat = FlatDocument::default();
        for (key, value) in root_members(document, Format::Properties)? {
            add_leaves(value, key.into(), &mut Path::root().join(key), &mut flat)?;
        }
        Ok(flat)
    }

    fn name(&self, keys: &[&str]) -> PairName {
        let keys = keys.strip_suffix(&[TEXT]).filter(|keys| !keys.is_empty()).unwrap_or(keys);
        PairName::without_section(keys.join("."))
    }

    fn has_nested_keys(&self) -> bool {
        true
    }

    fn spell_key(&self, key: &str, style: &PairStyle<'_>) -> Result<Spelled> {
        if !self.flat && key.split('.').any(|step| step == TEXT) {
            return Err(cannot_hold(Format::Properties, "`$text` as a part of a key"));
        }
        let is_syntax = |at, char| " =:".contains(char) || at == 0 && "#!".contains(char);
        Ok(escaped(key, style, is_syntax).into())
    }

    fn spell_value(&self, value: &Value, _: &str, style: &PairStyle<'_>) -> Result<Spelled> {
        Ok(escaped(text_of(value), style, |at, char| at == 0 && " =:".contains(char)).into())
    }
}

/// Adds a pair for each leaf of `node`. An element gets its index in brackets, as in Spring.
fn add_leaves<'v>(
    node: &'v Value,
    key: String,
    path: &mut Path,
    flat: &mut FlatDocument<'v>,
) -> Result<()> {
    if node.is_leaf() {
        return flat.add(PairName::without_section(key), path.clone(), node);
    }
    for (step, child) in node.entries() {
        let key = match &step {
            Step::Key(name) if name == TEXT => key.clone(),
            Step::Key(name) => format!("{key}.{name}"),
            Step::Index(index) => format!("{key}[{index}]"),
        };
        path.push(step);
        ensure_stack(|| add_leaves(child, key, path, flat))?;
        path.pop();
    }
    Ok(())
}

/// Escapes a key or a value. `is_syntax` says which other characters need a backslash, by offset.
///
/// Java reads these files as Latin-1 or as UTF-8, depending on the method. `\u` escapes are right
/// in both, so they are used unless the file already has other characters than ASCII.
fn escaped(text: &str, style: &PairStyle<'_>, is_syntax: impl Fn(usize, char) -> bool) -> String {
    let mut out = String::new();
    for (at, char) in text.char_indices() {
        match char {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\u{C}' => out.push_str("\\f"),
            _ if char == '\\' || is_syntax(at, char) => out.extend(['\\', char]),
            _ if char.is_control() || char == '\u{FEFF}' || style.is_ascii && !char.is_ascii() => {
                for unit in char.encode_utf16(&mut [0; 2]) {
                    _ = write!(out, "\\u{unit:04X}");
                }
            }
            _ => out.push(char),
        }
    }
    out
}
