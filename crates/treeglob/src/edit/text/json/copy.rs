//! Copying the text of a node with changes made in it.
//!
//! A new container takes its layout from a *model*: a nearby container of the same type that has
//! children.

use super::children::{ChildList, ChildSlot, ChildText};
use super::gap;
use super::new_value::{self, ValueWriter};
use super::nodes::JsonNodes;
use super::overridden::ChangesByNode;
use super::spelling::spelled_like;
use super::style::ValueContext;
use crate::edit::change::{Action, Change};
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::value::text::quote;
use crate::{Map, Result, Step, Value};

/// How many siblings on each side are searched for a model.
const NEIGHBOURS: usize = 8;
/// A new member that would be wider than this is not written on one line, even if its neighbours
/// are.
const WIDTH: usize = 80;

pub(super) struct NodeCopier<'n, 't> {
    pub nodes: &'n JsonNodes<'t>,
    pub overridden: &'n ChangesByNode,
    pub writer: ValueWriter<'n, 't>,
    pub out: &'n mut String,
}

/// The old children before and after a position in a container. They are searched for a model.
#[derive(Clone, Copy, Default)]
pub(super) struct Siblings<'s> {
    before: &'s [usize],
    after: &'s [usize],
    have_keys: bool,
}

impl NodeCopier<'_, '_> {
    /// Copies a node's value. The changes are those at and below it.
    pub fn node(
        &mut self,
        node: usize,
        changes: &mut [&Change],
        (context, siblings): (ValueContext<'_>, Siblings<'_>),
    ) -> Result<()> {
        let (nodes, depth) = (self.nodes, context.depth);
        let new = changes.iter().find_map(|change| match &change.action {
            Action::Set(value) if change.path.len() == depth => {
                Some((value, change.is_inside_string))
            }
            _ => None,
        });
        if let Some((Value::String(new), true)) = new {
            self.out.push_str(&spelled_like(&nodes.text[nodes[node].start..nodes[node].end], new));
            return Ok(());
        }
        if let Some((value, _)) = new {
            let opener = new_value::opener(value);
            let model = opener.is_some_and(|it| self.writer.is_model(node, it)).then_some(node);
            let context = self.with_model(value, ValueContext { model, ..context }, siblings);
            return self.writer.value(value, context, self.out);
        }
        changes.sort_by(|a, b| order(a, depth).cmp(&order(b, depth)));
        let own = changes.partition_point(|change| change.path.len() == depth);
        let changes = &mut changes[own..];
        let inserts = changes.partition_point(|change| inserted(change, depth).is_none());
        let (changes, inserts) = changes.split_at_mut(inserts);
        let inserts: Vec<_> = inserts.iter().filter_map(|change| inserted(change, depth)).collect();
        let mut overridden = self.overridden.range(nodes.descendants(node));
        let changes_below = !changes.is_empty()
            || !inserts.is_empty()
            || overridden.any(|(_, changes)| !changes.is_empty());
        if nodes.has_children(node) && changes_below {
            ensure_stack(|| self.container(node, changes, &inserts, context))
        } else if !inserts.is_empty() {
            self.fill(node, &inserts, context, siblings)
        } else {
            self.out.push_str(&nodes.text[nodes[node].start..nodes[node].end]);
            Ok(())
        }
    }

    /// Copies a container that has children, with changes in or among them.
    fn container(
        &mut self,
        node: usize,
        changes: &mut [&Change],
        inserts: &[(&Step, &Value)],
        context: ValueContext<'_>,
    ) -> Result<()> {
        let (nodes, opener) = (self.nodes, self.nodes.opener(node));
        let old: Vec<usize> = nodes.children(node).collect();
        let mut list = ChildList::new(&self.writer, node, context.indent);
        list.arrange(&old, changes, self.overridden, inserts, context.depth);
        let (slots, closing) = list.finish();
        self.out.push(opener.into());
        let mut indent = context.indent;
        let depth = context.depth + 1;
        for (at, ChildSlot { gap, index, key, child }) in slots.iter().enumerate() {
            self.out.push_str(gap);
            let own_line = gap::indent(gap);
            indent = own_line.unwrap_or(indent);
            let context =
                ValueContext { indent, multiline: own_line.is_some(), depth, model: None };
            let (before, after) = old.split_at(*index);
            let siblings = Siblings { before, after, have_keys: opener == b'{' };
            if let Some(key) = key {
                quote(key, self.out);
            }
            match child {
                ChildText::Old { node, range } => {
                    let from = if key.is_some() { nodes.key_end(*node) } else { nodes[*node].lead };
                    self.out.push_str(&nodes.text[from..nodes[*node].start]);
                    let context = (context, siblings);
                    let copied = match self.overridden.get(node) {
                        Some(own) => self.node(*node, &mut Vec::from_iter(own), context),
                        None => self.node(*node, &mut changes[range.clone()], context),
                    };
                    let step = || match siblings.have_keys {
                        true => Step::from(&*nodes.key(*node)),
                        false => Step::Index(*index),
                    };
                    copied.map_err(|error| error.below(step()))?;
                }
                ChildText::New(value) => {
                    self.out.extend(key.map(|_| self.writer.style(Some(node)).colon));
                    let step = || key.map_or(Step::Index(at), Step::from);
                    let context = self.with_model(value, context, siblings);
                    let written = self.writer.value(value, context, self.out);
                    written.map_err(|error| error.below(step()))?;
                }
                ChildText::Removed => {}
            }
        }
        self.out.push_str(&closing);
        self.out.push((opener + 2).into());
        Ok(())
    }

    /// Writes the first children of an empty container, after any comments in it.
    fn fill(
        &mut self,
        node: usize,
        inserts: &[(&Step, &Value)],
        context: ValueContext<'_>,
        siblings: Siblings<'_>,
    ) -> Result<()> {
        let member =
            |(step, value): &(&Step, &Value)| Some((step.as_key()?.to_owned(), (*value).clone()));
        let value: Value = match self.nodes.opener(node) {
            b'{' => inserts.iter().filter_map(member).collect::<Map>().into(),
            _ => inserts.iter().map(|(_, value)| (*value).clone()).collect(),
        };
        let inside = self.nodes.opening(node);
        let (comments, start) = (gap::up_to_last_comment(inside), self.out.len());
        // The comments are written first, and the opening bracket is moved before them afterwards.
        // This way, the output offsets that the writer records in between stay right.
        self.out.push_str(comments);
        let context = match gap::has_line_end(inside) {
            true => ValueContext { multiline: true, ..context },
            false => self.with_model(&value, context, siblings),
        };
        // Write the values of the changes and not the clones in `value`, because origins are looked
        // up by address.
        let children = inserts.iter().enumerate().map(|(index, (step, new))| {
            (step.as_key().map_or(StepRef::Index(index, inserts.len()), StepRef::Key), *new)
        });
        self.writer.container(self.nodes.opener(node), children, context, self.out)?;
        if !comments.is_empty() {
            let opener = self.out.remove(start + comments.len());
            self.out.insert(start, opener);
        }
        Ok(())
    }

    /// If `value` is a container and has no model yet, chooses its nearest sibling of the same
    /// type.
    fn with_model<'p>(
        &self,
        value: &Value,
        context: ValueContext<'p>,
        siblings: Siblings<'_>,
    ) -> ValueContext<'p> {
        let Some(opener) = new_value::opener(value).filter(|_| context.model.is_none()) else {
            return context;
        };
        let before = siblings.before.iter().rev().take(NEIGHBOURS);
        let mut near = before.chain(siblings.after.iter().take(NEIGHBOURS)).copied();
        let has_room = !(siblings.have_keys && context.multiline) || fits(value, &mut { WIDTH });
        let model = near.find(|node| self.writer.is_model(*node, opener));
        let model = model.filter(|it| has_room || gap::has_line_end(self.nodes.opening(*it)));
        ValueContext { model, ..context }
    }
}

/// Whether a value on one line takes about `room` characters or fewer.
fn fits(value: &Value, room: &mut usize) -> bool {
    let mut take = |width: usize| room.checked_sub(width).map(|rest| *room = rest).is_some();
    let keys = value.as_object().into_iter().flat_map(Map::keys);
    take(2 + value.scalar_text().map_or(0, str::len))
        && keys.map(|key| key.len() + 4).all(take)
        && children(value).all(|(_, child)| fits(child, room))
}

/// The step and the value, if the change adds a child to the node at `depth`.
fn inserted(change: &Change, depth: usize) -> Option<(&Step, &Value)> {
    match (&change.action, &change.path.steps()[depth..]) {
        (Action::Insert(value), [step]) => Some((step, value)),
        _ => None,
    }
}

/// The sort key that puts the changes of the node itself first, then those of its children by step,
/// and then the inserts. New keys compare equal, so they keep their order.
fn order(change: &Change, depth: usize) -> (bool, Option<&Step>) {
    match inserted(change, depth) {
        Some((step, _)) => (true, step.as_index().map(|_| step)),
        None => (false, change.path.steps().get(depth)),
    }
}
