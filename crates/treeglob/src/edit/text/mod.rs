//! A change of value as the smallest change of text.

#[cfg(feature = "csv")]
pub(super) mod csv;
pub(crate) mod json;
pub(super) mod slurped;
#[cfg(feature = "toml")]
mod toml;
pub(super) mod whole;
#[cfg(feature = "yaml")]
pub(super) mod yaml;

pub(crate) use whole::{rewrite, rewrite_json};

use foldhash::HashSet;

use super::change::{self, Action, Change};
use super::overridden::Overridden;
use crate::{Path, Result, Value};

/// One document of a text, and what is to change in it.
pub(crate) struct Revision {
    pub before: Value,
    pub changes: Vec<Change>,
    /// The nodes of `before` of which the changes put copies, in order.
    pub copied: Vec<Path>,
    /// The nodes of `before` that the changes take out and put elsewhere, in order.
    pub moved: Vec<Path>,
    /// The values that the text has beyond `before`, with their changes.
    pub overridden: Overridden,
    /// Whether the whole document goes if it is a record or one of several.
    pub removes_document: bool,
}

impl Revision {
    pub fn new(before: Value, changes: Vec<Change>) -> Self {
        let overridden = Overridden::default();
        Self {
            before,
            changes,
            copied: Vec::new(),
            moved: Vec::new(),
            overridden,
            removes_document: false,
        }
    }

    /// The document with the changes made.
    pub fn after(&self) -> Result<Value> {
        let mut document = self.before.clone();
        change::apply(&mut document, self.changes.clone()).map(|()| document)
    }

    /// Whether the text is to change, even if the document is not.
    pub fn changes_text(&self) -> bool {
        !self.changes.is_empty() || self.overridden.has_changes()
    }

    /// The moved nodes whose place a new value takes, so that their key and their line stay.
    pub fn replaced_sources(&self) -> impl Iterator<Item = &Change> {
        let moved: HashSet<_> = self.moved.iter().collect();
        let is_set = |change: &&Change| matches!(change.action, Action::Set(_));
        self.changes.iter().filter(is_set).filter(move |change| moved.contains(&change.path))
    }
}

/// A text after an edit. It has not been read back yet.
pub(crate) struct Rewritten {
    pub text: String,
    /// What each document must now be, if that is more than the changes say, as with aliases.
    pub meant: Option<Vec<Value>>,
}

/// The first line end of a text, which new lines get too.
fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
