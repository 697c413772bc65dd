//! Finding the node that a new value was moved or copied from, so that an editor can reuse that
//! node's text.

use foldhash::HashMap;

use super::change::{Change, Origin};
use super::change_tree::{ChangeTree, ChildKey};
use crate::value::ensure_stack;
use crate::{Path, Value};

/// The [origins](Change::origins) of some changes. Each is looked up by the memory address of the
/// part of the new value that it belongs to.
///
/// A clone of a new value has another address, so it needs a list of its own: see [`Self::inside`].
#[derive(Default)]
pub(crate) struct Origins<'c>(HashMap<*const Value, &'c Path>);

impl<'c> Origins<'c> {
    pub fn of(changes: &'c [Change]) -> Self {
        let parts = changes.iter().flat_map(|change| {
            change.origins.iter().filter_map(|Origin { part, from }| {
                Some((std::ptr::from_ref(change.new_value()?.get(part)?), from))
            })
        });
        Self(parts.collect())
    }

    /// The path of the node that `new` is a copy of. `new` must be borrowed from one of the changes.
    pub fn get(&self, new: &Value) -> Option<&'c Path> {
        self.0.get(&std::ptr::from_ref(new)).copied()
    }

    /// Lists the origins of the parts of `new` by path, so that they also hold for a clone of it.
    pub fn inside(&self, new: &Value) -> Vec<Origin> {
        self.after(&ChangeTree { set: Some(new), ..ChangeTree::default() })
    }

    /// Lists the origins in the value that [`ChangeTree::apply`] returns, with outer parts first.
    pub fn after(&self, changes: &ChangeTree<'_>) -> Vec<Origin> {
        let mut found = Vec::new();
        if !self.0.is_empty() {
            self.in_changes(changes, &mut Path::root(), &mut found);
        }
        found
    }

    fn in_value(&self, new: &Value, part: &mut Path, found: &mut Vec<Origin>) {
        found.extend(self.get(new).map(|from| Origin { part: part.clone(), from: from.clone() }));
        for (step, child) in new.entries() {
            part.push(step);
            ensure_stack(|| self.in_value(child, part, found));
            part.pop();
        }
    }

    fn in_changes(&self, changes: &ChangeTree<'_>, part: &mut Path, found: &mut Vec<Origin>) {
        if let Some(new) = changes.set {
            return self.in_value(new, part, found);
        }
        // Removed and inserted elements shift the indexes of those after them.
        let removed = changes.children.iter().filter(|(_, child)| child.is_removed());
        let mut removed: Vec<usize> = removed.filter_map(|(key, _)| key.index()).collect();
        removed.sort_unstable();
        let inserted = changes.new_elements();
        let kept_before = |index: usize| index - removed.partition_point(|other| *other < index);
        for (key, child) in changes.children.iter().filter(|(_, child)| !child.is_removed()) {
            match *key {
                ChildKey::Key(key) => part.push(child.action.key(key).unwrap_or(key)),
                ChildKey::Index(index) => {
                    part.push(kept_before(index) + inserted.partition_point(|new| new.0 <= index));
                }
            }
            ensure_stack(|| self.in_changes(child, part, found));
            part.pop();
        }
        for (key, new) in changes.new_members() {
            self.in_value(new, &mut part.join(key), found);
        }
        for (earlier, (index, new)) in inserted.iter().enumerate() {
            self.in_value(new, &mut part.join(kept_before(*index) + earlier), found);
        }
    }
}
