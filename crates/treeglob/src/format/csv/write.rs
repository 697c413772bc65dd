//! Writes records as CSV or TSV. Any record may add a column, so the header is known only after the
//! last one. Until then the rows are kept in a [`Spool`].

use std::io::{self, Write};

use foldhash::HashSet;

use super::columns::{Columns, header_of};
use super::row::{CsvDialect, Row};
use super::rows::Rows;
use super::spool::Spool;
use super::{arrays, cell, dialect};
use crate::format::Encoder;
use crate::{Error, ErrorKind, Format, Hint, Result, Setting, Value, WriteOptions};

pub(super) struct TableEncoder {
    options: WriteOptions,
    format: Format,
    dialect: CsvDialect,
    columns: Columns,
    /// Each row has the columns that were known when it was written.
    spool: Spool,
    records: usize,
    /// How many rows were written before the last column was added.
    short_rows: usize,
    line: String,
}

impl TableEncoder {
    pub fn new(format: Format, options: &WriteOptions) -> Result<Self> {
        Ok(Self {
            options: options.clone(),
            format,
            dialect: dialect::usual(format, &options.csv)?,
            columns: Columns::new(),
            spool: Spool::new(),
            records: 0,
            short_rows: 0,
            line: String::new(),
        })
    }

    fn header(&self) -> Result<String> {
        let WriteOptions { delimiter, csv, .. } = &self.options;
        let (mut line, mut seen) = (String::new(), HashSet::default());
        let names = self.columns.paths.iter().map(|path| header_of(path, delimiter, csv));
        let names = names.collect::<Result<Vec<_>>>()?;
        let unnamed = unnamed_columns(&names);
        // A row with fewer than two filled cells would be read as a title.
        let can_have_gaps = names.len() - unnamed.len() >= 2;
        for (column, (mut name, path)) in names.into_iter().zip(&self.columns.paths).enumerate() {
            let is_gap = can_have_gaps && unnamed.binary_search(&column).is_ok();
            if name.is_empty() && !csv.flat && column > 0 && !is_gap {
                name = path.to_string();
            }
            let text = cell::guarded(if is_gap { "" } else { &name }, csv);
            push_cell(&text, column, true, self.dialect, &mut line)
                .map_err(|error| error.with_path(path.clone()))?;
            if !seen.insert(name) {
                let error = Error::new(ErrorKind::Conflict, "another column has the same header");
                let hint = Hint::naming("without ", Setting::FlatHeaders, " they differ");
                return Err(error.with_path(path.clone()).with_advice(hint));
            }
        }
        Ok(if line.is_empty() { cell::EMPTY_RECORD.into() } else { line } + "\n")
    }
}

/// Appends a cell, after its separator. `is_sampled` says whether its text could mislead the
/// detection of the dialect.
#[inline]
fn push_cell(
    text: &str,
    column: usize,
    is_sampled: bool,
    dialect: CsvDialect,
    line: &mut String,
) -> Result<()> {
    line.extend((column > 0).then_some(char::from(dialect.separator)));
    let is_comment = column == 0 && dialect.is_comment(text);
    if !dialect.has_quotes {
        if is_comment || text.contains(['\n', '\r', char::from(dialect.separator)]) {
            return Err(needs_quotes(
                "a cell with the separator or a line break, or one that starts a comment",
            ));
        }
        line.push_str(text);
        return Ok(());
    }
    let quoted = is_comment
        || cell::needs_quotes(text, dialect.separator)
        || is_sampled && cell::confuses_detection(text);
    cell::push(text, quoted, line);
    Ok(())
}

fn needs_quotes(what: &str) -> Error {
    let message = format!("a table without quotes cannot hold {what}");
    Error::new(ErrorKind::Unsupported, message).with_advice(Hint::naming(
        "leave out ",
        Setting::NoQuotes,
        "",
    ))
}

/// The columns whose names are those that reading gives to empty headers: the empty name, then `_2`,
/// `_3` and so on.
fn unnamed_columns(names: &[String]) -> Vec<usize> {
    let mut columns = Vec::new();
    let mut next = String::new();
    for (column, name) in names.iter().enumerate() {
        if *name == next {
            columns.push(column);
            next = format!("_{}", columns.len() + 1);
        }
    }
    columns
}

impl Encoder for TableEncoder {
    fn use_keys_as_headers(&mut self) {
        self.options.csv.flat = true;
    }

    fn note_input(&mut self, input: &crate::format::InputFacts) {
        // The option then describes the input, and the other format needs its quotes.
        self.dialect.has_quotes |=
            matches!(input.format, Format::Csv | Format::Tsv) && input.format != self.format;
    }

    fn write(&mut self, record: &Value, _: &mut dyn Write) -> Result<()> {
        let known = self.columns.paths.len();
        let is_array = self.options.csv.no_header && record.as_object().is_none();
        let texts =
            if is_array { arrays::cell_texts(record) } else { self.columns.cell_texts(record) }?;
        if self.columns.paths.len() > known {
            self.short_rows = self.records;
        }
        self.records += 1;
        self.line.clear();
        if !self.dialect.has_quotes
            && texts.iter().flatten().all(|text| text.trim_ascii().is_empty())
        {
            return Err(needs_quotes("a record whose cells are all empty"));
        }
        if texts.iter().flatten().all(|text| text.is_empty()) {
            self.line.push_str(cell::EMPTY_RECORD);
        }
        for (column, text) in texts.iter().enumerate() {
            let text = cell::guarded(text.unwrap_or_default(), &self.options.csv);
            let is_sampled = texts.len() == 1 || self.options.csv.no_header && self.records == 1;
            push_cell(&text, column, is_sampled, self.dialect, &mut self.line)?;
        }
        self.line.push('\n');
        self.spool.push(&self.line)
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<()> {
        let width = self.columns.paths.len();
        let has_header = !self.options.csv.no_header;
        if width == 0 && has_header {
            // Every record is an empty object, which takes a column only if there is no other.
            out.write_all(if self.records > 0 { b".\n" } else { b"" })?;
            return Ok((0..self.records).try_for_each(|_| out.write_all(b"{}\n"))?);
        }
        if has_header {
            out.write_all(self.header()?.as_bytes())?;
        }
        let mut spooled = self.spool.replay()?;
        if self.short_rows == 0 {
            return Ok(io::copy(&mut spooled, out).map(drop)?);
        }
        let mut rows = Rows::new(spooled, self.dialect);
        let (mut row, filler) = (Row::default(), vec![self.dialect.separator; width]);
        while rows.next(&mut row)? {
            out.write_all(row.spelled.strip_suffix('\n').unwrap_or(&row.spelled).as_bytes())?;
            out.write_all(&filler[row.width().min(width)..])?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}
