//! Writes pairs and section headers, for a new file or for an edit.

use super::Syntax;
use super::flat::FlatValue;
use crate::format::untyped::{cannot_hold, check_text, text_of};
use crate::{Error, ErrorKind, Path, Result, Step, Warnings};

/// The formatting choices of one pair.
#[derive(Clone, Copy)]
pub(crate) struct PairStyle<'s> {
    /// What comes before the key: indentation, or `export`.
    pub prefix: &'s str,
    /// What is between the key and the value.
    pub separator: &'s str,
    /// What follows the value on its line, such as a comment.
    pub suffix: &'s str,
    pub line_end: &'s str,
    /// Whether the file's pairs are all ASCII, so that its encoding is not known.
    pub is_ascii: bool,
}

impl Default for PairStyle<'_> {
    fn default() -> Self {
        Self { prefix: "", separator: "=", suffix: "", line_end: "\n", is_ascii: true }
    }
}

/// A key or a value as it is written.
pub(crate) struct Spelled {
    pub text: String,
    /// The warning to give if some programs would read it differently.
    pub caveat: Option<&'static str>,
}

impl From<String> for Spelled {
    fn from(text: String) -> Self {
        Self { text, caveat: None }
    }
}

/// Spells the parts of pairs. It puts the path into errors, and gives each warning once.
pub(crate) struct PairWriter<'s> {
    pub syntax: &'s dyn Syntax,
    warnings: &'s Warnings,
    warned: Vec<&'static str>,
}

impl<'s> PairWriter<'s> {
    pub fn new(syntax: &'s dyn Syntax, warnings: &'s Warnings) -> Self {
        Self { syntax, warnings, warned: Vec::new() }
    }

    pub fn key(&mut self, key: &str, path: &Path, style: &PairStyle<'_>) -> Result<String> {
        let checked = check_text(key, self.syntax.format());
        self.reported(checked.and_then(|()| self.syntax.spell_key(key, style)), path)
    }

    /// Spells a value that replaces the text `old`. Returns `None` if the key is to stand alone.
    pub fn value(
        &mut self,
        FlatValue { path, value }: &FlatValue<'_>,
        old: &str,
        style: &PairStyle<'_>,
    ) -> Result<Option<String>> {
        if value.is_null() && self.syntax.has_bare_keys() {
            let key = path.steps().last().and_then(Step::as_key).unwrap_or_default();
            let error = cannot_hold(self.syntax.format(), "null under a key that is not one word");
            return self.syntax.parse(key).map(|_| None).map_err(|_| error.with_path(path.clone()));
        }
        let checked = check_text(text_of(value), self.syntax.format());
        let spelled = checked.and_then(|()| self.syntax.spell_value(value, old, style));
        self.reported(spelled, path).map(Some)
    }

    /// Fails unless a section can have this name.
    pub fn check_section(&self, name: &str) -> Result<()> {
        self.syntax.check_section(name).map_err(|error| error.below(name))?;
        let format = self.syntax.format();
        let reads_back = |text: String| {
            let file = self.syntax.parse(&text);
            file.is_ok_and(|file| matches!(&file.headers[..], [only] if only.name == name))
        };
        if reads_back(format!("[{name}]")) && !name.contains(char::is_control) {
            return check_text(name, format).map_err(|error| error.below(name));
        }
        Err(cannot_hold(format, "a section of this name").below(name))
    }

    fn reported(&mut self, spelled: Result<Spelled>, path: &Path) -> Result<String> {
        let Spelled { text, caveat } = spelled.map_err(|error| error.with_path(path.clone()))?;
        if let Some(caveat) = caveat {
            self.warn_once(caveat, path);
        }
        Ok(text)
    }

    pub fn warn_once(&mut self, caveat: &'static str, path: &Path) {
        if !self.warned.contains(&caveat) {
            self.warned.push(caveat);
            self.warnings.warn(Error::new(ErrorKind::Unsupported, caveat).with_path(path.clone()));
        }
    }
}

impl PairStyle<'_> {
    /// Puts a line together from a spelled key and a spelled value.
    pub fn line(&self, key: &str, value: Option<&str>) -> String {
        let assignment = value.map(|value| self.assignment(value)).unwrap_or_default();
        [self.prefix, key, &assignment, self.suffix, self.line_end].concat()
    }

    /// Returns the separator and a spelled value, without a blank or a backslash at the end of the line.
    pub fn assignment(&self, value: &str) -> String {
        let starts_later = value.is_empty() || value.starts_with(['\r', '\n']);
        let trimmed = self.separator.trim_end_matches(|it: char| it.is_whitespace() || it == '\\');
        [if starts_later { trimmed } else { self.separator }, value].concat()
    }
}
