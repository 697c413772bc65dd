//! Moves the changes of a redaction to where their nodes are written.
//!
//! Another edit changes only the path that it names, so it replaces an alias and leaves the anchor.
//! For a secret that is not enough, because its text is at the anchor.

use foldhash::{HashMap, HashSet};

use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::{Result, Value};

/// The new value of each written node that changes.
pub(super) type NewValues = HashMap<YamlId, Value>;

/// `roots` has the changes of the document, and those of each overridden value. They only set nodes.
pub(super) fn new_values<'c>(
    tree: &YamlTree<'_>,
    roots: impl Iterator<Item = (YamlId, &'c ChangeTree<'c>)>,
    marker: &str,
) -> Result<NewValues> {
    let mut search = AnchorSearch {
        tree,
        marker,
        is_aliased: vec![false; tree.nodes.len()],
        merged: HashSet::default(),
        blanked: HashSet::default(),
        new: NewValues::default(),
    };
    for id in 0..tree.nodes.len() {
        search.note_uses(id);
    }
    for (id, changes) in roots {
        search.follow(id, changes)?;
    }
    Ok(search.new)
}

struct AnchorSearch<'s, 't> {
    tree: &'s YamlTree<'t>,
    marker: &'s str,
    is_aliased: Vec<bool>,
    /// The nodes that a merge key takes in, which must stay mappings.
    merged: HashSet<YamlId>,
    /// The nodes that [`Self::blank`] has been through.
    blanked: HashSet<YamlId>,
    new: NewValues,
}

impl AnchorSearch<'_, '_> {
    fn note_uses(&mut self, id: YamlId) {
        let tree = self.tree;
        self.is_aliased[tree.target(id)] |= tree.target(id) != id;
        if tree.is_merge_key(id) && tree[id].after < tree.nodes.len() {
            let value = tree.target(tree[id].after);
            let is_list = matches!(tree[value].kind, YamlKind::Sequence(_));
            let sources = tree.children(value).filter(|_| is_list).map(|it| tree.target(it));
            self.merged.extend(sources.chain([value]));
        }
    }

    fn follow(&mut self, id: YamlId, changes: &ChangeTree<'_>) -> Result<()> {
        let tree = self.tree;
        let id = tree.target(id);
        if let Some(new) = changes.set {
            self.hide(id, new);
            return Ok(());
        }
        let children: Vec<_> = match tree[id].kind {
            _ if changes.children.is_empty() => return Ok(()),
            YamlKind::Mapping(_) => {
                let members = tree.merged_members(id)?.into_iter();
                members.map(|(key, member)| (ChildKey::Key(key), member.value)).collect()
            }
            _ => (0..).map(ChildKey::Index).zip(tree.children(id)).collect(),
        };
        for (key, child) in children {
            if let Some(changes) = changes.child(key) {
                ensure_stack(|| self.follow(child, changes))?;
            }
        }
        Ok(())
    }

    fn hide(&mut self, id: YamlId, new: &Value) {
        let tree = self.tree;
        let inside = id + 1..tree[id].after;
        // Other nodes need this container, or an anchor in it. So only its scalars are replaced.
        if self.merged.contains(&id) || self.is_aliased[inside.clone()].contains(&true) {
            return self.blank(id);
        }
        // Two paths to one node may have hidden different parts of it.
        let is_other = self.new.get(&id).is_some_and(|earlier| earlier != new);
        self.new.insert(id, if is_other { self.marker.into() } else { new.clone() });
        for alias in inside.filter(|inner| tree.target(*inner) != *inner) {
            self.blank(alias);
        }
    }

    /// Replaces each scalar value at or below a node by the marker.
    fn blank(&mut self, id: YamlId) {
        let tree = self.tree;
        let id = tree.target(id);
        let values: Vec<_> = match tree[id].kind {
            _ if !self.blanked.insert(id) => return,
            YamlKind::Mapping(_) => tree.members(id).map(|(_, value)| value).collect(),
            YamlKind::Sequence(_) => tree.children(id).collect(),
            _ => {
                self.new.insert(id, self.marker.into());
                return;
            }
        };
        values.into_iter().for_each(|value| ensure_stack(|| self.blank(value)));
    }
}
