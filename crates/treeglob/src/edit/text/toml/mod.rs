//! Edits of TOML text.
//!
//! [`editor`] follows the changes through the document. [`sections`] removes and adds whole lines,
//! and [`brackets`] edits inside `[…]` and `{…}`. [`style`] says how new text is spelled, and
//! [`splices`] puts the result together. Then [`moved`] gives moved nodes their old text.
//!
//! An *entry* is a header, a key-value pair or an array element. A *section* is a header with the
//! pairs under it.

mod brackets;
mod check;
mod editor;
mod lines;
mod moved;
mod reorder;
mod sections;
mod splices;
mod style;

use std::ops::Range;

use super::editor::{FormatEditor, Rewritten};
use super::revision::Revision;
use crate::edit::order::Order;
use crate::format::toml::layout::TomlTree;
use crate::{ReadOptions, Result, Value};

pub(super) struct Toml;

impl FormatEditor for Toml {
    /// A TOML text is one document, even if it is empty, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], _: &ReadOptions) -> Result<Rewritten> {
        Ok(Rewritten { text: editor::rewrite(text, &revisions[0])?, meant: None })
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        Ok(Rewritten { text: reorder::children(text, documents[0].1)?, meant: None })
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        Ok(TomlTree::parse(text)?.comments)
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        check::reads_as(found, meant)
    }
}
