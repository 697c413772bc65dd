//! The second pass: deciding which columns the new table has, and rewriting every row to match.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use encoding_rs::WINDOWS_1252;
use foldhash::HashSet;

use super::cells::{CellWriter, push_empty_record};
use super::editor::CsvEditor;
use crate::format::csv::cell;
use crate::format::csv::columns::header_of;
use crate::format::csv::row::{CsvDialect, Row};
use crate::format::csv::rows::{Charset, Rows};
use crate::format::csv::spool::Spool;
use crate::format::csv::table::Table;
use crate::format::encoding::{Encoding, EncodingWriter};
use crate::{Error, ErrorKind, Format, Result, Setting};

impl CsvEditor {
    /// Writes the new text, once it has been read back.
    pub fn finish<R>(
        mut self,
        table: &Table<R>,
        format: Format,
        encoding: Encoding,
        out: &mut dyn Write,
    ) -> Result<()> {
        let order = self.order(&table.header);
        let charset = table.rows.charset;
        if table.has_title && order.len() == 1 {
            let message = "above the only column left, the title would be read as the header";
            let hint = Setting::OutputFormat.hint("writes a new table, without the title");
            return Err(Error::new(ErrorKind::Conflict, message).with_advice(hint));
        }
        let is_same = order.iter().copied().eq(0..self.width);
        let mut head = table.preamble.clone();
        if is_same {
            head.push_str(&table.header.spelled);
        } else {
            if table.header.width() == 0 && !head.is_empty() && !head.ends_with(['\n', '\r']) {
                head.push_str(&self.line_end);
            }
            head.push_str(&self.header(&table.header, &order)?);
        }
        let is_open = match self.options.csv.no_header {
            true => !head.is_empty() && !head.ends_with(['\n', '\r']),
            false => table.header.line_end().is_empty(),
        };
        if is_open && self.digest.records() > 0 {
            head.push_str(&self.line_end);
        }
        let head = encode(&head, charset)?;
        if !is_same || charset == Charset::Windows1252 {
            self.spool = self.rearranged((!is_same).then_some(&order), charset)?;
        }
        if self.has_changed {
            self.digest.check(head.chain(self.spool.replay()?), format, &self.options)?;
        }
        let mut out = EncodingWriter::new(out, encoding);
        out.write_all(&head)?;
        io::copy(&mut self.spool.replay()?, &mut out)?;
        out.finish()
    }

    /// Returns the columns to write, in order. A column is dropped if every record that had it has
    /// lost it. A renamed column keeps its position.
    fn order(&self, header: &Row) -> Vec<usize> {
        let (usage, new) = (&self.usage, self.width..self.usage.len());
        let stays = |column: usize| usage[column].is_used || !usage[column].is_lost;
        let mut places: Vec<_> = (0..self.width).map(|old| stays(old).then_some(old)).collect();
        for column in new {
            match usage[column].origin.filter(|origin| places[*origin].is_none()) {
                Some(origin) if stays(column) => places[origin] = Some(column),
                _ => places.push(usage[column].is_used.then_some(column)),
            }
        }
        let mut order: Vec<_> = places.into_iter().flatten().collect();
        if !order.iter().copied().eq(0..self.width) && !can_have_gaps(header, &order) {
            // Unnamed columns would now need a name. Drop those that are empty and only pad the
            // rows.
            order.retain(|column| usage[*column].is_used || !is_unnamed(header, *column));
        }
        // Without any column there would be no rows.
        if order.is_empty() { (0..self.width).collect() } else { order }
    }

    /// Returns the new header line.
    fn header(&self, old: &Row, order: &[usize]) -> Result<String> {
        let (options, kept) = (&self.options, HashSet::from_iter(order.iter().copied()));
        // Columns with the same header are told apart by their order. If one of them is dropped,
        // the others need their full names.
        let going = (0..self.width).filter(|column| !kept.contains(column));
        let shifted: HashSet<&str> = going.map(|column| old.text(column)).collect();
        let can_have_gaps = can_have_gaps(old, order);
        let writer = CellWriter { dialect: self.dialect, options: &options.csv };
        let cell = |&column: &usize| {
            let keeps_text = column < self.width && !shifted.contains(old.text(column));
            let needs_name = !can_have_gaps && is_unnamed(old, column);
            // A single column has no separator, so a character in the text could be detected as
            // one.
            let needs_quotes = self.dialect.has_quotes
                && order.len() == 1
                && cell::confuses_detection(old.text(column));
            if keeps_text && !needs_name && !needs_quotes {
                return Ok(old.cell(column).to_owned());
            }
            let path = &self.columns.paths[column];
            let mut name = header_of(path, &options.delimiter, &options.csv)?;
            if name.is_empty() && !options.csv.flat {
                name = path.to_string();
            }
            let (model, mut text) = (self.usage[column].origin.unwrap_or(column), String::new());
            if self.dialect.has_quotes && cell::confuses_detection(&name) {
                cell::push(&cell::guarded(&name, &options.csv), true, &mut text);
            } else if model < self.width {
                writer.push_below(old, model, &name, &mut text);
            } else {
                writer.push_like(old, model, &name, &mut text);
            }
            Ok(text)
        };
        let cells = order.iter().map(cell).collect::<Result<Vec<_>>>()?;
        let mut line = String::new();
        join(cells.iter().map(String::as_str), self.dialect, &mut line);
        Ok(line + old.line_end())
    }

    /// Returns the rows in `charset`, with their cells in `order` if that is given.
    fn rearranged(&mut self, order: Option<&[usize]>, charset: Charset) -> Result<Spool> {
        let (mut rows, mut row) = (Rows::new(self.spool.replay()?, self.dialect), Row::default());
        let (mut spool, mut line) = (Spool::new(), String::new());
        while rows.next(&mut row)? {
            line.clear();
            match order {
                Some(order) if !row.is_blank() => {
                    rearrange(&row, order, self.width, self.dialect, &mut line);
                }
                // An empty row that is wider than the header would not stay empty for every reader.
                Some(order) if row.width() > order.len() => {
                    line.extend((1..order.len()).map(|_| char::from(self.dialect.separator)));
                    line.push_str(row.line_end());
                }
                _ => line.push_str(&row.spelled),
            }
            spool.push(encode(&line, charset)?)?;
        }
        Ok(spool)
    }
}

fn is_unnamed(header: &Row, column: usize) -> bool {
    column < header.width() && !header.is_filled(column)
}

/// Whether unnamed columns can stay unnamed. A first row with fewer than two names would be read as
/// a title and not as the header, except for `,name`.
fn can_have_gaps(header: &Row, order: &[usize]) -> bool {
    let names = order.iter().filter(|column| !is_unnamed(header, **column)).count();
    names >= 2 || names == 1 && order.len() == 2 && is_unnamed(header, order[0])
}

/// Writes a row with its cells in `order`. A row that was shorter than the old header, which had
/// `width` columns, stays short.
fn rearrange(row: &Row, mut order: &[usize], width: usize, dialect: CsvDialect, out: &mut String) {
    if row.width() < width {
        order = &order[..order.iter().rposition(|at| *at < row.width()).map_or(1, |at| at + 1)];
    }
    match order {
        _ if !order.iter().any(|column| row.is_filled(*column)) => {
            push_empty_record(order.len(), dialect, out);
        }
        // A single column has no separator, so a character in the text could be detected as one.
        [only] if dialect.has_quotes && cell::confuses_detection(row.text(*only)) => {
            cell::push(row.text(*only), true, out)
        }
        _ => join(order.iter().map(|column| row.cell(*column)), dialect, out),
    }
    out.push_str(row.line_end());
}

pub(super) fn join<'c>(
    cells: impl Iterator<Item = &'c str>,
    dialect: CsvDialect,
    out: &mut String,
) {
    for (at, cell) in cells.enumerate() {
        out.extend((at > 0).then_some(char::from(dialect.separator)));
        let text = if dialect.padded && at == 0 { cell.trim_start_matches(' ') } else { cell };
        cell::push(text, at == 0 && dialect.is_comment(text), out);
        if dialect.padded && at > 0 && !cell.is_empty() && !cell.starts_with(' ') {
            out.insert(out.len() - cell.len(), ' ');
        }
    }
}

fn encode(text: &str, charset: Charset) -> Result<Cow<'_, [u8]>> {
    if charset != Charset::Windows1252 {
        return Ok(text.as_bytes().into());
    }
    let (bytes, _, has_failed) = WINDOWS_1252.encode(text);
    if has_failed {
        let message = "the file is in Windows-1252, which cannot hold a character of the new text";
        let hint = "convert the file first, as with: iconv -f WINDOWS-1252 -t UTF-8";
        return Err(Error::new(ErrorKind::Unsupported, message).with_hint(hint));
    }
    Ok(bytes)
}
