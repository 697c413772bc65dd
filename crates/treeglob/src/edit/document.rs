//! A text that can be edited, and keeps its layout.

use std::fmt;

use super::run::EditRun;
use crate::format::encoding::into_text;
use crate::{Edit, Format, Glob, ReadOptions, Reader, Result, Value};

/// Text in some format, which each edit changes as little as it can.
///
/// An edit that fails leaves the document as it was. Each edit reads the whole text, so one edit
/// with many matches is much faster than many edits.
///
/// ```
/// use treeglob::{Document, Format};
///
/// let mut doc = Document::parse("{\n\t\"port\": 80,\n\t\"debug\": true\n}\n", Format::Json)?;
/// doc.set("host", "example.com")?;
/// doc.remove("debug")?;
/// assert_eq!(doc.to_string(), "{\n\t\"port\": 80,\n\t\"host\": \"example.com\"\n}\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    format: Format,
    values: Vec<Value>,
}

impl Document {
    /// Reads a text. It may be empty, or hold several documents or records.
    ///
    /// # Errors
    ///
    /// Fails if the text is not valid in the format, or if the cargo feature of the format is off.
    pub fn parse(text: impl Into<String>, format: Format) -> Result<Self> {
        let text = text.into();
        let values = reader(&text, format)?.into_iter().collect::<Result<_>>()?;
        Ok(Self { text, format, values })
    }

    /// The text's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The text as it is now.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The first document or record, or `null` if there is none.
    pub fn value(&self) -> &Value {
        static NULL: Value = Value::Null;
        self.values.first().unwrap_or(&NULL)
    }

    /// Each document or record.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Applies [`Edit::set`] for a list of patterns, and returns whether anything matched.
    ///
    /// # Errors
    ///
    /// Fails if the patterns are not valid, and where [`apply`](Self::apply) does.
    pub fn set(&mut self, patterns: &str, value: impl Into<Value>) -> Result<bool> {
        self.apply(&Edit::set(&Glob::new(patterns)?, value))
    }

    /// Applies [`Edit::remove`] for a list of patterns, and returns whether anything matched.
    ///
    /// # Errors
    ///
    /// Fails if the patterns are not valid, and where [`apply`](Self::apply) does.
    pub fn remove(&mut self, patterns: &str) -> Result<bool> {
        self.apply(&Edit::remove(&Glob::new(patterns)?))
    }

    /// Makes an edit in each document or record, and returns whether anything matched.
    ///
    /// # Errors
    ///
    /// Fails where [`Edit::apply`] does, if the format cannot hold a new value, and if the edit
    /// cannot be made without a change to other parts of the text. The document is then as it was.
    pub fn apply(&mut self, edit: &Edit) -> Result<bool> {
        if !edit.later.is_empty() {
            return edit.in_turn(self, |stage, document| document.apply(stage));
        }
        let edit = if self.format.holds_yaml() { edit.for_yaml() } else { edit };
        let mut text = Vec::new();
        let reader = reader(&self.text, self.format)?;
        let matched = if self.format == Format::Log {
            crate::stream::edit(edit, reader, &mut text)?.matched()
        } else {
            let mut run = EditRun::new(edit);
            edit.check_input(&reader)?;
            run.keeping_layout(reader, &mut text)?;
            run.findings.matched
        };
        if text != self.text.as_bytes() {
            *self = Self::parse(into_text(text)?, self.format)?;
        }
        Ok(matched)
    }
}

fn reader(text: &str, format: Format) -> Result<Reader<'_>> {
    Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format)))
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<Document> for String {
    fn from(document: Document) -> Self {
        document.text
    }
}
