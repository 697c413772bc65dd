//! Reads a table as JSON Lines, so that the operations on tokens can work on it.

use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

use super::EmptyCells;
use super::cell::{self, CellContent};
use super::columns::Columns;
use super::repeats::RepeatFilter;
use super::table::Table;
use crate::format::Bytes;
use crate::format::json::print::JsonLayout;
use crate::format::json::to_string;
use crate::value::{ensure_stack, text};
use crate::{Error, Format, Glob, ReadOptions, Result};

/// The records of a table, one on each line.
pub(crate) struct JsonRecords<'a> {
    table: Table<Bytes<'a>>,
    filter: Option<RepeatFilter>,
    /// It is there if all records have the same keys, so that no value need be built.
    layout: Option<RecordLayout>,
    text: Vec<u8>,
    /// How much of `text` has been read.
    done: usize,
    /// An error that comes after `text`.
    pending: Option<Error>,
    failure: Failure,
}

/// The error at which reading has stopped. It is kept apart from the error of `read`, which would get a
/// position in the JSON Lines.
pub(crate) type Failure = Arc<OnceLock<Error>>;

/// The JSON text around the cells of a record.
#[derive(Default)]
struct RecordLayout {
    /// Each column, after the text that comes before its value.
    cells: Vec<(Vec<u8>, usize)>,
    end: Vec<u8>,
}

impl<'a> JsonRecords<'a> {
    /// Reads the header. A cell is left out if it repeats a header that `list` denies.
    pub fn open(
        bytes: Bytes<'a>,
        format: Format,
        options: &ReadOptions,
        list: Option<&Glob>,
        failure: Failure,
    ) -> Result<Self> {
        let table = Table::open(bytes, format, options)?;
        let filter = RepeatFilter::new(list, &table.repeats, false)?;
        let is_regular = filter.is_none()
            && !options.csv.no_header
            && options.csv.empty != EmptyCells::Omit
            && !table.padding.contains(&true);
        let layout = is_regular.then(|| RecordLayout::of(&table.columns)).flatten();
        Ok(Self { table, filter, layout, text: Vec::new(), done: 0, pending: None, failure })
    }

    /// Appends records to `text` until it has `length` bytes or the table ends.
    fn fill(&mut self, length: usize) -> Result<()> {
        // Rows that have arrived do not wait for more, since the input may be slow.
        while self.text.len() < length
            && (self.text.is_empty() || self.table.rows.has_unread())
            && self.table.next_row()?
        {
            let (table, out) = (&self.table, &mut self.text);
            if table.row.is_blank() {
                continue;
            }
            let Some(layout) = &self.layout else {
                let record = table.record(&table.row)?;
                let visible =
                    self.filter.as_ref().map(|filter| filter.apply(&record)).transpose()?;
                out.extend(
                    to_string(visible.as_deref().unwrap_or(&record), JsonLayout::Compact, false)?
                        .bytes(),
                );
                out.push(b'\n');
                continue;
            };
            for (before, column) in &layout.cells {
                out.extend_from_slice(before);
                match table.row.text(*column) {
                    "" if table.options.csv.empty == EmptyCells::Null => {
                        out.extend_from_slice(b"null")
                    }
                    cell => match cell::content(cell, &table.options.csv) {
                        CellContent::Json(json) => out.extend_from_slice(json.as_bytes()),
                        CellContent::String(string) => text::quote(string, out),
                    },
                }
            }
            out.extend_from_slice(&layout.end);
        }
        Ok(())
    }
}

impl Read for JsonRecords<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.text.len() - self.done < target.len() && self.pending.is_none() {
            self.text.drain(..std::mem::take(&mut self.done));
            self.pending = self.fill(target.len()).err();
        }
        if let Some(error) = self.pending.take_if(|_| self.done == self.text.len()) {
            _ = self.failure.set(error);
            return Err(io::Error::other("the table cannot be read"));
        }
        let length = (&self.text[self.done..]).read(target)?;
        self.done += length;
        Ok(length)
    }
}

impl RecordLayout {
    /// Returns `None` if what a record has depends on which of its cells are filled: where a header
    /// has an index, or is the start of another.
    fn of(columns: &Columns) -> Option<Self> {
        let mut layout = Self::default();
        layout.add(columns, 0)?;
        layout.end.push(b'\n');
        Some(layout)
    }

    fn add(&mut self, columns: &Columns, node: usize) -> Option<()> {
        let node = &columns.nodes[node];
        if !node.indexes.is_empty() || node.column.is_some() != node.keys.is_empty() {
            return None;
        }
        if let Some(column) = node.column {
            self.cells.push((std::mem::take(&mut self.end), column));
            return Some(());
        }
        for (position, (key, below)) in node.keys.iter().enumerate() {
            self.end.push(if position == 0 { b'{' } else { b',' });
            text::quote(key, &mut self.end);
            self.end.push(b':');
            ensure_stack(|| self.add(columns, *below))?;
        }
        self.end.push(b'}');
        Some(())
    }
}
