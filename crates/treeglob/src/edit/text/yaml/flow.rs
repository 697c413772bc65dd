//! Adding and removing entries, and their commas, in a flow collection: `[…]` or `{…}`.

use std::ops::Range;

use super::editor::{Addition, EntryChanges, EntrySpan, Parent, YamlEditor};
use crate::Result;
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind};

/// The entries of a flow collection in their text.
#[derive(Clone, Copy)]
struct FlowEntries<'a> {
    source: YamlSource<'a>,
    entries: &'a [EntrySpan],
    /// Whether this is a mapping without braces, such as the `a: 1` in `[a: 1]`. The commas and
    /// lines around it belong to the outer sequence.
    is_pair: bool,
}

impl FlowEntries<'_> {
    /// The comma after an entry.
    fn comma(self, index: usize) -> Option<usize> {
        let at = self.source.next_token(self.entries[index].span.end);
        (!self.is_pair && self.source.byte(at) == Some(b',')).then_some(at)
    }

    /// Where an entry ends, with its comma if that is on the same line.
    fn end(self, index: usize) -> usize {
        let end = self.entries[index].span.end;
        let is_near = |comma: &usize| *comma == self.source.skip_blanks(end);
        self.comma(index).filter(is_near).map_or(end, |comma| comma + 1)
    }

    /// The indentation of an entry that starts a line.
    fn indentation(&self, index: usize) -> Option<&str> {
        let start = self.entries[index].span.start;
        let starts_line = !self.is_pair && self.source.starts_line(start);
        starts_line.then(|| &self.source[self.source.before_blanks(start)..start])
    }

    /// The text between an entry and a new neighbour. It has a line break if the entry starts a line.
    fn separator(self, index: usize) -> String {
        let is_tight =
            |next: &EntrySpan| self.comma(0).is_some_and(|comma| comma + 1 == next.span.start);
        match self.indentation(index) {
            Some(indentation) => format!(",\n{indentation}"),
            None if self.entries.get(1).is_some_and(is_tight) => ",".into(),
            None => ", ".into(),
        }
    }
}

impl YamlEditor<'_, '_> {
    pub fn edit_flow(&mut self, id: YamlId, changes: &EntryChanges<'_>) -> Result<()> {
        let EntryChanges { entries, additions } = changes;
        let (source, whole) = (self.source, self.tree[id].content.clone());
        let is_pair = matches!(self.tree[id].kind, YamlKind::Mapping(CollectionStyle::Pair));
        let list = FlowEntries { source, entries, is_pair };
        let mut texts = self.flow_texts(id, additions)?.into_iter().peekable();
        if is_pair {
            self.splices.insert(whole.start, "{");
        }
        let mut stays: Vec<bool> = entries.iter().map(|entry| !entry.is_removed).collect();
        if !stays.contains(&true) {
            match (entries.first(), texts.next()) {
                // The first new entry replaces the first old one.
                (Some(first), Some((_, text))) => {
                    self.splices.replace(first.span.clone(), text);
                    texts =
                        texts.map(|(_, text)| (1, text)).collect::<Vec<_>>().into_iter().peekable();
                    stays[0] = true;
                }
                (None, Some((_, text))) => {
                    let all = texts.by_ref().fold(text, |all, (_, text)| all + ", " + &text);
                    let blanks = whole.start + 1..source.skip_blanks(whole.start + 1);
                    let is_blank = blanks.end + 1 == whole.end;
                    self.splices
                        .replace(if is_blank { blanks } else { blanks.start..blanks.start }, all);
                }
                _ if !is_pair && !has_comment_between(list, whole.clone()) => {
                    self.splices.remove(whole.start + 1..whole.end - 1);
                }
                _ => {}
            }
        }
        let last = stays.iter().rposition(|stays| *stays);
        for index in (0..entries.len()).filter(|index| stays[*index]) {
            while let Some((_, text)) = texts.next_if(|(before, _)| *before <= index) {
                self.splices.insert_first(entries[index].span.start, text + &list.separator(index));
            }
        }
        let tail: Vec<String> = texts.map(|(_, text)| text).collect();
        self.remove_flow_entries(list, &stays, tail.is_empty());
        if let Some(last) = last {
            self.end_flow(list, last, &tail);
        }
        if is_pair {
            self.splices.insert(whole.end, "}");
        }
        Ok(())
    }

    /// The text of each addition, with the entry that it comes before.
    fn flow_texts(&mut self, id: YamlId, added: &[Addition<'_>]) -> Result<Vec<(usize, String)>> {
        let mut texts = Vec::new();
        for Addition { before, key, new } in added {
            let spellings = self.spellings(new, None);
            let mut emitter = Emitter::new(self.emit_options(Parent::Flow(id)), &spellings);
            let written = emitter.flow_entry(*key, &new.value);
            written.map_err(|error| self.locate_new(id, *key, before + texts.len(), error))?;
            texts.push((*before, emitter.out));
        }
        Ok(texts)
    }

    /// Removes the entries that do not stay, with their commas and the space around them.
    /// Neighbours on one line are removed together. `may_close_up` allows the closing bracket to
    /// move up a line.
    fn remove_flow_entries(&mut self, list: FlowEntries<'_>, stays: &[bool], may_close_up: bool) {
        let (source, entries) = (list.source, list.entries);
        let indexes: Vec<usize> = (0..entries.len()).filter(|index| !stays[*index]).collect();
        let is_followed = |index: usize| {
            let next = source.skip_blanks(list.end(index));
            entries.get(index + 1).is_some_and(|entry| entry.span.start == next)
        };
        for run in indexes.chunk_by(|a, b| a + 1 == *b && is_followed(*a)) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let (start, end) = (entries[first].span.start, list.end(last));
            let range = match list.indentation(first) {
                _ if list.is_pair => start..end,
                _ if is_followed(last) => start..source.skip_blanks(end),
                Some(_) if source.ends_line(end) => source.line_start(start)..source.next_line(end),
                // The closing bracket moves up, unless that would put it into a comment.
                Some(_) if may_close_up && first > 0 && stays[first - 1] => {
                    let before = list.end(first - 1);
                    if source[before..start].contains('#') { start..end } else { before..end }
                }
                Some(_) => start..end,
                None => source.before_blanks(start)..end,
            };
            self.splices.remove(range);
            if let Some(comma) = list.comma(last) {
                self.splices.remove(comma..comma + 1);
            }
        }
    }

    /// Adds entries after the last one that stays. A trailing comma is kept if there was one.
    fn end_flow(&mut self, list: FlowEntries<'_>, last: usize, tail: &[String]) {
        let (source, end) = (list.source, list.entries[last].span.end);
        let (comma, trailing) = (list.comma(last), list.comma(list.entries.len() - 1));
        match list.indentation(last) {
            Some(indentation) if !tail.is_empty() && source.ends_line(list.end(last)) => {
                if list.end(last) == end {
                    self.splices.insert(end, ",");
                    comma.into_iter().for_each(|comma| self.splices.remove(comma..comma + 1));
                }
                let lines = tail.join(&list.separator(last));
                let comma = if trailing.is_some() { "," } else { "" };
                self.splices
                    .insert(source.next_line(end), format!("{indentation}{lines}{comma}\n"));
            }
            _ => {
                let separator = list.separator(last);
                let text: String = tail.iter().map(|text| format!("{separator}{text}")).collect();
                self.splices.insert(end, text);
                if let (Some(comma), None) = (comma, trailing) {
                    self.splices.remove(comma..comma + 1);
                }
            }
        }
    }
}

fn has_comment_between(list: FlowEntries<'_>, whole: Range<usize>) -> bool {
    let starts = [whole.start].into_iter().chain(list.entries.iter().map(|entry| entry.span.end));
    let ends = list.entries.iter().map(|entry| entry.span.start).chain([whole.end]);
    starts.zip(ends).any(|(start, end)| list.source[start..end].contains('#'))
}
