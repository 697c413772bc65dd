//! Adding and removing the lines of entries in a block collection.

use super::editor::{Addition, EntryChanges, YamlEditor};
use crate::Result;
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};

impl YamlEditor<'_, '_> {
    /// Removes and adds entries in a block collection. A removed entry goes with the comment at the
    /// end of its line. Comments on other lines stay.
    pub fn edit_block(&mut self, id: YamlId, changes: &EntryChanges<'_>) -> Result<()> {
        let EntryChanges { entries, additions } = changes;
        let (node, source, column) = (&self.tree[id], self.source, self.column(id));
        let start = node.content.start;
        // The first entry may share its line with a dash, as in `- a: 1`. If that entry changes,
        // the line is broken after the dash, and joined again when the text is put together.
        let shares_line = !source.starts_line(start);
        let first_line = if shares_line { start } else { source.line_start(start) };
        let first_changes =
            entries[0].is_removed || additions.first().is_some_and(|new| new.before == 0);
        let gap = source.before_blanks(start)..start;
        if additions.is_empty() && entries.iter().all(|entry| entry.is_removed) {
            let empty = if matches!(node.kind, YamlKind::Mapping(_)) { "{}" } else { "[]" };
            match id {
                YamlTree::ROOT => self.splices.insert(first_line, format!("{empty}\n")),
                _ if shares_line => self.splices.insert(start, format!("{empty}\n")),
                _ => self.splices.insert(node.before_content(), format!(" {empty}")),
            }
        } else if shares_line && first_changes {
            self.splices.break_and_join(gap, column);
        }

        for group in additions.chunk_by(|a, b| a.before == b.before) {
            let at = match group[0].before.checked_sub(1) {
                Some(previous) => after_entry(source, entries[previous].span.end, column),
                None if shares_line || id == YamlTree::ROOT => first_line,
                None => above_comments(source, first_line, column, Some(node.before_content())),
            };
            for (index, Addition { before, key, new }) in group.iter().enumerate() {
                let spellings = self.spellings(new, Some(at));
                let mut emitter = Emitter::new(self.emit_options(self.inside(id)), &spellings);
                emitter.pad(column);
                let written = emitter.entry(*key, &new.value, column);
                written.map_err(|error| self.locate_new(id, *key, before + index, error))?;
                self.splices.lines(at..at, emitter.out, emitter.last_block);
            }
        }
        if shares_line && first_changes && !entries[0].is_removed {
            self.splices.insert(start, " ".repeat(column));
        }
        for entry in entries.iter().filter(|entry| entry.is_removed) {
            let line = source.line_start(entry.span.start).max(first_line);
            self.splices.remove(line..source.next_line(entry.span.end));
        }
        Ok(())
    }
}

/// Returns the start of the line after an entry and after any comments that are indented below
/// it, even after empty lines.
pub(super) fn after_entry(source: YamlSource<'_>, entry_end: usize, column: usize) -> usize {
    let mut end = source.next_line(entry_end);
    let mut line = end;
    while line < source.len() && source.ends_line(line) {
        let comment = comment_column(source, line);
        line = source.next_line(line);
        match comment {
            Some(comment) if comment > column => end = line,
            Some(_) => break,
            None => {}
        }
    }
    end
}

/// Returns the start of the comment lines that are directly above `line` and start at `column`.
/// If there is a `limit`, only lines that start after that offset count.
pub(super) fn above_comments(
    source: YamlSource<'_>,
    mut line: usize,
    column: usize,
    limit: Option<usize>,
) -> usize {
    loop {
        let above = source.line_start(source.before_break(line));
        if above == line || Some(above) <= limit || comment_column(source, above) != Some(column) {
            return line;
        }
        line = above;
    }
}

fn comment_column(source: YamlSource<'_>, line: usize) -> Option<usize> {
    let start = source.skip_blanks(line);
    (source.byte(start) == Some(b'#')).then_some(start - line)
}
