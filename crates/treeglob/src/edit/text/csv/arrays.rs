//! The first pass for a table without a header, whose records are arrays. Each row has its own
//! length, so there are no columns to decide on afterwards.

use super::cells::{CellWriter, push_empty_record};
use super::columns::join;
use super::editor::CsvEditor;
use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::format::csv::row::Row;
use crate::format::csv::{arrays, cell};
use crate::{Result, Value};

impl CsvEditor {
    /// Writes `row`, whose value is `record`, with the changes made.
    pub fn edit_array(
        &mut self,
        row: &Row,
        record: &Value,
        changes: &ChangeTree<'_>,
    ) -> Result<()> {
        if changes.set.is_none() && !changes.changes_children() {
            self.digest.add_row(&self.columns.paths, row, &self.options.csv);
            return self.spool.push(&row.spelled);
        }
        let line = self.array_line(&changes.apply(record, None), &old_columns(row, changes))?;
        self.spool.push(line + row.line_end())
    }

    /// Writes a row for a new record.
    pub fn add_array(&mut self, record: &Value) -> Result<()> {
        let line = self.array_line(record, &[])?;
        self.spool.push(if self.is_open {
            self.line_end.clone() + &line
        } else {
            line + &self.line_end
        })
    }

    /// Returns the row for a record, without a line end. `old` has the column of the model row from
    /// which each cell comes, if it does.
    fn array_line(&mut self, record: &Value, old: &[Option<usize>]) -> Result<String> {
        let index = self.digest.records();
        let texts = arrays::cell_texts(record).map_err(|error| error.in_record(index))?;
        self.digest.add_record(&self.columns.paths, &texts);
        self.has_changed = true;
        let mut line = String::new();
        if texts.iter().flatten().all(|text| text.is_empty()) {
            push_empty_record(texts.len(), self.dialect, &mut line);
            return Ok(line);
        }
        let (row, options) = (&self.model, &self.options.csv);
        let writer = CellWriter { dialect: self.dialect, options };
        let spelled = |(column, text): (usize, &&str)| {
            let mut out = String::new();
            match old.get(column).copied().flatten() {
                // A single cell has no separator, so a character in it could be detected as one.
                _ if texts.len() == 1
                    && self.dialect.has_quotes
                    && cell::confuses_detection(text) =>
                {
                    cell::push(&cell::guarded(text, options), true, &mut out);
                }
                Some(old) if cell::unguarded(row.text(old), options) == *text => {
                    out += row.cell(old)
                }
                Some(old) => writer.push_like(row, old, text, &mut out),
                None => writer.push_below(row, column, text, &mut out),
            }
            out
        };
        let cells: Vec<_> = texts.iter().flatten().enumerate().map(spelled).collect();
        join(cells.iter().map(String::as_str), self.dialect, &mut line);
        Ok(line)
    }
}

/// For each cell of the changed row, the column that it had. A new cell has none.
fn old_columns(row: &Row, changes: &ChangeTree<'_>) -> Vec<Option<usize>> {
    let mut inserts = changes.new_elements().into_iter().peekable();
    let mut columns = Vec::new();
    for column in 0..row.width() {
        while inserts.next_if(|(before, _)| *before == column).is_some() {
            columns.push(None);
        }
        if !changes.child(ChildKey::Index(column)).is_some_and(ChangeTree::is_removed) {
            columns.push(Some(column));
        }
    }
    columns
}
