//! Following the changes through a document. The walk is in the order of the text, so an anchor is
//! always edited before any of its aliases is reached.

use super::editor::{Addition, EntryChanges, Parent, YamlEditor};
use super::new_value::NewValue;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};
use crate::ops::pairing::match_in_place;
use crate::value::{ensure_stack, identical};
use crate::{Error, ErrorKind, Path, Result, Step, Value};

impl YamlEditor<'_, '_> {
    /// Edits a node, and returns the value that it then has.
    pub fn visit(&mut self, id: YamlId, changes: &ChangeTree<'_>, parent: Parent) -> Result<Value> {
        let new = self.new_values.get(&id).or(changes.set);
        let value = ensure_stack(|| match (&self.tree[id].kind, new) {
            (YamlKind::Alias(_), _) => self.alias(id, changes, parent),
            (_, Some(new)) => self.set(id, new, parent),
            (YamlKind::Scalar(..), None) => self.old(id),
            (_, None) => self.collection(id, changes),
        })?;
        if let Some(new) = changes.set {
            self.bring_comments(id, new, parent);
        }
        self.anchors.note(id, &value);
        Ok(value)
    }

    fn collection(&mut self, id: YamlId, changes: &ChangeTree<'_>) -> Result<Value> {
        let value = match self.tree[id].kind {
            YamlKind::Mapping(_) => self.mapping(id, changes)?.into(),
            _ => self.sequence(id, changes)?,
        };
        Ok(match &self.annotator {
            Some(annotator) => annotator.node(self.tree, id, value),
            None => value,
        })
    }

    /// Gives a node a new value. If it can, it edits only the children that differ.
    fn set(&mut self, id: YamlId, new: &Value, parent: Parent) -> Result<Value> {
        let (tree, old) = (self.tree, self.old(id)?);
        // A mapping cannot lose a key that it gets through a merge key. So if such a mapping loses
        // any key, it is replaced whole.
        let can_apply = |changes: &ChangeTree<'_>| {
            old.as_object().is_none()
                || changes.children.values().all(|child| child.action == EntryAction::Stay)
                || !tree.has_merge_key(id)
        };
        let between = ChangeTree::between(&old, new, match_in_place);
        if let Some(changes) = between.filter(|it| !old.is_leaf() && can_apply(it)) {
            return self.collection(id, &changes);
        }
        if !identical(&old, new) {
            self.replace(id, parent, &self.moves.new_value(new, Some(id)))?;
        }
        Ok(new.clone())
    }

    /// Edits an alias. It stays if its anchor, which was edited earlier, has the wanted value.
    /// Otherwise it is replaced, by a mapping that merges the anchor or by a changed copy.
    fn alias(&mut self, id: YamlId, changes: &ChangeTree<'_>, parent: Parent) -> Result<Value> {
        let target = self.tree.target(id);
        let aliased = self.anchors.expand(target)?;
        if changes.set.is_none() && !changes.changes_children() {
            return aliased.ok_or_else(|| self.lost_anchor_error(id, target));
        }
        let wanted = changes.apply(&self.old(target)?, aliased.as_ref());
        if !aliased.as_ref().is_some_and(|aliased| identical(aliased, &wanted)) {
            let origins = self.moves.origins.after(changes);
            let copy = || NewValue::new(wanted.clone(), origins, Some(id));
            let merging = aliased.filter(|_| changes.set.is_none());
            let merging = merging.and_then(|aliased| NewValue::merging(&wanted, id, &aliased));
            self.replace(id, parent, &merging.unwrap_or_else(copy))?;
        }
        Ok(wanted)
    }

    fn sequence(&mut self, id: YamlId, changes: &ChangeTree<'_>) -> Result<Value> {
        let (tree, parent, inserts) = (self.tree, self.inside(id), changes.new_elements());
        let (mut array, mut entries) = (Vec::new(), Vec::new());
        let mut waiting = inserts.iter().peekable();
        let unchanged = ChangeTree::default();
        for (index, element) in tree.children(id).enumerate() {
            while let Some((_, new)) = waiting.next_if(|(before, _)| *before == index) {
                array.push((*new).clone());
            }
            let changes = changes.child(ChildKey::Index(index)).unwrap_or(&unchanged);
            entries.push(self.entry(element, element, changes.is_removed()));
            if !changes.is_removed() {
                array.push(self.visit(element, changes, parent)?);
            }
        }
        array.extend(waiting.map(|(_, new)| (*new).clone()));
        let addition = |(before, new): &(usize, &Value)| Addition {
            before: *before,
            key: None,
            new: self.moves.new_value(new, None),
        };
        let additions = inserts.iter().map(addition).collect();
        self.edit_entries(id, &EntryChanges { entries, additions })?;
        Ok(array.into())
    }

    /// The error for an alias whose anchor the edit removes.
    fn lost_anchor_error(&self, alias: YamlId, target: YamlId) -> Error {
        let alias = &self.tree[alias].content;
        let line =
            crate::error::LineColumn::START.after(&self.source.as_bytes()[..alias.start]).line;
        let name = self.source[alias.start + 1..alias.end].escape_debug();
        let message = format!("the anchor &{name} would be lost, and line {line} still uses it");
        self.locate(target, Error::new(ErrorKind::Conflict, message))
    }

    /// Gives an error the line and column of a node, and puts the node's path before the error's.
    pub fn locate(&self, id: YamlId, error: Error) -> Error {
        let tree = self.tree;
        let (mut path, mut parent) = (Path::root(), YamlTree::ROOT);
        let holds_node = |(_, child): &(usize, YamlId)| (*child..tree[*child].after).contains(&id);
        while let Some((index, child)) = tree.children(parent).enumerate().find(holds_node) {
            path.push(match tree[parent].kind {
                YamlKind::Mapping(_) => {
                    let key = tree.members(parent).nth(index / 2).map_or(child, |(key, _)| key);
                    tree.key(key).into()
                }
                _ => Step::Index(index),
            });
            parent = child;
        }
        self.source.place(error.below_path(&path), tree[id].start())
    }
}
