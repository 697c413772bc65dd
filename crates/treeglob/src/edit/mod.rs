//! A change of value as the smallest change of text.

mod csv;
mod document;
pub(crate) mod json;
mod records;
mod run;
mod toml;
mod whole;
#[cfg(any(feature = "csv", feature = "toml", feature = "yaml"))]
mod wish;
mod yaml;

pub use document::Document;
pub(crate) use run::Run;
pub(crate) use whole::{rewrite, rewrite_json};

use crate::ops::change::Change;
use crate::{Path, Value};

/// One document of a text, and what is to change in it.
pub(crate) struct Revision {
    pub before: Value,
    pub changes: Vec<Change>,
    /// The nodes of `before` of which the changes put copies, in order.
    pub copied: Vec<Path>,
    /// The nodes of `before` that the changes take out and put elsewhere, in order.
    pub moved: Vec<Path>,
}

impl Revision {
    pub fn new(before: Value, changes: Vec<Change>) -> Self {
        Self { before, changes, copied: Vec::new(), moved: Vec::new() }
    }
}

/// A text after an edit. It has not been read back yet.
pub(crate) struct Rewritten {
    pub text: String,
    /// What each document must now be, if that is more than the changes say, as with aliases.
    pub meant: Option<Vec<Value>>,
}
