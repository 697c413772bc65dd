//! Keeping the spelling and the comments of a node that is moved or copied.
//!
//! The editor serializes every new value. This is a second pass over its result, which finds the
//! new position of each such node and puts the old text there.

use std::ops::Range;

use super::lines::TomlLines;
use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::edit::origins::Origins;
use crate::edit::text::editor::refusal;
use crate::edit::text::revision::Revision;
use crate::edit::text::splices::Splices;
use crate::format::toml::layout::TomlForm::{Dotted, Inline};
use crate::format::toml::layout::{EntryId, NodeId, ROOT, TomlContent, TomlTree};
use crate::value::{ensure_stack, identical};
use crate::{Path, Result, Step, Value};

/// The old document, in which the origins of new values are looked up.
pub(super) struct MovedNodes<'t> {
    text: TomlLines<'t>,
    layout: &'t TomlTree,
    revision: &'t Revision,
    origins: Origins<'t>,
}

impl<'t> MovedNodes<'t> {
    pub fn of(text: TomlLines<'t>, layout: &'t TomlTree, revision: &'t Revision) -> Self {
        Self { text, layout, revision, origins: Origins::of(&revision.changes) }
    }

    /// The old node that a new value is an exact copy of.
    fn source(&self, new: &Value) -> Option<NodeId> {
        let from = self.origins.get(new)?;
        find(self.layout, from)
            .filter(|_| self.revision.before.get(from).is_some_and(|old| identical(old, new)))
    }

    /// Whether a new value is, or contains, a copy of a node that was written with headers.
    pub fn had_headers(&self, new: &Value) -> bool {
        match self.source(new) {
            Some(node) => !matches!(self.layout.nodes[node].form, Inline | Dotted),
            None => new.entries().any(|(_, child)| ensure_stack(|| self.had_headers(child))),
        }
    }

    /// Restores the old text of moved and copied nodes in `new`, the editor's result. `lost` says
    /// for each old comment whether `new` lacks it. Fails if a comment of a moved node cannot be
    /// kept.
    pub fn restore(
        self,
        new: String,
        changes: &ChangeTree<'_>,
        lost: Vec<bool>,
        line_end: &'static str,
    ) -> Result<String> {
        // A text that does not parse is refused when it is read back.
        let has_sources = !self.revision.source_paths().is_empty();
        let Some(Ok(layout)) = &has_sources.then(|| TomlTree::parse(&new)) else {
            return Ok(new);
        };
        let text = TomlLines::new(&new, layout);
        let splices = Splices::default();
        let mut restorer = TextRestorer { old: self, lost, text, layout, line_end, splices };
        restorer.follow(ROOT, changes, 0);
        let TextRestorer { old, lost, splices, .. } = restorer;
        let loses = |path: &&Path| {
            find(old.layout, path).is_some_and(|node| old.comments_of(node).any(|at| lost[at]))
        };
        match old.revision.moved.iter().find(loses) {
            Some(path) => Err(refusal("would lose a comment").with_path(path.clone())),
            None => Ok(splices.apply(&new)),
        }
    }

    /// The numbers of the comments in a node's entries and sections, and at the ends of their lines.
    fn comments_of(&self, node: NodeId) -> impl Iterator<Item = usize> {
        let TomlTree { nodes, entries, .. } = self.layout;
        let spans = nodes[node].mentions.iter().map(|(id, _)| {
            let entry = &entries[*id];
            let last = nodes[entry.node].body.last().filter(|_| entry.owner.is_none());
            let last = &entries[*last.unwrap_or(id)];
            entry.span.start..self.text.comment_start(last).map_or(last.span.end, |at| at + 1)
        });
        let spans = spans.chain((node == ROOT).then_some(0..self.text.len()));
        spans.flat_map(|span| self.text.comment_numbers(span))
    }
}

/// Walks the new document, and collects the splices that restore old text in it.
struct TextRestorer<'t, 'n> {
    old: MovedNodes<'t>,
    lost: Vec<bool>,
    text: TomlLines<'n>,
    layout: &'n TomlTree,
    line_end: &'static str,
    splices: Splices,
}

impl TextRestorer<'_, '_> {
    /// Follows the changes down to the new values. `host` is the nearest enclosing entry that
    /// starts a line. Comments that fit nowhere else are put above it.
    fn follow(&mut self, node: NodeId, changes: &ChangeTree<'_>, host: EntryId) {
        if let Some(value) = changes.set {
            return self.search(node, value, host);
        }
        let host = self.host(node, host);
        match &self.layout.nodes[node].content {
            TomlContent::Members(members) => {
                for (at, changes) in &changes.children {
                    if let ChildKey::Key(key) = *at
                        && let Some(child) =
                            changes.action.key(key).and_then(|key| members.get(key))
                    {
                        ensure_stack(|| self.follow(*child, changes, host));
                    }
                }
                for (key, value) in changes.new_members() {
                    members.get(key).into_iter().for_each(|new| self.search(*new, value, host));
                }
            }
            TomlContent::Elements(elements) => {
                let (mut added, mut index) = (changes.new_elements().into_iter().peekable(), 0);
                let is_removed =
                    |at| changes.child(ChildKey::Index(at)).is_some_and(|it| it.is_removed());
                for &element in elements {
                    while is_removed(index)
                        && added.peek().is_none_or(|(before, _)| *before > index)
                    {
                        index += 1;
                    }
                    if let Some((_, value)) = added.next_if(|(before, _)| *before == index) {
                        self.search(element, value, host);
                        continue;
                    }
                    if let Some(changes) = changes.child(ChildKey::Index(index)) {
                        ensure_stack(|| self.follow(element, changes, host));
                    }
                    index += 1;
                }
            }
            TomlContent::Scalar(_) => {}
        }
    }

    /// Looks for moved or copied nodes in a new value. They may be inside containers that were
    /// created to hold them.
    fn search(&mut self, node: NodeId, value: &Value, host: EntryId) {
        if let Some(old) = self.old.source(value) {
            return self.restore_node(old, node, host);
        }
        let host = self.host(node, host);
        for (step, value) in value.entries() {
            if let Some(child) = child(self.layout, node, &step) {
                ensure_stack(|| self.search(child, value, host));
            }
        }
    }

    /// Gives a new node the text and the comments of an old one with the same value. A comment that
    /// does not fit into the new form gets a line of its own above `host`.
    fn restore_node(&mut self, old: NodeId, new: NodeId, host: EntryId) {
        let (was, host) = (self.old.layout, self.host(new, host));
        let (from, to) = (definition(was, old), definition(self.layout, new));
        if let Some(from) = from {
            let (text, entry) = (self.old.text, &was.entries[from]);
            let start = entry.span.start;
            let top = text.line_start(start).map_or(start, |line| text.above_comments(line));
            self.put_above(host, text.comment_numbers(top..start));
            match (text.comment_start(entry), to.and_then(|to| self.free_line_end(to))) {
                (Some(start), Some(end)) => self.put_at_line_end(start, end),
                (Some(start), None) => self.put_above(host, text.comment_numbers(start..start + 1)),
                _ => {}
            }
        }
        let forms = (was.nodes[old].form, self.layout.nodes[new].form);
        if let ((Inline, Inline), Some(from), Some(to)) = (forms, from, to) {
            let span = was.entries[from].value_span();
            self.lost[self.old.text.comment_numbers(span.clone())].fill(false);
            let target = self.layout.entries[to].value_span();
            return self.splices.replace(target, &self.old.text[span]);
        }
        let pairs: Vec<_> = match (&was.nodes[old].content, &self.layout.nodes[new].content) {
            (TomlContent::Members(old), TomlContent::Members(new)) => {
                old.iter().filter_map(|(key, old)| Some((*old, *new.get(key)?))).collect()
            }
            (TomlContent::Elements(old), TomlContent::Elements(new)) => {
                old.iter().copied().zip(new.iter().copied()).collect()
            }
            _ => Vec::new(),
        };
        pairs.into_iter().for_each(|(old, new)| ensure_stack(|| self.restore_node(old, new, host)));
        let rest: Vec<_> = self.old.comments_of(old).collect();
        self.put_above(host, rest.into_iter());
    }

    /// Writes those of `comments` that are still lost on lines above `host`.
    fn put_above(&mut self, host: EntryId, comments: impl Iterator<Item = usize>) {
        let Some(start) = self.layout.entries.get(host).map(|host| host.span.start) else { return };
        for comment in comments {
            if std::mem::take(&mut self.lost[comment]) {
                let comment = &self.old.text[self.old.layout.comments[comment].clone()];
                let line = [self.text.indent(start), comment, self.line_end].concat();
                self.splices.insert(self.text.before_blanks(start), line);
            }
        }
    }

    /// Inserts at `at` the comment that starts at `start` in the old text, if it is still lost.
    fn put_at_line_end(&mut self, start: usize, at: usize) {
        let comment = self.old.text.comment_numbers(start..start + 1).start;
        if std::mem::take(&mut self.lost[comment]) {
            let Range { start, end } = self.old.layout.comments[comment];
            self.splices.insert(at, &self.old.text[self.old.text.before_blanks(start)..end]);
        }
    }

    /// The end of an entry, if its line ends there.
    fn free_line_end(&self, id: EntryId) -> Option<usize> {
        let end = self.text.end_with_comma(&self.layout.entries[id]);
        self.text[self.text.after_blanks(end)..].starts_with(['\r', '\n']).then_some(end)
    }

    /// Returns the node's own entry if that starts a line, and otherwise `outer`.
    fn host(&self, node: NodeId, outer: EntryId) -> EntryId {
        let first = self.layout.nodes[node].mentions.first().map(|(id, _)| *id);
        let starts_line =
            |id: &EntryId| self.text.line_start(self.layout.entries[*id].span.start).is_some();
        definition(self.layout, node).or(first).filter(starts_line).unwrap_or(outer)
    }
}

/// Returns the header, pair or element that defines a node. An implied or dotted table has none.
fn definition(layout: &TomlTree, node: NodeId) -> Option<EntryId> {
    let mut mentions = layout.nodes[node].mentions.iter().map(|(id, _)| *id);
    mentions.find(|id| layout.entries[*id].node == node)
}

fn find(layout: &TomlTree, path: &Path) -> Option<NodeId> {
    path.steps().iter().try_fold(ROOT, |node, step| child(layout, node, step))
}

fn child(layout: &TomlTree, node: NodeId, step: &Step) -> Option<NodeId> {
    match (&layout.nodes[node].content, step) {
        (TomlContent::Members(members), Step::Key(key)) => members.get(key.as_str()).copied(),
        (TomlContent::Elements(elements), Step::Index(index)) => elements.get(*index).copied(),
        _ => None,
    }
}
