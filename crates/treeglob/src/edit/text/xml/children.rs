//! Adds and removes the child elements of one element, and passes on the changes of the others.

use super::editor::XmlEditor;
use super::layout::{after_line_comment, indentation, lead, with_layout};
use super::members::{Member, MemberChanges};
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::untyped::is_element;
use crate::format::xml::print::{elements, in_element};
use crate::format::xml::tree::{ElementId, ROOT};
use crate::ops::pairing::{ElementMatch, match_elements};
use crate::value::{ensure_stack, identical};
use crate::{Result, Value};

/// What is known of an element's children once they are edited.
pub(super) struct EditedChildren {
    pub count: usize,
    /// The text of the new children if there was none to put them beside. The caller adds it.
    pub first: String,
}

/// Where a new element goes.
#[derive(Clone, Copy)]
enum Anchor {
    Before(ElementId),
    After(ElementId),
}

/// The children of one element that have the same name.
struct Group<'g> {
    /// Their name after the edit.
    name: &'g str,
    ids: &'g [ElementId],
    /// Their value: an array, or the value of the only one.
    old: &'g Value,
    /// Whether their parent has text, so that white space between them is content.
    is_beside_text: bool,
}

impl XmlEditor<'_> {
    pub fn children(
        &mut self,
        id: ElementId,
        members: &MemberChanges<'_>,
        is_beside_text: bool,
    ) -> Result<EditedChildren> {
        let element = &self.tree.elements[id];
        let groups = self.tree.groups(id);
        let mut count = element.children.len();
        for Member { key, old, changes } in members.changed.iter().filter(|it| is_element(it.key)) {
            let ids = &groups[*key];
            count -= ids.len();
            let Some(name) = changes.action.key(key) else {
                ids.iter().for_each(|id| self.remove(*id, is_beside_text));
                continue;
            };
            let group = Group { name, ids, old, is_beside_text };
            count += self.group(&group, changes).map_err(|error| error.below(name))?;
        }
        // A root alone on one line has no layout that could be followed.
        let indent = indentation(self.tree.text, element.span.start).filter(|_| !is_beside_text);
        let has_lines = || self.tree.text[element.span.clone()].contains(['\r', '\n']);
        let indent = indent.filter(|_| id != ROOT || has_lines());
        let inner = indent.map(|indent| [indent, self.style.step].concat());
        let mut first = String::new();
        for (name, new) in members.added.iter().filter(|(key, _)| is_element(key)) {
            for (index, value) in elements(new).iter().enumerate() {
                count += 1;
                match element.children.last() {
                    Some(last) => self.insert(Anchor::After(*last), name, value, is_beside_text),
                    None => self.new_element(name, value, inner.as_deref()).map(|text| {
                        self.style.start_line(inner.as_deref(), &mut first);
                        first.push_str(&text);
                    }),
                }
                .map_err(|error| in_element(error, new, index).below(*name))?;
            }
        }
        if !first.is_empty() {
            self.style.start_line(indent, &mut first);
        }
        Ok(EditedChildren { count, first })
    }

    /// Makes the changes of a group, and returns how many elements it has afterwards.
    fn group(&mut self, group: &Group<'_>, changes: &ChangeTree<'_>) -> Result<usize> {
        let Group { name, ids, old, is_beside_text } = *group;
        let old_values = elements(old);
        let between;
        let changes = match changes.set {
            Some(new) => {
                between = changes_between(old_values, elements(new));
                &between
            }
            None if old.as_array().is_some() => changes,
            None => return ensure_stack(|| self.element(ids[0], name, old, changes)).map(|()| 1),
        };
        let unchanged = ChangeTree::default();
        let mut count = changes.inserts.len();
        for (index, id) in ids.iter().enumerate() {
            let changes = changes.child(ChildKey::Index(index)).unwrap_or(&unchanged);
            if changes.is_removed() {
                self.remove(*id, is_beside_text);
                continue;
            }
            count += 1;
            ensure_stack(|| self.element(*id, name, &old_values[index], changes))
                .map_err(|error| in_element(error, old, index))?;
        }
        for (index, new) in changes.new_elements() {
            let anchor = match index.checked_sub(1) {
                // After the previous element, a new one does not part the next from its comments.
                Some(previous) => Anchor::After(ids[previous]),
                None => Anchor::Before(ids[0]),
            };
            self.insert(anchor, name, new, is_beside_text).map_err(|error| error.below(index))?;
        }
        Ok(count)
    }

    fn remove(&mut self, id: ElementId, is_beside_text: bool) {
        let span = self.tree.elements[id].span.clone();
        self.splices.remove(if is_beside_text { span } else { with_layout(self.tree.text, span) });
    }

    /// Puts a new element beside an old one, with the same white space before it.
    fn insert(
        &mut self,
        anchor: Anchor,
        name: &str,
        new: &Value,
        is_beside_text: bool,
    ) -> Result<()> {
        let text = self.tree.text;
        let (Anchor::Before(id) | Anchor::After(id)) = anchor;
        let span = &self.tree.elements[id].span;
        let lead = if is_beside_text { "" } else { lead(text, span.start) };
        let indent = indentation(text, span.start).filter(|_| !is_beside_text);
        let at = match anchor {
            Anchor::Before(_) => span.start - lead.len(),
            Anchor::After(_) if indent.is_some() => after_line_comment(text, span.end),
            Anchor::After(_) => span.end,
        };
        self.splices.insert(at, [lead, &self.new_element(name, new, indent)?].concat());
        Ok(())
    }
}

/// Returns the changes by index that turn some elements into others.
fn changes_between<'c>(old: &[Value], new: &'c [Value]) -> ChangeTree<'c> {
    let mut changes = ChangeTree::default();
    let mut next = 0;
    for matched in match_elements(old, new) {
        let mut change = ChangeTree::default();
        match matched {
            ElementMatch::Added(to) => {
                changes.inserts.push((ChildKey::Index(next), &new[to]));
                continue;
            }
            ElementMatch::Kept(from, to) if identical(&old[from], &new[to]) => {}
            ElementMatch::Kept(_, to) => change.set = Some(&new[to]),
            ElementMatch::Removed(_) => change.action = EntryAction::Remove,
        }
        changes.children.insert(ChildKey::Index(next), change);
        next += 1;
    }
    changes
}
