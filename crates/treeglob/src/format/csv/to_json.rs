//! Reads a table as JSON Lines, so that the operations on tokens can work on it.

use std::io::{self, Read};
use std::sync::Arc;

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
    converter: Arc<RowConverter>,
}

/// Holds rows that were taken out of a table undecoded, so that another thread can convert them.
pub(crate) struct DetachedRows {
    table: Table<io::Empty>,
    converter: Arc<RowConverter>,
}

/// Turns the rows of one table into JSON.
struct RowConverter {
    filter: Option<RepeatFilter>,
    /// It is there if all records have the same keys, so that no value need be built.
    layout: Option<RecordLayout>,
}

/// Reads [`JsonRecords`] as a text.
pub(crate) struct RecordReader<'a> {
    records: JsonRecords<'a>,
    text: Vec<u8>,
    /// How much of `text` has been read.
    done: usize,
    /// An error that comes after `text`.
    pending: Option<Error>,
    /// The error at which reading has stopped. It is kept apart from the error of `read`, which would
    /// get a position in the JSON Lines.
    pub failure: Option<Error>,
}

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
    ) -> Result<Self> {
        let table = Table::open(bytes, format, options)?;
        let filter = RepeatFilter::new(list, &table.repeats, false)?;
        let is_regular = filter.is_none()
            && !options.csv.no_header
            && options.csv.empty != EmptyCells::Omit
            && !table.padding.contains(&true);
        let layout = is_regular.then(|| RecordLayout::of(&table.columns)).flatten();
        Ok(Self { table, converter: Arc::new(RowConverter { filter, layout }) })
    }

    /// Appends records until `text` has `length` bytes or the table ends. Once `text` has a record,
    /// this also stops when all that has arrived is used, since the input may be slow.
    pub fn append(&mut self, text: &mut Vec<u8>, length: usize) -> Result<()> {
        while text.len() < length
            && (text.is_empty() || self.table.rows.has_unread())
            && self.table.next_row()?
        {
            self.converter.append(&self.table, text)?;
        }
        Ok(())
    }

    /// Makes a place for [`detach_rows`](Self::detach_rows) to put rows.
    pub fn row_holder(&self) -> DetachedRows {
        DetachedRows { table: self.table.without_rows(), converter: self.converter.clone() }
    }

    /// Takes out the next rows, and returns `true`, if some can be read without the others.
    pub fn detach_rows(&mut self, target: &mut DetachedRows) -> bool {
        self.table.detach_rows(&mut target.table)
    }

    /// Whether the next read of the input is likely to block.
    pub fn is_slow(&self) -> bool {
        self.table.rows.is_slow
    }
}

impl DetachedRows {
    pub fn append_to(&mut self, text: &mut Vec<u8>) -> Result<()> {
        while self.table.rows.has_unread() && self.table.next_row()? {
            self.converter.append(&self.table, text)?;
        }
        Ok(())
    }
}

impl RowConverter {
    /// Appends the record of the row that was read last, unless that is blank.
    #[inline]
    fn append(&self, table: &Table<impl Read>, out: &mut Vec<u8>) -> Result<()> {
        let (row, options) = (&table.row, &table.options.csv);
        if row.is_blank() {
            return Ok(());
        }
        let Some(layout) = &self.layout else {
            let record = table.record(row)?;
            let visible = self.filter.as_ref().map(|filter| filter.apply(&record)).transpose()?;
            let record = visible.as_deref().unwrap_or(&record);
            out.extend(to_string(record, JsonLayout::Compact, false)?.bytes().chain([b'\n']));
            return Ok(());
        };
        let may_need_escapes = text::may_need_escapes(row.texts.as_bytes());
        for (before, column) in &layout.cells {
            out.extend_from_slice(before);
            match row.text(*column) {
                "" if options.empty == EmptyCells::Null => out.extend_from_slice(b"null"),
                cell => match cell::content(cell, options) {
                    CellContent::Json(json) => out.extend_from_slice(json.as_bytes()),
                    CellContent::String(string) if may_need_escapes => text::quote(string, out),
                    CellContent::String(string) => {
                        out.push(b'"');
                        out.extend_from_slice(string.as_bytes());
                        out.push(b'"');
                    }
                },
            }
        }
        out.extend_from_slice(&layout.end);
        Ok(())
    }
}

impl<'a> RecordReader<'a> {
    pub fn new(records: JsonRecords<'a>) -> Self {
        Self { records, text: Vec::new(), done: 0, pending: None, failure: None }
    }
}

impl Read for RecordReader<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.text.len() - self.done < target.len() && self.pending.is_none() {
            self.text.drain(..std::mem::take(&mut self.done));
            self.pending = self.records.append(&mut self.text, target.len()).err();
        }
        if let Some(error) = self.pending.take_if(|_| self.done == self.text.len()) {
            self.failure = Some(error);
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
