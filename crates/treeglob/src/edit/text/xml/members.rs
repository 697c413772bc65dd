//! Sorts the changes of one element by the attribute, the text or the children that they apply to.

use crate::Value;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::untyped::TEXT;
use crate::format::xml::print::members;
use crate::value::identical;

pub(super) struct MemberChanges<'c> {
    /// The old members that are changed, renamed or removed, in the order of the text.
    pub changed: Vec<Member<'c>>,
    pub added: Vec<(&'c str, &'c Value)>,
}

pub(super) struct Member<'c> {
    pub key: &'c str,
    pub old: &'c Value,
    pub changes: ChangeTree<'c>,
}

impl<'c> MemberChanges<'c> {
    pub fn of(element: &'c Value, changes: &ChangeTree<'c>) -> Self {
        if let Some(new) = changes.set {
            return Self::between(element, new);
        }
        let changed = members(element).filter_map(|(key, old)| {
            let changes = changes.children.get(&ChildKey::Key(key))?.clone();
            Some(Member { key, old, changes })
        });
        Self { changed: changed.collect(), added: changes.new_members().collect() }
    }

    /// Compares an element with its new value, so that what both have keeps its text.
    fn between(element: &'c Value, new: &'c Value) -> Self {
        let changed = members(element).filter_map(|(key, old)| {
            let changes = match member(new, key) {
                Some(new) if identical(old, new) => return None,
                Some(new) => ChangeTree { set: Some(new), ..ChangeTree::default() },
                None => ChangeTree { action: EntryAction::Remove, ..ChangeTree::default() },
            };
            Some(Member { key, old, changes })
        });
        let added = members(new).filter(|(key, _)| member(element, key).is_none());
        Self { changed: changed.collect(), added: added.collect() }
    }

    /// Returns the element's new text if that changes, and `null` if it is removed.
    pub fn new_text(&self) -> Option<&'c Value> {
        if let Some((_, added)) = self.added.iter().find(|(key, _)| *key == TEXT) {
            return Some(added);
        }
        let changes = &self.changed.iter().find(|member| member.key == TEXT)?.changes;
        Some(changes.set.filter(|_| !changes.is_removed()).unwrap_or(&Value::Null))
    }
}

/// Returns one of the [`members`] of an element.
fn member<'v>(element: &'v Value, key: &str) -> Option<&'v Value> {
    match element.as_object() {
        Some(members) => members.get(key),
        None => members(element).find(|(own, _)| *own == key).map(|(_, text)| text),
    }
}
