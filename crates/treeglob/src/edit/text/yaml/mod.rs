//! Edits of YAML text.
//!
//! [`rewrite`] runs an [`editor`] on each document. [`walk`] and [`mapping`] follow the changes
//! through the document, its aliases and its merge keys, and find the written nodes that must
//! change. [`replace`], [`block`] and [`flow`] turn that into [`splices`] of the text. New text
//! follows the [`style`] of its neighbours, or reuses [`old_text`].

mod anchors;
mod at_anchors;
mod block;
mod check;
mod comments;
mod editor;
mod flow;
mod mapping;
mod moved;
mod new_comments;
mod new_value;
mod old_text;
mod overridden;
mod reorder;
mod replace;
mod rewrite;
mod splices;
mod style;
#[cfg(test)]
mod tests;
mod walk;
mod warnings;

use std::ops::Range;

use super::editor::{FormatEditor, Rewritten};
use super::revision::{DocumentChange, Revision};
use crate::edit::order::Order;
use crate::edit::overridden::Overridden;
use crate::format::yaml::comments::comment_ranges;
use crate::{ReadOptions, Result, Value, Warnings};

pub(super) struct Yaml;

impl FormatEditor for Yaml {
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten> {
        rewrite::edit(text, revisions, &options.warnings)
    }

    fn rearrange(&self, text: &str, changes: &[DocumentChange], _: &ReadOptions) -> Result<String> {
        rewrite::rearrange(text, changes)
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        reorder::children(text, documents)
    }

    fn reorder_documents(&self, text: &str, ranks: &[usize]) -> Result<String> {
        reorder::documents(text, ranks)
    }

    fn overridden(&self, text: &str, _: &[Value]) -> Result<Vec<Overridden>> {
        overridden::overridden(text)
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        comment_ranges(text)
    }

    fn has_aliases(&self) -> bool {
        true
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        found == meant && (!found.is_annotated_document() || check::keeps_annotations(found, meant))
    }

    fn warn_of_side_effects(&self, old: &str, new: &str, warnings: &Warnings) -> Result<()> {
        warnings::warn_of_added_line_end(old, new, warnings)
    }
}
