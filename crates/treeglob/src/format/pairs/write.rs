//! Writes pairs and section headers, for a new file or for an edit.

use super::Syntax;
use super::flat::FlatValue;
use crate::format::untyped::{cannot_hold, check_text, text_of};
use crate::{Error, ErrorKind, Path, Result, Step, Value, Warnings};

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
        if let Some(caveat) = caveat.filter(|caveat| !self.warned.contains(caveat)) {
            self.warned.push(caveat);
            self.warnings.warn(Error::new(ErrorKind::Unsupported, caveat).with_path(path.clone()));
        }
        Ok(text)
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

/// Returns the text of a new file.
pub(super) fn print(syntax: &dyn Syntax, document: &Value, warnings: &Warnings) -> Result<String> {
    let flat = syntax.flatten(document)?;
    let style = syntax.default_style();
    let mut writer = PairWriter::new(syntax, warnings);
    let mut text = String::new();
    let mut sections = vec![String::new(); flat.sections.len()];
    for (name, new) in &flat.pairs {
        let key = writer.key(&name.key, &new.path, &style)?;
        let value = writer.value(new, "", &style)?;
        let section = name.section.as_deref().and_then(|it| flat.sections.get_index_of(it));
        let lines = section.map_or(&mut text, |index| &mut sections[index]);
        lines.push_str(&style.line(&key, value.as_deref()));
    }
    for (name, lines) in flat.sections.iter().zip(sections) {
        writer.check_section(name)?;
        let gap = if text.is_empty() { "" } else { "\n" };
        text.extend([gap, "[", name, "]\n", &lines]);
    }
    Ok(text)
}
