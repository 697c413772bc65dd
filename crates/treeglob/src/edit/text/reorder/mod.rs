//! Puts the children of containers into a new order, by moving their text.
//!
//! An editor finds the *entries* of each container: the spans of its members or elements. Where the
//! entries of several containers are mixed, [`arrangement`] works out their order. [`entries`] finds the
//! comments that belong to each entry, and [`moves`] puts the new text together.

#[cfg_attr(
    not(all(feature = "toml", feature = "csv")),
    allow(dead_code, reason = "each editor uses a part")
)]
pub(super) mod arrangement;
pub(super) mod entries;
pub(super) mod moves;

use std::mem;

use super::editor::{FormatEditor, Rewritten};
use super::read_back;
use super::revision::Revision;
use crate::edit::order::{Order, permuted};
use crate::edit::overridden::Overridden;
use crate::{Format, ReadOptions, Result, Value};

/// Makes the order of each revision in the text. Returns the new text, or `None` if there is no order.
/// The revisions are then those of the new text.
pub(crate) fn documents(
    editor: &dyn FormatEditor,
    text: &str,
    revisions: &mut [Revision],
    format: Format,
    options: &ReadOptions,
) -> Result<Option<String>> {
    if revisions.iter().all(|revision| revision.order.is_empty()) {
        return Ok(None);
    }
    let taken =
        revisions.iter_mut().map(|it| (mem::take(&mut it.before), mem::take(&mut it.order)));
    let (text, values) = reordered(editor, text, taken.collect(), &[], format, options)?;
    let mut overridden = editor.overridden(&text, &values)?.into_iter();
    for (revision, value) in revisions.iter_mut().zip(values) {
        revision.before = value;
        revision.overridden = overridden.next().unwrap_or_default();
    }
    Ok(Some(text))
}

/// Like [`documents`], for the revision of an array of all documents.
pub(crate) fn slurped(
    editor: &dyn FormatEditor,
    text: &str,
    revision: &mut Revision,
    format: Format,
    options: &ReadOptions,
) -> Result<Option<String>> {
    let mut order = mem::take(&mut revision.order);
    if order.is_empty() {
        return Ok(None);
    }
    let values = revision.before.as_array_mut().map(mem::take).unwrap_or_default();
    let with_order = |(index, value)| (value, order.below.remove(&index).unwrap_or_default());
    let documents = values.into_iter().enumerate().map(with_order).collect();
    let (text, values) = reordered(editor, text, documents, &order.ranks, format, options)?;
    revision.overridden = Overridden::default();
    for (index, found) in editor.overridden(&text, &values)?.into_iter().enumerate() {
        revision.overridden.add_below(index, found);
    }
    revision.before = values.into();
    Ok(Some(text))
}

/// Returns the new text, which has been read back, and its documents. `ranks` is the order of those.
fn reordered(
    editor: &dyn FormatEditor,
    old: &str,
    documents: Vec<(Value, Order)>,
    ranks: &[usize],
    format: Format,
    options: &ReadOptions,
) -> Result<(String, Vec<Value>)> {
    let Rewritten { mut text, meant } = match documents.iter().all(|(_, order)| order.is_empty()) {
        true => Rewritten { text: old.into(), meant: None },
        false => editor
            .reorder(old, &Vec::from_iter(documents.iter().map(|(value, order)| (value, order))))?,
    };
    let sorted = |(mut value, order): (Value, Order)| {
        order.apply(&mut value);
        value
    };
    let mut meant = meant.unwrap_or_else(|| documents.into_iter().map(sorted).collect());
    if !ranks.is_empty() {
        text = editor.reorder_documents(&text, ranks)?;
        meant = permuted(meant, ranks).collect();
    }
    // As in any edit, JSON Lines is not read back.
    if format != Format::Jsonl {
        read_back::check(editor, &text, &meant, format, options)?;
    }
    editor.warn_of_side_effects(old, &text, &options.warnings)?;
    Ok((text, meant))
}
