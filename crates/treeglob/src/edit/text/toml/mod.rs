//! Edits of TOML text.
//!
//! `editor` follows the changes through the document. `sections` turns what goes and what is new
//! into whole lines, and `brackets` does so inside `[…]` and `{…}`. `habits` says how new text is
//! spelled, and `splices` puts the result together. `carry` then gives moved nodes their old text.

mod brackets;
mod check;
mod editor;
mod lines;
mod moved;
mod sections;
mod splices;
mod style;

use super::editor::{FormatEditor, Rewritten};
use super::revision::Revision;
use crate::{ReadOptions, Result, Value};

pub(super) struct Toml;

impl FormatEditor for Toml {
    /// A TOML text is one document, even if it is empty, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], _: &ReadOptions) -> Result<Rewritten> {
        Ok(Rewritten { text: editor::rewrite(text, &revisions[0])?, meant: None })
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        check::reads_as(found, meant)
    }
}
