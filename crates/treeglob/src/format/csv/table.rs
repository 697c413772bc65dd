//! Reads an input as a table: a header, and the rows below it.

use std::io::{self, Read};

use foldhash::{HashMap, HashSet};

use super::columns::{Columns, path_of};
use super::repeats::Repeat;
use super::row::Row;
use super::rows::{Charset, Rows};
use super::{arrays, cell, dialect, warnings};
use crate::format::Values;
use crate::value::{MAX_DEPTH, too_deep};
use crate::{Error, ErrorKind, Format, Path, ReadOptions, Result, Setting, Value};

/// How many array indexes the headers may skip. Every record may have to fill each of them.
const MAX_GAPS: usize = 10_000;

/// About the most bytes that the keys of the records of [detached](Table::detach_rows) rows may take.
const MAX_DETACHED_KEYS: usize = 512 << 10;

pub(crate) struct Table<R> {
    pub rows: Rows<R>,
    /// The text above the header.
    pub preamble: String,
    /// Whether the preamble contains a title row.
    pub has_title: bool,
    /// The header row. It has no cells if the table has none, or all rows are blank.
    pub header: Row,
    pub columns: Columns,
    /// The row that was read last.
    pub row: Row,
    pub repeats: Vec<Repeat>,
    /// For each column, whether it comes after the last one that has a header.
    pub(super) padding: Vec<bool>,
    /// How many array indexes the headers skip.
    gaps: usize,
    pub(super) options: ReadOptions,
    format: Format,
    /// Whether `row` is the first record, which was read while looking for a header.
    is_row_pending: bool,
    /// Whether a cell of several lines still gets a warning.
    warns_of_lines: bool,
    /// The last line that a bad quote has swallowed. Up to there, lines may be parts of a cell.
    doubtful_until: u64,
}

impl<R: Read> Table<R> {
    pub fn open(input: R, format: Format, options: &ReadOptions) -> Result<Self> {
        let mut rows = Rows::new(input, dialect::usual(format, &options.csv)?);
        rows.is_utf8 = options.encoding.is_some();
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
            gaps: 0,
            options: options.clone(),
            format,
            is_row_pending: false,
            warns_of_lines: format == Format::Tsv && options.csv.offer_options,
            doubtful_until: 0,
        };
        let (declarations, mut filled) = (usize::from(above.declares), 0);
        while if options.csv.no_header { table.next_row() } else { table.advance() }? {
            if table.row.spelled.contains('\0') {
                let message = "this is not text: a workbook must first be saved as CSV";
                return Err(table.row.place(Error::new(ErrorKind::Syntax, message), 0));
            }
            if !table.row.is_blank() {
                if filled == declarations + above.titles {
                    table.take_header();
                    break;
                }
                if filled >= declarations {
                    let warning =
                        Error::new(ErrorKind::Syntax, "skipped a title row above the header");
                    let hint = warnings::comment_hint(&table.row, &options.csv);
                    let warning = hint.into_iter().fold(warning, Error::with_advice);
                    options.warnings.warn(table.row.place(warning, 0));
                }
                filled += 1;
            }
            table.preamble.push_str(&table.row.spelled);
        }
        table.name_columns().map(|()| table)
    }

    /// A table with the same header, which can take [detached](Self::detach_rows) rows.
    pub(super) fn without_rows(&self) -> Table<io::Empty> {
        Table {
            rows: Rows::new(io::empty(), self.rows.dialect),
            preamble: String::new(),
            has_title: self.has_title,
            header: self.header.clone(),
            columns: self.columns.clone(),
            row: Row::default(),
            repeats: self.repeats.clone(),
            padding: self.padding.clone(),
            gaps: self.gaps,
            options: self.options.clone(),
            format: self.format,
            is_row_pending: false,
            warns_of_lines: false,
            doubtful_until: 0,
        }
    }

    /// Moves rows to `target` that have been read already, give no warning, and change nothing in how
    /// later ones are read. Returns whether there were any.
    pub(super) fn detach_rows(&mut self, target: &mut Table<io::Empty>) -> bool {
        // A record has every key and fills every gap, however short its row is.
        let record_size = 1 + 5 * (self.header.spelled.len() + self.gaps);
        let max_lines = (MAX_DETACHED_KEYS / record_size).max(1);
        !self.is_row_pending
            && !self.options.skip_invalid
            && self.rows.detach(&mut target.rows, max_lines, !self.warns_of_lines)
    }

    /// Makes the row that was read last the header, or the first record if there is no header.
    fn take_header(&mut self) {
        let ReadOptions { csv, warnings: listener, .. } = &self.options;
        self.is_row_pending = csv.no_header;
        if csv.offer_options
            && let Some(warning) = warnings::doubtful_first_row(&self.row, csv)
        {
            listener.warn(warning);
        }
        if !csv.no_header {
            self.header = std::mem::take(&mut self.row);
        }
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
                    let hint = "a deny and redact cover both columns, but other edits change only those they name";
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
        self.gaps = self.columns.gaps();
        if self.gaps > MAX_GAPS {
            let error = Error::new(ErrorKind::Limit, "the headers leave out over 10,000 indexes");
            return Err(self.header.place(error, 0).with_advice(as_keys()));
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<bool> {
        let charset = self.rows.charset;
        let is_there = self.rows.next(&mut self.row).map_err(|error| {
            // Only an error about quotes has a hint.
            match self.format == Format::Tsv
                && error.kind() == ErrorKind::Syntax
                && error.hint().is_some()
            {
                true => error.with_advice(warnings::no_quotes_hint()),
                false => error,
            }
        })?;
        if is_there
            && self.warns_of_lines
            && let Some(warning) = warnings::cell_of_several_lines(&self.row)
        {
            self.warns_of_lines = false;
            self.options.warnings.warn(warning);
        }
        if self.rows.charset != charset && self.rows.charset == Charset::Windows1252 {
            let column = (0..self.row.width()).position(|at| !self.row.cell(at).is_ascii());
            let message = "the text is not UTF-8, so it is read as Windows-1252";
            self.warn(message.into(), &self.row, column.unwrap_or(0));
        }
        Ok(is_there)
    }

    /// Reads the next row, which may be blank. Returns `false` at the end.
    pub fn next_row(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.is_row_pending) {
            return Ok(true);
        }
        if self.options.skip_invalid {
            return self.next_valid_row();
        }
        let is_there = self.advance()?;
        self.check_width().map(|()| is_there)
    }

    fn check_width(&self) -> Result<()> {
        let (cells, width) = (self.row.width(), self.header.width());
        if cells > width && !self.options.csv.no_header && !self.row.is_blank() {
            let message = format!("this row has {cells} cells, but the header has {width}");
            let error = self.row.place(Error::new(ErrorKind::Syntax, message), width);
            return Err(error.with_hint("a cell that holds the separator must be in quotes"));
        }
        Ok(())
    }

    /// Like [`next_row`](Self::next_row), but reports each bad row and goes on without it.
    fn next_valid_row(&mut self) -> Result<bool> {
        loop {
            let error = match self.advance() {
                Ok(false) => return Ok(false),
                Ok(true) if self.row.is_blank() => return Ok(true),
                Ok(true) => match self.check_width().and_then(|()| self.check_record()) {
                    Ok(()) => return Ok(true),
                    Err(error) => error,
                },
                Err(error) => self.skip_failed_row(error)?,
            };
            self.options.warnings.warn(error);
        }
    }

    /// Fails if the row gives no record, or may be a part of a quoted cell. Its text would then be
    /// under the wrong headers, where no deny hides it.
    fn check_record(&self) -> Result<()> {
        let row = &self.row;
        let has_stray_quote = |column| {
            row.text(column).contains('"') && !row.cell(column).trim_start().starts_with('"')
        };
        if row.line <= self.doubtful_until
            && (row.width() < self.header.width() || (0..row.width()).any(has_stray_quote))
        {
            let message = "this line may belong to the quoted cell above it";
            return Err(row.place(Error::new(ErrorKind::Syntax, message), 0));
        }
        self.record(row).map(drop)
    }

    /// Moves past a row that could not be read, and returns its error. Fails if that is not possible.
    fn skip_failed_row(&mut self, error: Error) -> Result<Error> {
        let Some(last) = self.rows.last_failed_line() else { return Err(error) };
        // The lines that a bad quote has swallowed are read again, but only once, so that the time
        // stays linear.
        let reads_again = error.hint().is_some() && self.row.line >= self.doubtful_until;
        let end = error.line().filter(|_| reads_again).unwrap_or(last);
        self.doubtful_until = self.doubtful_until.max(last);
        self.rows.skip_through(end)?;
        if end == self.row.line {
            return Ok(error);
        }
        Ok(error.with_hint(format!("the row takes the lines {} to {end}", self.row.line)))
    }

    pub fn record(&self, row: &Row) -> Result<Value> {
        match self.options.csv.no_header {
            true => Ok(arrays::record(row, &self.options.csv)),
            false => self.columns.record(row, &self.padding, &self.options.csv),
        }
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
