//! Spelling new cells like their neighbours.

use crate::format::csv::row::{CsvDialect, Row};
use crate::format::csv::{CsvOptions, cell};
use crate::value::number::is_number;

/// How many cells on each side are searched for an example of quoting.
const NEIGHBOURS: usize = 16;

/// Writes new cells in the dialect of a table.
pub(super) struct CellWriter<'o> {
    pub dialect: CsvDialect,
    pub options: &'o CsvOptions,
}

impl CellWriter<'_> {
    /// Appends a cell that holds `text`. It is quoted and padded like the cell that `row` has in that column, or like its neighbours if that cell is empty.
    pub fn push_like(&self, row: &Row, column: usize, text: &str, out: &mut String) {
        let Self { dialect, options } = *self;
        let (old, text) = (row.cell(column), cell::guarded(text, options));
        let padding = |bare: &str| if dialect.padded { old.len() - bare.len() } else { 0 };
        let before = &old[..padding(old.trim_start_matches(' '))];
        let after = &old[old.len() - padding(old.trim_end_matches(' '))..];
        let quoted = cell::needs_quotes(&text, dialect.separator)
            || dialect.is_comment(&text)
            || dialect.padded && text.trim_matches(' ') != text
            || match (row.text(column), &*text) {
                (_, "") => (0..row.width()).all(|at| is_quoted(row, at)) && row.width() > 1,
                ("", _) => neighbours_quote(row, column, &text, dialect),
                _ => is_quoted(row, column),
            };
        out.push_str(if dialect.padded && old.is_empty() && column > 0 { " " } else { before });
        // Without quotes, reading back refuses a text that needs them.
        cell::push(&text, quoted && dialect.has_quotes, out);
        out.push_str(if before == old { "" } else { after });
    }

    /// Appends a cell of a new row, in the style of the cell that `model` has in that column.
    pub fn push_below(&self, model: &Row, column: usize, text: &str, out: &mut String) {
        // Quotes that the model cell needs say nothing about style, so only its neighbours count.
        let is_forced = cell::needs_quotes(model.text(column), self.dialect.separator);
        self.push_like(model, if is_forced { usize::MAX } else { column }, text, out);
    }
}

fn is_quoted(row: &Row, column: usize) -> bool {
    let cell = row.cell(column).trim_matches(' ');
    cell.starts_with('"') && cell != row.text(column).trim_matches(' ')
}

/// Whether the nearby cells have quotes that they do not need. Some programs quote every cell, and
/// some every cell but numbers, so a neighbour of the same type is preferred.
fn neighbours_quote(row: &Row, column: usize, text: &str, dialect: CsvDialect) -> bool {
    let left = (0..column.min(row.width())).rev().take(NEIGHBOURS);
    let near = left.chain((column..row.width()).take(NEIGHBOURS));
    let mut free = near.filter(|at| {
        !row.text(*at).is_empty() && !cell::needs_quotes(row.text(*at), dialect.separator)
    });
    let alike = free.clone().find(|at| is_number(row.text(*at)) == is_number(text));
    alike.or_else(|| free.next()).is_some_and(|model| is_quoted(row, model))
}

/// Appends a record whose cells are all empty, in the one spelling that is not read as a blank row.
pub(super) fn push_empty_record(width: usize, dialect: CsvDialect, out: &mut String) {
    out.push_str(cell::EMPTY_RECORD);
    out.extend((1..width).map(|_| char::from(dialect.separator)));
}
