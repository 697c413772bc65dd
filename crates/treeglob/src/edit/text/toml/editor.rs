//! Following the changes through a document.

use super::lines::TomlLines;
use super::moved::MovedNodes;
use super::splices::TomlSplices;
use super::style::InferredTomlStyle;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::edit::text::editor::line_end;
use crate::edit::text::revision::Revision;
use crate::format::toml::layout::{EntryId, NodeId, ROOT, TomlContent, TomlForm, TomlTree};
use crate::format::toml::print::{self, TomlStyle, dotted};
use crate::format::toml::scalar::{self, Quotes};
use crate::ops::pairing::match_in_place;
use crate::value::{ensure_stack, identical};
use crate::{Error, ErrorKind, Result, Value};

/// Returns the text with the changes made.
pub(super) fn rewrite(text: &str, revision: &Revision) -> Result<String> {
    let line_end = line_end(text);
    revision.changes.iter().try_for_each(check)?;
    // Add a final line end for the time of the edit, so that the last line needs no special cases.
    let added = if text.is_empty() || text.ends_with('\n') { "" } else { line_end };
    let old = [text, added].concat();
    let layout = TomlTree::parse(&old)?;
    let text = TomlLines::new(&old, &layout);
    let mut editor = TomlEditor {
        text,
        layout: &layout,
        style: InferredTomlStyle::of(text, &layout, line_end),
        splices: TomlSplices::default(),
        is_removed: vec![false; layout.entries.len()],
        moved: MovedNodes::of(text, &layout, revision),
    };
    let changes = &ChangeTree::of(&revision.changes);
    let (path, prefix) = (String::new(), String::new());
    let root = NodeEdit { node: ROOT, old: &revision.before, changes, path, prefix };
    editor.node(root, &mut Vec::new())?;
    let gap = if editor.style.usual.spaced { line_end } else { "" };
    let lost = editor.splices.covers(&layout.comments);
    let mut new =
        editor.moved.restore(editor.splices.finish(&old, gap), changes, lost, line_end)?;
    new.truncate(new.strip_suffix(added).unwrap_or(&new).len());
    Ok(new)
}

/// Fails if TOML cannot represent the new key or value of a change.
fn check(Change { path, action, .. }: &Change) -> Result<()> {
    let checked = match action {
        Action::Set(value) if path.is_empty() => print::root(value).map(drop),
        Action::Set(value) | Action::Insert(value) => {
            let key = path.steps().last().and_then(|step| step.as_key());
            key.map_or(Ok(()), print::check_key).and_then(|()| print::check(value))
        }
        Action::Rename(key) => print::check_key(key),
        Action::Remove => Ok(()),
    };
    checked.map_err(|error| error.below_path(path))
}

pub(super) struct TomlEditor<'t> {
    pub text: TomlLines<'t>,
    pub layout: &'t TomlTree,
    pub style: InferredTomlStyle<'t>,
    pub splices: TomlSplices,
    /// For each entry, whether it has been removed.
    pub is_removed: Vec<bool>,
    pub moved: MovedNodes<'t>,
}

/// A node, with its old value, its changes, and the keys that name it after the edit.
pub(super) struct NodeEdit<'e> {
    pub node: NodeId,
    pub old: &'e Value,
    pub changes: &'e ChangeTree<'e>,
    /// The keys from the root to the node, as a header spells them.
    pub path: String,
    /// For a dotted table, the keys that each of its pairs starts with. Otherwise it is empty.
    pub prefix: String,
}

/// A new pair or element. It is written once all changes in its section or brackets are known.
pub(super) struct NewEntry {
    /// The entry that it follows. It comes first if there is none.
    pub after: Option<EntryId>,
    /// The key as it is written, which may be dotted. An element has none.
    pub key: Option<String>,
    pub value: Value,
    /// Whether to write a table as dotted pairs, and not as an inline table.
    pub prefers_dots: bool,
}

impl TomlEditor<'_> {
    /// Edits a node in place. If its form cannot hold the new value, returns that value, and the
    /// caller replaces the node.
    ///
    /// The new pairs of a dotted table go to `outer`, the list of the enclosing section or
    /// brackets.
    fn node(&mut self, edit: NodeEdit<'_>, outer: &mut Vec<NewEntry>) -> Result<Option<Value>> {
        let old = edit.old;
        let Some(new) = edit.changes.set else {
            return ensure_stack(|| self.children(edit, outer));
        };
        if identical(old, new) {
            return Ok(None);
        }
        let is_inline = self.layout.nodes[edit.node].form == TomlForm::Inline;
        let changes = match (
            ChangeTree::between(old, new, match_in_place).filter(|_| !old.is_leaf()),
            old,
            new,
        ) {
            (Some(changes), ..) => changes,
            _ if is_inline => {
                self.replace_value(edit.node, old, new);
                return Ok(None);
            }
            (_, Value::Object(old), Value::Object(new)) => {
                let removal = ChangeTree { action: EntryAction::Remove, ..ChangeTree::default() };
                let children =
                    old.keys().map(|key| (ChildKey::Key(key), removal.clone())).collect();
                let inserts = new.iter().map(|(key, value)| (ChildKey::Key(key), value)).collect();
                ChangeTree { children, inserts, ..ChangeTree::default() }
            }
            _ => return Ok(Some(new.clone())),
        };
        ensure_stack(|| self.children(NodeEdit { changes: &changes, ..edit }, outer))
    }

    /// Like [`Self::node`], for changes that are only in the node's children.
    fn children(&mut self, edit: NodeEdit<'_>, outer: &mut Vec<NewEntry>) -> Result<Option<Value>> {
        let NodeEdit { old, changes, .. } = edit;
        let (node, mut own) = (&self.layout.nodes[edit.node], Vec::new());
        let items = if node.form == TomlForm::Dotted { outer } else { &mut own };
        match (&node.content, old) {
            _ if !changes.changes_children() => return Ok(None),
            (TomlContent::Members(_), _) => self.members(&edit, items)?,
            (TomlContent::Elements(elements), Value::Array(array)) => {
                if node.form == TomlForm::Sections && !stays_sections(array, changes) {
                    self.check_comments(elements, changes)?;
                    return Ok(Some(changes.apply(old, None)));
                }
                self.elements(&edit, items)?;
            }
            _ => {}
        }
        match node.form {
            TomlForm::Inline => self.brackets(edit.node, own),
            _ => self.add_pairs(&edit, own),
        }
        Ok(None)
    }

    fn members(&mut self, edit: &NodeEdit<'_>, items: &mut Vec<NewEntry>) -> Result<()> {
        let TomlContent::Members(members) = &self.layout.nodes[edit.node].content else {
            return Ok(());
        };
        let Value::Object(old) = edit.old else { return Ok(()) };
        let mut staying = members.len();
        for (at, changes) in &edit.changes.children {
            let ChildKey::Key(key) = *at else { continue };
            let (Some(&node), Some(old)) = (members.get(key), old.get(key)) else { continue };
            let (child, key_text) = (&self.layout.nodes[node], self.key_text(node, changes.action));
            if changes.is_removed() {
                staying -= 1;
                self.remove(node);
                continue;
            }
            let full_key = dotted(&edit.prefix, &key_text);
            let prefix =
                if child.form == TomlForm::Dotted { full_key.clone() } else { String::new() };
            let below =
                NodeEdit { node, old, changes, path: dotted(&edit.path, &key_text), prefix };
            match self.node(below, items).map_err(|error| error.below(key))? {
                Some(value) => {
                    self.remove(node);
                    let after = self.pairs_of(node).next().or_else(|| self.last_pair(edit.node));
                    items.push(NewEntry { after, key: Some(full_key), value, prefers_dots: false });
                }
                None if changes.action != EntryAction::Stay => self.rename(node, &key_text),
                None => {}
            }
        }
        if !edit.changes.inserts.is_empty() {
            self.add_members(edit, items);
        } else if staying == 0 {
            self.keep_emptied(edit, items);
        }
        Ok(())
    }

    fn elements(&mut self, edit: &NodeEdit<'_>, items: &mut Vec<NewEntry>) -> Result<()> {
        let array = &self.layout.nodes[edit.node];
        let (TomlContent::Elements(elements), Value::Array(old)) = (&array.content, edit.old)
        else {
            return Ok(());
        };
        let mut new = edit.changes.new_elements().into_iter().peekable();
        // Go in order, because a section that follows an element's header belongs to that element.
        for index in 0..=elements.len() {
            while let Some((_, value)) = new.next_if(|(before, _)| *before == index) {
                if array.form == TomlForm::Sections {
                    self.add_element(&edit.path, elements, index, value);
                } else {
                    let after = index.checked_sub(1).map(|index| array.body[index]);
                    let value = value.clone();
                    items.push(NewEntry { after, key: None, value, prefers_dots: false });
                }
            }
            let Some((&node, old)) = elements.get(index).zip(old.get(index)) else { continue };
            let Some(changes) = edit.changes.child(ChildKey::Index(index)) else { continue };
            if changes.is_removed() {
                self.remove(node);
            } else {
                let path = edit.path.clone();
                let below = NodeEdit { node, old, changes, path, prefix: String::new() };
                self.node(below, items).map_err(|error| error.below(index))?;
            }
        }
        Ok(())
    }

    /// Replaces a scalar, an inline table or an array in brackets.
    fn replace_value(&mut self, node: NodeId, old: &Value, new: &Value) {
        let id = self.layout.nodes[node].mentions[0].0;
        let (span, style) = (self.layout.entries[id].value_span(), self.style.beside(id));
        let text = match (old, new) {
            // An edit can give a date only as a string, so a date that replaces a date gets no
            // quotes.
            (Value::DateTime(_), Value::String(text)) => {
                scalar::portable_date(text).unwrap_or_else(|| style.inline(new))
            }
            (Value::String(_), Value::String(_)) => {
                TomlStyle { quotes: Quotes::of(&self.text[span.clone()]), ..style }.inline(new)
            }
            _ => style.inline(new),
        };
        self.splices.replace(span, text);
    }

    /// A member's key, as it is spelled after the edit.
    fn key_text(&self, node: NodeId, action: EntryAction<'_>) -> String {
        let old = self.text.slice(self.layout.nodes[node].mentions[0].1.clone());
        match action {
            EntryAction::Rename(key) if scalar::is_bare(old) => self.style.usual.quotes.key(key),
            EntryAction::Rename(key) => Quotes::of(old).spell(key, ""),
            _ => old.into(),
        }
    }

    fn rename(&mut self, node: NodeId, key: &str) {
        for (id, span) in &self.layout.nodes[node].mentions {
            let (mut span, mut key) = (span.clone(), key.to_owned());
            if self.is_removed[*id] {
                continue;
            }
            // An `=` that is lined up with others stays where it is, as far as there is room.
            let equals = &self.layout.entries[*id].equals;
            if equals.start == span.end && self.style.beside(*id).key_width > 0 {
                span.end = self.text.after_blanks(span.end);
                let width = self.text[span.clone()].chars().count();
                key += &" ".repeat(width.saturating_sub(key.chars().count()).max(1));
            }
            self.splices.replace(span, key);
        }
    }

    /// Fails if an array of tables would lose comments. One that cannot keep its `[[headers]]` is
    /// written again inline, without the comments in it. Elements that are removed or replaced do
    /// not count.
    fn check_comments(&self, elements: &[NodeId], changes: &ChangeTree<'_>) -> Result<()> {
        let is_edited = |index| {
            let changes = changes.child(ChildKey::Index(index));
            changes.is_some_and(|changes| changes.is_removed() || changes.set.is_some())
        };
        let others = elements.iter().enumerate().filter(|(index, _)| !is_edited(*index));
        let mut headers = others.flat_map(|(_, node)| &self.layout.nodes[*node].mentions);
        if headers.all(|(header, _)| self.text.comments(self.section(*header)).is_empty()) {
            return Ok(());
        }
        let message = "the edit is refused: an array of [[tables]] holds only tables, and written \
                       in one piece it would lose its comments";
        Err(Error::new(ErrorKind::Unsupported, message).with_path(crate::Path::root()))
    }
}

/// Whether an array of tables can keep its `[[headers]]`: it is not empty after the edit, and holds
/// only tables.
fn stays_sections(old: &[Value], changes: &ChangeTree<'_>) -> bool {
    let removed = changes.children.values().filter(|changes| changes.is_removed()).count();
    let set = changes.children.values().filter_map(|changes| changes.set);
    let mut new = set.chain(changes.inserts.iter().map(|(_, value)| *value));
    old.len() + changes.inserts.len() > removed && new.all(|value| value.as_object().is_some())
}
