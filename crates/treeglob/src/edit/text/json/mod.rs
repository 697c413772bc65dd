//! Edits of JSON, JSON Lines and JSONC text.
//!
//! The text is valid by the time it gets here. [`nodes`] finds where each node lies, [`copy`]
//! copies it with the changes, [`children`] and [`gap`] mend the commas and comments between children, and
//! [`new_value`] writes new values in the [`style`] of their neighbours, unless it can [`moved`] their old text.

mod children;
mod copy;
mod gap;
mod moved;
mod new_value;
mod nodes;
mod overridden;
mod style;

use std::ops::Range;

use super::{Revision, Rewritten, line_end};
use crate::{Result, Value};
use copy::{NodeCopier, Siblings, changes_by_node};
use moved::MovedText;
use new_value::{ValueContext, ValueWriter};
use nodes::JsonNodes;
pub(crate) use overridden::overridden;

/// There is one revision for each document of the text, and one for a text without any.
pub(crate) fn rewrite(
    text: &str,
    revisions: &[Revision],
    is_alone: bool,
    allow_nan: bool,
) -> Result<Rewritten> {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let line_end = line_end(text);
    for revision in revisions {
        let nodes = JsonNodes::read(text, copied);
        let Some(root) = nodes.root() else {
            return first_document(&nodes, revision, line_end, allow_nan);
        };
        out.push_str(&text[copied..root.start]);
        let seam = out.len();
        splice(&nodes, revision, line_end, is_alone, allow_nan, &mut out)?;
        if out[..seam].ends_with(|last: char| last.is_ascii_alphanumeric())
            && is_bare(out.as_bytes()[seam])
        {
            out.insert(seam, ' ');
        }
        copied = root.end;
    }
    out.push_str(&text[copied..]);
    Ok(Rewritten { text: out, meant: None })
}

/// Where each document of a valid text lies.
pub(crate) fn documents(text: &str) -> impl Iterator<Item = Range<usize>> {
    let after = |at| JsonNodes::read(text, at).root().map(|root| root.start..root.end);
    std::iter::successors(after(0), move |span| after(span.end))
}

/// Whether a document that starts with this byte needs a space after a number or a word.
pub(crate) fn is_bare(first: u8) -> bool {
    !b"{[\"".contains(&first)
}

/// Writes each value on one line, spaced as the JSON text `model` is, and `end` after it.
pub(crate) fn spell_lines(
    values: &[Value],
    model: &str,
    end: &str,
    allow_nan: bool,
    out: &mut String,
) -> Result<()> {
    let nodes = JsonNodes::read(if values.is_empty() { "" } else { model }, 0);
    let speller = ValueWriter::new(&nodes, "\n", false, allow_nan);
    let place = ValueContext { indent: "", is_tall: false, depth: 0, model: None };
    values.iter().try_for_each(|value| speller.value(value, place, out).map(|()| out.push_str(end)))
}

/// A document without children shows no layout. It spreads over lines if it `is_alone` in its text;
/// one among several may be meant to stay on its line.
fn splice<'t>(
    nodes: &JsonNodes<'t>,
    revision: &'t Revision,
    line_end: &'static str,
    is_alone: bool,
    allow_nan: bool,
    out: &mut String,
) -> Result<()> {
    let speller = ValueWriter::new(nodes, line_end, is_alone, allow_nan);
    speller.cargo.replace(MovedText::of(nodes, revision));
    let is_tall =
        if nodes.has_children(0) { gap::has_line_end(nodes.opening(0)) } else { is_alone };
    let place = ValueContext { indent: "", is_tall, depth: 0, model: None };
    let overridden = &changes_by_node(&revision.overridden);
    let mut splicer = NodeCopier { nodes, overridden, speller, out };
    splicer.node(0, &mut Vec::from_iter(&revision.changes), (place, Siblings::default()))?;
    splicer.speller.cargo.take().put_remarks(splicer.out);
    Ok(())
}

/// Writes a document into a text that has at most comments.
fn first_document(
    nodes: &JsonNodes<'_>,
    revision: &Revision,
    line_end: &'static str,
    allow_nan: bool,
) -> Result<Rewritten> {
    let value = revision.after()?;
    let mut text = if nodes.text.trim().is_empty() { String::new() } else { nodes.text.into() };
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        text.push_str(line_end);
    }
    let place = ValueContext { indent: "", is_tall: true, depth: 0, model: None };
    ValueWriter::new(nodes, line_end, true, allow_nan).value(&value, place, &mut text)?;
    Ok(Rewritten { text: text + line_end, meant: None })
}
