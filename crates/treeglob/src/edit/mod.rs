//! A change of value as the smallest change of text.

mod csv;
mod toml;
mod yaml;

use crate::Value;
use crate::ops::change::Change;

/// One document of a text, and what is to change in it.
pub(crate) struct Revision {
    pub before: Value,
    pub changes: Vec<Change>,
}

/// A text after an edit. It has not been read back yet.
pub(crate) struct Rewritten {
    pub text: String,
    /// What each document must now be, if that is more than the changes say, as with aliases.
    pub meant: Option<Vec<Value>>,
}
