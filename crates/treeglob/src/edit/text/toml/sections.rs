//! Edits of whole lines: where new pairs and sections go, and which lines are removed with a node.

use std::ops::Range;

use super::editor::{NewEntry, NodeEdit, TomlEditor};
use crate::format::toml::layout::{EntryId, NodeId, ROOT, TomlContent, TomlForm};
use crate::format::toml::print::{TomlStyle, dotted, is_sectional};
use crate::{Map, Value};

impl<'t> TomlEditor<'t> {
    /// Removes every entry whose key leads to or through a node. Comment lines above them stay.
    pub fn remove(&mut self, node: NodeId) {
        for (id, _) in &self.layout.nodes[node].mentions {
            let entry = &self.layout.entries[*id];
            self.is_removed[*id] = true;
            match entry.owner.map(|owner| self.layout.nodes[owner].form) {
                None => self.splices.remove_section(self.section(*id)),
                // `brackets` removes it, once all changes between the brackets are known.
                Some(TomlForm::Inline) => {}
                Some(_) => self.splices.remove(self.text.around(&entry.span)),
            }
        }
    }

    /// The lines from a header to the last pair under it.
    pub fn section(&self, header: EntryId) -> Range<usize> {
        let end = self.layout.entries[self.last_under(header)].span.end;
        self.text.around(&(self.layout.entries[header].span.start..end))
    }

    fn last_under(&self, header: EntryId) -> EntryId {
        self.layout.nodes[self.layout.entries[header].node].body.last().copied().unwrap_or(header)
    }

    /// The pairs whose keys lead to or through a node.
    pub fn pairs_of(&self, node: NodeId) -> impl DoubleEndedIterator<Item = EntryId> {
        self.mentions(node).filter(|id| self.layout.entries[*id].owner.is_some())
    }

    fn headers_of(&self, node: NodeId) -> impl DoubleEndedIterator<Item = EntryId> {
        let all = (node == ROOT).then_some(0..self.layout.entries.len()).into_iter().flatten();
        all.chain(self.mentions(node)).filter(|id| self.layout.entries[*id].owner.is_none())
    }

    fn mentions(&self, node: NodeId) -> impl DoubleEndedIterator<Item = EntryId> {
        self.layout.nodes[node].mentions.iter().map(|(id, _)| *id)
    }

    /// The entry that a new pair of a table follows: its last pair, or else its header.
    pub fn last_pair(&self, table: NodeId) -> Option<EntryId> {
        let node = &self.layout.nodes[table];
        let header = || self.mentions(table).find(|id| self.layout.entries[*id].node == table);
        match node.form {
            TomlForm::Dotted => self.pairs_of(table).next_back(),
            TomlForm::Section => node.body.last().copied().or_else(header),
            _ => node.body.last().copied(),
        }
    }

    /// Adds the new members of a table. Those that get headers are written here, and the others are
    /// added to `items`.
    pub fn add_members(&mut self, edit: &NodeEdit<'_>, items: &mut Vec<NewEntry>) {
        let after = self.last_pair(edit.node);
        let last_header = self.headers_of(edit.node).next_back();
        let style = self.section_style(last_header.or(after));
        let (form, model) = (self.layout.nodes[edit.node].form, self.model(edit.node));
        let mut sections = String::new();
        for (key, value) in edit.changes.new_members() {
            let key = style.quotes.key(key);
            let is_flat = || !value.entries().any(|(_, child)| is_sectional(child));
            let takes_headers = is_sectional(value)
                && match (form, model) {
                    (TomlForm::Inline | TomlForm::Dotted, _) => false,
                    _ if self.moved.had_headers(value) => true,
                    (_, Some(TomlForm::Inline)) => value.as_object().is_some() && !is_flat(),
                    (_, Some(TomlForm::Dotted)) => value.as_array().is_some(),
                    (_, Some(_)) => true,
                    (_, None) => edit.node == ROOT || !(is_flat() && style.fits(&key, value)),
                };
            if takes_headers {
                style.sections(&dotted(&edit.path, &key), value, &mut sections);
            } else {
                let prefers_dots = form == TomlForm::Dotted || model == Some(TomlForm::Dotted);
                let key = Some(dotted(&edit.prefix, &key));
                items.push(NewEntry { after, key, value: value.clone(), prefers_dots });
            }
        }
        let end = last_header.filter(|_| edit.node != ROOT).map(|header| self.below(header));
        self.splices.insert_sections(end.unwrap_or(self.text.len()), sections);
    }

    /// Returns the form of the last table or array of tables in `table`. A new table imitates it.
    fn model(&self, table: NodeId) -> Option<TomlForm> {
        let nodes = &self.layout.nodes;
        let TomlContent::Members(members) = &nodes[table].content else { return None };
        let is_model = |node: &&NodeId| match &nodes[**node].content {
            TomlContent::Elements(elements) => {
                elements.first().is_some_and(|it| nodes[*it].is_table())
            }
            _ => nodes[**node].is_table(),
        };
        members.values().rfind(is_model).map(|node| nodes[*node].form)
    }

    /// Adds a table to an array of `[[tables]]`, before an index.
    pub fn add_element(&mut self, path: &str, elements: &[NodeId], index: usize, new: &Value) {
        let neighbour = elements[index.saturating_sub(1)];
        let Some(own) = self.mentions(neighbour).next() else { return };
        let last = self.mentions(neighbour).next_back().unwrap_or(own);
        let Some(table) = new.as_object() else { return };
        let mut text = String::new();
        self.section_style(Some(own)).section(path, table, true, &mut text);
        let line = if index == 0 { self.above(own) } else { self.below(last) };
        self.splices.insert_sections(line, text);
    }

    /// Keeps a table whose members are all removed. A dotted or implied table exists only through
    /// the keys of its members, so it now needs an entry of its own.
    pub fn keep_emptied(&mut self, edit: &NodeEdit<'_>, items: &mut Vec<NewEntry>) {
        match self.layout.nodes[edit.node].form {
            TomlForm::Dotted => items.push(NewEntry {
                after: self.pairs_of(edit.node).next(),
                key: Some(edit.prefix.clone()),
                value: Map::new().into(),
                prefers_dots: false,
            }),
            TomlForm::Implied => self.add_header(edit, &[]),
            _ => {}
        }
    }

    /// Writes the new pairs of a section, or of a table that must now become one.
    pub fn add_pairs(&mut self, edit: &NodeEdit<'_>, items: Vec<NewEntry>) {
        if self.layout.nodes[edit.node].form == TomlForm::Implied && !items.is_empty() {
            return self.add_header(edit, &items);
        }
        for items in items.chunk_by(|a, b| a.after == b.after) {
            let (after, mut text) = (items[0].after, String::new());
            let style = after.map_or(self.style.usual, |after| self.style.beside(after));
            push_pairs(items, &style, &mut text);
            let line = match after {
                Some(after) => self.text.around(&self.layout.entries[after].span).end,
                None if self.layout.entries.is_empty() => self.text.len(),
                // These are the first pairs of the root, which must come before any header.
                None => {
                    text.extend(style.spaced.then_some(style.line_end));
                    self.above(0)
                }
            };
            self.splices.insert(line, text);
        }
    }

    fn add_header(&mut self, edit: &NodeEdit<'_>, items: &[NewEntry]) {
        let Some(first) = self.mentions(edit.node).next() else { return };
        let (style, mut text) = (self.section_style(Some(first)), String::new());
        style.header(&edit.path, false, &mut text);
        push_pairs(items, &style, &mut text);
        self.splices.insert_sections(self.above(first), text);
    }

    /// Returns the style of a section. `entry` is its header or, for the root, its last pair.
    fn section_style(&self, entry: Option<EntryId>) -> TomlStyle<'t> {
        let header = entry.filter(|id| self.layout.entries[*id].owner.is_none());
        self.style.for_sections(header, header.map(|header| self.last_under(header)).or(entry))
    }

    /// Where a section starts, including the comments directly above it.
    fn above(&self, header: EntryId) -> usize {
        self.text.above_comments(self.section(header).start)
    }

    /// Where a section ends, including the comments directly below it.
    fn below(&self, header: EntryId) -> usize {
        self.text.below_comments(self.section(header).end)
    }
}

fn push_pairs(items: &[NewEntry], style: &TomlStyle<'_>, out: &mut String) {
    for NewEntry { key, value, prefers_dots, .. } in items {
        style.pair(key.as_deref().unwrap_or_default(), value, *prefers_dots, out);
    }
}
