//! The first pass: changing the cells of each row, with new columns after the old ones.

use super::cells::{CellWriter, push_empty_record};
use super::check::Digest;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::format::csv::cell;
use crate::format::csv::columns::Columns;
use crate::format::csv::row::{CsvDialect, Row};
use crate::format::csv::spool::Spool;
use crate::format::csv::table::Table;
use crate::value::ensure_stack;
use crate::{Path, ReadOptions, Result, Step, Value};

/// What the edit has done with a column.
#[derive(Clone, Copy, Default)]
pub(super) struct ColumnUsage {
    /// Whether some record has it afterwards.
    pub is_used: bool,
    /// Whether some record has lost it.
    pub is_lost: bool,
    /// The column that was renamed to it.
    pub origin: Option<usize>,
}

pub(super) struct CsvEditor {
    pub options: ReadOptions,
    pub dialect: CsvDialect,
    pub columns: Columns,
    pub usage: Vec<ColumnUsage>,
    /// The number of columns in the old header.
    pub width: usize,
    pub line_end: String,
    /// The rows that have been written so far.
    pub spool: Spool,
    /// The hash of the intended records, which the new text is checked against.
    pub digest: Digest,
    pub has_changed: bool,
    /// The row whose style a new one follows.
    pub model: Row,
    /// Whether the last row so far has no line end.
    pub is_open: bool,
    line: String,
}

impl CsvEditor {
    pub fn new<R>(table: &Table<R>, options: &ReadOptions) -> Self {
        let first = if options.csv.no_header { &table.row } else { &table.header };
        let line_end = Some(first.line_end()).filter(|end| !end.is_empty());
        Self {
            options: options.clone(),
            dialect: table.rows.dialect,
            columns: table.columns.clone(),
            usage: vec![ColumnUsage::default(); table.header.width()],
            width: table.header.width(),
            line_end: line_end.unwrap_or("\n").into(),
            spool: Spool::new(),
            digest: Digest::default(),
            has_changed: false,
            model: table.header.clone(),
            is_open: false,
            line: String::new(),
        }
    }

    /// Copies a blank row.
    pub fn blank(&mut self, row: &Row) -> Result<()> {
        self.is_open = row.line_end().is_empty();
        self.spool.push(&row.spelled)
    }

    /// Takes a row as the model for new ones.
    pub fn set_model(&mut self, row: &Row) {
        self.model.clone_from(row);
    }

    /// Writes `row`, whose value is `record`, with the changes made. Unchanged cells keep their
    /// text.
    pub fn edit(&mut self, row: &Row, record: &Value, changes: &ChangeTree<'_>) -> Result<()> {
        self.set_model(row);
        self.is_open = row.line_end().is_empty();
        if self.options.csv.no_header {
            return self.edit_array(row, record, changes);
        }
        let old = self.cell_texts(record)?;
        if changes.set.is_none() && !changes.changes_children() {
            self.record_usage(&old, &old);
            self.digest.add_row(&self.columns.paths, row, &self.options.csv);
            return self.spool.push(&row.spelled);
        }
        self.has_changed = true;
        self.track_columns(changes, &mut Path::root(), &mut Path::root());
        let edited = changes.apply(record, None);
        let new = self.cell_texts(&edited)?;
        self.record_usage(&old, &new);
        self.digest.add_record(&self.columns.paths, &new);
        let filled = last_filled(&new);
        let width = row.width().max(filled.map_or(0, |last| last + 1));
        self.line.clear();
        let writer = CellWriter { dialect: self.dialect, options: &self.options.csv };
        for column in 0..filled.map_or(0, |_| width) {
            let new = new[column].unwrap_or_default();
            let is_in = |at: &usize| cell::unguarded(row.text(*at), &self.options.csv) == new;
            let origin = self.usage[column].origin.filter(|_| !self.dialect.padded);
            self.line.extend((column > 0).then_some(char::from(self.dialect.separator)));
            match origin.into_iter().chain([column]).find(is_in) {
                Some(source) if column > 0 || !self.dialect.is_comment(row.cell(source)) => {
                    self.line.push_str(row.cell(source))
                }
                _ => writer.push_like(row, column, new, &mut self.line),
            }
        }
        if filled.is_none() {
            push_empty_record(width, self.dialect, &mut self.line);
        }
        self.line.push_str(row.line_end());
        self.spool.push(&self.line)
    }

    /// Writes a row for a new record.
    pub fn add(&mut self, record: &Value) -> Result<()> {
        if self.options.csv.no_header {
            return self.add_array(record);
        }
        let new = self.cell_texts(record)?;
        self.record_usage(&[], &new);
        self.digest.add_record(&self.columns.paths, &new);
        self.has_changed = true;
        self.line.clear();
        self.line.push_str(if self.is_open { &self.line_end } else { "" });
        let filled = last_filled(&new);
        let width = self.width.max(filled.map_or(1, |last| last + 1));
        let writer = CellWriter { dialect: self.dialect, options: &self.options.csv };
        for (column, text) in new.iter().enumerate().take(filled.map_or(0, |_| width)) {
            self.line.extend((column > 0).then_some(char::from(self.dialect.separator)));
            writer.push_below(&self.model, column, text.unwrap_or_default(), &mut self.line);
        }
        if filled.is_none() {
            push_empty_record(width, self.dialect, &mut self.line);
        }
        self.line.push_str(if self.is_open { "" } else { &self.line_end });
        self.spool.push(&self.line)
    }

    /// Returns the text that a record has for each column, and adds any columns that it needs.
    fn cell_texts<'v>(&mut self, record: &'v Value) -> Result<Vec<Option<&'v str>>> {
        let index = self.digest.records();
        let texts = self.columns.cell_texts(record).map_err(|error| error.in_record(index))?;
        self.usage.resize(self.columns.paths.len(), ColumnUsage::default());
        Ok(texts)
    }

    /// Records which columns a record uses and loses, given its cell texts before and after the
    /// edit.
    fn record_usage(&mut self, old: &[Option<&str>], new: &[Option<&str>]) {
        for (column, (usage, new)) in self.usage.iter_mut().zip(new).enumerate() {
            let old = old.get(column).copied().flatten();
            // An index that the header leaves out is an empty element, which needs no column.
            let is_gap = column >= self.width && old.is_some() && *new == Some("");
            usage.is_used |= new.is_some() && !is_gap;
            usage.is_lost |= new.is_none() && old.is_some();
        }
    }

    /// Records which columns the changes remove or rename, including those that are empty in this
    /// row. `from` and `to` are the node's paths before and after the edit.
    fn track_columns(&mut self, changes: &ChangeTree<'_>, from: &mut Path, to: &mut Path) {
        if changes.is_removed() {
            let columns = self.columns.under(from);
            return columns.into_iter().for_each(|column| self.usage[column].is_lost = true);
        }
        if changes.action != EntryAction::Stay {
            let width = self.width;
            for origin in self.columns.under(from).into_iter().filter(|column| *column < width) {
                let below = &self.columns.paths[origin].steps()[from.len()..];
                let column = self.columns.add(to.steps().iter().chain(below).cloned().collect());
                self.usage.resize(self.columns.paths.len(), ColumnUsage::default());
                self.usage[origin].is_lost = true;
                self.usage[column].origin = Some(origin);
            }
        }
        for (at, changes) in &changes.children {
            let (old, new): (Step, Step) = match *at {
                ChildKey::Key(key) => (key.into(), changes.action.key(key).unwrap_or(key).into()),
                ChildKey::Index(index) => (index.into(), index.into()),
            };
            from.push(old);
            to.push(new);
            ensure_stack(|| self.track_columns(changes, from, to));
            from.pop();
            to.pop();
        }
    }
}

fn last_filled(texts: &[Option<&str>]) -> Option<usize> {
    texts.iter().rposition(|text| text.is_some_and(|text| !text.is_empty()))
}
