//! Writes records as CSV or TSV. Any record may add a column, so the header is known only after the
//! last one. Until then the rows are kept in a [`Spool`].

use std::io::{self, BufRead, BufReader, Read, Write};

use foldhash::HashSet;

use super::columns::{Columns, header_of};
use super::from_json::RowFormat;
use super::row::CsvDialect;
use super::spool::Spool;
use super::{arrays, cell, dialect};
use crate::format::Encoder;
use crate::value::text::TextBuffer;
use crate::{Error, ErrorKind, Format, Hint, Result, Setting, Value, WriteOptions};

pub(crate) struct TableEncoder {
    options: WriteOptions,
    format: Format,
    dialect: CsvDialect,
    columns: Columns,
    /// Each row has the columns that were known when it was written.
    spool: Spool,
    records: usize,
    /// For each run of rows with the same number of cells, that number and the run's length in bytes.
    /// An array is never filled up, so it counts as `usize::MAX` cells.
    runs: Vec<(usize, u64)>,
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
            runs: Vec::new(),
            line: String::new(),
        })
    }

    /// Returns how other threads can write rows, if they can.
    pub fn row_format(&self) -> Option<RowFormat> {
        // The cells of an only column, and of a first row, are quoted in more cases.
        let is_plain = self.columns.paths.len() > 1 && !self.options.csv.no_header;
        is_plain.then(|| RowFormat {
            columns: self.columns.clone(),
            dialect: self.dialect,
            options: self.options.csv.clone(),
        })
    }

    pub fn width(&self) -> usize {
        self.columns.paths.len()
    }

    /// Adds whole rows that each have `width` cells.
    pub fn push_rows(&mut self, rows: &[u8], width: usize) -> Result<()> {
        match self.runs.last_mut() {
            Some((last, length)) if *last == width => *length += rows.len() as u64,
            _ => self.runs.push((width, rows.len() as u64)),
        }
        self.spool.push(rows)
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
pub(super) fn push_cell(
    text: &str,
    column: usize,
    is_sampled: bool,
    dialect: CsvDialect,
    line: &mut impl TextBuffer,
) -> Result<()> {
    if column > 0 {
        line.add(char::from(dialect.separator).encode_utf8(&mut [0; 4]));
    }
    let is_comment = column == 0 && dialect.is_comment(text);
    if !dialect.has_quotes {
        if is_comment || text.contains(['\n', '\r', char::from(dialect.separator)]) {
            return Err(needs_quotes(
                "a cell with the separator or a line break, or one that starts a comment",
            ));
        }
        line.add(text);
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

    fn as_table(&mut self) -> Option<&mut TableEncoder> {
        Some(self)
    }

    fn note_input(&mut self, input: &crate::format::InputFacts) {
        // The option then describes the input, and the other format needs its quotes.
        self.dialect.has_quotes |=
            matches!(input.format, Format::Csv | Format::Tsv) && input.format != self.format;
    }

    fn write(&mut self, record: &Value, _: &mut dyn Write) -> Result<()> {
        let is_array = self.options.csv.no_header && record.as_object().is_none();
        let texts =
            if is_array { arrays::cell_texts(record) } else { self.columns.cell_texts(record) }?;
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
        let line = std::mem::take(&mut self.line);
        let pushed =
            self.push_rows(line.as_bytes(), if is_array { usize::MAX } else { texts.len().max(1) });
        self.line = line;
        pushed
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
        let mut spooled = BufReader::with_capacity(64 << 10, self.spool.replay()?);
        for (cells, length) in &self.runs {
            let filler = vec![self.dialect.separator; width.saturating_sub(*cells)];
            copy_rows(spooled.by_ref().take(*length), &filler, self.dialect, out)?;
        }
        Ok(())
    }
}

/// Copies rows that were written here, with `filler` at the end of each.
fn copy_rows(
    mut rows: impl BufRead,
    filler: &[u8],
    dialect: CsvDialect,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut is_quoted = false;
    loop {
        let (text, mut done) = (rows.fill_buf()?, 0);
        if text.is_empty() {
            return Ok(());
        }
        for at in memchr::memchr2_iter(b'\n', b'"', if filler.is_empty() { &[] } else { text }) {
            is_quoted ^= text[at] == b'"' && dialect.has_quotes;
            if text[at] == b'\n' && !is_quoted {
                out.write_all(&text[done..at]).and_then(|()| out.write_all(filler))?;
                done = at;
            }
        }
        out.write_all(&text[done..])?;
        let length = text.len();
        rows.consume(length);
    }
}
