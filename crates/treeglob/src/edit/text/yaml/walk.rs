//! Following the changes through a document in the order of its text, in which an anchor is edited
//! before any of its aliases is met.

use super::editor::{Addition, Parent, YamlEditor};
use super::new_value::NewValue;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::value::identical;
use crate::{Error, ErrorKind, Path, Result, Step, Value};

impl YamlEditor<'_, '_> {
    /// Edits a node, and returns the value that it then has.
    pub fn visit(
        &mut self,
        id: YamlId,
        wish: Option<&ChangeTree<'_>>,
        place: Parent,
    ) -> Result<Value> {
        let value = ensure_stack(|| match (&self.tree[id].kind, wish.and_then(|wish| wish.set)) {
            (YamlKind::Alias(target), _) => self.alias(id, *target, wish, place),
            (_, Some(new)) => self.set(id, new, place),
            (YamlKind::Scalar(..), None) => self.old(id),
            (_, None) => self.collection(id, wish.unwrap_or(&ChangeTree::default())),
        })?;
        self.anchors.note(id, &value);
        Ok(value)
    }

    fn collection(&mut self, id: YamlId, wish: &ChangeTree<'_>) -> Result<Value> {
        match self.tree[id].kind {
            YamlKind::Mapping(_) => self.mapping(id, wish).map(Value::from),
            _ => self.sequence(id, wish),
        }
    }

    fn set(&mut self, id: YamlId, new: &Value, place: Parent) -> Result<Value> {
        let (tree, old) = (self.tree, self.old(id)?);
        // An heir cannot lose a key that it inherits, but all of it can be written anew.
        let can_be_granted = |wish: &ChangeTree<'_>| {
            old.as_object().is_none()
                || wish.children.values().all(|child| child.action == EntryAction::Stay)
                || !tree.has_merge_key(id)
        };
        if let Some(wish) =
            ChangeTree::between(&old, new).filter(|it| !old.is_leaf() && can_be_granted(it))
        {
            return self.collection(id, &wish);
        }
        if !identical(&old, new) {
            self.replace(id, place, &self.moves.new_value(new, Some(id)))?;
        }
        Ok(new.clone())
    }

    fn alias(
        &mut self,
        id: YamlId,
        target: YamlId,
        wish: Option<&ChangeTree<'_>>,
        place: Parent,
    ) -> Result<Value> {
        let seen = self.anchors.expand(target)?;
        let changes_value = |wish: &&ChangeTree<'_>| {
            wish.set.is_some() || !wish.children.is_empty() || !wish.inserts.is_empty()
        };
        let Some(wish) = wish.filter(changes_value) else {
            return seen.ok_or_else(|| self.still_in_use(id, target));
        };
        let wanted = wish.apply(&self.old(target)?, seen.as_ref());
        if !seen.as_ref().is_some_and(|seen| identical(seen, &wanted)) {
            let origins = self.moves.origins.after(wish);
            let copy = || NewValue::new(wanted.clone(), origins, Some(id));
            let heir = seen.filter(|_| wish.set.is_none());
            let heir = heir.and_then(|seen| NewValue::merging(&wanted, id, &seen));
            self.replace(id, place, &heir.unwrap_or_else(copy))?;
        }
        Ok(wanted)
    }

    fn sequence(&mut self, id: YamlId, wish: &ChangeTree<'_>) -> Result<Value> {
        let (tree, place, inserts) = (self.tree, self.inside(id), wish.new_elements());
        let (mut array, mut entries) = (Vec::new(), Vec::new());
        let mut waiting = inserts.iter().peekable();
        for (index, element) in tree.children(id).enumerate() {
            while let Some((_, new)) = waiting.next_if(|(before, _)| *before == index) {
                array.push((*new).clone());
            }
            let wish = wish.child(ChildKey::Index(index));
            let is_removed = wish.is_some_and(|wish| wish.action == EntryAction::Remove);
            entries.push(self.entry(element, element, is_removed));
            if !is_removed {
                array.push(self.visit(element, wish, place)?);
            }
        }
        array.extend(waiting.map(|(_, new)| (*new).clone()));
        let addition = |(before, new): &(usize, &Value)| Addition {
            before: *before,
            key: None,
            new: self.moves.new_value(new, None),
        };
        let additions: Vec<_> = inserts.iter().map(addition).collect();
        self.regroup(id, &entries, &additions)?;
        Ok(array.into())
    }

    fn still_in_use(&self, alias: YamlId, target: YamlId) -> Error {
        let alias = &self.tree[alias].content;
        let line =
            crate::error::LineColumn::START.after(&self.source.as_bytes()[..alias.start]).line;
        let name = self.source[alias.start + 1..alias.end].escape_debug();
        let message = format!("the anchor &{name} would be lost, and line {line} still uses it");
        self.about(target, Error::new(ErrorKind::Conflict, message))
    }

    /// Gives an error the place of a node, and puts the node's path before the error's.
    pub fn about(&self, id: YamlId, error: Error) -> Error {
        let tree = self.tree;
        let (mut path, mut parent) = (Path::root(), YamlTree::ROOT);
        while let Some((index, child)) = tree
            .children(parent)
            .enumerate()
            .find(|(_, child)| (*child..tree[*child].after).contains(&id))
        {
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
