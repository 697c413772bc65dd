//! Redacts the formats whose editors work on values.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::Redaction;
use super::walk::Redactor;
use crate::edit::change::{Action, Change};
use crate::edit::overridden::Overridden;
use crate::edit::plan::Plan;
use crate::edit::plan::overridden::remove_all;
use crate::edit::replacements::{Replacement, applied, apply};
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::{MAX_HELD, too_large};
use crate::format::json::{parse, to_string};
use crate::format::line_buffer::line_ranges;
use crate::format::log::nodes::NodeRef;
use crate::format::log::parser::{NodeParser, Progress};
use crate::value::text::quote;
use crate::value::{ensure_stack, identical, too_deep};
use crate::{Path, Result, Step, Value};

/// Plans the changes of a document, and fills in those of its overridden values.
pub(crate) fn plan(
    mut redactor: Redactor<'_>,
    document: &Value,
    overridden: &mut Overridden,
) -> Result<Plan> {
    let mut text = String::new();
    write(document, overridden, &mut text)?;
    if text.len() > MAX_HELD {
        return Err(too_large());
    }
    let mut parser = NodeParser::default();
    if parser.feed(text.as_bytes(), 0) != Progress::Complete {
        return Err(too_deep());
    }
    let root = parser.finish(text.as_bytes());
    redactor.document(root);
    let mut collector = ChangeCollector { text: text.as_bytes(), rest: &redactor.replacements };
    let mut changes = Vec::new();
    collector.node(root, (document, overridden), &mut Path::root(), &mut changes)?;
    let mut hidden = Vec::new();
    add_paths(root, &mut &redactor.hidden_nodes[..], &mut Path::root(), &mut hidden);
    Ok(Plan { changes, hidden, ..redactor.finish() })
}

/// Adds the path of each node that starts at one of the sorted `offsets`.
fn add_paths(node: NodeRef<'_>, offsets: &mut &[usize], path: &mut Path, paths: &mut Vec<Path>) {
    if offsets.first() == Some(&node.span().start) {
        paths.push(path.clone());
        *offsets = &offsets[1..];
    }
    for (index, child) in node.children().enumerate() {
        let Some(next) = offsets.first() else { return };
        if *next < child.span().end {
            match node.first_byte() {
                b'{' => path.push(&*String::from_utf8_lossy(&child.key())),
                _ => path.push(index),
            }
            ensure_stack(|| add_paths(child, offsets, path, paths));
            path.pop();
        }
    }
}

/// Redacts the comments of a text. Returns the new text if any has changed, and what was found.
pub(crate) fn comments(
    redaction: &Redaction,
    text: &str,
    comments: Vec<Range<usize>>,
) -> (Option<String>, Plan) {
    comments_with_hidden(redaction, text, comments, &HashSet::default())
}

/// As [`comments`]. Those that are in `hidden` are treated like selected strings.
pub(crate) fn comments_with_hidden(
    redaction: &Redaction,
    text: &str,
    comments: Vec<Range<usize>>,
    hidden: &HashSet<Range<usize>>,
) -> (Option<String>, Plan) {
    let mut redactor = Redactor::new(redaction, false);
    for comment in comments {
        let end = comment.start + text[comment.clone()].trim_end().len();
        // With the mark, `#` or `;`, a regular expression could turn a comment into data.
        let start = end - text[comment.start..end].trim_start_matches(['#', ';', '!']).len();
        let bytes = &text.as_bytes()[..end];
        if !hidden.contains(&comment) {
            redactor.comment(bytes, start..end);
        } else if redaction.matching.is_some() {
            redactor.hide_matches(bytes, comment.start..end);
        } else {
            redactor.hide(bytes, end - text[comment].trim().len()..end);
        }
    }
    let new = (!redactor.replacements.is_empty()).then(|| applied(text, &redactor.replacements));
    (new, redactor.finish())
}

/// Redacts each line of a text as a comment.
pub(crate) fn lines(redaction: &Redaction, text: &str) -> (Option<String>, Plan) {
    comments(redaction, text, line_ranges(text.as_bytes(), 0).collect())
}

/// Writes a node as JSON. The overridden members of an object come before its own.
fn write(node: &Value, overridden: &Overridden, out: &mut String) -> Result<()> {
    if overridden.is_empty() {
        return to_string(node, JsonLayout::Compact, true).map(|text| out.push_str(&text));
    }
    let none = &Overridden::default();
    let below: HashMap<_, _> = overridden.below.iter().map(|(step, it)| (step, it)).collect();
    let members = overridden.members.iter().map(|it| (Step::from(&*it.key), &it.value, &it.inside));
    let own = node.entries().map(|(step, child)| {
        let inside = below.get(&step).copied().unwrap_or(none);
        (step, child, inside)
    });
    let is_object = node.as_object().is_some();
    out.push(if is_object { '{' } else { '[' });
    for (at, (step, child, inside)) in members.chain(own).enumerate() {
        out.extend((at > 0).then_some(','));
        if let Some(key) = step.as_key() {
            quote(key, out);
            out.push(':');
        }
        ensure_stack(|| write(child, inside, out))?;
    }
    out.push(if is_object { '}' } else { ']' });
    Ok(())
}

/// Turns replacements in the text from [`write`] into changes.
struct ChangeCollector<'c> {
    text: &'c [u8],
    /// The replacements that the walk has not passed yet.
    rest: &'c [Replacement],
}

impl ChangeCollector<'_> {
    fn node(
        &mut self,
        node: NodeRef<'_>,
        (value, overridden): (&Value, &mut Overridden),
        path: &mut Path,
        changes: &mut Vec<Change>,
    ) -> Result<()> {
        let span = node.span();
        let Some(first) = self.rest.first().filter(|it| it.range.start < span.end) else {
            return Ok(());
        };
        let is_whole = first.range == span;
        if is_whole || node.first_byte() == b'"' {
            let own;
            (own, self.rest) =
                self.rest.split_at(self.rest.partition_point(|it| it.range.start < span.end));
            let mut new = Vec::new();
            apply(self.text, span, own, &mut new);
            let new = parse(&new, false)?;
            if !identical(value, &new) {
                let change = Change::new(path.clone(), Action::Set(new));
                changes.push(Change { is_inside_string: !is_whole, ..change });
            }
            remove_all(overridden);
            return Ok(());
        }
        let mut children = node.children();
        for (member, child) in overridden.members.iter_mut().zip(&mut children) {
            let value = (&member.value, &mut member.inside);
            ensure_stack(|| self.node(child, value, &mut Path::root(), &mut member.changes))?;
        }
        let mut below: HashMap<_, _> =
            overridden.below.iter_mut().map(|(step, it)| (&*step, it)).collect();
        for ((step, value), child) in value.entries().zip(children) {
            let none = &mut Overridden::default();
            let overridden = below.remove(&step).unwrap_or(none);
            path.push(step);
            ensure_stack(|| self.node(child, (value, overridden), path, changes))?;
            path.pop();
        }
        Ok(())
    }
}
