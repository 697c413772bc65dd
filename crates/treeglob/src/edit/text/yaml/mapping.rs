//! The changes of a mapping's members, which may be its own or inherited through a merge key.

use foldhash::{HashMap, HashSet};

use super::editor::{Addition, YamlEditor};
use super::new_value::NewValue;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::yaml::merge::{MergedMember, MergedMembers};
use crate::format::yaml::tree::{YamlId, YamlKind};
use crate::value::ensure_stack;
use crate::value::identical;
use crate::{Error, ErrorKind, Map, Result, Value};

impl YamlEditor<'_, '_> {
    pub fn mapping(&mut self, id: YamlId, wish: &ChangeTree<'_>) -> Result<Map> {
        let (tree, place) = (self.tree, self.inside(id));
        // Of a repeated key, the last value counts.
        let mut own = HashMap::default();
        if !wish.children.is_empty() {
            let members = tree.members(id).filter(|(key, _)| !tree.is_merge_key(*key));
            own.extend(members.map(|(key, value)| (tree.key(key), value)));
        }
        let has_changes = !wish.children.is_empty() && tree.has_merge_key(id);
        let winners = if has_changes { tree.merged_members(id)? } else { MergedMembers::default() };
        let (mut object, mut inherited, mut entries) = (Map::new(), Map::new(), Vec::new());
        for (key, value) in tree.members(id) {
            if tree.is_merge_key(key) {
                let passed_on = self.for_merged(value, wish, &winners);
                let offered = self.visit(value, Some(&passed_on), place)?;
                if !(inherit(&mut inherited, &offered) && inherit(&mut object, &offered)) {
                    let message = "what this merge key takes in would no longer be a mapping";
                    return Err(self.about(key, Error::new(ErrorKind::Conflict, message)));
                }
                entries.push(self.entry(key, value, false));
                continue;
            }
            let name = tree.key(key);
            let wish = self.overridden.get(&value).or(wish.child(ChildKey::Key(name)));
            let new_name = wish.map_or(EntryAction::Stay, |wish| wish.action).key(name);
            entries.push(self.entry(key, value, new_name.is_none()));
            let Some(new_name) = new_name else { continue };
            let mut seen_key = None;
            if new_name != name {
                self.rename(key, new_name, place)?;
                self.anchors.note(key, &new_name.into());
            } else if tree.has_aliases && self.holds_anchor_or_alias(key) {
                // A key that is an alias changes with its anchor.
                let seen = self.visit(key, None, place)?;
                seen_key = (seen != self.old(key)?).then_some(seen);
            }
            let new_name = seen_key.as_ref().and_then(Value::scalar_text).unwrap_or(new_name);
            object.insert(new_name, self.visit(value, wish, place)?);
        }
        let mut added = self.overrides(id, wish, &winners, &own, &inherited)?;
        let is_needed = |(key, new): &(&str, &_)| {
            own.contains_key(key) || !inherited.get(key).is_some_and(|seen| identical(seen, new))
        };
        let new_members = wish.new_members().filter(is_needed);
        added.extend(new_members.map(|(key, new)| (key, self.moves.new_value(new, None))));
        object.extend(added.iter().map(|(key, new)| (key, new.value.clone())));
        let addition = |(key, new)| Addition { before: entries.len(), key: Some(key), new };
        self.regroup(id, &entries, &added.into_iter().map(addition).collect::<Vec<_>>())?;
        Ok(object)
    }

    fn holds_anchor_or_alias(&self, key: YamlId) -> bool {
        self.tree[key].properties.is_some() || self.tree[key].style().is_none()
    }

    /// The changes that are made in the value of a merge key. If a mapping is written right there,
    /// as in `<<: &base {…}`, its members have no other path.
    fn for_merged<'w>(
        &self,
        merged: YamlId,
        wish: &ChangeTree<'w>,
        winners: &MergedMembers<'_>,
    ) -> ChangeTree<'w> {
        let mut passed_on = ChangeTree::default();
        match self.tree[merged].kind {
            _ if winners.is_empty() => {}
            YamlKind::Mapping(_) => self.pass_on(merged, wish, winners, &mut passed_on),
            YamlKind::Sequence(_) => {
                for (index, source) in self.tree.children(merged).enumerate() {
                    let wish = self.for_merged(source, wish, winners);
                    passed_on.children.insert(ChildKey::Index(index), wish);
                }
            }
            _ => {}
        }
        passed_on
    }

    /// Adds the changes of the members that win the merge, and are written in this mapping or in
    /// one of its own merge keys.
    fn pass_on<'w>(
        &self,
        mapping: YamlId,
        wish: &ChangeTree<'w>,
        winners: &MergedMembers<'_>,
        passed_on: &mut ChangeTree<'w>,
    ) {
        let tree = self.tree;
        for (key, value) in tree.members(mapping) {
            if tree.is_merge_key(key) {
                for source in tree.inline_sources(value) {
                    ensure_stack(|| self.pass_on(source, wish, winners, passed_on));
                }
            } else if winners.get(tree.key(key)).is_some_and(|winner| winner.value == value)
                && let Some(index) = wish.child_position(ChildKey::Key(tree.key(key)))
                && let Some((at, child)) = wish.children.get_index(index)
            {
                passed_on.children.insert(*at, child.clone());
            }
        }
    }

    /// The members that an heir must be given, where what it inherits is not what is wished.
    fn overrides<'w>(
        &self,
        id: YamlId,
        wish: &ChangeTree<'w>,
        winners: &MergedMembers<'_>,
        own: &HashMap<&str, YamlId>,
        inherited: &Map,
    ) -> Result<Vec<(&'w str, NewValue)>> {
        let mut overrides = Vec::new();
        if winners.is_empty() {
            return Ok(overrides);
        }
        let renamed = wish.children.values().filter_map(|child| match child.action {
            EntryAction::Rename(key) => Some(key),
            _ => None,
        });
        let given: HashSet<_> = renamed.chain(wish.new_members().map(|(key, _)| key)).collect();
        for (at, child) in &wish.children {
            let ChildKey::Key(key) = *at else { continue };
            if child.action != EntryAction::Stay
                && inherited.contains_key(key)
                && !given.contains(key)
            {
                let message = "the key is inherited through a merge key, so this mapping alone cannot lose it";
                let error = Error::new(ErrorKind::Conflict, message).below(key);
                return Err(self.about(id, error).with_hint("edit the key at its anchor instead"));
            }
            let (Some(new_key), Some(MergedMember { value: old, .. })) =
                (child.action.key(key), winners.get(key))
            else {
                continue;
            };
            if !own.contains_key(key) {
                let seen = inherited.get(new_key);
                let wanted = child.apply(&self.old(*old)?, seen);
                if !seen.is_some_and(|seen| identical(seen, &wanted)) {
                    overrides.push((
                        new_key,
                        NewValue::new(wanted, self.moves.origins.after(child), Some(*old)),
                    ));
                }
            }
        }
        Ok(overrides)
    }
}

/// Adds the members that the value of a merge key offers, and that the heir does not have yet.
/// Returns `false` if it offers anything but mappings.
fn inherit(heir: &mut Map, offered: &Value) -> bool {
    let sources = offered.as_array().map_or(std::slice::from_ref(offered), |sources| sources);
    for (key, value) in sources.iter().filter_map(Value::as_object).flatten() {
        if !heir.contains_key(key) {
            heir.insert(key, value.clone());
        }
    }
    sources.iter().all(|source| source.as_object().is_some())
}
