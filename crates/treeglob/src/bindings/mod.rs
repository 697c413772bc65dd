//! What the Python and the Node package share, so that they cannot disagree.
//!
//! This module is not a part of the public API, and may change in any release. Both packages are
//! built together with the library. They turn their language's objects into [`Value`](crate::Value)s
//! and back, and leave the rest to the functions here.

mod arguments;
mod cursor;
pub mod data;
pub mod dir;
mod document;
mod edit;
pub mod files;
pub mod formats;
mod glob_settings;
mod hints;
mod json;
pub mod marks;
pub mod options;
mod warnings;

pub use arguments::{Arguments, Naming};
pub use cursor::{Cursor, Goal, Verdict};
pub use document::Document;
pub use edit::{Applied, Edit};
pub use glob_settings::GlobSettings;
pub use hints::hint;
pub use json::{Outcome, Pass};
pub use warnings::{CollectedWarnings, FirstCalls};

/// How deep the objects that a package converts may nest. It is the same as for text.
pub const MAX_DEPTH: usize = crate::value::MAX_DEPTH;

/// Returns the name by which both packages call the kind of an error.
pub fn kind_name(kind: crate::ErrorKind) -> String {
    format!("{kind:?}").to_lowercase()
}
