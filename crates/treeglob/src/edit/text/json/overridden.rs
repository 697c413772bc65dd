//! Finding the members of JSON objects that a later member with the same key overrides.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::nodes::JsonNodes;
use crate::edit::change::Change;
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::value::ensure_stack;
use crate::{Map, Result, Value};

/// Returns the overridden values of each document of a valid text. The list may be empty if no key
/// is repeated.
pub(super) fn overridden(text: &str, documents: &[Value]) -> Result<Vec<Overridden>> {
    let mut found = Vec::new();
    if !may_repeat_keys(text, documents) {
        return Ok(found);
    }
    let mut nodes = JsonNodes::read(text, 0);
    while let Some(root) = nodes.root() {
        found.push(search(&nodes, 0)?);
        nodes = JsonNodes::read(text, root.end);
    }
    Ok(found)
}

/// A quick test for repeated keys. An overridden member has a colon, so the text then has more
/// colons than the members, keys and strings of the documents explain. A colon that is written as
/// an escape would spoil the count.
fn may_repeat_keys(text: &str, documents: &[Value]) -> bool {
    let may_escape_colon = text.contains("\\u003");
    may_escape_colon || colons_in(text) != documents.iter().map(colons_of).sum::<usize>()
}

fn colons_in(text: &str) -> usize {
    bytecount::count(text.as_bytes(), b':')
}

fn colons_of(value: &Value) -> usize {
    match value {
        Value::Object(map) => ensure_stack(|| {
            map.iter().map(|(key, child)| colons_in(key) + 1 + colons_of(child)).sum()
        }),
        Value::Array(array) => ensure_stack(|| array.iter().map(colons_of).sum()),
        _ => value.as_str().map_or(0, colons_in),
    }
}

fn search(nodes: &JsonNodes<'_>, node: usize) -> Result<Overridden> {
    let mut found = Overridden::default();
    if nodes.opener(node) != b'{' {
        for (index, child) in nodes.children(node).enumerate() {
            found.add_below(index, ensure_stack(|| search(nodes, child))?);
        }
        return Ok(found);
    }
    let last = last_members(nodes, node);
    for child in nodes.children(node) {
        let key = nodes.key(child);
        let inside = ensure_stack(|| search(nodes, child))?;
        if last[&key] == child {
            found.add_below(&*key, inside);
        } else {
            found.members.push(OverriddenMember::new(&key, value(nodes, child)?, child, inside));
        }
    }
    Ok(found)
}

fn last_members<'t>(nodes: &JsonNodes<'t>, object: usize) -> HashMap<Cow<'t, str>, usize> {
    nodes.children(object).map(|child| (nodes.key(child), child)).collect()
}

/// The value of a node, whose text may have comments.
fn value(nodes: &JsonNodes<'_>, node: usize) -> Result<Value> {
    let text = &nodes.text[nodes[node].start..nodes[node].end];
    match nodes.opener(node) {
        b'{' => {
            let last = last_members(nodes, node);
            let kept = nodes.children(node).filter(|child| last[&nodes.key(*child)] == *child);
            let member = |child| Ok((nodes.key(child).into_owned(), value(nodes, child)?));
            ensure_stack(|| kept.map(member).collect::<Result<Map>>()).map(Value::from)
        }
        b'[' => ensure_stack(|| nodes.children(node).map(|child| value(nodes, child)).collect()),
        // The reader may have let `NaN` and the infinities pass.
        _ => text.parse().or_else(|error| text.parse::<f64>().map(Value::from).or(Err(error))),
    }
}

/// The changes for the node of each overridden value, by paths from the document's root.
pub(super) type ChangesByNode = BTreeMap<usize, Vec<Change>>;

pub(super) fn changes_by_node(overridden: &Overridden) -> ChangesByNode {
    let mut by_node = ChangesByNode::new();
    for (node, (start, member)) in overridden.by_node() {
        let mut changes = member.changes.clone();
        for Change { path, .. } in &mut changes {
            *path = start.steps().iter().chain(path.steps()).cloned().collect();
        }
        by_node.insert(node, changes);
    }
    by_node
}
