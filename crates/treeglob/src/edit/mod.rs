//! A change of value as the smallest change of text.

mod csv;
mod document;
pub(crate) mod json;
mod preview;
mod records;
mod run;
#[doc(hidden)]
pub mod streaming;
mod toml;
mod whole;
#[cfg(any(feature = "toml", feature = "yaml"))]
mod wish;
mod yaml;

pub use document::Document;
pub(crate) use run::Run;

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
