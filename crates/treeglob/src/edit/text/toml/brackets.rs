//! Removing and adding entries inside `[…]` and `{…}`, and fixing the commas.

use std::ops::Range;

use super::editor::{NewEntry, TomlEditor};
use crate::format::toml::layout::{EntryId, NodeId, TomlEntry};
use crate::format::toml::print::TomlStyle;

impl TomlEditor<'_> {
    /// Rewrites an inline table or array: drops the entries that are marked as removed, and adds
    /// `items`.
    pub fn brackets(&mut self, node: NodeId, mut items: Vec<NewEntry>) {
        let (entries, body) = (&self.layout.entries, &self.layout.nodes[node].body[..]);
        if items.is_empty() && !body.iter().any(|id| self.is_removed[*id]) {
            return;
        }
        items.sort_by_key(|item| item.after);
        let kept: Vec<usize> = (0..body.len()).filter(|at| !self.is_removed[body[*at]]).collect();
        let Some(&first) = kept.first() else { return self.refill(node, &items) };
        // New items go after the nearest entry that stays, or else before the first.
        let mut items = &items[..];
        let mut take_before = |id: Option<&EntryId>| {
            let count = items.partition_point(|item| id.is_none_or(|id| item.after < Some(*id)));
            items.split_off(..count).unwrap_or_default()
        };
        self.remove_entries(&body[..first]);
        self.put_before(body[first], take_before(body.get(first)));
        let has_last_comma = body.last().is_some_and(|last| entries[*last].comma.is_some());
        for (rank, &at) in kept.iter().enumerate() {
            let next = kept.get(rank + 1).copied().unwrap_or(body.len());
            let (new, removed) = (take_before(body.get(next)), &body[at + 1..next]);
            self.edit_after(body[at], removed, new, next < body.len() || has_last_comma);
        }
    }

    /// Edits the text from the entry `id`, which stays, up to the next entry that stays.
    /// `end_comma` says whether that text must end in a comma.
    fn edit_after(&mut self, id: EntryId, removed: &[EntryId], new: &[NewEntry], end_comma: bool) {
        let (text, entries) = (self.text, &self.layout.entries);
        let entry = &entries[id];
        // Removed entries on the same line go with the comma before them. The comma of the last of
        // them then follows the entry that stays.
        let mut last = entry;
        let mut removed = removed;
        while let [next, rest @ ..] = removed
            && let gap = (last.span.end..entries[*next].span.start)
            && (!text[gap.clone()].contains('\n')
                || text.comments(gap).is_empty() && self.ends_brackets(&entries[*next]))
        {
            (last, removed) = (&entries[*next], rest);
        }
        self.remove_entries(removed);
        let (style, start) = (self.style.beside(id), text.line_start(entry.span.start));
        let next_line = text.next_line(self.text.end_with_comma(last)).filter(|line| {
            start.is_some() && last.comma.is_none_or(|comma| comma < *line) && !new.is_empty()
        });
        let mut inline = String::new();
        if let Some(line) = next_line {
            self.splices.insert(line, lines(new, &style, end_comma));
        } else {
            let own_line = [",", style.line_end, style.indent].concat();
            let is_alone = start.is_some() && self.ends_brackets(entry);
            let comma = if is_alone { &own_line } else { style.comma };
            new.iter().for_each(|item| inline.extend([comma, &spell(item, &style)]));
        }
        match (last.comma, end_comma || next_line.is_some()) {
            (None, true) => inline.push(','),
            (Some(comma), false) => self.splices.remove(comma..comma + 1),
            _ => {}
        }
        self.splices.replace(entry.span.end..last.span.end, inline);
    }

    fn put_before(&mut self, id: EntryId, new: &[NewEntry]) {
        let (entry, style) = (&self.layout.entries[id], self.style.beside(id));
        let is_alone = self.text.next_line(self.text.end_with_comma(entry)).is_some();
        match self.text.line_start(entry.span.start) {
            Some(line) if is_alone || self.ends_brackets(entry) => {
                self.splices.insert(self.text.above_comments(line), lines(new, &style, true));
            }
            _ => {
                let text: String = new.iter().map(|it| spell(it, &style) + style.comma).collect();
                self.splices.insert(entry.span.start, text);
            }
        }
    }

    /// Removes neighbouring entries with their commas, and each line that they leave empty.
    fn remove_entries(&mut self, removed: &[EntryId]) {
        let (text, entries) = (self.text, &self.layout.entries);
        let gap = |a: &EntryId, b: &EntryId| entries[*a].span.end..entries[*b].span.start;
        for row in removed.chunk_by(|a, b| !text[gap(a, b)].contains('\n')) {
            let (start, last) = (entries[row[0]].span.start, &entries[row[row.len() - 1]]);
            let end = self.text.end_with_comma(last);
            self.splices.remove(match (text.line_start(start), text.next_line(end)) {
                (Some(line), Some(next_line)) => line..next_line,
                _ => start..text.after_blanks(end),
            });
            if let Some(comma) = last.comma.filter(|comma| *comma >= end) {
                self.splices.remove(comma..comma + 1);
            }
        }
    }

    /// Writes new entries into brackets in which no old entry stays.
    fn refill(&mut self, id: NodeId, new: &[NewEntry]) {
        let (node, inside) = (&self.layout.nodes[id], self.inside(id));
        let style = self.style.beside(node.body.first().copied().unwrap_or(node.mentions[0].0));
        let spelled: Vec<_> = new.iter().map(|item| spell(item, &style)).collect();
        let padding = if node.is_table() && !new.is_empty() { style.padding } else { "" };
        let row = [padding, &spelled.join(style.comma), padding].concat();
        if !self.text[inside.clone()].contains('\n') {
            return self.splices.replace(inside, row);
        }
        self.remove_entries(&node.body);
        let Some(line) = self.text.line_start(inside.end) else {
            return self.splices.insert(inside.end, row);
        };
        let deeper = format!("{}    ", self.text.indent(inside.end));
        let indent = if node.body.is_empty() { &deeper } else { style.indent };
        let has_comma = node.body.last().is_none_or(|id| self.layout.entries[*id].comma.is_some());
        self.splices.insert(line, lines(new, &TomlStyle { indent, ..style }, has_comma));
    }

    fn inside(&self, node: NodeId) -> Range<usize> {
        let span = self.layout.entries[self.layout.nodes[node].mentions[0].0].value_span();
        span.start + 1..span.end - 1
    }

    /// Whether the closing bracket follows an entry on its line.
    fn ends_brackets(&self, entry: &TomlEntry) -> bool {
        self.text[self.text.after_blanks(self.text.end_with_comma(entry))..].starts_with([']', '}'])
    }
}

fn spell(item: &NewEntry, style: &TomlStyle<'_>) -> String {
    let value = style.inline(&item.value);
    item.key.as_ref().map_or(String::new(), |key| [key, style.equals].concat()) + &value
}

/// Writes each item on a line of its own.
fn lines(items: &[NewEntry], style: &TomlStyle<'_>, ends_in_comma: bool) -> String {
    let line = |(at, item)| {
        let comma = if at + 1 < items.len() || ends_in_comma { "," } else { "" };
        [style.indent, &spell(item, style), comma, style.line_end].concat()
    };
    items.iter().enumerate().map(line).collect()
}
