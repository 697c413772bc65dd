//! INI files: pairs in sections.

mod git;
mod parse;
mod values;

use super::Syntax;
use super::flat::{FlatDocument, PairName};
use super::layout::PairFile;
use super::write::{PairStyle, Spelled};
use crate::format::untyped::{cannot_hold, root_members};
use crate::{Format, Path, ReadOptions, Result, Value};

pub(super) struct Ini {
    strings: bool,
    dialect: Dialect,
}

/// Whose rules a file follows. They differ in how values are quoted and continued.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// Python's configparser, where a line that is indented further continues a value.
    Python,
    /// `.editorconfig`, where a value is always one line.
    EditorConfig,
    /// `.gitconfig`.
    Git,
}

impl Ini {
    pub fn new(options: &ReadOptions) -> Self {
        let name = options.name.as_deref().unwrap_or_default().to_lowercase();
        let dialect = match name.rsplit('.').next() {
            Some("gitconfig" | "gitmodules" | "git/config") => Dialect::Git,
            Some("editorconfig") => Dialect::EditorConfig,
            _ => Dialect::Python,
        };
        Self { strings: options.csv.strings, dialect }
    }
}

impl Syntax for Ini {
    fn format(&self) -> Format {
        Format::Ini
    }

    fn parse(&self, text: &str) -> Result<PairFile> {
        parse::parse(text, self)
    }

    fn flatten<'v>(&self, document: &'v Value) -> Result<FlatDocument<'v>> {
        let mut flat = FlatDocument::default();
        for (name, value) in root_members(document, Format::Ini)? {
            let path = Path::root().join(name);
            let Some(section) = value.as_object() else {
                flat.add(self.name(&[name]), path, value)?;
                continue;
            };
            flat.sections.insert(name);
            for (key, value) in section {
                if value.as_object().is_some_and(|members| !members.is_empty()) {
                    let error = cannot_hold(Format::Ini, "an object inside a section");
                    return Err(error.with_path(path.join(key)));
                }
                flat.add(self.name(&[name, key]), path.join(key), value)?;
            }
        }
        Ok(flat)
    }

    fn name(&self, keys: &[&str]) -> PairName {
        match keys {
            [section, key] => PairName { section: Some((*section).into()), key: (*key).into() },
            _ => PairName::without_section(keys.concat()),
        }
    }

    fn default_style(&self) -> PairStyle<'static> {
        PairStyle { separator: " = ", ..PairStyle::default() }
    }

    /// INI has no way to escape a key.
    fn spell_key(&self, key: &str, _: &PairStyle<'_>) -> Result<Spelled> {
        let is_valid = !key.is_empty()
            && key.trim() == key
            && !key.starts_with(['[', '#', ';', '\u{FEFF}'])
            && !key.contains(|char: char| char.is_control() || matches!(char, '=' | ':'));
        if is_valid { Ok(key.to_owned().into()) } else { Err(cannot_hold(Format::Ini, "this key")) }
    }

    fn spell_value(&self, value: &Value, old: &str, style: &PairStyle<'_>) -> Result<Spelled> {
        match self.dialect {
            Dialect::Git => git::spell(value, old),
            _ => values::spell(self, value, old, style),
        }
    }

    fn continues_by_indentation(&self) -> bool {
        self.dialect == Dialect::Python
    }

    fn has_bare_keys(&self) -> bool {
        true
    }
}
