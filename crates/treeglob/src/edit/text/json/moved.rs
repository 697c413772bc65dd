//! Reusing the text of a node that is moved or copied, so that its spelling and comments are kept.

use std::ops::Range;

use foldhash::HashMap;

use super::gap;
use super::nodes::{JsonNode, JsonNodes};
use super::style::ValueContext;
use crate::edit::origins::Origins;
use crate::edit::text::revision::{Revision, SourceKind, SourcePaths};
use crate::edit::text::splices::Splices;
use crate::format::jsonc::lex;
use crate::value::{MAX_DEPTH, ensure_stack, identical};
use crate::{Step, Value};

/// The old text of each node that a new value comes from.
#[derive(Default)]
pub(super) struct MovedText<'t> {
    origins: Origins<'t>,
    paths: SourcePaths<'t>,
    sources: HashMap<&'t [Step], SourceText<'t>>,
    /// The comments from the ends of the lines of moved nodes, each with the offset in the output
    /// at which its node now ends.
    comments: Vec<(usize, &'t str)>,
}

struct SourceText<'t> {
    value: &'t Value,
    text: &'t str,
    /// The comments at the end of the node's line, if the node is moved.
    comment: &'t str,
}

impl<'t> MovedText<'t> {
    pub fn of(nodes: &JsonNodes<'t>, revision: &'t Revision) -> Self {
        let mut moved = Self { origins: Origins::of(&revision.changes), ..Self::default() };
        moved.paths = revision.source_paths();
        if !moved.paths.is_empty() {
            let value = &revision.before;
            let text = &nodes.text[nodes[0].start..nodes[0].end];
            moved.sources.insert(&[], SourceText { value, text, comment: "" });
            moved.collect(nodes, 0, value, &[]);
        }
        moved
    }

    /// Finds the sources below the node `parent`, which has this value and this path.
    fn collect(&mut self, nodes: &JsonNodes<'t>, parent: usize, value: &'t Value, path: &[Step]) {
        // If a key is repeated, the text has more members than the value, and they cannot be
        // paired.
        if value.is_leaf() || nodes.children(parent).count() != value.entries().len() {
            return;
        }
        let (mut before, mut path) = (nodes.opening(parent), path.to_vec());
        for (node, (step, value)) in nodes.children(parent).zip(value.entries()) {
            let after = nodes.after(node, parent);
            path.push(step);
            if let Some((&path, &kind)) = self.paths.get_key_value(&path[..]) {
                ensure_stack(|| self.collect(nodes, node, value, path));
                let (JsonNode { lead, mut start, end, .. }, mut comment) = (nodes[node], "");
                if kind == Some(SourceKind::Moved) {
                    start = comment_after_key(nodes.text, lead..start).unwrap_or(start);
                    comment = gap::line_comment(before, after);
                }
                let text = &nodes.text[start..end];
                self.sources.insert(path, SourceText { value, text, comment });
            }
            path.pop();
            before = after;
        }
    }

    /// If `new` is an exact copy of an old node, returns that node's text, indented for the new
    /// position, and the comments at the end of its line.
    ///
    /// The text is `None` if it does not suit the new position, so that the value must be
    /// serialized.
    pub fn text_of(&self, new: &Value, at: ValueContext<'_>) -> Option<(Option<String>, &'t str)> {
        let source = self.sources.get(self.origins.get(new)?.steps())?;
        let text = || (at.depth + height(new) <= MAX_DEPTH).then(|| reindented(source.text, at));
        identical(source.value, new).then(|| (text().flatten(), source.comment))
    }

    pub fn add_comment(&mut self, after: usize, comment: &'t str) {
        self.comments.extend((!comment.is_empty()).then_some((after, comment)));
    }

    /// Puts each comment at the end of the line on which its value now ends.
    pub fn insert_comments(self, out: &mut String) {
        if self.comments.is_empty() {
            return;
        }
        let (mut splices, mut end) = (<Splices>::default(), 0);
        for (after, comment) in self.comments {
            end = end_of_line(out.as_bytes(), end.max(after));
            splices.insert(end, [" ", comment].concat());
        }
        *out = splices.apply(out);
    }
}

/// Returns the offset of the first comment after a member's colon, or of its value if there is
/// none. `head` runs from the start of the key to the start of the value.
fn comment_after_key(text: &str, head: Range<usize>) -> Option<usize> {
    let key_end = (!head.is_empty()).then(|| lex::string_end(text.as_bytes(), head.start))?;
    let gap = text[key_end..head.end].trim_ascii_start().strip_prefix(':')?;
    Some(head.end - gap.trim_ascii_start().len())
}

fn height(value: &Value) -> usize {
    let highest = || value.entries().map(|(_, child)| height(child)).max().unwrap_or(0);
    if value.type_of().is_container() { 1 + ensure_stack(highest) } else { 0 }
}

/// Indents a node's text for a new position. Returns `None` if the text has several lines and the
/// position is inside a single line, unless the text has comments to keep.
fn reindented(text: &str, context: ValueContext<'_>) -> Option<String> {
    let Some((_, last)) = text.rsplit_once('\n') else { return Some(text.into()) };
    let old = &last[..last.len() - last.trim_ascii_start().len()];
    let line = |line: &'_ str| match line.strip_prefix(old).filter(|_| !line.trim().is_empty()) {
        Some(rest) => [context.indent, rest].concat(),
        None => line.into(),
    };
    (context.multiline || lex::has_comment(text.as_bytes())).then(|| {
        let mut lines = text.split_inclusive('\n');
        lines.next().map(String::from).into_iter().chain(lines.map(line)).collect()
    })
}

/// Returns the offset of the next line end that is outside any comment.
fn end_of_line(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match text.get(at) {
            None | Some(b'\r' | b'\n') => return at,
            Some(b'"') => lex::string_end(text, at),
            Some(b'/') => lex::comment_end(text, at).unwrap_or(text.len()),
            Some(_) => at + 1,
        };
    }
}
