//! The changes of a document, arranged by path in a tree, so that an editor can walk the document
//! and its changes together.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::change::{Action, Change};
use crate::ops::pairing::{ElementMatch, MatchElements};
use crate::value::{ensure_stack, identical};
use crate::{Map, Step, Value};

/// A step to a child, borrowed from the path of a change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ChildKey<'c> {
    Key(&'c str),
    Index(usize),
}

/// Whether a member or an element stays in its parent, and under which key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum EntryAction<'c> {
    #[default]
    Stay,
    Remove,
    Rename(&'c str),
}

/// What is to change at one node and below it.
#[derive(Clone, Default)]
pub(super) struct ChangeTree<'c> {
    pub action: EntryAction<'c>,
    /// The value that replaces the node.
    pub set: Option<&'c Value>,
    /// The changes of the existing children.
    pub children: IndexMap<ChildKey<'c>, ChangeTree<'c>, RandomState>,
    /// The new children, each with its key or with the old index that it comes before.
    pub inserts: Vec<(ChildKey<'c>, &'c Value)>,
}

impl ChildKey<'_> {
    pub fn index(self) -> Option<usize> {
        if let Self::Index(index) = self { Some(index) } else { None }
    }
}

impl From<ChildKey<'_>> for Step {
    fn from(key: ChildKey<'_>) -> Self {
        match key {
            ChildKey::Key(key) => key.into(),
            ChildKey::Index(index) => index.into(),
        }
    }
}

impl<'c> EntryAction<'c> {
    /// Returns the key that a member has after the action, or `None` if it is removed.
    pub fn key(self, old: &'c str) -> Option<&'c str> {
        match self {
            Self::Stay => Some(old),
            Self::Remove => None,
            Self::Rename(new) => Some(new),
        }
    }
}

impl<'c> ChangeTree<'c> {
    pub fn of(changes: &'c [Change]) -> Self {
        let mut root = Self::default();
        for Change { path, action, .. } in changes {
            let mut steps = path.steps().iter().map(|step| match step {
                Step::Key(key) => ChildKey::Key(key),
                Step::Index(index) => ChildKey::Index(*index),
            });
            let new = if matches!(action, Action::Insert(_)) { steps.next_back() } else { None };
            let tree = steps.fold(&mut root, Self::below);
            match action {
                Action::Set(value) => tree.set = Some(value),
                Action::Insert(value) => tree.inserts.extend(new.map(|at| (at, value))),
                Action::Remove => tree.action = EntryAction::Remove,
                Action::Rename(key) => tree.action = EntryAction::Rename(key),
            }
        }
        root
    }

    pub fn is_removed(&self) -> bool {
        self.action == EntryAction::Remove
    }

    /// Whether any child is changed or inserted.
    pub fn changes_children(&self) -> bool {
        !self.children.is_empty() || !self.inserts.is_empty()
    }

    /// Returns the changes of a child, and adds an empty entry for it if there is none.
    fn below(&mut self, at: ChildKey<'c>) -> &mut Self {
        self.children.entry(at).or_default()
    }

    pub fn child<'a>(&'a self, at: ChildKey<'a>) -> Option<&'a ChangeTree<'a>> {
        let children: &IndexMap<ChildKey<'a>, ChangeTree<'a>, _> = &self.children;
        children.get(&at)
    }

    /// Returns the position of a child in `children`. The key need not live as long as the changes.
    pub fn child_position<'a>(&'a self, at: ChildKey<'a>) -> Option<usize> {
        let children: &IndexMap<ChildKey<'a>, ChangeTree<'a>, _> = &self.children;
        children.get_index_of(&at)
    }

    /// The new elements, each with the index that it comes before, in order.
    pub fn new_elements(&self) -> Vec<(usize, &'c Value)> {
        let elements = self.inserts.iter().filter_map(|(at, new)| Some((at.index()?, *new)));
        let mut elements: Vec<_> = elements.collect();
        elements.sort_by_key(|(index, _)| *index);
        elements
    }

    pub fn new_members(&self) -> impl Iterator<Item = (&'c str, &'c Value)> {
        self.inserts.iter().filter_map(|(at, value)| match at {
            ChildKey::Key(key) => Some((*key, *value)),
            ChildKey::Index(_) => None,
        })
    }

    /// Returns changes of the children that turn the container `old` into `new`, so that the text
    /// of the children that they share can stay. Each child that stays is set to its new value,
    /// even if that equals the old one.
    ///
    /// Returns `None` if the container must be replaced whole: the types or the tags differ, no key stays, the
    /// keys change their order, or the old array is empty.
    pub fn between(old: &'c Value, new: &'c Value, match_elements: MatchElements) -> Option<Self> {
        let mut changes = Self::default();
        match (old.bare(), new.bare()) {
            _ if !old.is_annotated_as(new) || new.annotation().is_some_and(|it| it.is_exact) => {
                return None;
            }
            (Value::Object(old), Value::Object(new)) => {
                // A new key can only go last, so those that stay must come first.
                let kept: Vec<_> = old.keys().filter(|key| new.contains_key(key)).collect();
                let is_in_order = new.keys().take(kept.len()).eq(kept.iter().copied());
                if kept.is_empty() && !old.is_empty() || !is_in_order {
                    return None;
                }
                for key in old.keys() {
                    changes.below(ChildKey::Key(key)).set_or_remove(new.get(key));
                }
                let added = new.iter().skip(kept.len());
                changes.inserts = added.map(|(key, new)| (ChildKey::Key(key), new)).collect();
            }
            (Value::Array(old), Value::Array(new)) if !old.is_empty() => {
                for matched in match_elements(old, new) {
                    let next = ChildKey::Index(changes.children.len());
                    match matched {
                        ElementMatch::Kept(from, to) => {
                            changes.below(ChildKey::Index(from)).set_or_remove(new.get(to))
                        }
                        ElementMatch::Removed(from) => {
                            changes.below(ChildKey::Index(from)).set_or_remove(None)
                        }
                        ElementMatch::Added(to) => changes.inserts.push((next, &new[to])),
                    }
                }
            }
            _ => return None,
        }
        Some(changes)
    }

    fn set_or_remove(&mut self, new: Option<&'c Value>) {
        self.set = new;
        self.action = if new.is_some() { EntryAction::Stay } else { EntryAction::Remove };
    }

    /// Returns the value that the node `old` has after these changes.
    ///
    /// `aliased` is for a YAML node that gets its value from an anchor: it is that value after the
    /// anchor was edited. These changes are made on top of it, but a change that was already made
    /// at the anchor is not made twice.
    pub fn apply(&self, old: &Value, aliased: Option<&Value>) -> Value {
        let alone = self.apply_on(old, None);
        let fits = |aliased: &&Value| match (old.bare(), aliased.bare()) {
            (Value::Array(old), Value::Array(aliased)) => old.len() == aliased.len(),
            (old, aliased) => old.type_of() == aliased.type_of(),
        };
        match aliased.filter(fits) {
            Some(aliased) if !identical(aliased, &alone) => self.apply_on(old, Some(aliased)),
            _ => alone,
        }
    }

    fn apply_on(&self, old: &Value, aliased: Option<&Value>) -> Value {
        if let Some(new) = self.set {
            return new.clone();
        }
        let base = aliased.unwrap_or(old);
        let changed: Value = match (old.bare(), base.bare()) {
            (Value::Object(old), Value::Object(base)) => {
                ensure_stack(|| self.apply_to_members(old, base, aliased.is_some())).into()
            }
            (Value::Array(old), Value::Array(base)) => {
                let mut inserts = self.new_elements().into_iter().peekable();
                let mut array = Vec::new();
                for (index, (old, base)) in old.iter().zip(base).enumerate() {
                    while let Some((_, new)) = inserts.next_if(|(before, _)| *before == index) {
                        array.push(new.clone());
                    }
                    array.extend(match self.child(ChildKey::Index(index)) {
                        Some(child) if child.is_removed() => None,
                        Some(child) => {
                            Some(ensure_stack(|| child.apply(old, aliased.and(Some(base)))))
                        }
                        None => Some(base.clone()),
                    });
                }
                array.into_iter().chain(inserts.map(|(_, new)| new.clone())).collect()
            }
            (_, base) => base.clone(),
        };
        changed.annotated_like(base)
    }

    /// `base` is the aliased value if there is one, and otherwise the same as `old`.
    fn apply_to_members(&self, old: &Map, base: &Map, is_aliased: bool) -> Map {
        let mut object = Map::new();
        let gone_from_base = old.iter().filter(|(key, _)| !base.contains_key(key));
        for (key, value) in base.iter().chain(gone_from_base) {
            match (self.child(ChildKey::Key(key)), old.get(key)) {
                (Some(tree), Some(old)) => {
                    let Some(new_key) = tree.action.key(key) else { continue };
                    let aliased = base.get(key).or(base.get(new_key)).filter(|_| is_aliased);
                    object.insert(new_key, tree.apply(old, aliased));
                }
                _ if base.contains_key(key) && !object.contains_key(key) => {
                    object.insert(key, value.clone());
                }
                _ => {}
            }
        }
        object.extend(self.new_members().map(|(key, value)| (key, value.clone())));
        object
    }
}
