//! Edits of JSON, JSON Lines and JSONC text, which is known to be valid.
//!
//! [`nodes`] finds the span of each node, and [`copy`] copies the text with the changes made.
//! [`children`] and [`gap`] fix the commas and comments between children. [`new_value`] writes new
//! values in the [`style`] of their neighbours, unless [`moved`] has old text for them.

mod children;
mod copy;
mod gap;
mod moved;
mod new_value;
mod nodes;
mod overridden;
mod reorder;
mod spelling;
mod style;

use std::ops::Range;

use super::editor::{FormatEditor, OTHER_COUNT, Rewritten, end_line, line_end, refusal};
use super::revision::{DocumentChange, Revision};
use super::splices::Splices;
use crate::edit::order::Order;
use crate::edit::overridden::Overridden;
use crate::format::jsonc::lex;
use crate::{Format, ReadOptions, Result, Value};
use copy::{NodeCopier, Siblings};
use moved::MovedText;
use new_value::ValueWriter;
use nodes::JsonNodes;
use style::ValueContext;

/// The editor of JSON, JSONC or JSON Lines.
pub(crate) struct Json(pub Format);

impl FormatEditor for Json {
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten> {
        let is_alone = self.0 != Format::Jsonl && revisions.len() == 1;
        Ok(Rewritten { text: rewrite(text, revisions, is_alone, options.allow_nan)?, meant: None })
    }

    /// A removed document is removed with its line. A new one is spaced like its neighbour.
    fn rearrange(
        &self,
        text: &str,
        changes: &[DocumentChange],
        options: &ReadOptions,
    ) -> Result<String> {
        if self.0 == Format::Jsonc {
            return Err(refusal(OTHER_COUNT));
        }
        let (mut out, mut copied, mut model, end) = (String::new(), 0, "", line_end(text));
        for DocumentChange { put_before, is_removed } in changes {
            let root = JsonNodes::read(text, copied).root();
            let span = root.map_or(text.len()..text.len(), |it| with_line(text, it.start..it.end));
            out.push_str(&text[copied..span.start]);
            copied = span.end;
            let old = &text[span];
            model = if old.is_empty() { model } else { old };
            if !put_before.is_empty() || *is_removed {
                // Two documents must not run into each other.
                end_line(&mut out, end);
            }
            write_lines(put_before, model, end, options.allow_nan, &mut out)?;
            out.push_str(if *is_removed { "" } else { old });
        }
        Ok(out)
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        Ok(Rewritten { text: reorder::children(text, documents), meant: None })
    }

    fn reorder_documents(&self, text: &str, ranks: &[usize]) -> Result<String> {
        Ok(reorder::documents(text, ranks))
    }

    fn overridden(&self, text: &str, documents: &[Value]) -> Result<Vec<Overridden>> {
        overridden::overridden(text, documents)
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        Ok(lex::comments(text.as_bytes()).collect())
    }
}

/// Returns the text with the changes made in each document.
///
/// `is_alone` says that the input has only one document. That matters for a document without
/// children, which has no layout to follow. If it is alone, new children get lines of their own. If
/// not, they stay on its line, since the input may be meant to have one document per line.
pub(crate) fn rewrite(
    text: &str,
    revisions: &[Revision],
    is_alone: bool,
    allow_nan: bool,
) -> Result<String> {
    let (mut splices, mut done) = (<Splices>::default(), 0);
    let mut ends_in_word = false;
    let line_end = line_end(text);
    for revision in revisions {
        let nodes = &JsonNodes::read(text, done);
        let Some(root) = nodes.root() else {
            return first_document(&ValueWriter::new(nodes, line_end, true, allow_nan), revision);
        };
        let writer = ValueWriter::new(nodes, line_end, is_alone, allow_nan);
        writer.moved.replace(MovedText::of(nodes, revision));
        let multiline =
            if nodes.has_children(0) { gap::has_line_end(nodes.opening(0)) } else { is_alone };
        let context = ValueContext { indent: "", multiline, depth: 0, model: None };
        let overridden = &overridden::changes_by_node(&revision.overridden);
        let mut new = String::with_capacity(root.end - root.start);
        let mut copier = NodeCopier { nodes, overridden, writer, out: &mut new };
        copier.node(0, &mut Vec::from_iter(&revision.changes), (context, Siblings::default()))?;
        copier.writer.moved.take().insert_comments(copier.out);
        // Without a space, the documents `1` and `2` would be read as `12`.
        if ends_in_word && root.start == done && needs_space(new.as_bytes()[0]) {
            new.insert(0, ' ');
        }
        ends_in_word = new.ends_with(|last: char| last.is_ascii_alphanumeric());
        splices.replace(root.start..root.end, new);
        done = root.end;
    }
    Ok(splices.apply(text))
}

/// Extends a span over the blanks and the line end after it. If it starts its line, its indentation
/// is included too.
fn with_line(text: &str, span: Range<usize>) -> Range<usize> {
    let before = text[..span.start].trim_end_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    let after = text[span.end..].trim_start_matches([' ', '\t', '\r']);
    let end = text.len() - after.strip_prefix('\n').unwrap_or(after).len();
    (if starts_line { before.len() } else { span.start })..end
}

/// Whether a document that starts with this byte needs a space after a number or a word.
pub(crate) fn needs_space(first: u8) -> bool {
    !b"{[\"".contains(&first)
}

/// Writes each value on one line, spaced as the JSON text `model` is, and `end` after it.
pub(crate) fn write_lines(
    values: &[Value],
    model: &str,
    end: &str,
    allow_nan: bool,
    out: &mut String,
) -> Result<()> {
    let nodes = JsonNodes::read(if values.is_empty() { "" } else { model }, 0);
    let writer = ValueWriter::new(&nodes, "\n", false, allow_nan);
    let context = ValueContext { indent: "", multiline: false, depth: 0, model: None };
    values
        .iter()
        .try_for_each(|value| writer.value(value, context, out).map(|()| out.push_str(end)))
}

/// Writes a document into a text that has only whitespace and comments.
fn first_document(writer: &ValueWriter<'_, '_>, revision: &Revision) -> Result<String> {
    let old = writer.nodes.text;
    let mut text = if old.trim().is_empty() { String::new() } else { old.into() };
    end_line(&mut text, writer.line_end);
    let context = ValueContext { indent: "", multiline: true, depth: 0, model: None };
    writer.value(&revision.after()?, context, &mut text)?;
    Ok(text + writer.line_end)
}
