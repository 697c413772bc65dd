//! The changes of a mapping's members, which may be its own or inherited through a merge key.

use foldhash::{HashMap, HashSet};

use super::editor::{Addition, Editor};
use super::new_value::New;
use crate::edit::change_tree::{At, Fate, Wish};
use crate::format::yaml::merge::{Member, Members};
use crate::format::yaml::tree::{Id, Kind};
use crate::value::deep;
use crate::value::identical;
use crate::{Error, ErrorKind, Map, Result, Value};

impl Editor<'_, '_> {
    pub fn mapping(&mut self, id: Id, wish: &Wish<'_>) -> Result<Map> {
        let (tree, place) = (self.tree, self.inside(id));
        // Of a repeated key, the last value counts.
        let mut own = HashMap::default();
        if !wish.children.is_empty() {
            let members = tree.members(id).filter(|(key, _)| !tree.is_merge_key(*key));
            own.extend(members.map(|(key, value)| (tree.key(key), value)));
        }
        let has_changes = !wish.children.is_empty() && tree.has_merge_key(id);
        let winners = if has_changes { tree.merged_members(id)? } else { Members::default() };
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
            let wish = self.overridden.get(&value).or(wish.child(At::Key(name)));
            let new_name = wish.map_or(Fate::Stay, |wish| wish.fate).key(name);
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
        added.extend(new_members.map(|(key, new)| (key, New::fresh(new.clone()))));
        object.extend(added.iter().map(|(key, new)| (key, new.value.clone())));
        let addition = |(key, new)| Addition { before: entries.len(), key: Some(key), new };
        self.regroup(id, &entries, &added.into_iter().map(addition).collect::<Vec<_>>())?;
        Ok(object)
    }

    fn holds_anchor_or_alias(&self, key: Id) -> bool {
        self.tree[key].properties.is_some() || self.tree[key].style().is_none()
    }

    /// The changes that are made in the value of a merge key. If a mapping is written right there,
    /// as in `<<: &base {…}`, its members have no other path.
    fn for_merged<'w>(&self, merged: Id, wish: &Wish<'w>, winners: &Members<'_>) -> Wish<'w> {
        let mut passed_on = Wish::default();
        match self.tree[merged].kind {
            _ if winners.is_empty() => {}
            Kind::Mapping(_) => self.pass_on(merged, wish, winners, &mut passed_on),
            Kind::Sequence(_) => {
                for (index, source) in self.tree.children(merged).enumerate() {
                    let wish = self.for_merged(source, wish, winners);
                    passed_on.children.insert(At::Index(index), wish);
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
        mapping: Id,
        wish: &Wish<'w>,
        winners: &Members<'_>,
        passed_on: &mut Wish<'w>,
    ) {
        let tree = self.tree;
        for (key, value) in tree.members(mapping) {
            if tree.is_merge_key(key) {
                for source in tree.inline_sources(value) {
                    deep(|| self.pass_on(source, wish, winners, passed_on));
                }
            } else if winners.get(tree.key(key)).is_some_and(|winner| winner.value == value)
                && let Some(index) = wish.child_position(At::Key(tree.key(key)))
                && let Some((at, child)) = wish.children.get_index(index)
            {
                passed_on.children.insert(*at, child.clone());
            }
        }
    }

    /// The members that an heir must be given, where what it inherits is not what is wished.
    fn overrides<'w>(
        &self,
        id: Id,
        wish: &Wish<'w>,
        winners: &Members<'_>,
        own: &HashMap<&str, Id>,
        inherited: &Map,
    ) -> Result<Vec<(&'w str, New)>> {
        let mut overrides = Vec::new();
        if winners.is_empty() {
            return Ok(overrides);
        }
        let renamed = wish.children.values().filter_map(|child| match child.fate {
            Fate::Rename(key) => Some(key),
            _ => None,
        });
        let given: HashSet<_> = renamed.chain(wish.new_members().map(|(key, _)| key)).collect();
        for (at, child) in &wish.children {
            let At::Key(key) = *at else { continue };
            if child.fate != Fate::Stay && inherited.contains_key(key) && !given.contains(key) {
                let message = "the key is inherited through a merge key, so this mapping alone cannot lose it";
                let error = Error::new(ErrorKind::Conflict, message).below(key);
                return Err(self.about(id, error).with_hint("edit the key at its anchor instead"));
            }
            let (Some(new_key), Some(Member { value: old, .. })) =
                (child.fate.key(key), winners.get(key))
            else {
                continue;
            };
            if !own.contains_key(key) {
                let seen = inherited.get(new_key);
                let wanted = child.granted(&self.old(*old)?, seen);
                if !seen.is_some_and(|seen| identical(seen, &wanted)) {
                    overrides.push((new_key, New::like(wanted, *old)));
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
