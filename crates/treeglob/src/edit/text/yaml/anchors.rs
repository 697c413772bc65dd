//! The values of anchors while a document is being edited.

use foldhash::HashMap;

use crate::format::yaml::load::{too_many_aliases, weight};
use crate::format::yaml::tree::{YamlId, YamlTree};
use crate::value::{ensure_stack, identical};
use crate::{Result, Value};

/// The anchored nodes that have aliases.
pub(super) struct Anchors {
    /// The new value of each node, once the walk has visited it. A node that the edit removes is
    /// never visited, and keeps `None`.
    values: HashMap<YamlId, Option<Value>>,
    /// For each anchor whose name is defined again, the offset of the later definition.
    reused_at: HashMap<YamlId, usize>,
    /// How many more nodes may be made by expanding aliases. This limits the memory that nested
    /// aliases can take.
    allowance: usize,
}

impl Anchors {
    pub fn new(tree: &YamlTree<'_>) -> Self {
        let aliases = (0..tree.nodes.len()).filter(|id| tree.target(*id) != *id);
        let values = aliases.map(|alias| (tree.target(alias), None)).collect();
        let (mut by_name, mut reused_at) = (HashMap::default(), HashMap::default());
        for (id, node) in tree.nodes.iter().enumerate() {
            let earlier = node.anchor().and_then(|name| by_name.insert(&tree.source[name], id));
            reused_at.extend(earlier.map(|earlier| (earlier, node.start())));
        }
        Self { values, reused_at, allowance: tree.allowance() }
    }

    /// Whether the name of a node's anchor has been given to another node before the offset `at`.
    pub fn is_hidden(&self, id: YamlId, at: usize) -> bool {
        self.reused_at.get(&id).is_some_and(|reused_at| *reused_at < at)
    }

    /// Records the new value of a node, if any alias refers to it.
    pub fn note(&mut self, id: YamlId, value: &Value) {
        if let Some(slot) = self.values.get_mut(&id) {
            *slot = Some(value.clone());
        }
    }

    /// Whether a node has been visited, and has this value after the edit.
    pub fn holds(&self, id: YamlId, value: &Value) -> bool {
        matches!(self.values.get(&id), Some(Some(new)) if identical(new, value))
    }

    /// Returns a clone of a node's new value, or `None` if the node is removed. Fails if that
    /// exceeds the allowance.
    pub fn expand(&mut self, id: YamlId) -> Result<Option<Value>> {
        let Some(Some(value)) = self.values.get(&id) else { return Ok(None) };
        self.allowance =
            self.allowance.checked_sub(total_weight(value)).ok_or_else(too_many_aliases)?;
        Ok(Some(value.clone()))
    }
}

fn total_weight(value: &Value) -> usize {
    ensure_stack(|| match value.bare() {
        Value::Array(array) => 1 + array.iter().map(total_weight).sum::<usize>(),
        Value::Object(map) => {
            1 + map.iter().map(|(k, v)| weight(k) + total_weight(v)).sum::<usize>()
        }
        scalar => weight(scalar.as_str().unwrap_or_default()),
    })
}
