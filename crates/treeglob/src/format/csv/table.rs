//! Reads an input as a table: a header, and the rows below it.

use std::io::Read;

use foldhash::{HashMap, HashSet};

use super::columns::{Columns, path_of};
use super::repeats::Repeat;
use super::row::{CsvDialect, Row};
use super::rows::{Charset, Rows};
use super::{cell, dialect};
use crate::format::Values;
use crate::value::{MAX_DEPTH, too_deep};
use crate::{Error, ErrorKind, Format, Path, ReadOptions, Result, Setting, Value};

/// How many array indexes the headers may skip. Every record may have to fill each of them.
const MAX_GAPS: usize = 10_000;

pub(crate) struct Table<R> {
    pub rows: Rows<R>,
    /// The text above the header.
    pub preamble: String,
    /// Whether the preamble contains a title row.
    pub has_title: bool,
    /// The header row. It has no cells if all rows of the input are blank.
    pub header: Row,
    pub columns: Columns,
    /// The row that was read last.
    pub row: Row,
    pub repeats: Vec<Repeat>,
    /// For each column, whether it comes after the last one that has a header.
    padding: Vec<bool>,
    options: ReadOptions,
}

impl<R: Read> Table<R> {
    pub fn open(input: R, format: Format, options: &ReadOptions) -> Result<Self> {
        let separator = dialect::usual_separator(format, &options.csv)?;
        let mut rows = Rows::new(input, CsvDialect { separator, padded: false });
        let above = dialect::detect(&mut rows, format, options)?;
        let mut table = Self {
            rows,
            preamble: String::new(),
            has_title: above.titles > 0,
            header: Row::default(),
            columns: Columns::new(),
            row: Row::default(),
            repeats: Vec::new(),
            padding: Vec::new(),
            options: options.clone(),
        };
        let (declarations, mut filled) = (usize::from(above.declares), 0);
        while table.advance()? {
            if table.row.spelled.contains('\0') {
                let message = "this is not text: a workbook must first be saved as CSV";
                return Err(table.row.place(Error::new(ErrorKind::Syntax, message), 0));
            }
            if !table.row.is_blank() {
                if filled == declarations + above.titles {
                    table.header = std::mem::take(&mut table.row);
                    break;
                }
                if filled >= declarations {
                    table.warn("skipped a title row above the header".into(), &table.row, 0);
                }
                filled += 1;
            }
            table.preamble.push_str(&table.row.spelled);
        }
        table.name_columns().map(|()| table)
    }

    fn warn(&self, message: String, row: &Row, column: usize) {
        self.options.warnings.warn(row.place(Error::new(ErrorKind::Syntax, message), column));
    }

    fn name_columns(&mut self) -> Result<()> {
        let ReadOptions { delimiter, csv, .. } = &self.options;
        let name = |column| cell::unguarded(self.header.text(column), csv);
        let paths = (0..self.header.width()).map(|column| path_of(name(column), delimiter, csv));
        let taken: HashSet<Path> = paths.clone().collect();
        let mut repeats: HashMap<Path, usize> = HashMap::default();
        let as_keys = || Setting::FlatHeaders.hint("reads each header as one key");
        // An empty header is normal in the first column (an index) and in the last ones (padding).
        let named = (0..self.header.width()).rfind(|column| !name(*column).is_empty());
        if let Some(column) = (1..named.unwrap_or(0)).find(|column| name(*column).is_empty()) {
            let message = "this column has no header; only one row is read as the header";
            self.warn(message.into(), &self.header, column);
        }
        for (column, mut path) in paths.enumerate() {
            if self.columns.find(&path).is_some() {
                let header = path.clone();
                let number = repeats.entry(path.clone()).or_insert(1);
                while taken.contains(&path) || self.columns.find(&path).is_some() {
                    *number += 1;
                    path = path_of(&format!("{}_{number}", name(column)), delimiter, csv);
                }
                if !name(column).is_empty() {
                    let message = format!("a repeated header is read as {path}");
                    let hint =
                        "a deny covers both columns, but an edit changes only those it names";
                    let warning = Error::new(ErrorKind::Syntax, message).with_hint(hint);
                    self.options.warnings.warn(self.header.place(warning, column));
                }
                self.repeats.push(Repeat { header, numbered: path.clone() });
            }
            if path.len() > MAX_DEPTH {
                return Err(self.header.place(too_deep(), column).with_advice(as_keys()));
            }
            self.columns.add(path);
            self.padding.push(named.is_none_or(|last| column > last));
        }
        if self.columns.gaps() > MAX_GAPS {
            let error = Error::new(ErrorKind::Limit, "the headers leave out over 10,000 indexes");
            return Err(self.header.place(error, 0).with_advice(as_keys()));
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<bool> {
        let charset = self.rows.charset;
        let is_there = self.rows.next(&mut self.row)?;
        if self.rows.charset != charset && self.rows.charset == Charset::Windows1252 {
            let column = (0..self.row.width()).position(|at| !self.row.cell(at).is_ascii());
            let message = "the text is not UTF-8, so it is read as Windows-1252";
            self.warn(message.into(), &self.row, column.unwrap_or(0));
        }
        Ok(is_there)
    }

    /// Reads the next row, which may be blank. Returns `false` at the end.
    pub fn next_row(&mut self) -> Result<bool> {
        let is_there = self.advance()?;
        let (cells, width) = (self.row.width(), self.header.width());
        if cells > width && !self.row.is_blank() {
            let message = format!("this row has {cells} cells, but the header has {width}");
            let error = self.row.place(Error::new(ErrorKind::Syntax, message), width);
            return Err(error.with_hint("a cell that holds the separator must be in quotes"));
        }
        Ok(is_there)
    }

    pub fn record(&self, row: &Row) -> Result<Value> {
        self.columns.record(row, &self.padding, &self.options.csv)
    }

    pub fn into_records<'a>(mut self) -> Values<'a>
    where
        R: 'a,
    {
        Box::new(std::iter::from_fn(move || self.next_record().transpose()))
    }

    fn next_record(&mut self) -> Result<Option<Value>> {
        while self.next_row()? {
            if !self.row.is_blank() {
                return self.record(&self.row).map(Some);
            }
        }
        Ok(None)
    }
}
