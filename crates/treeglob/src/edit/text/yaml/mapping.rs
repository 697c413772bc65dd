//! The changes of a mapping's members, which may be its own or inherited through a merge key.

use foldhash::{HashMap, HashSet};

use super::editor::{Addition, EntryChanges, YamlEditor};
use super::new_value::NewValue;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::yaml::merge::MergedMembers;
use crate::format::yaml::tree::{YamlId, YamlKind};
use crate::value::{ensure_stack, identical};
use crate::{Error, ErrorKind, Map, Result, Value};

impl YamlEditor<'_, '_> {
    /// Edits a mapping, and returns the members that it then has, including the inherited ones.
    pub fn mapping(&mut self, id: YamlId, changes: &ChangeTree<'_>) -> Result<Map> {
        let (tree, parent) = (self.tree, self.inside(id));
        // Of a repeated key, the last value counts.
        let mut own = HashMap::default();
        if !changes.children.is_empty() {
            let members = tree.members(id).filter(|(key, _)| !tree.is_merge_key(*key));
            own.extend(members.map(|(key, value)| (tree.key(key), value)));
        }
        let has_changes = !changes.children.is_empty() && tree.has_merge_key(id);
        let winners = if has_changes { tree.merged_members(id)? } else { MergedMembers::default() };
        let (mut object, mut inherited, mut entries) = (Map::new(), Map::new(), Vec::new());
        let unchanged = ChangeTree::default();
        for (key, value) in tree.members(id) {
            if tree.is_merge_key(key) {
                let passed_on = self.for_merged(value, changes, &winners);
                let merged = self.visit(value, &passed_on, parent)?;
                if !(inherit(&mut inherited, &merged) && inherit(&mut object, &merged)) {
                    let message = "what this merge key takes in would no longer be a mapping";
                    return Err(self.locate(key, Error::new(ErrorKind::Conflict, message)));
                }
                entries.push(self.entry(key, value, false));
                continue;
            }
            let name = tree.key(key);
            let child = self.overridden.get(&value).or(changes.child(ChildKey::Key(name)));
            let child = child.unwrap_or(&unchanged);
            entries.push(self.entry(key, value, child.is_removed()));
            let Some(new_name) = child.action.key(name) else { continue };
            let mut changed_key = None;
            if new_name != name {
                self.rename(key, new_name, parent)?;
                self.anchors.note(key, &new_name.into());
            } else if tree.has_aliases && self.holds_anchor_or_alias(key) {
                // A key that is an alias changes with its anchor.
                let current = self.visit(key, &unchanged, parent)?;
                changed_key = (current != self.old(key)?).then_some(current);
            }
            let new_name = changed_key.as_ref().and_then(Value::scalar_text).unwrap_or(new_name);
            object.insert(new_name, self.visit(value, child, parent)?);
        }
        let mut added = self.overrides(id, changes, &winners, &own, &inherited)?;
        let is_needed = |(key, new): &(&str, &_)| {
            own.contains_key(key)
                || !inherited.get(key).is_some_and(|current| identical(current, new))
        };
        let new_members = changes.new_members().filter(is_needed);
        added.extend(new_members.map(|(key, new)| (key, self.moves.new_value(new, None))));
        object.extend(added.iter().map(|(key, new)| (key, new.value.clone())));
        let addition = |(key, new)| Addition { before: entries.len(), key: Some(key), new };
        let additions = added.into_iter().map(addition).collect();
        self.edit_entries(id, &EntryChanges { entries, additions })?;
        Ok(object)
    }

    fn holds_anchor_or_alias(&self, key: YamlId) -> bool {
        self.tree[key].properties.is_some() || self.tree[key].style().is_none()
    }

    /// Selects the changes that must be made inside the value of a merge key. If a mapping is
    /// written right there, as in `<<: &base {…}`, this is the only path to its members.
    ///
    /// `winners` says which written member gives each key its value.
    fn for_merged<'c>(
        &self,
        merged: YamlId,
        changes: &ChangeTree<'c>,
        winners: &MergedMembers<'_>,
    ) -> ChangeTree<'c> {
        let mut passed_on = ChangeTree::default();
        match self.tree[merged].kind {
            _ if winners.is_empty() => {}
            YamlKind::Mapping(_) => self.pass_on(merged, changes, winners, &mut passed_on),
            YamlKind::Sequence(_) => {
                for (index, source) in self.tree.children(merged).enumerate() {
                    let changes = self.for_merged(source, changes, winners);
                    passed_on.children.insert(ChildKey::Index(index), changes);
                }
            }
            _ => {}
        }
        passed_on
    }

    /// Adds the changes of the members that win the merge, and are written in this mapping or in
    /// one of its own merge keys.
    fn pass_on<'c>(
        &self,
        mapping: YamlId,
        changes: &ChangeTree<'c>,
        winners: &MergedMembers<'_>,
        passed_on: &mut ChangeTree<'c>,
    ) {
        let tree = self.tree;
        for (key, value) in tree.members(mapping) {
            if tree.is_merge_key(key) {
                for source in tree.inline_sources(value) {
                    ensure_stack(|| self.pass_on(source, changes, winners, passed_on));
                }
            } else if winners.get(tree.key(key)).is_some_and(|winner| winner.value == value)
                && let Some(index) = changes.child_position(ChildKey::Key(tree.key(key)))
                && let Some((at, child)) = changes.children.get_index(index)
            {
                passed_on.children.insert(*at, child.clone());
            }
        }
    }

    /// Returns the members to add to a mapping because what it inherits is not the wanted value.
    /// Fails if the changes remove or rename a key that the mapping would still inherit.
    fn overrides<'c>(
        &self,
        id: YamlId,
        changes: &ChangeTree<'c>,
        winners: &MergedMembers<'_>,
        own: &HashMap<&str, YamlId>,
        inherited: &Map,
    ) -> Result<Vec<(&'c str, NewValue)>> {
        let mut overrides = Vec::new();
        if winners.is_empty() {
            return Ok(overrides);
        }
        let renamed = changes.children.values().filter_map(|child| match child.action {
            EntryAction::Rename(key) => Some(key),
            _ => None,
        });
        let given: HashSet<_> = renamed.chain(changes.new_members().map(|(key, _)| key)).collect();
        for (at, child) in &changes.children {
            let ChildKey::Key(key) = *at else { continue };
            let loses_key = child.action != EntryAction::Stay && !given.contains(key);
            if loses_key && inherited.contains_key(key) {
                let message = "the key is inherited through a merge key, so this mapping alone cannot lose it";
                let error = Error::new(ErrorKind::Conflict, message).below(key);
                return Err(self.locate(id, error).with_hint("edit the key at its anchor instead"));
            }
            let Some(new_key) = child.action.key(key) else { continue };
            let Some(winner) = winners.get(key).filter(|_| !own.contains_key(key)) else {
                continue;
            };
            let current = inherited.get(new_key);
            let wanted = child.apply(&self.old(winner.value)?, current);
            if !current.is_some_and(|current| identical(current, &wanted)) {
                let origins = self.moves.origins.after(child);
                overrides.push((new_key, NewValue::new(wanted, origins, Some(winner.value))));
            }
        }
        Ok(overrides)
    }
}

/// Adds the members of `merged`, the value of a merge key, that `mapping` does not have yet.
/// Returns `false` if `merged` is not a mapping or a sequence of mappings.
fn inherit(mapping: &mut Map, merged: &Value) -> bool {
    let sources = merged.as_array().map_or(std::slice::from_ref(merged), |sources| sources);
    for (key, value) in sources.iter().filter_map(Value::as_object).flatten() {
        if !mapping.contains_key(key) {
            mapping.insert(key, value.clone());
        }
    }
    sources.iter().all(|source| source.as_object().is_some())
}
