//! Edits of JSON, JSON Lines and JSONC text.
//!
//! The text is valid by the time it gets here. [`nodes`] finds where each node lies, [`splice`]
//! copies it with the changes, [`row`] and [`gap`] mend the commas and comments between children, and
//! [`spell`] writes new values in the [`style`] of their neighbours.

mod gap;
mod nodes;
mod row;
mod spell;
mod splice;
mod style;

use super::{Revision, Rewritten};
use crate::Result;
use crate::ops::change::{self, Change};
use nodes::Nodes;
use spell::{Place, Speller};
use splice::{Siblings, Splicer};

/// There is one revision for each document of the text, and one for a text without any.
pub(super) fn rewrite(text: &str, revisions: &[Revision]) -> Result<Rewritten> {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let line_end = line_end(text);
    for revision in revisions {
        let nodes = Nodes::read(text, copied);
        let Some(root) = nodes.root() else {
            return first_document(&nodes, revision, line_end);
        };
        out.push_str(&text[copied..root.start]);
        // Among several documents, each may be meant to stay on its line.
        splice(&nodes, &revision.changes, line_end, revisions.len() == 1, &mut out)?;
        copied = root.end;
    }
    out.push_str(&text[copied..]);
    Ok(Rewritten { text: out, meant: None })
}

/// Appends the text of one record, which has no space around it, with the changes made.
pub(crate) fn rewrite_record(text: &str, changes: &[Change], out: &mut String) -> Result<()> {
    splice(&Nodes::read(text, 0), changes, "\n", false, out)
}

fn splice(
    nodes: &Nodes<'_>,
    changes: &[Change],
    line_end: &'static str,
    is_alone: bool,
    out: &mut String,
) -> Result<()> {
    let speller = Speller::new(nodes, line_end, is_alone);
    let place = Place { indent: "", is_tall: is_alone, depth: 0, model: None };
    Splicer { nodes, speller, out }.node(
        0,
        &mut Vec::from_iter(changes),
        (place, Siblings::default()),
        false,
    )
}

/// Writes a document into a text that has at most comments.
fn first_document(
    nodes: &Nodes<'_>,
    revision: &Revision,
    line_end: &'static str,
) -> Result<Rewritten> {
    let mut value = revision.before.clone();
    change::apply(&mut value, revision.changes.clone())?;
    let mut text = if nodes.text.trim().is_empty() { String::new() } else { nodes.text.into() };
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        text.push_str(line_end);
    }
    let place = Place { indent: "", is_tall: true, depth: 0, model: None };
    Speller::new(nodes, line_end, true).value(&value, place, &mut text)?;
    Ok(Rewritten { text: text + line_end, meant: None })
}

fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
