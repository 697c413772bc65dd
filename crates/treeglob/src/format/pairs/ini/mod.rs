//! INI files: pairs in sections.

mod git;
mod parse;
mod values;

use super::flat::{FlatDocument, PairName};
use super::layout::{Pair, PairFile};
use super::write::{PairStyle, Spelled};
use super::{Rewrite, Syntax};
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

impl Dialect {
    fn of_file(path: &str) -> Self {
        let path = path.to_lowercase();
        let mut folders = path.rsplit(['/', '\\']);
        let name = folders.next().unwrap_or_default();
        let has_part = |part| name.split('.').any(|it| it == part);
        // A submodule has its file further down, as in `.git/modules/lib/config`.
        let is_in_git =
            folders.clone().next() == Some("git") || folders.any(|it| it.ends_with(".git"));
        if has_part("gitconfig")
            || has_part("gitmodules")
            || name.starts_with(".gitconfig")
            || is_in_git && matches!(name, "config" | "config.worktree")
        {
            Self::Git
        } else if has_part("editorconfig") {
            Self::EditorConfig
        } else {
            Self::Python
        }
    }
}

impl Ini {
    pub fn new(options: &ReadOptions) -> Self {
        let dialect = Dialect::of_file(options.name.as_deref().unwrap_or_default());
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

    fn ambiguity(&self, pair: &Pair, text: &str) -> Option<&'static str> {
        let message = "the backslashes in this value are read as TOML's escapes; PHP and \
                       configparser keep them";
        let is_ambiguous = self.dialect != Dialect::Git
            && values::has_toml_escapes(&text[pair.spelling.clone()], &pair.value);
        is_ambiguous.then_some(message)
    }

    /// Readers disagree on quotes, backslashes and `;`, so only the same text means the same to all.
    fn rewrite(&self, spelling: &str) -> Rewrite {
        match spelling {
            // An array or a value of several lines may have comments inside, which are not copied.
            _ if spelling.starts_with('[') => Rewrite::Spell,
            _ if spelling.contains(['\r', '\n']) => Rewrite::Imitate,
            _ if spelling.contains(['"', '\'', ';']) => Rewrite::Copy,
            _ => Rewrite::Spell,
        }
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
        if self.dialect == Dialect::Git {
            git::check_key(key)?;
        }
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

    fn check_section(&self, name: &str) -> Result<()> {
        if self.dialect == Dialect::Git { git::check_section(name) } else { Ok(()) }
    }

    fn has_ambiguous_comments(&self) -> bool {
        self.dialect != Dialect::Git
    }

    fn continues_by_indentation(&self) -> bool {
        self.dialect == Dialect::Python
    }

    fn has_bare_keys(&self) -> bool {
        true
    }
}
