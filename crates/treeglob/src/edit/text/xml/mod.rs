//! Edits of XML text.
//!
//! [`editor`] follows the changes through the elements, and changes their names, attributes and
//! text, once [`members`] has sorted the changes by those. [`children`] adds and removes child
//! elements, [`layout`] finds the white space that new ones get, and [`moved`] gives a moved or
//! copied element its old text.

mod check;
mod children;
mod editor;
mod layout;
mod members;
mod moved;

use std::ops::Range;

use super::editor::{FormatEditor, Rewritten};
use super::revision::Revision;
use crate::format::xml::tree::XmlTree;
use crate::{Error, ErrorKind, ReadOptions, Result, Value, Warnings};

pub(super) struct Xml;

impl FormatEditor for Xml {
    /// An XML text is one document, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], _: &ReadOptions) -> Result<Rewritten> {
        Ok(Rewritten { text: editor::rewrite(text, &revisions[0])?, meant: None })
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        Ok(XmlTree::parse(text)?.comments)
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        check::reads_as(found, meant)
    }

    fn warn_of_side_effects(&self, old: &str, new: &str, warnings: &Warnings) -> Result<()> {
        let uses = |text| XmlTree::parse(text).map(|tree| tree.entity_uses);
        if old.contains("<!ENTITY") && uses(new)? < uses(old)? {
            let message = "an old value came from an entity, whose declaration is left as it is";
            warnings.warn(Error::new(ErrorKind::Conflict, message));
        }
        Ok(())
    }
}
