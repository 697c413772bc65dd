//! Inserting and removing the children of a container, and fixing the [gaps](gap) between them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use super::gap;
use super::new_value::ValueWriter;
use super::nodes::JsonNodes;
use super::overridden::ChangesByNode;
use crate::edit::change::{Action, Change};
use crate::{Step, Value};

pub(super) enum ChildText<'c> {
    /// An old child that stays. `range` locates its changes among those of the container.
    Old { node: usize, range: Range<usize> },
    /// An old child that is removed.
    Removed,
    /// A child that is inserted.
    New(&'c Value),
}

/// A child and the gap before it.
pub(super) struct ChildSlot<'t, 'c> {
    pub gap: Cow<'t, str>,
    /// The child's old index or, for a new child, the old index that it comes before.
    pub index: usize,
    /// The key of a new or renamed member.
    pub key: Option<&'c str>,
    pub child: ChildText<'c>,
}

/// The children of a container after the edit. It is built from left to right, and only for a
/// container that had children before.
pub(super) struct ChildList<'s, 't, 'c> {
    nodes: &'s JsonNodes<'t>,
    writer: &'s ValueWriter<'s, 't>,
    container: usize,
    slots: Vec<ChildSlot<'t, 'c>>,
    /// The gap after the last slot.
    open: Cow<'t, str>,
    /// The gap before the latest old child, and the indentation of that child's line.
    latest: (&'t str, &'s str),
}

impl<'s, 't, 'c> ChildList<'s, 't, 'c> {
    pub fn new(writer: &'s ValueWriter<'s, 't>, container: usize, indent: &'s str) -> Self {
        let nodes = writer.nodes;
        let opening = nodes.opening(container);
        let latest = (opening, gap::indent(opening).unwrap_or(indent));
        Self { nodes, writer, container, slots: Vec::new(), open: opening.into(), latest }
    }

    /// Fills the list from the old children and the changes. `depth` is that of the container, and
    /// `changes` must be sorted by their step at that depth.
    pub fn arrange(
        &mut self,
        old: &[usize],
        changes: &[&'c Change],
        overridden: &'c ChangesByNode,
        inserts: &[(&'c Step, &'c Value)],
        depth: usize,
    ) {
        let (nodes, container) = (self.nodes, self.container);
        let range_of = |(index, node): (usize, &usize)| {
            let key = (nodes.opener(container) == b'{').then(|| nodes.key(*node));
            let compare = |change: &&Change| match (&change.path.steps()[depth], &key) {
                (Step::Key(wanted), Some(key)) => wanted.as_str().cmp(key),
                (Step::Index(wanted), None) => wanted.cmp(&index),
                (Step::Key(_), None) => Ordering::Less,
                (Step::Index(_), Some(_)) => Ordering::Greater,
            };
            changes.partition_point(|change| compare(change).is_lt())
                ..changes.partition_point(|change| compare(change).is_le())
        };
        let ranges: Vec<_> = old.iter().enumerate().map(range_of).collect();

        let mut inserts = inserts.iter().peekable();
        for (index, (&node, range)) in old.iter().zip(ranges).enumerate() {
            if index > 0 {
                let gap = nodes.after(old[index - 1], container);
                self.latest = (gap, gap::indent(gap).unwrap_or(self.latest.1));
            }
            while let Some((_, value)) = inserts.next_if(|(step, _)| **step == Step::Index(index)) {
                self.insert(index, value);
            }
            let (mut key, mut is_removed) = (None, false);
            let own = overridden.get(&node).map(Vec::from_iter);
            let changes = own.as_deref().unwrap_or(&changes[range.clone()]);
            for change in changes.iter().filter(|it| it.path.len() == depth + 1) {
                match &change.action {
                    Action::Rename(new) => key = Some(new.as_str()),
                    action => is_removed |= *action == Action::Remove,
                }
            }
            let child =
                if is_removed { ChildText::Removed } else { ChildText::Old { node, range } };
            let gap = std::mem::replace(&mut self.open, nodes.after(node, container).into());
            self.slots.push(ChildSlot { gap, index, key, child });
        }
        inserts.for_each(|(step, value)| self.append(old.len(), step.as_key(), value));
    }

    /// Puts an element before the next old child, and before the comments above that.
    fn insert(&mut self, index: usize, value: &'c Value) {
        let (open, is_first) = (&*self.open, self.slots.is_empty());
        let (gap, rest) = if gap::has_line_end(open) && !gap::is_comma_first(open) {
            let (head, tail) = gap::split(open);
            let tail = tail.trim_start_matches([' ', '\t']);
            ([head, self.writer.line_end, self.latest.1].concat(), [",", tail].concat())
        } else {
            let next = if is_first { self.first_separator() } else { self.separator() };
            (open.to_owned(), next)
        };
        self.open = rest.into();
        let child = ChildText::New(value);
        self.slots.push(ChildSlot { gap: gap.into(), index, key: None, child });
    }

    /// Puts a child after the last one, and after the comments on that one's line.
    fn append(&mut self, index: usize, key: Option<&'c str>, value: &'c Value) {
        let (head, tail) = gap::split(&self.open);
        let (has_comma, separator) = (gap::has_comma(head), self.separator());
        let gap = match separator.split_once(',') {
            _ if head.is_empty() => separator,
            parts => {
                let space = parts.unwrap_or_default().1;
                let comma = if has_comma { "" } else { "," };
                match gap::ends_in_line_comment(head) && !gap::has_line_end(space) {
                    true => [comma, head, self.writer.line_end, self.latest.1].concat(),
                    false => [comma, head, space].concat(),
                }
            }
        };
        self.open = [if has_comma { "," } else { "" }, tail].concat().into();
        self.slots.push(ChildSlot { gap: gap.into(), index, key, child: ChildText::New(value) });
    }

    /// Returns the gap before a new child, laid out like the gap before the latest old child.
    fn separator(&self) -> String {
        self.separator_like(self.latest.0)
    }

    /// Returns the gap after a new first child, if the old first child is on the line of the
    /// opening bracket.
    fn first_separator(&self) -> String {
        let first = self.container + 1;
        match self.nodes.children(self.container).nth(1) {
            Some(_) => self.separator_like(self.nodes.after(first, self.container)),
            None => self.separator(),
        }
    }

    /// Returns a gap with a comma and no comments, with the same line break and indentation as
    /// `gap`.
    fn separator_like(&self, gap: &str) -> String {
        let line_end = self.writer.line_end;
        match gap::indent(gap) {
            Some(indent) if gap::is_comma_first(gap) => [line_end, indent, ", "].concat(),
            Some(indent) => [",", line_end, indent].concat(),
            None => self.writer.style(Some(self.container)).comma.into(),
        }
    }

    /// Drops the removed children and merges the gaps around them. Returns the remaining children,
    /// and the gap before the closing bracket.
    pub fn finish(self) -> (Vec<ChildSlot<'t, 'c>>, Cow<'t, str>) {
        let (mut kept, mut run) = (Vec::with_capacity(self.slots.len()), Vec::new());
        let close = |run: &mut Vec<Cow<'t, str>>, last: Cow<'t, str>, is_first, is_last| {
            if run.is_empty() {
                return last;
            }
            let gaps: Vec<&str> = run.iter().chain([&last]).map(|gap| &**gap).collect();
            let merged = gap::merge(&gaps, is_first, is_last);
            run.clear();
            merged.into()
        };
        for slot in self.slots {
            if let ChildText::Removed = slot.child {
                run.push(slot.gap);
            } else {
                let gap = close(&mut run, slot.gap, kept.is_empty(), false);
                kept.push(ChildSlot { gap, ..slot });
            }
        }
        let closing = close(&mut run, self.open, kept.is_empty(), true);
        (kept, closing)
    }
}
